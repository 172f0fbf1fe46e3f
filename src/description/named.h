/* The protocols that have names: the built-in ones, and the descriptions that come with xbeesim.
 * Those are compiled in as well as installed, so they are found wherever the program lies. */
#ifndef SRC_DESCRIPTION_NAMED_H
#define SRC_DESCRIPTION_NAMED_H

#include "field/protocol.h"
#include "sim/memory.h"

/* Their names, from 0; NULL past the last. */
const char *protocol_name(size_t index);

/* The protocol of protocol_name(), with whatever it needs in `arena`; NULL past the last. */
const struct protocol *protocol_named(size_t index, struct arena *arena);

#endif
