#include "field/stand_in/caller.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* At 9600 baud a TX status and an answer take 20 ms to come in, so repeats that left any faster
 * would overflow the radio's buffer. */
enum { TURN_US = 30000, STATUS_WAIT_US = 1500000 };
enum { TEXT_SIZE = 256, LAST_WORDS_SIZE = 24, MENTION_ID = 255 };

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

void caller_learn(struct caller *caller, const struct party *party, unsigned role_bit)
{
    struct listener *listener = find_listener(caller, party);
    if (listener && !listener->role_bit)
        listener->role_bit = role_bit;
}

static uint16_t bit_of(const struct caller *caller, const struct open_call *open)
{
    return (uint16_t)(1U << (open - caller->calls));
}

/* The first listener from this place on that has yet to answer, or else the count of them. */
static size_t next_silent(const struct caller *caller, const struct open_call *open, size_t place)
{
    while (place < caller->listener_count &&
           !(caller->listeners[place].silent & bit_of(caller, open)))
        place++;
    return place;
}

static bool awaits_anyone(const struct caller *caller, const struct open_call *open)
{
    return next_silent(caller, open, 0) < caller->listener_count;
}

/* Those who were asked: first the `answered`, then the `missing`. */
struct roll {
    struct party *parties;
    size_t answered, missing;
};

static struct roll take_roll(struct caller *caller, const struct open_call *open)
{
    uint16_t bit = bit_of(caller, open);
    struct roll roll = {.parties = memory_new(caller->listener_count, sizeof *roll.parties)};
    for (size_t i = 0; i < caller->listener_count; i++)
        if (caller->listeners[i].asked & ~caller->listeners[i].silent & bit)
            roll.parties[roll.answered++] = caller->listeners[i].party;
    for (size_t i = 0; i < caller->listener_count; i++) {
        struct listener *listener = &caller->listeners[i];
        if (listener->silent & bit)
            roll.parties[roll.answered + roll.missing++] = listener->party;
        listener->asked &= ~bit;
        listener->silent &= ~bit;
    }
    return roll;
}

static const char *acknowledger_of(const struct caller *caller, const struct call *call)
{
    const struct protocol *protocol = caller->stand_in->game->protocol;
    for (size_t i = 0; i < protocol->role_count; i++)
        if (call->acknowledgers == 1U << i)
            return protocol->roles[i].name;
    return "node";
}

static void add_missing(const struct caller *caller, const struct roll *roll, char *text)
{
    size_t used = strlen(text);
    for (size_t i = 0; i < roll->missing; i++) {
        struct label name = game_label(caller->stand_in->game, &roll->parties[roll->answered + i]);
        if (used + strlen(name.text) + 2 * LAST_WORDS_SIZE > TEXT_SIZE) {
            snprintf(text + used, TEXT_SIZE - used, "%s%zu more", i ? " and " : "; no answer from ",
                     roll->missing - i);
            return;
        }
        used += (size_t)snprintf(text + used, TEXT_SIZE - used, "%s%s",
                                 i ? ", " : "; no answer from ", name.text);
    }
}

static void describe(const struct caller *caller, const struct open_call *open,
                     const struct roll *roll, char *text)
{
    const char *name = open->call->cue.message->name, *who = acknowledger_of(caller, open->call);
    const char *deed = open->is_question ? "answered" : "acknowledged";
    size_t asked = roll->answered + roll->missing;
    if (!open->call->acknowledgers)
        snprintf(text, TEXT_SIZE, "%s: sent", name);
    else if (asked == 0)
        snprintf(text, TEXT_SIZE, "%s: sent, but no %s %s", name, who, deed);
    else if (open->is_question && asked == 1 && roll->answered && caller->tell_answer)
        snprintf(text, TEXT_SIZE, "%s: %s %s", name,
                 game_label(caller->stand_in->game, roll->parties).text,
                 caller->tell_answer(caller->stand_in, roll->parties).text);
    else
        snprintf(text, TEXT_SIZE, "%s: %zu of %zu %s%s %s", name, roll->answered, asked, who,
                 asked == 1 ? "" : "s", deed);
    add_missing(caller, roll, text);
}

/* `failure` is what to say if it never went on the air. */
static void finish(struct caller *caller, struct open_call *open, const char *failure)
{
    struct stand_in *self = caller->stand_in;
    struct roll roll = take_roll(caller, open);
    char text[TEXT_SIZE];
    if (open->was_sent)
        describe(caller, open, &roll, text);
    else
        snprintf(text, sizeof text, "%s: %s", open->call->cue.message->name, failure);
    const struct detail details[] = {
        {"acknowledged", {.kind = VALUE_PARTIES, .parties = roll.parties, .length = roll.answered}},
        {"missing",
         {.kind = VALUE_PARTIES, .parties = roll.parties + roll.answered, .length = roll.missing}},
    };
    struct event event = {.kind = EVENT_OUTCOME,
                          .t_us = stand_in_now_us(self),
                          .node = party_of_node(self->place.node),
                          .action = open->verb,
                          .action_id = open->order_id,
                          .ok = open->was_sent && roll.missing == 0,
                          .text = text,
                          .details = details,
                          .detail_count = open->call->acknowledgers ? COUNT_OF(details) : 0};
    open->call = NULL;
    if (open->verb)
        event_emit(self->place.events, &event);
    free(roll.parties);
}

