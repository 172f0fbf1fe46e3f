/* The XBee in API mode 1: frames out, and a state machine that takes frames in a byte at a time. */
#ifndef XBEE_H
#define XBEE_H

#include <stdint.h>

enum { MESSAGE_LENGTH = 6 };

struct packet {
    uint16_t source;
    uint8_t length; /* as it was sent; only the first MESSAGE_LENGTH bytes are kept */
    uint8_t data[MESSAGE_LENGTH];
};

void xbee_send(uint16_t destination, const uint8_t message[MESSAGE_LENGTH]);

/* Posts EV_PACKET once a whole packet is in. */
void xbee_take_byte(uint8_t byte);
/* On EV_BYTE_TIMEOUT. */
void xbee_abandon_frame(void);
/* The packet of the last EV_PACKET. */
const struct packet *xbee_packet(void);

#endif
