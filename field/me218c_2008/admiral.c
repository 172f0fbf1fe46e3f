#include "field/me218c_2008/admiral.h"

#include "field/me218c_2008/roster.h"
#include "field/stand_in/official.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_POLL_US = 1000000, MUTE_POLL_US = 3000000, POLLS_TO_SILENCE = 3 };

struct admiral {
    struct roster roster;
    enum message_id goal;
    struct timer goal_timer;
    bool resets_all; /* the last HARD_RESET is a broadcast, which ends a match */
    size_t next_poll;
    struct party urgent; /* a partner that was named, and is polled out of turn */
};

static const struct field *state_field(void)
{
    return message_field(message_of(PING_RESPONSE), "state");
}

static bool is_silent(const struct vessel *vessel)
{
    return vessel->unanswered > POLLS_TO_SILENCE;
}

static void report(struct stand_in *self, const struct vessel *vessel)
{
    struct detail details[3];
    size_t count = 0;
    if (vessel->role_bit == HELM || vessel->role_bit == CRAFT)
        details[count++] = (struct detail){
            "role", {.kind = VALUE_TEXT, .text = vessel->role_bit == HELM ? "helm" : "craft"}};
    if (vessel->partner.kind != PARTY_NONE)
        details[count++] =
            (struct detail){"partner", {.kind = VALUE_PARTY, .parties = &vessel->partner}};
    if (vessel->team)
        details[count++] = (struct detail){"team", {.kind = VALUE_TEXT, .text = vessel->team}};
    const char *state = vessel->state ? field_name_of(state_field(), vessel->state) : "heard";
    event_emit(self->place.events, &(struct event){.kind = EVENT_STATE,
                                                   .t_us = stand_in_now_us(self),
                                                   .node = party_of_node(self->place.node),
                                                   .peer = vessel->party,
                                                   .state = "roster",
                                                   .value = is_silent(vessel) ? "silent" : state,
                                                   .details = details,
                                                   .detail_count = count});
}

static uint64_t poll_period_us(const struct stand_in *self)
{
    const struct argument *setting = game_setting(self->game, "poll_period");
    bool polls = setting->given || self->game->members[self->place.node].has_real_radio;
    return polls ? (uint64_t)setting->number : 0;
}

static bool hear(struct stand_in *self, const struct heard *heard)
{
    struct admiral *admiral = self->state;
    size_t known = admiral->roster.count;
    struct vessel before;
    struct vessel *vessel = roster_hear(&admiral->roster, self->game, heard, &before);
    if (!vessel)
        return true;
    /* Without polling it would never hear that this helm has stopped waiting. */
    if (heard->message == message_of(IBUTTON) && poll_period_us(self) == 0 &&
        before.state != STATE_UNPAIRED)
        vessel->state = 0;
    caller_learn(&official_of(self)->caller, &vessel->party, vessel->role_bit);
    bool is_new_stranger = admiral->roster.count > known && vessel->party.kind != PARTY_NODE;
    bool has_new_partner = !vessel_has_same_partner(vessel, &before);
    if (has_new_partner)
        admiral->urgent = vessel->partner;
    if (is_new_stranger || has_new_partner || vessel->state != before.state ||
        vessel->team != before.team || is_silent(&before))
        report(self, vessel);
    return false;
}

static struct label tell_answer(struct stand_in *self, const struct party *party)
{
    struct admiral *admiral = self->state;
    const struct vessel *vessel = roster_enter(&admiral->roster, self->game, party);
    struct label label = {"answered"};
    if (!vessel || !vessel->state)
        return label;
    if (vessel->state != STATE_PAIRED)
        snprintf(label.text, sizeof label.text, "is waiting for %s",
                 vessel->state == STATE_NO_IBUTTON ? "an iButton" : "its partner");
    else if (vessel->partner.kind == PARTY_NONE)
        snprintf(label.text, sizeof label.text, "is paired with an address that ends in %02X",
                 vessel->partner_byte);
    else
        snprintf(label.text, sizeof label.text, "is paired with %.64s",
                 game_label(self->game, &vessel->partner).text);
    return label;
}

