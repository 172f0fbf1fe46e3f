/* The referee's hooks, and the rules that bind a base and a mobile alike. */
#include "field/secon_2013/dialogue.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* A board that is reset may stop in the middle of a message, but hardly this often. */
enum { CUT_SHORT_HABIT = 3 };

static bool is(const char *text, const char *other)
{
    return text && strcmp(text, other) == 0;
}

void dialogue_charge(struct watch *watch, int rule, const struct utterance *said,
                     const char *format, ...)
{
    struct charge *charge = &record_of(watch)->charge;
    if (timer_is_armed(&charge->timer) || record_of(watch)->told.framer.piece.length > 0)
        return;
    charge->rule = rule;
    charge->peer = *said->packet->peer;
    charge->message = said->packet->message;
    charge->t_us = judge_now_us(watch);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(charge->text, sizeof charge->text, format, arguments);
    va_end(arguments);
    timer_arm(&charge->timer, charge->t_us + PACKET_MAX * BYTE_US);
}

static void press_charge(void *context)
{
    struct watch *watch = context;
    const struct charge *charge = &record_of(watch)->charge;
    judge_accuse(watch, charge->rule, &charge->peer, "had sent %s at %s, though %s",
                 charge->message->name, judge_moment(charge->t_us).text, charge->text);
}

void dialogue_pair(struct watch *watch, const struct party *peer)
{
    struct dialogue *dialogue = dialogue_of(watch);
    if (dialogue->is_logged)
        return;
    dialogue->is_logged = true;
    dialogue->partner = *peer;
    judge_log(watch->referee, EVENT_PAIRED, party_of_node(watch->node), peer, NULL, "uart");
}

static void unpair(struct watch *watch, const char *reason)
{
    struct dialogue *dialogue = dialogue_of(watch);
    if (dialogue->is_logged)
        judge_log(watch->referee, EVENT_UNPAIRED, party_of_node(watch->node), &dialogue->partner,
                  reason, "uart");
    dialogue->is_logged = false;
}

static void give_up(void *context)
{
    unpair(context, "timeout");
}

static void forget(struct watch *watch, const char *reason)
{
    unpair(watch, reason);
    timer_cancel(&record_of(watch)->give_up);
    watch->duty_count = 0;
    *dialogue_of(watch) = (struct dialogue){0};
}

/* What it heard since the reset is not known apart from what it heard before. */
void dialogue_restart(struct watch *watch)
{
    forget(watch, "restart");
    dialogue_of(watch)->is_loose = true;
}

void dialogue_owe(struct watch *watch, int rule, const struct utterance *heard, uint64_t within_us)
{
    judge_owe(watch, &(struct duty){.rule = rule,
                                    .peer = *heard->packet->peer,
                                    .due_us = judge_due_us(watch, within_us),
                                    .cause = heard->packet->message});
}

bool dialogue_is_fresh(const struct watch *watch)
{
    const struct attempt *attempt = &dialogue_of(watch)->attempt;
    uint64_t span_us = sooner(record_of(watch)->longest_wait_us,
                              before(watch->timing->timeout_us, 2 * one_turn_us(watch)));
    return attempt->count > 0 && judge_now_us(watch) < attempt->first_us + span_us;
}

/* Only a base ever stops trying; a mobile goes on to something else. */
static void miss_repeat(struct watch *watch, const struct duty *duty)
{
    const struct attempt *attempt = &dialogue_of(watch)->attempt;
    uint64_t tried_us = attempt->last_us - attempt->first_us;
    if (attempt->id != COMMAND || attempt->count == 1)
        judge_suspect(watch, RULE_NO_REPEAT, &duty->peer,
                      "had not repeated its %s of %s, though no answer had come", duty->cause->name,
                      judge_moment(attempt->last_us).text);
    else if (judge_breaks(watch, RULE_EARLY_TIMEOUT,
                          tried_us + record_of(watch)->longest_wait_us >=
                              watch->timing->timeout_us))
        judge_suspect(watch, RULE_EARLY_TIMEOUT, &duty->peer,
                      "had given up its COMMAND at %s, after trying for only %s",
                      judge_moment(attempt->last_us).text, judge_span(tried_us).text);
}

