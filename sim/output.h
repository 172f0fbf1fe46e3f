/* What a radio writes to its host. */
#ifndef SIM_OUTPUT_H
#define SIM_OUTPUT_H

#include "sim/at_table.h"
#include "sim/packet.h"

enum {
    OUTPUT_BUFFER_BYTES = 202,
    OUTPUT_REPLY_SLACK = 64, /* how far statuses and replies may overfill it */
};

struct radio;

/* Received data or samples, which are dropped whole if they do not fit. */
void output_packet(struct radio *radio, const struct packet *packet, uint8_t rssi);
/* Whether so many more bytes fit in the buffer. */
bool output_has_room(const struct radio *radio, size_t length);

/* These are always written, but for frames at AP=0. */
void output_tx_status(struct radio *radio, const struct packet *packet, uint8_t frame_id,
                      uint8_t status, unsigned retries);
void output_modem_reset(struct radio *radio);
void output_frame(struct radio *radio, const uint8_t *body, size_t length);
/* Nothing for frame ID 0. `name` is two letters. */
void output_at_reply(struct radio *radio, uint8_t frame_id, const char *name, enum at_status status,
                     const uint8_t *value, size_t length);
/* A line of command mode, to which a carriage return is added. */
void output_line(struct radio *radio, const char *text);
void output_hex_line(struct radio *radio, uint64_t number, int least_digits);

/* For struct uart_radio_ops. */
void output_noted(void *context, const void *bytes, bool has_crossed);

#endif
