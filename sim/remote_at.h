/* AT commands for another radio: asking, obeying, and waiting for the answer. */
#ifndef SIM_REMOTE_AT_H
#define SIM_REMOTE_AT_H

#include "sim/jobs.h"

struct remote_at {
    struct job *awaited; /* for each request, the frame that will say that no answer came */
    uint16_t serial;
};

void remote_at_reset(struct radio *radio);

/* Take a frame of type API_REMOTE_AT, and return the packet to send for it, if any. */
struct job *remote_at_ask(struct radio *radio, const uint8_t *body, size_t length);
/* That packet has its verdict. */
void remote_at_sent(struct radio *radio, const struct packet *request, uint8_t status);

/* Packets from other radios. */
void remote_at_obey(struct radio *radio, const struct packet *packet);
void remote_at_take_reply(struct radio *radio, const struct packet *reply);

#endif
