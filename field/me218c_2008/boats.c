/* What the helm and the craft do besides pairing: the iButton, the admiral's commands and the
 * stand-down. Each reports its `mode`, as its lamps would. */
#include "field/me218c_2008/me218c_2008.h"
#include "field/stand_in/pairer.h"

#include <string.h>

enum { LEAST_BOOT_US = 5000, OTHER_ADMIRAL = 0xAFFF, SWAMPED_BYTES = 200 };

enum mode {
    MODE_UNSAID,
    MODE_WAITING_FOR_IBUTTON,
    MODE_WAITING_FOR_PAIRING,
    MODE_WAITING_FOR_GAME,
    MODE_PLAYING,
    MODE_STOOD_DOWN,
    MODE_GAME_OVER,
    MODE_STOPPED,
    MODES
};

static const char *const mode_names[MODES] = {
    [MODE_UNSAID] = "",
    [MODE_WAITING_FOR_IBUTTON] = "waiting_for_ibutton",
    [MODE_WAITING_FOR_PAIRING] = "waiting_for_pairing",
    [MODE_WAITING_FOR_GAME] = "waiting_for_game",
    [MODE_PLAYING] = "playing",
    [MODE_STOOD_DOWN] = "stood_down",
    [MODE_GAME_OVER] = "game_over",
    [MODE_STOPPED] = "stopped",
};

struct boat {
    enum mode mode, restored_mode;
    bool has_ibutton, has_team;
    /* A helm's. */
    enum mode game; /* waiting for the game, playing or game over */
    bool has_asked;
    uint64_t still_until_us;
    /* A craft's. */
    bool is_relaying, is_driven;
    uint64_t heard_us;
};

static bool has_defect(const struct stand_in *self, const char *name)
{
    return self->defect == DEFECT_OWN && strcmp(self->defect_name, name) == 0;
}

static uint64_t setting_us(const struct stand_in *self, const char *name)
{
    return (uint64_t)game_setting(self->game, name)->number;
}

static bool is_paired(struct stand_in *self)
{
    return pairer_of(self)->stage == PAIRER_PAIRED;
}

static enum mode mode_of(struct stand_in *self)
{
    const struct boat *boat = self->state;
    if (!is_paired(self))
        return boat->has_ibutton ? MODE_WAITING_FOR_PAIRING : MODE_WAITING_FOR_IBUTTON;
    if (boat->is_relaying || stand_in_now_us(self) < boat->still_until_us)
        return MODE_STOOD_DOWN;
    if (self->role_bit == HELM)
        return boat->game;
    return boat->is_driven ? MODE_PLAYING : MODE_STOPPED;
}

static void show_mode(struct stand_in *self)
{
    struct boat *boat = self->state;
    enum mode mode = mode_of(self);
    if (mode == boat->mode)
        return;
    boat->mode = mode;
    stand_in_report(self, "mode", mode_names[mode]);
    if (is_paired(self) && !boat->has_team)
        stand_in_report(self, "team", team_of(stand_in_value(self, "ibutton")->number));
    boat->has_team = is_paired(self);
}

static void forget_all(struct stand_in *self)
{
    struct boat *boat = self->state;
    *boat = (struct boat){.mode = boat->mode, .game = MODE_WAITING_FOR_GAME};
    timer_cancel(&self->alarm);
}

/* Under a flood it leaves some packets unanswered, rather than fall ever further behind. */
static void reply(struct stand_in *self, const struct party *to, const struct cue *cue)
{
    if (uart_backlog(self->place.uart, UART_HOST) <= SWAMPED_BYTES)
        pairer_send(pairer_of(self), to, cue, NULL);
}

static void acknowledge(struct stand_in *self, const struct heard *heard)
{
    const struct field *fields = message_of(ACK)->fields;
    const struct cue cue = {message_of(ACK),
                            {{&fields[1], heard->data[1]}, {&fields[2], heard->data[2]}}};
    if (self->defect != DEFECT_NO_ACKNOWLEDGEMENT)
        reply(self, &heard->from, &cue);
}

static void answer_ping(struct stand_in *self, const struct party *to)
{
    const struct boat *boat = self->state;
    const struct field *fields = message_of(PING_RESPONSE)->fields;
    uint64_t partner = pairer_of(self)->partner.address >> (has_defect(self, "wrong_ping") ? 8 : 0);
    int unpaired = boat->has_ibutton ? STATE_UNPAIRED : STATE_NO_IBUTTON;
    const struct cue cue = {message_of(PING_RESPONSE),
                            {{&fields[1], is_paired(self) ? STATE_PAIRED : unpaired},
                             {&fields[2], is_paired(self) ? (uint8_t)partner : 0}}};
    reply(self, to, &cue);
}

