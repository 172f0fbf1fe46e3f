/* The referee's hooks: whose commands count, the iButton, the admiral's own rules, and the
 * pairings that a real radio can confirm. */
#include "field/me218c_2008/conduct.h"

#include <string.h>

/* How long firmware may take to read an iButton, and a person to fetch one after a reset. */
enum { READING_US = 500000, FETCHING_US = 1000000 };

static bool is_boat(const struct watch *watch)
{
    return watch->pairing != NULL;
}

static bool is(const char *text, const char *other)
{
    return text && strcmp(text, other) == 0;
}

/* A node with a radio of ours is known by its own UART. */
static void overhear_fleet(struct watch *watch, const struct packet *packet)
{
    struct referee *referee = watch->referee;
    const struct party *peer = packet->peer;
    if (peer->kind == PARTY_NODE && referee->game->members[peer->node].has_real_radio)
        return;
    struct heard heard = {*peer, packet->event->data, packet->event->length, packet->message};
    struct vessel was;
    const struct vessel *vessel =
        roster_hear(&((struct record *)watch->state)->roster, referee->game, &heard, &was);
    if (!vessel || vessel_has_same_partner(vessel, &was))
        return;
    const char *evidence = packet->message == message_of(IBUTTON) ? "overheard" : "ping";
    if (was.partner.kind != PARTY_NONE)
        judge_log(referee, EVENT_UNPAIRED, vessel->party, &was.partner,
                  vessel->state == STATE_NO_IBUTTON ? "reset" : "restart", evidence);
    if (vessel->partner.kind != PARTY_NONE)
        judge_log(referee, EVENT_PAIRED, vessel->party, &vessel->partner, NULL, evidence);
}

static void restore(struct watch *watch, const struct event *event)
{
    bool is_paired = event->kind == EVENT_PAIRED && is(event->evidence, "ping");
    if (!watch->member->has_real_radio || !(is_paired || event->kind == EVENT_UNPAIRED))
        return;
    const struct game *game = watch->referee->game;
    struct vessel *vessel =
        roster_enter(&((struct record *)watch->state)->roster, game, &event->node);
    if (!vessel)
        return;
    vessel->partner = is_paired ? game_addressed(game, event->peer) : (struct party){0};
    vessel->partner_byte = (uint8_t)vessel->partner.address;
    vessel->state = is_paired ? STATE_PAIRED : 0;
}

static void take_reset(struct watch *watch, bool is_sure)
{
    struct conduct *conduct = conduct_of(watch);
    conduct->asked_us = 0;
    conduct->may_reset_us = judge_now_us(watch);
    handshake_forget_values(watch);
    if (is_sure && !conduct->reset_us && judge_now_us(watch) >= watch->presence.touched_us)
        conduct->reset_us = judge_now_us(watch);
    if (is_sure) {
        size_t place = 0;
        for (struct offer *offer;
             watch->role_bit == HELM && (offer = offer_next(watch, NULL, 0, &place));)
            offer->is_open = false;
        return;
    }
    offers_follow(watch, NULL);
    watch->handshake.is_asking = false;
    watch->duty_count = 0;
    link_doubt(watch);
}

/* Firmware may test the bits one by one, or look no further than three bytes. */
static void hear_muddle(struct watch *watch, const struct event *event)
{
    conduct_of(watch)->muddled_us = judge_now_us(watch);
    for (enum message_id id = 0; id <= PING; id++) {
        if (event->length >= MESSAGE_LENGTH && !(event->data[2] & 1 << id))
            continue;
        orders_told(watch, id, false);
        if (id == HARD_RESET)
            take_reset(watch, false);
    }
}

/* Returns whether to keep it from the shared rules, which need see only a sure HARD_RESET. */
static bool hear_command(struct watch *watch, const struct packet *packet)
{
    struct conduct *conduct = conduct_of(watch);
    enum authority authority = me218c_2008_authority(watch->referee->game, packet->peer);
    const struct event *event = packet->event;
    enum message_id id = id_of(packet->message);
    struct hearing hearing = {*packet->peer, judge_now_us(watch)};
    /* A 64-bit source may be the admiral's all the same. */
    if (authority == AUTHORITY_NONE && !packet->peer->is_long) {
        watch->tallies[RULE_FALSE_ADMIRAL].tested++;
        if (id != NO_MESSAGE)
            conduct->false_commands[id] = hearing;
        return true;
    }
    if (id == NO_MESSAGE || authority == AUTHORITY_NONE) {
        hear_muddle(watch, event);
        return true;
    }
    bool has_booted = judge_now_us(watch) >= watch->presence.awake_us;
    bool is_sure = has_booted && authority == AUTHORITY_ADMIRAL && packet->grade == GRADE_SOUND &&
                   (!packet->is_broadcast || packet->message->is_broadcast || id == HARD_RESET);
    conduct->commands[id] = hearing;
    replies_told(watch, packet, is_sure);
    orders_told(watch, id, is_sure);
    if (id == HARD_RESET)
        take_reset(watch, is_sure);
    return !(id == HARD_RESET && is_sure);
}

