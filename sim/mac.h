/* Sending one packet: unslotted CSMA-CA, acknowledgements and retries. */
#ifndef SIM_MAC_H
#define SIM_MAC_H

#include "sim/air.h"
#include "sim/jobs.h"

struct mac {
    struct job *job; /* NULL while it is free */
    struct timer timer;
    struct rng rng;
    uint64_t ready_us;      /* for the next packet */
    uint64_t deaf_until_us; /* from its own frames and ACKs, and turning round after them */
    struct transmission frame;
    uint8_t busy_ccas, tries, rounds_left, frames_sent, sequence;
    uint16_t ack_failures, cca_failures; /* EA and EC */
};

void mac_init(struct radio *radio, uint64_t seed);
/* Give up the packet in hand, with no verdict. */
void mac_reset(struct radio *radio, enum loss loss);

/* Its radio's MAC is free. jobs_finish() follows, from the queue. */
void mac_send(struct job *job);

#endif
