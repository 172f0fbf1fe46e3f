/* What a pairer does when its user presses something. */
#include "field/stand_in/pairer.h"

#include <string.h>

/* A protocol that gives a shortest period caps every message by it, requests too. */
static bool is_too_soon(const struct pairer *self)
{
    const struct timing *timing = &self->base.timing;
    return self->stage == PAIRER_ASKING && timing->shortest_period_us < timing->period_us &&
           stand_in_now_us(&self->base) < self->began_us + timing->shortest_period_us;
}

static void press_pair(struct pairer *self, struct outcome *outcome)
{
    if (self->stage >= PAIRER_OPENING && !self->pairing->pair_restarts) {
        outcome_set(outcome, OUTCOME_FAILED, "%s is already paired", self->base.place.name);
    } else if (is_too_soon(self)) {
        outcome_set(outcome, OUTCOME_FAILED, "%s has only just asked", self->base.place.name);
    } else if (self->is_initiator) {
        pairer_read_target(self);
        pairer_ask(self);
    } else {
        pairer_leave(self);
    }
}

/* The level of a counter is not one of the `with` values, but `set` may name it. */
static void set_level(struct pairer *self, const struct order *order)
{
    if (!self->tank.counter || self->is_initiator)
        return;
    int index = params_find(order->verb->params, self->tank.counter->level->name);
    if (index >= 0 && order->arguments[index].given)
        tank_set(&self->tank, stand_in_now_us(&self->base), order->arguments[index].number);
}

static void ask_for_refill(struct pairer *self, struct outcome *outcome)
{
    if (self->tank.counter->refills_only_when_empty && !self->heard_empty)
        outcome_set(outcome, OUTCOME_FAILED, "%s has not heard that the %s is at 0",
                    self->base.place.name, self->tank.counter->level->name);
    else
        self->wants_refill = true;
}

static void do_deed(struct pairer *self, const struct deed *deed, const struct order *order,
                    struct outcome *outcome)
{
    if (deed->kind == DEED_REFILL && !self->is_initiator) {
        tank_set(&self->tank, stand_in_now_us(&self->base), self->tank.counter->level->most);
    } else if (self->stage != PAIRER_PAIRED) {
        outcome_set(outcome, OUTCOME_FAILED, "%s is not paired", self->base.place.name);
    } else if (deed->kind == DEED_REFILL) {
        ask_for_refill(self, outcome);
    } else if (deed->kind == DEED_SEND) {
        /* A heartbeat that is sent out of turn takes the place of the next. */
        if (deed->cue.message->is_heartbeat && timer_is_armed(&self->beat))
            pairer_start_beat(self, 0);
        pairer_tell(self, &deed->cue, order);
    } else if (self->is_initiator && self->pairing->asks_by_itself) {
        pairer_ask(self);
    } else {
        pairer_leave(self);
        if (deed->locks_out)
            pairer_bar_partner(self);
    }
}

void pairer_obey(struct stand_in *base, const struct order *order, struct outcome *outcome)
{
    struct pairer *self = pairer_of(base);
    const struct deed *deed = play_deed(base->play, order->verb->name);
    if (deed)
        do_deed(self, deed, order, outcome);
    else if (strcmp(order->verb->name, "pair") == 0)
        press_pair(self, outcome);
    else if (strcmp(order->verb->name, "set") == 0)
        set_level(self, order);
}