static bool is_usual(const struct party *party)
{
    uint64_t block = party->address & ~UINT64_C(0xFF), team = party->address & 0xFF;
    return !party->is_long && (block == HELM_BLOCK || block == CRAFT_BLOCK) && team >= 1 &&
           team <= USUAL_TEAMS;
}

/* The class's addresses, team by team, and then whoever else is on the roster. */
static struct party next_to_poll(struct admiral *admiral)
{
    size_t usual_count = 2 * USUAL_TEAMS;
    for (;;) {
        size_t place = admiral->next_poll++;
        if (place < usual_count)
            return (struct party){.kind = PARTY_STRANGER,
                                  .address =
                                      (place % 2 ? CRAFT_BLOCK : HELM_BLOCK) + 1 + place / 2};
        if (place - usual_count >= admiral->roster.count)
            admiral->next_poll = 0;
        else if (!is_usual(&admiral->roster.vessels[place - usual_count].party))
            return admiral->roster.vessels[place - usual_count].party;
    }
}

static void count_poll(struct stand_in *self, const struct party *party)
{
    struct roster *roster = &((struct admiral *)self->state)->roster;
    for (size_t i = 0; i < roster->count; i++) {
        struct vessel *vessel = &roster->vessels[i];
        if (!party_is(&vessel->party, party) || is_silent(vessel))
            continue;
        vessel->unanswered++;
        if (is_silent(vessel))
            report(self, vessel);
    }
}

/* While the radio cannot send, as when a dongle is out, it only tries now and then. */
static void poll(struct stand_in *self)
{
    enum { LEAST_PERIOD_US = 30000 };
    struct admiral *admiral = self->state;
    struct caller *caller = &official_of(self)->caller;
    struct party to = admiral->urgent.kind == PARTY_NONE ? next_to_poll(admiral) : admiral->urgent;
    admiral->urgent.kind = PARTY_NONE;
    if (!caller->is_mute)
        count_poll(self, &to);
    caller_mention(caller, &to, &call_of(PING)->cue);
    uint64_t wait_us = caller->is_mute ? MUTE_POLL_US : poll_period_us(self);
    timer_arm(&self->alarm,
              stand_in_now_us(self) + (wait_us > LEAST_PERIOD_US ? wait_us : LEAST_PERIOD_US));
}

static void call_goal(void *context)
{
    struct stand_in *self = context;
    struct admiral *admiral = self->state;
    caller_call(&official_of(self)->caller, call_of(admiral->goal), NULL, NULL);
}

/* The goal waits a period, since a broadcast would be lost among the helms' acknowledgements. */
static void note_sent(struct stand_in *self, const struct call *call)
{
    struct admiral *admiral = self->state;
    enum message_id id = id_of(call->cue.message);
    official_note_sent(self, call);
    if (id == RED_GOAL || id == BLUE_GOAL)
        admiral->goal = id;
    if (id == HARD_RESET && admiral->resets_all && official_of(self)->phase == PHASE_PLAYING)
        official_enter(official_of(self), PHASE_ENDED);
    if (id == START_GAME)
        timer_arm(&admiral->goal_timer, stand_in_now_us(self) + self->timing.period_us);
}

/* Whether the order's `to` is one craft, as far as anyone knows. */
static bool is_for_a_craft(const struct stand_in *self, const struct order *order)
{
    const struct roster *roster = &((const struct admiral *)self->state)->roster;
    const struct party *to = &order->arguments[0].party;
    if (to->kind == PARTY_NODE) {
        const struct role *role = self->game->members[to->node].role;
        return !(protocol_role_bit(self->game->protocol, role) & (HELM | ADMIRAL));
    }
    for (size_t i = 0; i < roster->count; i++)
        if (party_is(&roster->vessels[i].party, to))
            return roster->vessels[i].role_bit != HELM;
    return to->kind != PARTY_BROADCAST;
}

