/* The commands that look around and answer later: ND, DN, ED and AS. One runs at a time. */
#ifndef SIM_DISCOVERY_H
#define SIM_DISCOVERY_H

#include "sim/at_command.h"
#include "sim/packet.h"
#include "sim/queue.h"

struct scan {
    const struct at_command *command; /* NULL while none runs */
    bool is_text;
    uint8_t frame_id;
    uint8_t serial; /* tells its answers from those of an earlier scan */
    struct timer timer;
};

void discovery_init(struct radio *radio);
void discovery_reset(struct radio *radio);

/* False if it cannot be done. */
bool discovery_begin(struct radio *radio, const struct at_request *request);

/* Whether command mode must wait for it. */
static inline bool discovery_holds_text(const struct scan *scan)
{
    return scan->command && scan->is_text;
}

/* Packets from other radios. */
void discovery_answer(struct radio *radio, const struct packet *request);
void discovery_take_identity(struct radio *radio, const struct packet *identity, uint8_t rssi);

#endif
