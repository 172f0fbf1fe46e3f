/* Each part of a Series 1 API frame, in words. */
#ifndef SRC_DECODE_ANNOTATE_H
#define SRC_DECODE_ANNOTATE_H

#include "src/text/text.h"

#include <stdbool.h>

/* Such as "transmit status", or NULL for a type that a Series 1 lacks. */
const char *annotate_type(uint8_t type);

/* Add a row for each part of `body`, which is not empty and starts at its type. False if a radio
 * would neither take nor send such a frame; a row then says why. */
bool annotate_body(struct text *text, const uint8_t *body, size_t length);

#endif