static void relay_stand_down(struct stand_in *self)
{
    pairer_tell(pairer_of(self), &(struct cue){.message = message_of(STAND_DOWN_RECEIVED)}, NULL);
    /* Out of step with the helm's own 5 Hz, with which it might otherwise collide each time. */
    uint64_t period_us = self->timing.period_us;
    if (has_defect(self, "relays_once"))
        timer_cancel(&self->alarm);
    else
        timer_arm(&self->alarm,
                  stand_in_now_us(self) + period_us + rng_between(&self->rng, 0, period_us / 20));
}

static void take_command(struct stand_in *self, const struct heard *heard)
{
    struct boat *boat = self->state;
    enum message_id id = id_of(heard->message);
    if (id == PING)
        answer_ping(self, &heard->from);
    else if (call_of(id)->acknowledgers)
        acknowledge(self, heard);

    if (id == START_GAME || id == END_GAME) {
        boat->game = id == START_GAME ? MODE_PLAYING : MODE_GAME_OVER;
    } else if (id == RED_GOAL || id == BLUE_GOAL) {
        stand_in_report(self, "active_base", call_of(id)->value);
    } else if (id == SOFT_RESET) {
        boat->is_driven = false;
    } else if (id == STAND_DOWN && is_paired(self) && !boat->is_relaying) {
        boat->is_driven = false;
        boat->is_relaying = true;
        relay_stand_down(self);
    } else if (id == HARD_RESET && !has_defect(self, "ignores_hard_reset")) {
        pairer_leave(pairer_of(self));
        forget_all(self);
    }
}

static bool is_admiral(const struct stand_in *self, const struct party *sender)
{
    if (has_defect(self, "wrong_admiral"))
        return sender->address == OTHER_ADMIRAL;
    return self->defect == DEFECT_NO_SOURCE_CHECK ||
           me218c_2008_authority(self->game, sender) != AUTHORITY_NONE;
}

static void hear_craft(struct stand_in *self, const struct heard *heard)
{
    struct boat *boat = self->state;
    if (heard->message != message_of(STAND_DOWN_RECEIVED))
        return;
    acknowledge(self, heard);
    boat->still_until_us = stand_in_now_us(self) + setting_us(self, "stand_down") /
                                                       (has_defect(self, "short_stand_down") + 1);
}

static void hear_helm(struct stand_in *self, const struct heard *heard)
{
    struct boat *boat = self->state;
    if (cue_matches(&me218c_2008_relay_ack, heard->message, heard->data) &&
        !has_defect(self, "relays_for_ever"))
        boat->is_relaying = false;
    if (boat->is_relaying || !heard->message->is_heartbeat)
        return;
    boat->is_driven = true;
    boat->heard_us = stand_in_now_us(self);
    if (!timer_is_armed(&self->alarm))
        timer_arm(&self->alarm, boat->heard_us + setting_us(self, "link_timeout"));
}

static bool hear(struct stand_in *self, const struct heard *heard)
{
    struct boat *boat = self->state;
    struct pairer *pairer = pairer_of(self);
    enum message_id id = id_of(heard->message);
    if (id == NO_MESSAGE || !(heard->message->to & self->role_bit))
        return false;
    if (id <= PING) {
        pairer->last_speaker = heard->from;
        if (is_admiral(self, &heard->from))
            take_command(self, heard);
    } else if (boat->has_ibutton) {
        self->mind->hear(self, heard);
        if (pairer_is_partner(pairer, &heard->from) ||
            (is_paired(self) && self->defect == DEFECT_NO_SOURCE_CHECK))
            (self->role_bit == HELM ? hear_craft : hear_helm)(self, heard);
    }
    show_mode(self);
    return true;
}

static bool shape(struct stand_in *self, const struct message *message, uint8_t *plain)
{
    struct boat *boat = self->state;
    if (message == message_of(IBUTTON)) {
        bool had_asked = boat->has_asked;
        boat->has_asked = true;
        return !had_asked || !has_defect(self, "asks_once");
    }
    if (message != message_of(COMMAND))
        return true;
    show_mode(self);
    if (boat->mode == MODE_STOOD_DOWN ||
        (boat->mode == MODE_WAITING_FOR_GAME && !has_defect(self, "starts_early")))
        message_begin(message_of(NO_ACTION), plain);
    else if (boat->mode == MODE_GAME_OVER && !has_defect(self, "ignores_end"))
        plain[2] = 0;
    return true;
}

