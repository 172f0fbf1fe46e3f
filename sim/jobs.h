/* The work that a radio has in hand. It does one job at a time, in order, and the jobs that its
 * host gave it wait in its input buffer. Jobs are pooled, so that a packet allocates nothing. */
#ifndef SIM_JOBS_H
#define SIM_JOBS_H

#include "sim/loss.h"
#include "sim/packet.h"
#include "sim/queue.h"

struct radio;

/* What becomes of a packet at one radio that it is meant for. */
struct fate {
    int node;
    enum loss doom;  /* what takes every try, if anything */
    enum loss loss;  /* what took the last one */
    unsigned faults; /* a bit for each enum fault_kind that befalls it */
    bool is_heard, is_acking;
    uint8_t corrupt_offset, corrupt_mask;
    uint64_t delay_us, duplicate_after_us;
};

struct job {
    struct job *next;
    struct radio *radio;
    bool is_command;    /* the packet's data is the body of an AT frame, local or remote */
    bool applies_after; /* it answers a remote command, whose changes must not cut the answer off */
    uint8_t frame_id, rssi;
    uint16_t buffered; /* bytes of the input buffer that it takes; 0 for the radio's own packets */
    struct fate *fates;
    int fate_count, fate_capacity;
    struct fate first_fate;
    struct packet packet;
    struct timer timer;
    uint64_t resets; /* the radio's, when the timer was armed */
};

struct jobs {
    struct job *first, *last;
    size_t buffered, own_count, command_count;
    struct timer stall; /* armed while the output buffer is too full to take a reply */
};

void jobs_init(struct radio *radio);
void jobs_reset(struct radio *radio, enum loss loss);

/* With an empty packet from `radio`, sent now. */
struct job *job_new(struct radio *radio, enum packet_kind kind, struct address to);
void job_add_data(struct job *job, const void *bytes, size_t length);
void job_add_number(struct job *job, size_t size, uint64_t number);
/* Call `fire` with the job at `at_us`. It is not cancelled by a reset. */
void job_arm(struct job *job, uint64_t at_us, void (*fire)(void *job));
void job_free(struct job *job);

/* These take the job. One that is to wait is forgotten if the radio resets meanwhile. */
void jobs_add(struct job *job);
void jobs_add_after(struct job *job, uint64_t wait_us);

bool jobs_are_blocked(const struct radio *radio);
/* Start whatever is waiting, if nothing is in the way. */
void jobs_resume(struct radio *radio);
/* For the MAC: the packet has its verdict, a TX_STATUS_*. */
void jobs_finish(struct job *job, uint8_t status, unsigned retries);

#endif