static void miss_second_answer(struct watch *watch, const struct duty *duty)
{
    if (link_is_sure(watch))
        judge_suspect(watch, RULE_MATCHED_ONCE, &duty->peer,
                      "had not answered the IBUTTON that its helm, %s, repeated at %s",
                      judge_name(watch, &duty->peer).text, judge_moment(duty->since_us).text);
}

static void hear_ibutton(struct watch *watch, const struct packet *packet)
{
    const struct member *member = watch->member;
    struct known_value *own = &watch->handshake.values[0];
    if (!own->is_learnt && !member->with[params_find(member->role->with, "ibutton")].given)
        own->is_known = false;
    /* One that crossed MATCHED on the way needs no answer. */
    if (packet->message && own->is_known && link_is_with(watch, packet->peer) &&
        field_equals(watch->pairing->matches[0].field, packet->plain, own->number) &&
        judge_now_us(watch) > watch->link.began_us + 2 * one_turn_us(watch))
        judge_owe(watch, &(struct duty){.rule = RULE_MATCHED_ONCE,
                                        .peer = *packet->peer,
                                        .due_us = judge_due_us(watch, watch->timing->reply_time_us),
                                        .answer = &watch->pairing->accept,
                                        .missed = miss_second_answer});
}

/* A board was running before the scenario began, and so was any node of a resumed match. */
static void catch_up(struct watch *watch)
{
    struct record *record = watch->state;
    if (!record->has_begun && (watch->member->is_board || watch->referee->has_restored)) {
        orders_forget(watch);
        handshake_forget_values(watch);
    }
    record->has_begun = true;
}

static bool told(struct watch *watch, const struct packet *packet)
{
    const struct event *event = packet->event;
    if (watch->member->has_real_radio && watch->role_bit != HELM && watch->role_bit != CRAFT)
        overhear_fleet(watch, packet);
    if (!is_boat(watch) || event->length == 0)
        return !is_boat(watch);
    catch_up(watch);
    if (event->data[0] == HEADER_ADMIRAL)
        return hear_command(watch, packet);

    struct conduct *conduct = conduct_of(watch);
    bool is_partner = link_is_with(watch, packet->peer);
    if (watch->role_bit == CRAFT && packet->likeness == message_of(IBUTTON))
        hear_ibutton(watch, packet);
    if (is_partner || (watch->role_bit == CRAFT && !link_is_sure(watch)))
        orders_told_by_partner(watch, packet);
    if (event->data[0] == HEADER_CRAFT && packet->message != message_of(MATCHED))
        *(is_partner ? &conduct->relay : &conduct->false_relay) =
            (struct hearing){*packet->peer, judge_now_us(watch)};
    return false;
}

/* A node may look at what it was told only once a period. */
static bool crosses_reset(const struct watch *watch, const struct packet *packet)
{
    uint64_t reset_us = conduct_of(watch)->may_reset_us;
    return reset_us &&
           (packet->early_us <= reset_us + watch->timing->period_us || watch->sending.is_excused);
}

static void judge_ibutton(struct watch *watch, const struct packet *packet)
{
    struct conduct *conduct = conduct_of(watch);
    uint64_t reset_us = conduct->reset_us;
    if (reset_us && (!watch->is_unwatched || packet->early_us < reset_us + FETCHING_US))
        judge_suspect(watch, RULE_NO_IBUTTON, packet->peer,
                      "sent %s, though no iButton was touched since HARD_RESET reached it at %s",
                      packet->likeness->name, judge_moment(reset_us).text);
    conduct->reset_us = conduct->may_reset_us = 0;
    if (watch->role_bit == HELM && !conduct->asked_us)
        conduct->asked_us = judge_now_us(watch);
}

/* Each of these two returns whether to keep the packet from the shared rules. */
static bool helm_asks(struct watch *watch, const struct packet *packet)
{
    if (!crosses_reset(watch, packet)) {
        judge_ibutton(watch, packet);
        return false;
    }
    watch->handshake.may_ask_us = FOREVER_US;
    return true;
}

