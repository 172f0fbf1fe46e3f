/* How often a node sends: not too fast, not too slowly, and in reply where it must. */
#include "field/judge/parts.h"

/* One late heartbeat may be a debugger or a busy machine. */
enum { LATE_BEATS_HABIT = 3 };

static uint64_t longest_period_us(const struct timing *timing)
{
    return (uint64_t)((double)timing->period_us * (1 + timing->rate_tolerance));
}

/* How far ahead of its rate, or behind it, a node may get. */
static uint64_t leeway_us(const struct timing *timing)
{
    return 2 * (timing->period_us + timing->tolerance_us);
}

/* Returns whether it is too far ahead. */
static bool meter_count(const struct watch *watch, struct meter *meter, uint64_t period_us)
{
    uint64_t now_us = judge_now_us(watch);
    uint64_t step_us = (uint64_t)((double)period_us * (1 - watch->timing->rate_tolerance));
    uint64_t limit_us = now_us + step_us + leeway_us(watch->timing);
    if (meter->full_us <= now_us)
        *meter = (struct meter){.full_us = now_us, .since_us = now_us};
    meter->count++;
    meter->full_us += step_us;
    if (meter->full_us <= limit_us)
        return false;
    meter->full_us = limit_us;
    return true;
}

void pace_limit(struct watch *watch, struct meter *meter, const struct packet *packet,
                uint64_t period_us)
{
    if (packet->is_resend || !judge_breaks(watch, RULE_RATE, !meter_count(watch, meter, period_us)))
        return;
    uint64_t span_us = judge_now_us(watch) - meter->since_us;
    /* A finger can make a board's requests come this fast. */
    bool may_be_pressed =
        watch->member->is_firmware && watch->pairing && packet->likeness == watch->pairing->request;
    (may_be_pressed ? judge_suspect : judge_accuse)(
        watch, RULE_RATE, packet->peer,
        "had sent %s %u times in %s: one every %s, where %s is the least",
        packet->likeness ? packet->likeness->name : "a packet", meter->count,
        judge_span(span_us).text, judge_span(span_us / later(meter->count - 1, 1)).text,
        judge_span(period_us).text);
}

static void miss_repeat(struct watch *watch, const struct duty *duty)
{
    if (watch->is_initiator || watch->link.is_certain)
        judge_suspect(watch, RULE_HANDSHAKE_REPEAT, duty->peer.kind ? &duty->peer : NULL,
                      "had sent no %s since %s, though it was not yet paired", duty->cause->name,
                      judge_moment(duty->since_us).text);
    watch->handshake.is_asking = false;
}

void pace_repeat(struct watch *watch, const struct message *message, const struct party *peer,
                 uint64_t within_us)
{
    if (judge_now_us(watch) < watch->presence.touched_us && !watch->is_initiator)
        return;
    judge_owe(watch, &(struct duty){.rule = RULE_HANDSHAKE_REPEAT,
                                    .peer = *peer,
                                    .due_us = judge_due_us(
                                        watch, within_us + watch->timing->period_us * 5 / 2),
                                    .cause = message,
                                    .missed = miss_repeat});
}

/* A node that falls silent just when its partner has been hard to hear has given up too soon. */
static bool blame_early_timeout(struct watch *watch, const struct message *message,
                                uint64_t owed_us)
{
    struct link *link = &watch->link;
    uint64_t deaf_us = later(link->deaf_us, before(owed_us, link->earliest_us));
    if (watch->pace.beat_us == 0 || deaf_us <= watch->timing->period_us * 3 / 2 ||
        watch->timing->timeout_us == FOREVER_US)
        return false;
    judge_suspect(watch, RULE_EARLY_TIMEOUT, &link->peer,
                  "had sent no %s since %s: it gave up on %s after a silence of %s at most",
                  message->name, judge_moment(watch->pace.beat_us).text,
                  judge_name(watch, &link->peer).text, judge_span(deaf_us).text);
    return true;
}

static bool may_fall_silent(const struct watch *watch)
{
    const struct counter *counter = watch->referee->play->counter;
    return counter && counter->change_unpairs && !watch->is_initiator;
}

static void miss_heartbeat(struct watch *watch, const struct duty *duty)
{
    uint64_t owed_us = duty->since_us + longest_period_us(watch->timing);
    if (link_was_sure_at(watch, owed_us) && !may_fall_silent(watch) &&
        !blame_early_timeout(watch, duty->cause, owed_us))
        judge_suspect(watch, RULE_HEARTBEAT, &duty->peer, "had sent %s no %s for %s, since %s",
                      judge_name(watch, &duty->peer).text, duty->cause->name,
                      judge_span(judge_now_us(watch) - duty->since_us).text,
                      judge_moment(duty->since_us).text);
    link_doubt(watch);
}

static void miss_reply(struct watch *watch, const struct duty *duty)
{
    const struct message *status = watch->pairing->status;
    if (link_was_sure_at(watch, duty->since_us + watch->timing->reply_time_us) &&
        !may_fall_silent(watch) && !blame_early_timeout(watch, status, 0))
        judge_suspect(watch, RULE_NO_REPLY, &duty->peer,
                      "had sent no %s for the %s that %s sent it at %s", status->name,
                      duty->cause->name, judge_name(watch, &duty->peer).text,
                      judge_moment(duty->since_us).text);
    link_doubt(watch);
}

