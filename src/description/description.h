/* Protocols described in JSON, read into the same tables that the built-in ones are written in.
 * See xbeesim-protocol(5). */
#ifndef SRC_DESCRIPTION_DESCRIPTION_H
#define SRC_DESCRIPTION_DESCRIPTION_H

#include "field/protocol.h"
#include "src/json/document.h"

enum { DESCRIPTION_FORMAT = 1, DESCRIPTION_BYTES_MAX = 1 << 20 };

/* The tables go in `arena`, and do not point into the document. NULL on failure. */
const struct protocol *description_read(const struct document *document, struct arena *arena,
                                        struct problem *problem);

/* Likewise from a file. `json`, unless it is NULL, gets what the file held; the caller deletes it.
 */
const struct protocol *description_load(const char *path, cJSON **json, struct arena *arena,
                                        struct problem *problem);

#endif
