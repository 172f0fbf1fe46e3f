/* A Wireshark dissector in Lua, for a protocol's messages in 802.15.4 frames. */
#ifndef SRC_CATALOGUE_DISSECTOR_H
#define SRC_CATALOGUE_DISSECTOR_H

#include "field/protocol.h"
#include "src/text/text.h"

/* Add the whole script: the protocol's messages as a table, and then dissector.lua. */
void dissector_add(struct text *text, const struct protocol *protocol);

#endif