/* Its own frame ID tells each call's TX status from the others'. */
static void transmit(struct caller *caller, struct open_call *open, const struct party *to)
{
    caller->stand_in->frame_id = open->frame_id;
    stand_in_write(caller->stand_in, to, open->data, open->length);
    caller->stand_in->frame_id = 0;
}

void caller_mention(struct caller *caller, const struct party *to, const struct cue *cue)
{
    caller->stand_in->frame_id = MENTION_ID;
    stand_in_send(caller->stand_in, to, cue);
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

/* Send to the next in this round who has yet to answer. After the last, wait for their answers. */
static void take_turn(struct caller *caller, struct open_call *open)
{
    size_t place = next_silent(caller, open, open->turn);
    if (place < caller->listener_count)
        transmit(caller, open, &caller->listeners[place++].party);
    bool has_more = next_silent(caller, open, place) < caller->listener_count;
    open->turn = has_more ? place : 0;
    open->due_us = stand_in_now_us(caller->stand_in) +
                   (has_more ? TURN_US : caller->stand_in->timing.retry_period_us);
}

static void follow_up(void *context)
{
    struct caller *caller = context;
    for (struct open_call *open = caller->calls; open < caller->calls + CALLS_AT_ONCE; open++) {
        if (!open->call || open->due_us > stand_in_now_us(caller->stand_in))
            continue;
        if (!awaits_anyone(caller, open) ||
            (open->turn == 0 && open->repeats++ == caller->stand_in->timing.retries))
            finish(caller, open, "could not be sent");
        else
            take_turn(caller, open);
    }
    arm(caller);
}

static void await_answers(struct caller *caller, struct open_call *open, const struct party *to)
{
    const struct listener *only = to ? find_listener(caller, to) : NULL;
    for (size_t i = 0; i < caller->listener_count; i++) {
        struct listener *listener = &caller->listeners[i];
        bool may_answer = (listener->role_bit & open->call->acknowledgers) != 0;
        if (to ? listener == only : may_answer) {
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

static void begin(struct caller *caller, const struct call *call, bool is_question,
                  const struct order *order, struct outcome *outcome)
{
    struct stand_in *self = caller->stand_in;
    struct party scratch;
    const struct party *to = destination_of(caller, order, &scratch);
    struct open_call *open = take_place(caller);
    caller->frame_id = caller->frame_id % (MENTION_ID - 1) + 1;
    *open =
        (struct open_call){.call = call, .frame_id = caller->frame_id, .is_question = is_question};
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

    bool awaits = awaits_anyone(caller, open);
    if (is_question && awaits) {
        take_turn(caller, open);
    } else {
        open->is_broadcast = !to;
        open->due_us =
            stand_in_now_us(self) + (awaits ? self->timing.retry_period_us : STATUS_WAIT_US);
        transmit(caller, open, to);
    }
    arm(caller);
}

void caller_call(struct caller *caller, const struct call *call, const struct order *order,
                 struct outcome *outcome)
{
    begin(caller, call, false, order, outcome);
}

void caller_question(struct caller *caller, const struct call *call, const struct order *order,
                     struct outcome *outcome)
{
    begin(caller, call, true, order, outcome);
}

static void note_sent(struct caller *caller, struct open_call *open)
{
    if (open->was_sent)
        return;
    open->was_sent = true;
    if (open->call->state)
        stand_in_report(caller->stand_in, open->call->state, open->call->value);
    if (caller->on_sent)
        caller->on_sent(caller->stand_in, open->call);
}

void caller_hear_status(struct caller *caller, uint8_t frame_id, uint8_t status)
{
    caller->is_mute = status != TX_STATUS_OK && status != TX_STATUS_NO_ACK;
    for (struct open_call *open = caller->calls; open < caller->calls + CALLS_AT_ONCE; open++) {
        if (!open->call || open->frame_id != frame_id)
            continue;
        bool is_answered = open->call->acknowledgers != 0;
        if (status == TX_STATUS_OK || (is_answered && status == TX_STATUS_NO_ACK))
            note_sent(caller, open);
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
        bool was_awaited = (listener->silent & bit_of(caller, open)) != 0;
        if (!open->call || !(was_awaited || open->is_broadcast) ||
            !cue_matches(&open->call->acknowledgement, heard->message, heard->data))
            continue;
        note_sent(caller, open);
        caller_learn(caller, &heard->from, open->is_question ? 0 : open->call->acknowledgers);
        listener->asked |= bit_of(caller, open);
        listener->silent &= ~bit_of(caller, open);
        if (was_awaited && !awaits_anyone(caller, open))
            finish(caller, open, "");
    }
}

void caller_give_up(struct caller *caller, const struct call *call, const char *why)
{
    char failure[TEXT_SIZE / 2];
    snprintf(failure, sizeof failure, "not confirmed, as %s", why);
    for (struct open_call *open = caller->calls; open < caller->calls + CALLS_AT_ONCE; open++)
        if (open->call && (!call || open->call == call))
            finish(caller, open, failure);
}

void caller_init(struct caller *caller, struct stand_in *stand_in)
{
    const struct game *game = stand_in->game;
    caller->stand_in = stand_in;
    timer_init(&caller->timer, stand_in->place.queue, follow_up, caller);
    for (int node = 0; node < game->member_count && stand_in->play->call_count; node++) {
        struct party party = game_addressed(game, party_of_node(node));
        unsigned role_bit = protocol_role_bit(game->protocol, game->members[node].role);
        if (role_bit)
            caller_learn(caller, &party, role_bit);
    }
}

void caller_free(struct caller *caller)
{
    free(caller->listeners);
}
