#include "field/stand_in/caller.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { STATUS_WAIT_US = 1500000, TEXT_SIZE = 256 };

static struct listener *find_listener(struct caller *caller, const struct party *party)
{
    for (size_t i = 0; i < caller->listener_count; i++)
        if (party_is(&caller->listeners[i].party, party))
            return &caller->listeners[i];
    if (caller->listener_count == LISTENERS_MAX)
        return NULL;
    caller->listeners = memory_grow(caller->listeners, &caller->listener_capacity,
                                    caller->listener_count + 1, sizeof *caller->listeners);
    caller->listeners[caller->listener_count] = (struct listener){.party = *party};
    return &caller->listeners[caller->listener_count++];
}

static uint16_t bit_of(const struct caller *caller, const struct open_call *open)
{
    return (uint16_t)(1U << (open - caller->calls));
}

static int count_silent(const struct caller *caller, const struct open_call *open)
{
    int count = 0;
    for (size_t i = 0; i < caller->listener_count; i++)
        count += (caller->listeners[i].silent & bit_of(caller, open)) != 0;
    return count;
}

static const char *plural_role(const struct caller *caller, const struct call *call)
{
    const struct protocol *protocol = caller->stand_in->game->protocol;
    for (size_t i = 0; i < protocol->role_count; i++)
        if (call->acknowledgers == 1U << i)
            return protocol->roles[i].name;
    return "node";
}

static void describe_answers(const struct caller *caller, const struct open_call *open, char *text)
{
    int asked = 0;
    for (size_t i = 0; i < caller->listener_count; i++)
        asked += (caller->listeners[i].asked & bit_of(caller, open)) != 0;
    int used = snprintf(text, TEXT_SIZE, "%s: %d of %d %s%s acknowledged",
                        open->call->cue.message->name, asked - count_silent(caller, open), asked,
                        plural_role(caller, open->call), asked == 1 ? "" : "s");
    const char *lead = "; no answer from ";
    for (size_t i = 0; i < caller->listener_count && used < TEXT_SIZE; i++) {
        if (!(caller->listeners[i].silent & bit_of(caller, open)))
            continue;
        used += snprintf(text + used, (size_t)(TEXT_SIZE - used), "%s%s", lead,
                         game_label(caller->stand_in->game, &caller->listeners[i].party).text);
        lead = ", ";
    }
}

static void finish(struct caller *caller, struct open_call *open, const char *failure)
{
    struct stand_in *self = caller->stand_in;
    char text[TEXT_SIZE];
    bool ok = open->was_sent && count_silent(caller, open) == 0;
    if (!open->was_sent)
        snprintf(text, sizeof text, "%s: %s", open->call->cue.message->name, failure);
    else if (open->call->acknowledgers)
        describe_answers(caller, open, text);
    else
        snprintf(text, sizeof text, "%s: sent", open->call->cue.message->name);

    for (size_t i = 0; i < caller->listener_count; i++) {
        caller->listeners[i].asked &= ~bit_of(caller, open);
        caller->listeners[i].silent &= ~bit_of(caller, open);
    }
    open->call = NULL;
    if (open->verb)
        event_emit(self->place.events, &(struct event){.kind = EVENT_OUTCOME,
                                                       .t_us = stand_in_now_us(self),
                                                       .node = party_of_node(self->place.node),
                                                       .action = open->verb,
                                                       .action_id = open->order_id,
                                                       .ok = ok,
                                                       .text = text});
}

/* Its own frame ID tells each call's TX status from the others'. */
static void transmit(struct caller *caller, struct open_call *open, const struct party *to)
{
    caller->stand_in->frame_id = open->frame_id;
    stand_in_write(caller->stand_in, to, open->data, open->length);
    caller->stand_in->frame_id = 0;
}

static void arm(struct caller *caller)
{
    uint64_t next_us = NEVER_US;
    for (size_t i = 0; i < CALLS_AT_ONCE; i++)
        if (caller->calls[i].call && caller->calls[i].due_us < next_us)
            next_us = caller->calls[i].due_us;
    if (next_us != NEVER_US)
        timer_arm(&caller->timer, next_us);
}

static void follow_up(void *context)
{
    struct caller *caller = context;
    const struct timing *timing = &caller->stand_in->timing;
    uint64_t now_us = stand_in_now_us(caller->stand_in);
    for (struct open_call *open = caller->calls; open < caller->calls + CALLS_AT_ONCE; open++) {
        if (!open->call || open->due_us > now_us)
            continue;
        if (count_silent(caller, open) == 0 || open->repeats++ == timing->retries) {
            finish(caller, open, "could not be sent");
            continue;
        }
        open->due_us = now_us + timing->retry_period_us;
        for (size_t i = 0; i < caller->listener_count; i++)
            if (caller->listeners[i].silent & bit_of(caller, open))
                transmit(caller, open, &caller->listeners[i].party);
    }
    arm(caller);
}

