/* RF data as a protocol's messages and fields. It follows keys, so packets must come in order. */
#ifndef SRC_DECODE_PAYLOAD_H
#define SRC_DECODE_PAYLOAD_H

#include "field/play.h"
#include "sim/api.h"
#include "src/text/text.h"

enum { KEYED_LINKS_MAX = 64 };

/* One direction of one link, since its key was seen. */
struct keyed_link {
    uint64_t address;
    bool is_outward;
    struct cipher cipher;
    size_t index, last_index;
};

/* Set `protocol`, and `sender` if it is known; the rest starts as zero. */
struct payload_reader {
    const struct protocol *protocol;
    const struct role *sender;
    struct keyed_link links[KEYED_LINKS_MAX];
    size_t keys_seen;
};

/* Add rows for the packet's data. False if the protocol does not allow it; a row then says why.
 * Data that came in no frame has a `type` of API_TX16 and an address of 0. */
bool payload_explain(struct payload_reader *reader, struct text *text,
                     const struct api_packet *packet);

/* In a transparent stream: the length of the message that begins at `bytes`, or 0 if none does.
 * `burst` is how many of them arrived together, or 0 if that is not known. */
size_t payload_measure(const struct payload_reader *reader, const uint8_t *bytes, size_t length,
                       size_t burst);

#endif
