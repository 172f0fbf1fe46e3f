#include "field/stand_in/official.h"

#include "field/stand_in/caller.h"

#include <string.h>

enum phase { PHASE_UNSAID, PHASE_WAITING, PHASE_PLAYING, PHASE_ENDED, PHASES };
static const char *const phase_names[PHASES] = {"", "waiting", "playing", "ended"};

struct official {
    struct stand_in base;
    enum phase phase;
    uint64_t started_us;
    struct timer full_time;
    struct caller caller;
};

static void arm_full_time(struct official *self)
{
    uint64_t length_us = self->base.timing.match_length_us;
    if (self->phase == PHASE_PLAYING && length_us != FOREVER_US)
        timer_arm(&self->full_time, self->started_us + length_us);
    else
        timer_cancel(&self->full_time);
}

static void enter(struct official *self, enum phase phase)
{
    self->phase = phase;
    if (phase == PHASE_PLAYING)
        self->started_us = stand_in_now_us(&self->base);
    arm_full_time(self);
    stand_in_report(&self->base, "phase", phase_names[phase]);
}

static void call_full_time(void *context)
{
    struct official *self = context;
    const struct call *call = play_call(self->base.play, "end_game");
    enter(self, PHASE_ENDED);
    if (call && self->base.is_on)
        caller_call(&self->caller, call, NULL, NULL);
}

static void obey(struct stand_in *base, const struct order *order, struct outcome *outcome)
{
    struct official *self = (struct official *)base;
    const char *verb = order->verb->name;
    const struct call *call = play_call(base->play, verb);
    bool starts = strcmp(verb, "start_game") == 0;
    if (starts || strcmp(verb, "end_game") == 0) {
        /* Said twice, it is called again for any who missed it, but the clock runs on. */
        enum phase phase = starts ? PHASE_PLAYING : PHASE_ENDED;
        outcome_set(outcome, OUTCOME_DONE, "the match has %s%s",
                    self->phase == phase ? "already " : "", starts ? "started" : "ended");
        if (self->phase != phase)
            enter(self, phase);
    }
    if (call)
        caller_call(&self->caller, call, order, outcome);
}

/* The clock is the match's, so it outlasts the node's power. */
static void power(struct stand_in *base, bool on)
{
    struct official *self = (struct official *)base;
    if (!on)
        caller_give_up(&self->caller);
    else if (self->phase == PHASE_UNSAID)
        enter(self, PHASE_WAITING);
    else
        arm_full_time(self);
}

static void restore(struct stand_in *base, const struct event *event)
{
    struct official *self = (struct official *)base;
    if (event->kind != EVENT_STATE || !event->state || !event->value ||
        strcmp(event->state, "phase") != 0)
        return;
    for (enum phase phase = PHASE_WAITING; phase < PHASES; phase++)
        if (strcmp(event->value, phase_names[phase]) == 0)
            self->phase = phase;
    self->started_us = event->t_us;
}

static void hear(struct stand_in *base, const struct heard *heard)
{
    caller_hear(&((struct official *)base)->caller, heard);
}

static void hear_status(struct stand_in *base, uint8_t frame_id, uint8_t status)
{
    caller_hear_status(&((struct official *)base)->caller, frame_id, status);
}

static void destroy(struct stand_in *base)
{
    caller_free(&((struct official *)base)->caller);
}

struct host *official_create(const struct game *game, const struct host_place *place)
{
    static const struct mind mind = {power, hear, hear_status, obey, restore, destroy};
    struct official *self = stand_in_new(sizeof *self, &mind, game, place);
    timer_init(&self->full_time, place->queue, call_full_time, self);
    caller_init(&self->caller, &self->base);
    return &self->base.host;
}

static const struct verb referee_verbs[] = {VERB_START_GAME, VERB_END_GAME};

const struct role referee_role = {
    .name = "referee",
    .verbs = referee_verbs,
    .verb_count = COUNT_OF(referee_verbs),
    .create = official_create,
    .help = "listens, and keeps the match clock",
};
