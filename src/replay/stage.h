/* What the parts of a staging share. */
#ifndef SRC_REPLAY_STAGE_H
#define SRC_REPLAY_STAGE_H

#include "src/replay/staging.h"
#include "src/text/text.h"

/* A node of the new scenario: those of the old, in order, and then the strangers. */
struct actor {
    struct party party;
    cJSON *json;
    const char *name;
    bool is_recorded;    /* the script sends what it sent, so its own `send` actions are left out */
    bool is_on_real_air; /* on a dongle, or heard by one */
    bool is_overheard;   /* only a dongle's `rx` tells what it sent */

    /* As the script goes along. */
    enum api_mode api_mode;
    uint64_t bd, ro;
    bool has_sent;
    bool is_away;        /* its dongle is */
    size_t off_card;     /* while its host is away, 1 + the card that switched it off; else 0 */
    uint64_t garbled_us; /* when its radio last searched a bad frame for others */
    size_t held;         /* bytes of its next frame that were written with that one */
};

struct cue_card {
    uint64_t at_us;
    size_t order;
    cJSON *step;
};

struct stage {
    const struct recording *recording;
    enum staging staging;
    cJSON *json;
    struct actor *actors;
    size_t actor_count;
    struct cue_card *cards;
    size_t card_count, card_capacity;
    uint64_t air_free_us; /* when the last overheard packet has left the air */
};

/* Fill in `actors`, and the scenario's `nodes` and `air`. */
void stage_cast(struct stage *stage);
/* NULL if the party has no part. */
struct actor *stage_actor(const struct stage *stage, const struct party *party);
/* A saved setting of its radio, in hex. */
void actor_set_radio(struct actor *actor, const char *name, const char *value);
/* Have `object`, which takes the keys of a link, lose nothing by chance. */
void stage_calm(cJSON *object);

/* A new step, for the caller to add keys to. `actor` may be NULL. */
cJSON *stage_add_step(struct stage *stage, uint64_t at_us, const char *action,
                      const struct actor *actor);
/* Add the steps for a `tx`, `rx`, `tx_status`, `drop` or `bad_frame`. */
void stage_traffic(struct stage *stage, const struct moment *moment);
void stage_write(struct stage *stage, struct actor *actor, uint64_t end_us, const uint8_t *wire,
                 size_t length);

static inline uint64_t earlier_by(uint64_t time_us, uint64_t by_us)
{
    return time_us > by_us ? time_us - by_us : 0;
}

#endif
