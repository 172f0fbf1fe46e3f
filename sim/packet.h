/* A packet as radios pass it between them, and its form on the air. */
#ifndef SIM_PACKET_H
#define SIM_PACKET_H

#include "sim/api.h"

/* The second byte of the XBee's own header. Only that for data is known to be Digi's. */
enum packet_kind {
    PACKET_DATA,
    PACKET_SAMPLES,
    PACKET_DISCOVERY,    /* serial, NT, name */
    PACKET_IDENTITY,     /* serial, MY, SH, SL, NI */
    PACKET_REMOTE_AT,    /* serial (2; 0 for no reply), options, name, value */
    PACKET_REMOTE_REPLY, /* serial (2), SH, SL, MY, name, status, value */
};

enum {
    PAN_ANY = 0xFFFF,
    ENCRYPTED_PACKET_MAX = 95,
    XBEE_HEADER_MAX = 4,
    MAC_FRAME_MAX = 127,
    ACK_FRAME_BYTES = 5,
};

struct address {
    uint64_t value;
    bool is_long;
};

struct packet {
    enum packet_kind kind;
    int sender;
    uint64_t sent_us; /* when its radio was given it */
    struct address to, from;
    uint8_t options; /* TX_OPTION_* */
    /* The MAC fills in `from` and these. */
    uint16_t pan, sender_pan;
    uint8_t channel, sequence, header_length;
    bool wants_ack, is_encrypted;

    uint8_t length;
    uint8_t data[PACKET_MAX];
};

static inline bool packet_is_broadcast(const struct packet *packet)
{
    return packet->to.value == ADDRESS_BROADCAST;
}

static inline uint8_t packet_rx_options(const struct packet *packet)
{
    return (packet_is_broadcast(packet) ? RX_OPTION_BROADCAST : 0) |
           (packet->pan == PAN_ANY ? RX_OPTION_ALL_PANS : 0);
}

/* From the frame control field to the FCS. */
size_t packet_frame_length(const struct packet *packet);
/* Write `header_length` bytes. */
void packet_put_header(const struct packet *packet, uint8_t *header);

/* These write at most MAC_FRAME_MAX bytes, and return how many. */
size_t packet_encode_frame(const struct packet *packet, uint8_t *frame);
size_t packet_encode_ack(const struct packet *packet, uint8_t *frame);

#endif
