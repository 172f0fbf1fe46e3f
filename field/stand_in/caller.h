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
    size_t turn; /* the listener that a round of repeats has got to; 0 between rounds */
    int repeats;
    bool is_question, is_broadcast, was_sent;
};

struct caller {
    struct stand_in *stand_in;
    /* Optional. The call has gone on the air for the first time. */
    void (*on_sent)(struct stand_in *self, const struct call *call);
    /* Optional. What a node answered to a question, for the outcome of one put to it alone. */
    struct label (*tell_answer)(struct stand_in *self, const struct party *party);
    bool is_mute; /* the radio could not send the last packet */

    /* The rest is private. */
    struct listener *listeners;
    size_t listener_count, listener_capacity;
    struct open_call calls[CALLS_AT_ONCE];
    uint8_t frame_id;
    struct timer timer;
};

void caller_init(struct caller *caller, struct stand_in *stand_in);
void caller_free(struct caller *caller);

/* Await this node's acknowledgements from now on. `role_bit` is 0 if its role is not known. */
void caller_learn(struct caller *caller, const struct party *party, unsigned role_bit);

/* `order` and `outcome` are both NULL for a call that nobody ordered. */
void caller_call(struct caller *caller, const struct call *call, const struct order *order,
                 struct outcome *outcome);
/* The same for a call that everyone answers. With no `to` it goes to each known node in turn, so
 * that their answers do not collide. */
void caller_question(struct caller *caller, const struct call *call, const struct order *order,
                     struct outcome *outcome);
/* Send once, and await nothing. */
void caller_mention(struct caller *caller, const struct party *to, const struct cue *cue);

void caller_hear(struct caller *caller, const struct heard *heard);
void caller_hear_status(struct caller *caller, uint8_t frame_id, uint8_t status);

/* Stop repeating this call, or with NULL every call, and give its outcome as it stands. `why`
 * follows "not confirmed, as". */
void caller_give_up(struct caller *caller, const struct call *call, const char *why);

#endif