static bool obey(struct stand_in *self, const struct order *order, struct outcome *outcome)
{
    struct admiral *admiral = self->state;
    struct official *official = official_of(self);
    const struct call *call = play_call(self->play, order->verb->name);
    enum message_id id = id_of(call->cue.message);
    if (id == PING) {
        caller_question(&official->caller, call, order, outcome);
        return true;
    }
    if ((id == STAND_DOWN || id == SOFT_RESET) && !is_for_a_craft(self, order)) {
        outcome_set(outcome, OUTCOME_FAILED, "%s: not sent, as it is for one craft, not for %s",
                    call->cue.message->name,
                    game_label(self->game, &order->arguments[0].party).text);
        return true;
    }
    bool resets_all = id == HARD_RESET && (!order->arguments[0].given ||
                                           order->arguments[0].party.kind == PARTY_BROADCAST);
    if (resets_all) {
        caller_give_up(&official->caller, call_of(START_GAME), "everyone was reset");
        caller_give_up(&official->caller, call_of(END_GAME), "everyone was reset");
    }
    if (id == HARD_RESET)
        admiral->resets_all = resets_all;
    if (resets_all || id == END_GAME || id == RED_GOAL || id == BLUE_GOAL)
        timer_cancel(&admiral->goal_timer);
    return false;
}

static void power(struct stand_in *self, bool on)
{
    struct admiral *admiral = self->state;
    timer_cancel(&admiral->goal_timer);
    if (on && poll_period_us(self) > 0)
        timer_arm(&self->alarm, stand_in_now_us(self) + FIRST_POLL_US);
}

static void restore_vessel(struct stand_in *self, struct vessel *vessel, const struct event *event)
{
    for (const struct field_name *name = state_field()->names; name->name; name++)
        if (strcmp(event->value, name->name) == 0)
            vessel->state = (uint8_t)name->number;
    vessel->unanswered = strcmp(event->value, "silent") == 0 ? POLLS_TO_SILENCE + 1 : 0;
    vessel->partner = (struct party){.kind = PARTY_NONE};
    vessel->team = NULL;
    for (size_t i = 0; i < event->detail_count; i++) {
        const char *key = event->details[i].key;
        const struct value *value = &event->details[i].value;
        if (value->kind == VALUE_PARTY && strcmp(key, "partner") == 0)
            vessel->partner = game_addressed(self->game, *value->parties);
        else if (value->kind == VALUE_TEXT && strcmp(key, "role") == 0)
            vessel->role_bit = strcmp(value->text, "helm") == 0 ? HELM : CRAFT;
        else if (value->kind == VALUE_TEXT && strcmp(key, "team") == 0)
            vessel->team = team_of(strcmp(value->text, "red") == 0);
    }
    vessel->partner_byte = (uint8_t)vessel->partner.address;
    caller_learn(&official_of(self)->caller, &vessel->party, vessel->role_bit);
}

static void restore(struct stand_in *self, const struct event *event)
{
    struct admiral *admiral = self->state;
    if (event->kind != EVENT_STATE || !event->state || !event->value)
        return;
    if (strcmp(event->state, "goal") == 0)
        admiral->goal = strcmp(event->value, "blue") == 0 ? BLUE_GOAL : RED_GOAL;
    bool has_peer = event->peer.kind == PARTY_NODE || event->peer.kind == PARTY_STRANGER;
    if (!has_peer || strcmp(event->state, "roster") != 0)
        return;
    struct vessel *vessel = roster_enter(&admiral->roster, self->game, &event->peer);
    if (vessel)
        restore_vessel(self, vessel, event);
}

static void destroy(struct stand_in *self)
{
    roster_free(&((struct admiral *)self->state)->roster);
}

struct host *admiral_create(const struct game *game, const struct host_place *place)
{
    static const struct stand_in_hooks hooks = {.power = power,
                                                .restore = restore,
                                                .destroy = destroy,
                                                .hear = hear,
                                                .obey = obey,
                                                .alarm = poll};
    struct official *official = (struct official *)official_create(game, place);
    struct stand_in *self = &official->base;
    struct admiral *admiral = memory_new(1, sizeof *admiral);
    /* The play's own hooks are the helm's and the craft's. */
    free(self->state);
    self->state = admiral;
    self->hooks = &hooks;
    admiral->goal = stand_in_value(self, "goal")->number ? BLUE_GOAL : RED_GOAL;
    timer_init(&admiral->goal_timer, place->queue, call_goal, self);
    official->caller.on_sent = note_sent;
    official->caller.tell_answer = tell_answer;
    return &self->host;
}
