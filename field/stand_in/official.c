#include "field/stand_in/official.h"

#include <string.h>

static const char *const phase_names[PHASES] = {"", "waiting", "playing", "ended"};

static void arm_full_time(struct official *self)
{
    uint64_t length_us = self->base.timing.match_length_us;
    if (self->phase == PHASE_PLAYING && length_us != FOREVER_US)
        timer_arm(&self->full_time, self->started_us + length_us);
    else
        timer_cancel(&self->full_time);
}

/* Started twice, a match is called again for any who missed it, but its clock runs on. */
void official_enter(struct official *self, enum phase phase)
{
    if (self->phase == phase)
        return;
    self->phase = phase;
    if (phase == PHASE_PLAYING)
        self->started_us = stand_in_now_us(&self->base);
    arm_full_time(self);
    stand_in_report(&self->base, "phase", phase_names[phase]);
}

static enum phase phase_after(const char *verb)
{
    if (strcmp(verb, "start_game") == 0)
        return PHASE_PLAYING;
    return strcmp(verb, "end_game") == 0 ? PHASE_ENDED : PHASE_UNSAID;
}

void official_note_sent(struct stand_in *base, const struct call *call)
{
    if (phase_after(call->verb) != PHASE_UNSAID)
        official_enter(official_of(base), phase_after(call->verb));
}

/* A repeat of the one call would undo the other. */
static void drop_opposite(struct official *self, enum phase phase)
{
    bool starts = phase == PHASE_PLAYING;
    const struct call *opposite = play_call(self->base.play, starts ? "end_game" : "start_game");
    if (opposite)
        caller_give_up(&self->caller, opposite, starts ? "a match was started" : "the match ended");
}

static void call_full_time(void *context)
{
    struct official *self = context;
    const struct call *call = play_call(self->base.play, "end_game");
    drop_opposite(self, PHASE_ENDED);
    official_enter(self, PHASE_ENDED);
    if (call && self->base.is_on)
        caller_call(&self->caller, call, NULL, NULL);
}

static void obey(struct stand_in *base, const struct order *order, struct outcome *outcome)
{
    struct official *self = official_of(base);
    const struct call *call = play_call(base->play, order->verb->name);
    enum phase phase = phase_after(order->verb->name);
    if (phase != PHASE_UNSAID)
        drop_opposite(self, phase);
    if (call) {
        caller_call(&self->caller, call, order, outcome);
    } else if (phase != PHASE_UNSAID) {
        outcome_set(outcome, OUTCOME_DONE, "the match has %s%s",
                    self->phase == phase ? "already " : "",
                    phase == PHASE_PLAYING ? "started" : "ended");
        official_enter(self, phase);
    }
}

/* The clock is the match's, so it outlasts the node's power. */
static void power(struct stand_in *base, bool on)
{
    struct official *self = official_of(base);
    if (!on)
        caller_give_up(&self->caller, NULL, "the power went off");
    else if (self->phase == PHASE_UNSAID)
        official_enter(self, PHASE_WAITING);
    else
        arm_full_time(self);
}

static void restore(struct stand_in *base, const struct event *event)
{
    struct official *self = official_of(base);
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
    caller_hear(&official_of(base)->caller, heard);
}

static void hear_status(struct stand_in *base, uint8_t frame_id, uint8_t status)
{
    caller_hear_status(&official_of(base)->caller, frame_id, status);
}

static void destroy(struct stand_in *base)
{
    caller_free(&official_of(base)->caller);
}

struct host *official_create(const struct game *game, const struct host_place *place)
{
    static const struct mind mind = {power, hear, hear_status, obey, restore, destroy};
    struct official *self = stand_in_new(sizeof *self, &mind, game, place);
    timer_init(&self->full_time, place->queue, call_full_time, self);
    caller_init(&self->caller, &self->base);
    self->caller.on_sent = official_note_sent;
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
