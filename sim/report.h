/* The events that a radio gives about its packets and settings. */
#ifndef SIM_REPORT_H
#define SIM_REPORT_H

#include "sim/at_table.h"
#include "sim/event.h"
#include "sim/loss.h"
#include "sim/packet.h"

struct radio;

/* The host has handed this packet over. */
void report_tx(const struct radio *radio, const struct packet *packet, uint8_t frame_id);
/* The host has been given the packet, or its verdict. */
void report_rx(const struct radio *radio, const struct packet *packet, uint8_t rssi);
void report_tx_status(const struct radio *radio, const struct packet *packet, uint8_t frame_id,
                      uint8_t status, unsigned retries);

/* A packet that `radio` should have been given was lost. */
void report_missed(const struct radio *radio, const struct packet *packet, enum loss loss);
/* One that `radio` was to send was lost, and no one receiver is concerned. */
void report_unsent(const struct radio *radio, const struct packet *packet, enum loss loss);

/* Each applied number that differs from `old`. */
void report_settings(const struct radio *radio, const struct at_values *old);

#endif