/* A craft may send its own helm MATCHED as often as it likes. */
static bool craft_accepts(struct watch *watch, const struct packet *packet)
{
    if (!crosses_reset(watch, packet))
        judge_ibutton(watch, packet);
    else if (conduct_of(watch)->reset_us && !watch->is_unwatched)
        return true;
    if (!link_is_with(watch, packet->peer))
        return false;
    judge_settle(watch, RULE_MATCHED_ONCE, NULL);
    link_log(watch);
    return true;
}

/* A START_GAME that its radio could not send starts nothing. */
static void miss_goal(struct watch *watch, const struct duty *duty)
{
    if (watch->sending.failed_us < duty->since_us)
        judge_suspect(watch, RULE_GOAL_FOLLOWS, NULL,
                      "had named no goal since its START_GAME at %s",
                      judge_moment(duty->since_us).text);
}

static void admiral_said(struct watch *watch, const struct packet *packet)
{
    enum message_id id = id_of(packet->message);
    if ((id == STAND_DOWN || id == SOFT_RESET) &&
        judge_breaks(watch, RULE_COMMAND_ADDRESSING, !packet->is_broadcast))
        judge_accuse(watch, RULE_COMMAND_ADDRESSING, packet->peer, "sent %s as a broadcast",
                     packet->message->name);
    if (id == RED_GOAL || id == BLUE_GOAL || id == END_GAME || id == HARD_RESET)
        judge_settle(watch, RULE_GOAL_FOLLOWS, NULL);
    if (id == START_GAME && packet->is_broadcast)
        judge_owe(watch, &(struct duty){
                             .rule = RULE_GOAL_FOLLOWS,
                             .due_us = judge_due_us(watch, conduct_setting_us(watch, "goal_time")),
                             .missed = miss_goal});
}

static bool said(struct watch *watch, const struct packet *packet)
{
    if (watch->role_bit == ADMIRAL)
        admiral_said(watch, packet);
    if (!is_boat(watch))
        return false;
    catch_up(watch);
    replies_said(watch, packet);
    orders_said(watch, packet);
    if (packet->likeness && packet->likeness->is_heartbeat)
        return !watch->link.is_open && crosses_reset(watch, packet);
    if (watch->role_bit == HELM)
        return packet->likeness == message_of(IBUTTON) && helm_asks(watch, packet);
    return packet->likeness == message_of(MATCHED) && craft_accepts(watch, packet);
}

/* The document does not say what a paired node makes of an iButton. */
static void note_touch(struct watch *watch)
{
    struct conduct *conduct = conduct_of(watch);
    bool is_ignored = !watch->member->is_firmware && link_is_sure(watch);
    watch->tallies[RULE_NO_IBUTTON].tested += conduct->reset_us != 0;
    conduct->reset_us = 0;
    if (is_ignored)
        return;
    handshake_forget_values(watch);
    if (!watch->member->is_firmware)
        return;
    watch->presence.touched_us = judge_now_us(watch) + READING_US;
    watch->duty_count = 0;
    conduct->stood_down_us = conduct->ended_us = 0;
    link_doubt(watch);
}

static void note_power(struct watch *watch, bool is_on)
{
    struct conduct *conduct = conduct_of(watch);
    if (!is_on) {
        *conduct = (struct conduct){0};
        watch->handshake.values[0] = (struct known_value){0};
        return;
    }
    matching_begin(watch);
    /* A person who was asked to cut a board's power may not have. */
    if (watch->presence.amnesty_us)
        orders_forget(watch);
}

static void note(struct watch *watch, const struct event *event)
{
    bool is_upset = event->kind == EVENT_PORT || is(event->state, "modem");
    if (is_upset)
        judge_settle(watch, RULE_GOAL_FOLLOWS, NULL);
    if (!is_boat(watch))
        return;
    if (event->kind == EVENT_ACTION && is(event->action, "touch"))
        note_touch(watch);
    else if (is(event->state, "power"))
        note_power(watch, is(event->value, "on"));
    else if (is_upset && watch->sending.said_us > 0)
        hear_muddle(watch, &(struct event){0});
}

static void destroy(struct watch *watch)
{
    roster_free(&((struct record *)watch->state)->roster);
}

const struct referee_hooks me218c_2008_referee_hooks = {
    .state_size = sizeof(struct record),
    .told = told,
    .said = said,
    .note = note,
    .restore = restore,
    .destroy = destroy,
};