bool dialogue_attempt(struct watch *watch, const struct utterance *said)
{
    struct record *record = record_of(watch);
    struct attempt *attempt = &record->dialogue.attempt;
    uint64_t now_us = judge_now_us(watch);
    bool is_first = attempt->count == 0 || attempt->id != said->id;
    if (is_first)
        *attempt = (struct attempt){.id = said->id, .first_us = now_us};
    attempt->count++;
    attempt->last_us = now_us;
    if (!timer_is_armed(&record->give_up) && record->dialogue.is_logged)
        timer_arm(&record->give_up, now_us + watch->timing->timeout_us);
    return is_first;
}

void dialogue_expect_repeat(struct watch *watch, const struct utterance *said)
{
    judge_owe(watch,
              &(struct duty){.rule = RULE_NO_REPEAT,
                             .peer = *said->packet->peer,
                             .due_us = judge_due_us(watch, record_of(watch)->longest_wait_us),
                             .cause = said->packet->message,
                             .missed = miss_repeat});
}

void dialogue_end_attempt(struct watch *watch)
{
    dialogue_of(watch)->attempt.count = 0;
    timer_cancel(&record_of(watch)->give_up);
}

void dialogue_judge_persistence(struct watch *watch, const struct utterance *said)
{
    const struct attempt *attempt = &dialogue_of(watch)->attempt;
    uint64_t tried_us = before(said->packet->early_us, attempt->first_us);
    uint64_t timeout_us = watch->timing->timeout_us;
    if (attempt->was_disturbed || tried_us + 2 * one_turn_us(watch) < timeout_us)
        return;
    if (judge_breaks(watch, RULE_LATE_TIMEOUT,
                     tried_us <= timeout_us + timeout_us / 10 + 2 * one_turn_us(watch)))
        dialogue_charge(watch, RULE_LATE_TIMEOUT, said, "it had been repeating that for %s",
                        judge_span(judge_now_us(watch) - attempt->first_us).text);
}

static void prepare(struct watch *watch)
{
    struct record *record = record_of(watch);
    if (record->said.watch)
        return;
    stream_init(&record->said, watch, watch->role_bit);
    stream_init(&record->told, watch, watch->role_bit == BASE ? MOBILE : BASE);
    timer_init(&record->give_up, watch->referee->queue, give_up, watch);
    timer_init(&record->charge.timer, watch->referee->queue, press_charge, watch);
    record->silence_us = setting_us(watch->referee->game, "silence");
    record->longest_wait_us = setting_us(watch->referee->game, "longest_wait");
    record->dialogue.is_loose = watch->member->is_board;
}

static void frame(struct watch *watch, const struct event *event)
{
    struct record *record = record_of(watch);
    if (!watch->role_bit) {
        judge_take_traffic(watch, event);
        return;
    }
    prepare(watch);
    if (event->kind == EVENT_RX && event->t_us < record->charge.t_us + event->length * BYTE_US)
        timer_cancel(&record->charge.timer);
    stream_take(event->kind == EVENT_TX ? &record->said : &record->told, event);
}

static void read_piece(struct watch *watch, struct packet *packet)
{
    if (record_of(watch)->piece)
        packet->message = piece_message(record_of(watch)->piece);
}

static struct utterance utterance_of(const struct watch *watch, const struct packet *packet)
{
    return (struct utterance){.packet = packet,
                              .piece = record_of(watch)->piece,
                              .id = id_of(watch->referee->protocol, packet->message),
                              .is_good = packet->grade >= GRADE_LEGIBLE};
}

