/* Cuts one direction of a transparent link into messages. A signature means something only at the
 * start of one, since any later byte may have the same value. Its user keeps the time, and calls
 * framer_take() after a silence. */
#ifndef FIELD_SECON_2013_FRAMER_H
#define FIELD_SECON_2013_FRAMER_H

#include "field/secon_2013/secon_2013.h"

/* A message, the start of one, or bytes that begin as none. */
struct piece {
    const struct message *begun; /* or NULL */
    size_t length;
    uint8_t data[PACKET_MAX];
};

/* Set the first two members; the rest starts as zero. */
struct framer {
    const struct protocol *protocol;
    unsigned sender_bit;
    struct piece piece;
};

/* Returns true if the piece can take no more, and must be taken before the next byte. */
bool framer_add(struct framer *framer, uint8_t byte);
/* Move out what has been gathered. False if there is nothing. */
bool framer_take(struct framer *framer, struct piece *piece);

/* The message that it is, whether or not its check byte is right; or NULL. */
static inline const struct message *piece_message(const struct piece *piece)
{
    return piece->begun && piece->begun->length == piece->length ? piece->begun : NULL;
}

#endif
