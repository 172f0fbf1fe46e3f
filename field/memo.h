/* What the last packet turned out to be. Heartbeats mostly repeat, so it seldom has to be worked
 * out again. Zeroed, it remembers nothing. */
#ifndef FIELD_MEMO_H
#define FIELD_MEMO_H

#include "field/play.h"

enum { MEMO_BYTES = 16 };

struct memo {
    const struct message *message; /* or NULL */
    enum grade grade;              /* of the bytes as they are; illegible if they are enciphered */
    uint64_t peer;
    size_t length;
    uint8_t data[MEMO_BYTES];
};

/* Read a packet that `member` sent to `peer`, or else heard from it. */
void memo_read(struct memo *memo, const struct protocol *protocol, const struct member *member,
               bool is_sent, uint64_t peer, const uint8_t *data, size_t length);

#endif
