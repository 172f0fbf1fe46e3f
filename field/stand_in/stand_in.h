/* What every stand-in has: a UART that it reads and writes as firmware would, its sticks and
 * switches, and a reaction time. An engine (the pairer or the official) embeds it as its first
 * member and gives it a mind; a protocol's hooks add what its tables cannot say. */
#ifndef FIELD_STAND_IN_STAND_IN_H
#define FIELD_STAND_IN_STAND_IN_H

#include "field/memo.h"
#include "field/stand_in/defect.h"
#include "field/timing.h"
#include "sim/api.h"
#include "sim/memory.h"
#include "sim/rng.h"

/* Shorthand for a role's tables. `set` takes all of `with` but its last, which is the defect. */
#define WHOLE_NUMBER(label, from, to, number)                                                      \
    .name = (label), .kind = PARAM_NUMBER, .least = (from), .most = (to), .fallback = (number)
#define VERB_SET(with)                                                                             \
    {                                                                                              \
        .name = "set", .params = {(with), COUNT_OF(with) - 1},                                     \
        .help = "move its sticks, switches or sensors"                                             \
    }
#define VERBS(array) .verbs = (array), .verb_count = COUNT_OF(array)

struct stand_in;

/* A packet that has arrived. In transparent mode it is whatever bytes came, from nobody. */
struct heard {
    struct party from; /* only its address is known */
    const uint8_t *data;
    size_t length;
    const struct message *message; /* or NULL */
};

/* Every member is optional. The same hooks serve all of a protocol's roles. */
struct stand_in_hooks {
    size_t state_size; /* of stand_in.state, which starts zeroed */
    /* These follow the engine's own. */
    void (*power)(struct stand_in *self, bool on);
    void (*restore)(struct stand_in *self, const struct event *event);
    void (*destroy)(struct stand_in *self);
    /* These come first, and return true to keep the matter from the engine. */
    bool (*hear)(struct stand_in *self, const struct heard *heard);
    bool (*obey)(struct stand_in *self, const struct order *order, struct outcome *outcome);
    /* Change a message that is about to be sealed and sent, or return false to hold it back. */
    bool (*shape)(struct stand_in *self, const struct message *message, uint8_t *plain);
    void (*alarm)(struct stand_in *self); /* stand_in.alarm has fired */
};

/* An engine's part. Every member is optional. */
struct mind {
    void (*power)(struct stand_in *self, bool on);
    void (*hear)(struct stand_in *self, const struct heard *heard);
    void (*hear_status)(struct stand_in *self, uint8_t frame_id, uint8_t status);
    /* `set` has already changed the values that it names. */
    void (*obey)(struct stand_in *self, const struct order *order, struct outcome *outcome);
    void (*restore)(struct stand_in *self, const struct event *event);
    void (*destroy)(struct stand_in *self);
};

enum { OUTBOX_BYTES = 2 * FRAME_WIRE_MAX, OUTBOX_FRAMES = 8 };

struct stand_in {
    struct host host;
    const struct mind *mind;
    const struct stand_in_hooks *hooks;
    const struct game *game;
    const struct play *play; /* never NULL */
    const struct role *role;
    unsigned role_bit;
    struct host_place place;
    struct timing timing;
    struct rng rng;
    struct argument *with; /* by role->with, as `set` has left them */
    enum defect defect;
    const char *defect_name;
    bool is_on;
    uint8_t frame_id; /* unless 0, it replaces the protocol's in what is sent */
    struct memo memo; /* of the packet that is being heard */
    void *state;
    struct timer alarm; /* the hooks' own; power-off cancels it */

    /* The rest is private. */
    struct arena arena;
    struct frame_parser parser;

    const struct message *drafted;
    uint8_t draft[PACKET_MAX];
    bool is_reacting;
    struct timer reaction;
    size_t outbox_count, outbox_ends[OUTBOX_FRAMES];
    uint8_t outbox[OUTBOX_BYTES];
};

/* A zeroed struct of `size` bytes that starts with a stand_in; its host's `destroy` frees it. */
void *stand_in_new(size_t size, const struct mind *mind, const struct game *game,
                   const struct host_place *place);
/* A role.create for a stand-in that has only hooks. */
struct host *stand_in_create(const struct game *game, const struct host_place *place);

static inline uint64_t stand_in_now_us(const struct stand_in *self)
{
    return self->place.queue->now_us;
}

/* Its `with` parameter of this name, or NULL. */
const struct argument *stand_in_value(const struct stand_in *self, const char *name);
/* Change the `with` values that the order's given parameters name, as `set` does. */
void stand_in_set(struct stand_in *self, const struct order *order);

/* Fill `plain`, which holds PACKET_MAX bytes, from its `with` values and then the cue's terms. */
void stand_in_compose(struct stand_in *self, const struct cue *cue, uint8_t *plain);
/* Then overwrite the fields that the order's parameters name. */
void stand_in_fill(const struct message *message, const struct order *order, uint8_t *plain);
/* Put in addresses and check bytes, by way of the `shape` hook and any defect. Returns the length
 * to send, or 0 if it is held back. `to` is NULL for a broadcast, here and below. */
size_t stand_in_seal(struct stand_in *self, const struct party *to, const struct message *message,
                     uint8_t *plain);
/* Hand RF data to the radio. What answers a packet or an order leaves a few milliseconds later. */
void stand_in_write(struct stand_in *self, const struct party *to, const uint8_t *data,
                    size_t length);
/* Compose, seal and write. */
void stand_in_send(struct stand_in *self, const struct party *to, const struct cue *cue);
/* If the packet is a call that this role must acknowledge, do so. */
void stand_in_acknowledge(struct stand_in *self, const struct heard *heard);

/* Emit a `state` event about this node. */
void stand_in_report(struct stand_in *self, const char *state, const char *value);

void outcome_set(struct outcome *outcome, enum outcome_state state, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