static void expect_heartbeat(struct watch *watch, const struct message *message)
{
    watch->pace.due_us = judge_due_us(watch, watch->timing->period_us * 5 / 2);
    judge_owe(watch, &(struct duty){.rule = RULE_HEARTBEAT,
                                    .peer = watch->link.peer,
                                    .due_us = watch->pace.due_us,
                                    .cause = message,
                                    .missed = miss_heartbeat});
}

/* The heartbeat that it sends by its own clock, if any. */
static const struct message *periodic_of(const struct watch *watch)
{
    const struct pairing *pairing = watch->pairing;
    if (watch->is_initiator)
        return pairing->may_await_status ? NULL : pairing->control;
    return pairing->status_pace == STATUS_PERIODIC ? pairing->status : NULL;
}

void pace_begin(struct watch *watch)
{
    const struct message *first = periodic_of(watch);
    if (watch->is_initiator)
        first = watch->pairing->key ? watch->pairing->key : watch->pairing->control;
    if (first)
        expect_heartbeat(watch, first);
}

void pace_told(struct watch *watch, const struct packet *packet, bool is_sure)
{
    const struct pairing *pairing = watch->pairing;
    if (watch->is_initiator) {
        bool is_awaited = pairing->may_await_status || (pairing->key && watch->pace.beat_us == 0);
        if (is_sure && is_awaited && packet->message == pairing->status && !watch->link.is_opening)
            expect_heartbeat(watch, pairing->control);
        return;
    }
    if (!pairing_has_replies(pairing))
        return;
    watch->pace.replies += watch->pace.replies < REPLIES_OWED_MAX;
    if (!watch->pace.due_us && packet->grade == GRADE_SOUND && packet->message->is_heartbeat &&
        !packet->is_broadcast)
        watch->pace.due_us = judge_due_us(watch, watch->timing->reply_time_us);
    if (is_sure && !watch->link.is_loose)
        judge_owe(watch, &(struct duty){.rule = RULE_NO_REPLY,
                                        .peer = watch->link.peer,
                                        .due_us = judge_due_us(watch, watch->timing->reply_time_us),
                                        .cause = packet->message,
                                        .missed = miss_reply});
}

static void judge_lag(struct watch *watch, const struct packet *packet, bool was_awaited)
{
    struct pace *pace = &watch->pace;
    uint64_t gap_us = judge_now_us(watch) - pace->beat_us;
    bool was_held_up = packet->start_us < pace->beat_us + watch->timing->period_us / 2 ||
                       judge_now_us(watch) - packet->start_us > watch->timing->period_us / 2;
    if (!was_awaited || pace->beat_us == 0 || was_held_up) {
        pace->lag_us = 0;
        return;
    }
    pace->lag_us = before(pace->lag_us + gap_us, longest_period_us(watch->timing));
    if (pace->lag_us <= leeway_us(watch->timing))
        return;
    pace->lag_us = 0;
    judge_accuse(watch, RULE_HEARTBEAT, packet->peer,
                 "kept sending %s too slowly: this one came %s after the last, not %s",
                 packet->likeness->name, judge_span(gap_us).text,
                 judge_span(watch->timing->period_us).text);
}

/* Silence is only suspect, since a reset would explain it. A heartbeat that then does come shows
 * that there was none. */
static void judge_lateness(struct watch *watch, const struct packet *packet, int rule)
{
    struct pace *pace = &watch->pace;
    bool is_late = pace->due_us && packet->start_us > pace->due_us;
    pace->due_us = 0;
    pace->late_beats = is_late ? pace->late_beats + (pace->late_beats < LATE_BEATS_HABIT) : 0;
    if (pace->late_beats == LATE_BEATS_HABIT)
        judge_accuse(watch, rule, packet->peer,
                     "kept sending %s too late, though it stayed paired: this one came %s after "
                     "the last",
                     packet->likeness->name, judge_span(judge_now_us(watch) - pace->beat_us).text);
}

void pace_said(struct watch *watch, const struct packet *packet)
{
    const struct pairing *pairing = watch->pairing;
    struct pace *pace = &watch->pace;
    bool is_beat = pairing_is_news(pairing, packet->likeness, packet->plain);
    if (!is_beat && packet->likeness != pairing->key)
        return;
    const struct message *periodic = periodic_of(watch);
    /* Beside a periodic status, a cipher's error is an answer and not a beat. */
    if (periodic && packet->plain && cue_matches(&pairing->garbled, packet->message, packet->plain))
        return;
    bool was_awaited = judge_settle(watch, RULE_HEARTBEAT, NULL);
    if (!is_beat) /* it may await the answer to its key */
        return;

    judge_settle(watch, RULE_NO_REPLY, NULL);
    judge_lateness(watch, packet, periodic || watch->is_initiator ? RULE_HEARTBEAT : RULE_NO_REPLY);
    if (periodic) {
        expect_heartbeat(watch, periodic);
        judge_lag(watch, packet, was_awaited);
    }
    /* It is not a node's fault that it answers a partner who talks too fast. */
    if (pace->replies > 0 && !packet->is_resend) {
        pace->replies--;
        watch->tallies[RULE_RATE].tested++;
        meter_count(watch, &pace->meter, watch->timing->shortest_period_us);
    } else if (!packet->plain || !pairing_ending(pairing, packet->message, packet->plain) ||
               watch->link.is_leaving) {
        pace_limit(watch, &pace->meter, packet, watch->timing->shortest_period_us);
    }
    pace->beat_us = judge_now_us(watch);
    watch->link.deaf_us = 0;
}
