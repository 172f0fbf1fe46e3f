/* Text about a protocol, written once for all of them with $words in it. */
#ifndef SRC_DESCRIPTION_PHRASE_H
#define SRC_DESCRIPTION_PHRASE_H

#include "field/protocol.h"
#include "src/text/text.h"

/* Add `phrase`, with the protocol's own names for $initiator, $responder, $request, $accept, $key,
 * $error, $control, $status, $level and $refill; and its default for a $setting that is a time. */
void phrase_add(struct text *text, const struct protocol *protocol, const char *phrase);

#endif