static void await_answers(struct caller *caller, struct open_call *open, const struct party *to)
{
    const struct listener *only = to ? find_listener(caller, to) : NULL;
    for (size_t i = 0; i < caller->listener_count; i++) {
        struct listener *listener = &caller->listeners[i];
        bool may_answer = (listener->role_bit & open->call->acknowledgers) != 0;
        if (to ? listener == only && (may_answer || !listener->role_bit) : may_answer) {
            listener->asked |= bit_of(caller, open);
            listener->silent |= bit_of(caller, open);
        }
    }
}

static const struct party *destination_of(const struct caller *caller, const struct order *order,
                                          struct party *scratch)
{
    int index = order ? params_find(order->verb->params, "to") : -1;
    if (index < 0 || !order->arguments[index].given ||
        order->arguments[index].party.kind == PARTY_BROADCAST)
        return NULL;
    *scratch = game_addressed(caller->stand_in->game, order->arguments[index].party);
    return scratch;
}

/* When all places are taken, the call that is due first makes room. */
static struct open_call *take_place(struct caller *caller)
{
    struct open_call *oldest = caller->calls;
    for (struct open_call *open = caller->calls; open < caller->calls + CALLS_AT_ONCE; open++) {
        if (!open->call)
            return open;
        if (open->due_us < oldest->due_us)
            oldest = open;
    }
    finish(caller, oldest, "not confirmed, as too many commands were under way");
    return oldest;
}

void caller_call(struct caller *caller, const struct call *call, const struct order *order,
                 struct outcome *outcome)
{
    struct stand_in *self = caller->stand_in;
    struct party scratch;
    const struct party *to = destination_of(caller, order, &scratch);
    struct open_call *open = take_place(caller);
    caller->frame_id = caller->frame_id % 255 + 1;
    *open = (struct open_call){.call = call, .frame_id = caller->frame_id};
    stand_in_compose(self, &call->cue, open->data);
    if (order) {
        open->verb = order->verb->name;
        open->order_id = order->id;
        stand_in_fill(call->cue.message, order, open->data);
        outcome_set(outcome, OUTCOME_PENDING, "%s", call->cue.message->name);
    }
    open->length = stand_in_seal(self, to, call->cue.message, open->data);
    if (call->acknowledgers)
        await_answers(caller, open, to);
    open->due_us = stand_in_now_us(self) +
                   (count_silent(caller, open) ? self->timing.retry_period_us : STATUS_WAIT_US);
    transmit(caller, open, to);
    arm(caller);
    if (call->state)
        stand_in_report(self, call->state, call->value);
}

void caller_hear_status(struct caller *caller, uint8_t frame_id, uint8_t status)
{
    for (struct open_call *open = caller->calls; open < caller->calls + CALLS_AT_ONCE; open++) {
        if (!open->call || open->frame_id != frame_id)
            continue;
        bool is_answered = open->call->acknowledgers != 0;
        open->was_sent |= status == TX_STATUS_OK || (is_answered && status == TX_STATUS_NO_ACK);
        if (!is_answered)
            finish(caller, open,
                   status == TX_STATUS_NO_ACK ? "no radio acknowledged it" : "could not be sent");
    }
}

void caller_hear(struct caller *caller, const struct heard *heard)
{
    if (!heard->message || caller->stand_in->play->call_count == 0)
        return;
    struct listener *listener = find_listener(caller, &heard->from);
    if (!listener)
        return;
    unsigned from = heard->message->from;
    if (!listener->role_bit && (from & (from - 1)) == 0)
        listener->role_bit = from;
    for (struct open_call *open = caller->calls; open < caller->calls + CALLS_AT_ONCE; open++) {
        if (!open->call || !cue_matches(&open->call->acknowledgement, heard->message, heard->data))
            continue;
        bool was_awaited = (listener->silent & bit_of(caller, open)) != 0;
        open->was_sent = true;
        listener->asked |= bit_of(caller, open);
        listener->silent &= ~bit_of(caller, open);
        if (was_awaited && count_silent(caller, open) == 0)
            finish(caller, open, "");
    }
}

void caller_give_up(struct caller *caller)
{
    for (size_t i = 0; i < CALLS_AT_ONCE; i++)
        if (caller->calls[i].call)
            finish(caller, &caller->calls[i], "not sent, as the power went off");
}

void caller_init(struct caller *caller, struct stand_in *stand_in)
{
    const struct game *game = stand_in->game;
    caller->stand_in = stand_in;
    timer_init(&caller->timer, stand_in->place.queue, follow_up, caller);
    for (int node = 0; node < game->member_count && stand_in->play->call_count; node++) {
        struct party party = game_addressed(game, party_of_node(node));
        unsigned role_bit = protocol_role_bit(game->protocol, game->members[node].role);
        struct listener *listener = role_bit ? find_listener(caller, &party) : NULL;
        if (listener)
            listener->role_bit = role_bit;
    }
}

void caller_free(struct caller *caller)
{
    free(caller->listeners);
}
