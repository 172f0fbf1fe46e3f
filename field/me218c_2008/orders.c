/* The rules on obeying the admiral: the start and the end of the game, and the stand-down. */
#include "field/me218c_2008/conduct.h"

static void miss_relay(struct watch *watch, const struct duty *duty)
{
    const struct conduct *conduct = conduct_of(watch);
    struct label helm = judge_name(watch, &duty->peer);
    if (!link_is_sure(watch))
        return;
    if (conduct->relayed_us > conduct->ordered_us)
        judge_suspect(
            watch, RULE_STAND_DOWN_RELAY, &duty->peer,
            "had not repeated STAND_DOWN_RECEIVED since %s, though no ACK had come from %s",
            judge_moment(conduct->relayed_us).text, helm.text);
    else
        judge_suspect(watch, RULE_STAND_DOWN_RELAY, &duty->peer,
                      "had sent %s no STAND_DOWN_RECEIVED for the STAND_DOWN that reached it at %s",
                      helm.text, judge_moment(duty->since_us).text);
}

static void expect_relay(struct watch *watch)
{
    uint64_t due_us = judge_due_us(watch, conduct_setting_us(watch, "relay_time"));
    judge_owe(watch, &(struct duty){.rule = RULE_STAND_DOWN_RELAY,
                                    .peer = watch->link.peer,
                                    .due_us = due_us,
                                    .missed = miss_relay});
}

static void craft_told(struct watch *watch, enum message_id id, bool is_sure)
{
    struct conduct *conduct = conduct_of(watch);
    if (id == SOFT_RESET || id == HARD_RESET)
        judge_settle(watch, RULE_STAND_DOWN_RELAY, NULL);
    if (id != STAND_DOWN)
        return;
    conduct->may_relay_us = FOREVER_US;
    conduct->ordered_us = judge_now_us(watch);
    if (is_sure && link_is_sure(watch))
        expect_relay(watch);
}

static void helm_told(struct watch *watch, enum message_id id, bool is_sure)
{
    struct conduct *conduct = conduct_of(watch);
    uint64_t now_us = judge_now_us(watch);
    /* The document does not say whether a stand-down outlasts any of these. */
    if (id == START_GAME || id == END_GAME || id == SOFT_RESET || id == HARD_RESET)
        conduct->stood_down_us = 0;
    if (id == START_GAME || id == END_GAME)
        conduct->may_steer_us = FOREVER_US;
    if (id == START_GAME || id == HARD_RESET)
        conduct->ended_us = 0;
    if (id == END_GAME && is_sure && link_is_sure(watch) && !conduct->ended_us)
        conduct->ended_us = now_us;
    if (id == HARD_RESET && is_sure)
        conduct->may_steer_us = sooner(conduct->may_steer_us, now_us + one_turn_us(watch));
}

void orders_told(struct watch *watch, enum message_id id, bool is_sure)
{
    (watch->role_bit == HELM ? helm_told : craft_told)(watch, id, is_sure);
}

void orders_forget(struct watch *watch)
{
    orders_told(watch, START_GAME, false);
    orders_told(watch, STAND_DOWN, false);
    orders_told(watch, SOFT_RESET, false);
}

static void hear_relay(struct watch *watch, const struct packet *packet)
{
    struct conduct *conduct = conduct_of(watch);
    uint64_t now_us = judge_now_us(watch), length_us = conduct_setting_us(watch, "stand_down");
    bool is_sure = packet->message == message_of(STAND_DOWN_RECEIVED) && !packet->is_broadcast &&
                   link_is_sure(watch);
    if (is_sure && now_us > conduct->may_be_still_us)
        conduct->stood_down_us = now_us;
    conduct->may_be_still_us = now_us + length_us + length_us / 10 + 2 * one_turn_us(watch);
    if (is_sure)
        judge_owe(watch, &(struct duty){.rule = RULE_ACKNOWLEDGEMENT,
                                        .peer = *packet->peer,
                                        .due_us = judge_due_us(watch, watch->timing->reply_time_us),
                                        .cause = packet->message,
                                        .answer = &me218c_2008_relay_ack});
}

/* An ACK that comes before the craft has passed this STAND_DOWN on may be taken for a stale one. */
static void hear_ack(struct watch *watch, const struct packet *packet)
{
    struct conduct *conduct = conduct_of(watch);
    judge_settle(watch, RULE_STAND_DOWN_RELAY, NULL);
    if (!packet->plain || packet->is_broadcast || conduct->may_relay_us != FOREVER_US ||
        conduct->relayed_us < conduct->ordered_us + watch->timing->tolerance_us / 5 ||
        !cue_matches(&me218c_2008_relay_ack, packet->message, packet->plain))
        return;
    conduct->relay_acknowledged_us = judge_now_us(watch);
    conduct->may_relay_us = judge_now_us(watch) + one_turn_us(watch);
}

