#include "field/secon_2013/framer.h"

#include "field/secon_2013/messages.h"

bool framer_add(struct framer *framer, uint8_t byte)
{
    struct piece *piece = &framer->piece;
    if (piece->length == 0)
        piece->begun = secon_2013_message_begun(framer->protocol, framer->sender_bit, byte);
    piece->data[piece->length++] = byte;
    return piece->length == (piece->begun ? piece->begun->length : PACKET_MAX);
}

bool framer_take(struct framer *framer, struct piece *piece)
{
    if (framer->piece.length == 0)
        return false;
    *piece = framer->piece;
    framer->piece.length = 0;
    return true;
}
