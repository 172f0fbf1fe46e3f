/* An official's calls under way: each is sent, repeated to those who have not acknowledged it,
 * and ends in one outcome. */
#ifndef FIELD_STAND_IN_CALLER_H
#define FIELD_STAND_IN_CALLER_H

#include "field/stand_in/stand_in.h"

enum { CALLS_AT_ONCE = 16, LISTENERS_MAX = 1024 };

/* A node of the scenario, or a stranger that has been heard. */
struct listener {
    struct party party;
    unsigned role_bit;
    uint16_t asked, silent; /* a bit for each call under way */
};

struct open_call {
    const struct call *call; /* NULL if this place is free */
    const char *verb;        /* NULL if nobody awaits the outcome */
    uint64_t order_id, due_us;
    uint8_t data[PACKET_MAX], frame_id;
    size_t length;
    int repeats;
    bool was_sent;
};

struct caller {
    struct stand_in *stand_in;
    struct listener *listeners;
    size_t listener_count, listener_capacity;
    struct open_call calls[CALLS_AT_ONCE];
    uint8_t frame_id;
    struct timer timer;
};

void caller_init(struct caller *caller, struct stand_in *stand_in);
void caller_free(struct caller *caller);

/* `order` and `outcome` are both NULL for a call that nobody ordered. */
void caller_call(struct caller *caller, const struct call *call, const struct order *order,
                 struct outcome *outcome);
void caller_hear(struct caller *caller, const struct heard *heard);
void caller_hear_status(struct caller *caller, uint8_t frame_id, uint8_t status);
/* End every call under way as it stands. */
void caller_give_up(struct caller *caller);

#endif