void orders_told_by_partner(struct watch *watch, const struct packet *packet)
{
    const struct event *event = packet->event;
    uint8_t header = event->length ? event->data[0] : 0;
    if (watch->role_bit == CRAFT && header == HEADER_ACK)
        hear_ack(watch, packet);
    if (watch->role_bit == HELM && header == HEADER_CRAFT && packet->message != message_of(MATCHED))
        hear_relay(watch, packet);
}

static void judge_relay(struct watch *watch, const struct packet *packet)
{
    struct conduct *conduct = conduct_of(watch);
    conduct->relayed_us = judge_now_us(watch);
    if (judge_settle(watch, RULE_STAND_DOWN_RELAY, packet->peer))
        expect_relay(watch);
    if (!judge_breaks(watch, RULE_FALSE_STAND_DOWN, packet->early_us < conduct->may_relay_us))
        return;
    if (conduct->relay_acknowledged_us)
        judge_accuse(watch, RULE_FALSE_STAND_DOWN, packet->peer,
                     "sent STAND_DOWN_RECEIVED again, though its helm had acknowledged it at %s",
                     judge_moment(conduct->relay_acknowledged_us).text);
    else
        judge_accuse(watch, RULE_FALSE_STAND_DOWN, packet->peer,
                     "sent STAND_DOWN_RECEIVED, though the admiral had sent it no STAND_DOWN");
}

/* A helm may look at what it was told only once a period, and count the 10 s in periods. */
static bool is_stood_down(const struct watch *watch, const struct packet *packet)
{
    uint64_t since_us = conduct_of(watch)->stood_down_us;
    if (!since_us || packet->early_us <= since_us + watch->timing->period_us)
        return false;
    uint64_t length_us = conduct_setting_us(watch, "stand_down");
    return judge_now_us(watch) + one_turn_us(watch) + length_us / 50 < since_us + length_us;
}

static void judge_steering(struct watch *watch, const struct packet *packet)
{
    struct conduct *conduct = conduct_of(watch);
    const uint8_t *plain = packet->plain;
    bool is_special = (plain[2] & SPECIAL_BITS) != 0;
    bool is_still = plain[1] == NAVIGATION_AT_REST && !is_special;
    if (packet->early_us >= conduct->may_steer_us &&
        judge_breaks(watch, RULE_EARLY_COMMAND, is_still))
        judge_accuse(watch, RULE_EARLY_COMMAND, packet->peer,
                     "sent COMMAND (%s), though no START_GAME had reached it since it was %s",
                     judge_bytes(plain, MESSAGE_LENGTH).text,
                     conduct->may_steer_us ? "reset" : "switched on");
    if (conduct->ended_us && packet->early_us > conduct->ended_us + watch->timing->period_us &&
        judge_breaks(watch, RULE_AFTER_END, !is_special))
        judge_accuse(watch, RULE_AFTER_END, packet->peer,
                     "sent COMMAND with special actions 0x%02X, though END_GAME reached it at %s",
                     plain[2], judge_moment(conduct->ended_us).text);
    if (is_stood_down(watch, packet) && judge_breaks(watch, RULE_STAND_DOWN, is_still))
        judge_accuse(watch, RULE_STAND_DOWN, packet->peer,
                     "sent COMMAND (%s) only %s after STAND_DOWN_RECEIVED reached it at %s",
                     judge_bytes(plain, MESSAGE_LENGTH).text,
                     judge_span(judge_now_us(watch) - conduct->stood_down_us).text,
                     judge_moment(conduct->stood_down_us).text);
    /* Steering again shows that its own count of the last stand-down is over. */
    if (!is_still && packet->early_us > conduct->relay.t_us + 2 * one_turn_us(watch) &&
        !watch->sending.is_excused)
        conduct->may_be_still_us = 0;
}

void orders_said(struct watch *watch, const struct packet *packet)
{
    if (watch->role_bit == CRAFT && packet->likeness == message_of(STAND_DOWN_RECEIVED))
        judge_relay(watch, packet);
    else if (watch->role_bit == HELM && packet->message && packet->message->is_heartbeat)
        judge_steering(watch, packet);
}