static void watch_link(struct stand_in *self)
{
    struct boat *boat = self->state;
    uint64_t deadline_us = boat->heard_us + setting_us(self, "link_timeout");
    if (boat->is_driven && stand_in_now_us(self) < deadline_us) {
        timer_arm(&self->alarm, deadline_us);
        return;
    }
    if (boat->is_driven && has_defect(self, "unpairs_on_silence"))
        pairer_leave(pairer_of(self));
    boat->is_driven = false;
    show_mode(self);
}

static void alarm(struct stand_in *self)
{
    const struct boat *boat = self->state;
    if (self->role_bit == HELM)
        pairer_ask(pairer_of(self));
    else if (boat->is_relaying)
        relay_stand_down(self);
    else
        watch_link(self);
}

static bool obey(struct stand_in *self, const struct order *order, struct outcome *outcome)
{
    struct boat *boat = self->state;
    if (strcmp(order->verb->name, "touch") != 0)
        return false;
    if (is_paired(self)) {
        outcome_set(outcome, OUTCOME_FAILED, "%s is already paired; hard_reset frees it",
                    self->place.name);
        return true;
    }
    stand_in_set(self, order);
    if (!stand_in_value(self, "ibutton")->given) {
        outcome_set(outcome, OUTCOME_FAILED,
                    "%s has never read an iButton; give one, as in ibutton=4A17", self->place.name);
        return true;
    }
    boat->has_ibutton = true;
    boat->has_asked = false;
    if (self->role_bit == HELM) {
        timer_cancel(&self->alarm);
        pairer_ask(pairer_of(self));
    }
    show_mode(self);
    return true;
}

/* An iButton that was only touched is gone, and the scenario's own is back on the reader. */
static bool read_ibutton(struct stand_in *self)
{
    static const struct param ibutton[] = {{.name = "ibutton"}};
    static const struct verb touch = {.params = PARAMS(ibutton)};
    const struct member *member = &self->game->members[self->place.node];
    const struct argument *own = &member->with[params_find(self->role->with, "ibutton")];
    stand_in_set(self, &(struct order){.verb = &touch, .arguments = own});
    return own->given;
}

static void resume(struct stand_in *self, enum mode mode)
{
    struct boat *boat = self->state;
    boat->has_ibutton = boat->has_team = true;
    boat->mode = mode;
    if (mode == MODE_PLAYING || mode == MODE_STOOD_DOWN || mode == MODE_GAME_OVER)
        boat->game = mode == MODE_GAME_OVER ? mode : MODE_PLAYING;
    if (mode == MODE_STOOD_DOWN && self->role_bit == HELM)
        boat->still_until_us = stand_in_now_us(self) + setting_us(self, "stand_down");
}

static void power(struct stand_in *self, bool on)
{
    struct boat *boat = self->state;
    enum mode restored_mode = boat->restored_mode;
    forget_all(self);
    if (!on)
        return;
    boat->has_ibutton = read_ibutton(self) && restored_mode != MODE_WAITING_FOR_IBUTTON;
    if (is_paired(self))
        resume(self, restored_mode);
    else if (boat->has_ibutton && self->role_bit == HELM)
        timer_arm(&self->alarm, stand_in_now_us(self) + LEAST_BOOT_US +
                                    rng_between(&self->rng, 0, self->timing.period_us));
    show_mode(self);
}

static void restore(struct stand_in *self, const struct event *event)
{
    struct boat *boat = self->state;
    if (event->kind != EVENT_STATE || event->node.kind != PARTY_NODE ||
        event->node.node != self->place.node || !event->state || !event->value ||
        strcmp(event->state, "mode") != 0)
        return;
    for (enum mode mode = MODE_UNSAID; mode < MODES; mode++)
        if (strcmp(event->value, mode_names[mode]) == 0)
            boat->restored_mode = mode;
}

const struct stand_in_hooks me218c_2008_stand_in_hooks = {
    .state_size = sizeof(struct boat),
    .power = power,
    .restore = restore,
    .hear = hear,
    .obey = obey,
    .shape = shape,
    .alarm = alarm,
};
