#include "sim/packet.h"

#include "sim/bytes.h"

#include <string.h>

/* The frame control field of IEEE 802.15.4. */
enum {
    CONTROL_DATA = 0x0001,
    CONTROL_ACK = 0x0002,
    CONTROL_WANTS_ACK = 0x0020,
    CONTROL_ONE_PAN = 0x0040,
    CONTROL_SHORT_ADDRESSES = 0x8800,
    CONTROL_LONG_DESTINATION = 0x0400,
    CONTROL_LONG_SOURCE = 0x4000,
};

static size_t size_of(struct address address)
{
    return address.is_long ? 8 : 2;
}

static bool has_one_pan(const struct packet *packet)
{
    return packet->pan == packet->sender_pan;
}

size_t packet_frame_length(const struct packet *packet)
{
    enum { CONTROL = 2, SEQUENCE = 1, PAN = 2, FCS = 2 };
    return CONTROL + SEQUENCE + PAN + size_of(packet->to) + (has_one_pan(packet) ? 0 : PAN) +
           size_of(packet->from) + packet->header_length + packet->length + FCS;
}

void packet_put_header(const struct packet *packet, uint8_t *header)
{
    const uint8_t whole[XBEE_HEADER_MAX] = {packet->sequence, packet->kind};
    memcpy(header, whole, packet->header_length);
}

/* Add the FCS, a CRC-16 with the reflected polynomial 0x8408, and return the whole length. */
static size_t seal(const uint8_t *frame, uint8_t *end)
{
    unsigned crc = 0;
    for (const uint8_t *at = frame; at < end; at++) {
        crc ^= *at;
        for (int bit = 0; bit < 8; bit++)
            crc = crc >> 1 ^ (crc & 1 ? 0x8408 : 0);
    }
    return (size_t)(bytes_put_little(end, 2, crc) - frame);
}

size_t packet_encode_frame(const struct packet *packet, uint8_t *frame)
{
    unsigned control = CONTROL_DATA | CONTROL_SHORT_ADDRESSES |
                       (packet->wants_ack ? CONTROL_WANTS_ACK : 0) |
                       (has_one_pan(packet) ? CONTROL_ONE_PAN : 0) |
                       (packet->to.is_long ? CONTROL_LONG_DESTINATION : 0) |
                       (packet->from.is_long ? CONTROL_LONG_SOURCE : 0);
    uint8_t *at = bytes_put_little(frame, 2, control);
    *at++ = packet->sequence;
    at = bytes_put_little(at, 2, packet->pan);
    at = bytes_put_little(at, size_of(packet->to), packet->to.value);
    if (!has_one_pan(packet))
        at = bytes_put_little(at, 2, packet->sender_pan);
    at = bytes_put_little(at, size_of(packet->from), packet->from.value);
    packet_put_header(packet, at);
    at += packet->header_length;
    memcpy(at, packet->data, packet->length);
    return seal(frame, at + packet->length);
}

size_t packet_encode_ack(const struct packet *packet, uint8_t *frame)
{
    uint8_t *at = bytes_put_little(frame, 2, CONTROL_ACK);
    *at++ = packet->sequence;
    return seal(frame, at);
}