static bool told(struct watch *watch, const struct packet *packet)
{
    struct record *record = record_of(watch);
    const struct stream *stream = &record->told;
    if (!watch->role_bit)
        return true;
    struct utterance heard = utterance_of(watch, packet);
    heard.is_clear = heard.id != JUNK && stream_is_in_step(stream) &&
                     stream->began_us > record->said.packet.t_us &&
                     record->said.framer.piece.length == 0 && judge_is_attentive(watch);
    enum message_id sure_id = heard.is_clear && heard.is_good ? heard.id : JUNK;
    bool awaits_ack = record->dialogue.attempt.id == COMMAND;
    if (sure_id != GREETING || awaits_ack) {
        judge_settle(watch, RULE_NO_REPEAT, NULL);
        record->dialogue.attempt.was_disturbed |= sure_id != ERROR_ACK;
    }
    if (heard.is_good && heard.id != GREETING && heard.id != ORIENTATION)
        timer_cancel(&record->give_up);
    (watch->role_bit == BASE ? base_told : mobile_told)(watch, &heard);
    record->dialogue.last_heard = sure_id;
    return true;
}

static void judge_piece(struct watch *watch, const struct utterance *said)
{
    const struct piece *piece = said->piece;
    if (judge_breaks(watch, RULE_JUNK, piece->begun != NULL))
        judge_accuse(watch, RULE_JUNK, said->packet->peer,
                     "sent %s, which begins as no message does",
                     judge_bytes(piece->data, piece->length).text);
    else if (judge_breaks(watch, RULE_CUT_SHORT, said->id != JUNK))
        (++record_of(watch)->cut_short_count < CUT_SHORT_HABIT ? judge_suspect : judge_accuse)(
            watch, RULE_CUT_SHORT, said->packet->peer,
            "fell silent after %zu of the %u bytes of %s (%s), or made the message before "
            "too long",
            piece->length, piece->begun->length, piece->begun->name,
            judge_bytes(piece->data, piece->length).text);
}

static bool said(struct watch *watch, const struct packet *packet)
{
    if (!watch->role_bit)
        return true;
    struct utterance utterance = utterance_of(watch, packet);
    judge_piece(watch, &utterance);
    judge_settle(watch, RULE_NO_REPEAT, NULL);
    (watch->role_bit == BASE ? base_said : mobile_said)(watch, &utterance);
    return true;
}

static void note(struct watch *watch, const struct event *event)
{
    struct record *record = record_of(watch);
    bool is_power = event->kind == EVENT_STATE && is(event->state, "power");
    if (!watch->role_bit || !(is_power || event->kind == EVENT_PORT || is(event->state, "modem")))
        return;
    prepare(watch);
    stream_break(&record->said);
    stream_break(&record->told);
    timer_cancel(&record->charge.timer);
    if (is_power && is(event->value, "off")) {
        forget(watch, "power_off");
        return;
    }
    record->dialogue.booted_us = judge_now_us(watch);
    if (is_power ? watch->presence.amnesty_us > 0 : record->said.packet.t_us > 0) {
        watch->duty_count = 0;
        record->dialogue = (struct dialogue){.is_loose = true,
                                             .is_logged = record->dialogue.is_logged,
                                             .partner = record->dialogue.partner};
    }
}

static void restore(struct watch *watch, const struct event *event)
{
    struct dialogue *dialogue = dialogue_of(watch);
    if (!watch->role_bit)
        return;
    prepare(watch);
    dialogue->is_loose = true;
    /* This protocol's pairings are kept here, not in the shared record. */
    watch->link.is_restored = false;
    if ((event->kind != EVENT_PAIRED && event->kind != EVENT_UNPAIRED) ||
        event->node.kind != PARTY_NODE || event->node.node != watch->node)
        return;
    dialogue->is_logged = event->kind == EVENT_PAIRED;
    dialogue->partner = event->peer;
}

const struct referee_hooks secon_2013_referee_hooks = {
    .state_size = sizeof(struct record),
    .frame = frame,
    .read = read_piece,
    .told = told,
    .said = said,
    .note = note,
    .restore = restore,
};
