/* The bodies of the Series 1 API frames that carry RF data. */
#ifndef SIM_API_H
#define SIM_API_H

#include "sim/frame.h"

enum api_type {
    API_TX64 = 0x00,
    API_TX16 = 0x01,
    API_AT = 0x08,
    API_AT_QUEUED = 0x09,
    API_REMOTE_AT = 0x17,
    API_RX64 = 0x80,
    API_RX16 = 0x81,
    API_IO64 = 0x82,
    API_IO16 = 0x83,
    API_AT_REPLY = 0x88,
    API_TX_STATUS = 0x89,
    API_MODEM_STATUS = 0x8A,
    API_REMOTE_REPLY = 0x97,
};

enum { TX_OPTION_NO_ACK = 0x01, TX_OPTION_ALL_PANS = 0x04 };
enum { RX_OPTION_BROADCAST = 0x02, RX_OPTION_ALL_PANS = 0x04 };
enum { TX_STATUS_OK, TX_STATUS_NO_ACK, TX_STATUS_CCA_FAILED };
enum { ADDRESS_BROADCAST = 0xFFFF, ADDRESS_LONG_ONLY = 0xFFFE };

/* A transmit request or a received packet. */
struct api_packet {
    enum api_type type; /* API_TX64, API_TX16, API_RX64 or API_RX16 */
    uint64_t address;   /* the destination of a request, or the source of a packet */
    uint8_t frame_id;   /* requests only */
    uint8_t rssi;       /* received packets only: -dBm */
    uint8_t options;
    const uint8_t *data;
    size_t length;
};

/* False if `body` is of another type or too short. `packet->data` points into `body`. */
bool api_packet_parse(const uint8_t *body, size_t length, struct api_packet *packet);

/* Write what crosses the UART to `wire`, which holds FRAME_WIRE_MAX bytes, and return its length:
 * a whole frame, or at API_OFF the bare data. The data is at most FRAME_BODY_MAX - 11 bytes. */
size_t api_packet_encode(enum api_mode mode, const struct api_packet *packet, uint8_t *wire);

#endif
