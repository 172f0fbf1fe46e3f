/* A counter such as fuel: when it may rise, how fast it should fall, and when to ask for more. */
#include "field/judge/parts.h"

#include <inttypes.h>
#include <math.h>

/* Teams round or truncate; and how sticks become thrust is theirs to choose, within this factor. */
static const double rounding = 1;
static const double mixing = 2;
/* The effort put down to a control that could not be read. */
static const double unknown_effort = DRAINS_MAX;

static void catch_up(struct watch *watch)
{
    struct counter_record *record = &watch->counter;
    double per_us = watch->referee->play->counter->per_second / 1e6;
    uint64_t now_us = judge_now_us(watch);
    /* Firmware may stop its motors when controls stop coming, or run on. */
    uint64_t heeded_us = sooner(now_us, record->told_us + watch->timing->period_us * 3 / 2);
    record->most += record->most_effort * per_us * (double)(now_us - record->as_of_us);
    record->least += record->least_effort * per_us * (double)before(heeded_us, record->as_of_us);
    record->as_of_us = now_us;
    if (record->most_effort > 0)
        record->strained_us = now_us;
}

static struct reading reading_of(const struct watch *watch, int64_t level)
{
    return (struct reading){level, watch->counter.least, watch->counter.most, judge_now_us(watch)};
}

/* How stale a reported level may be. */
static uint64_t staleness_us(const struct watch *watch)
{
    return watch->timing->reply_time_us + one_turn_us(watch);
}

static double slack_of(const struct watch *watch, const struct reading *since)
{
    const struct counter *counter = watch->referee->play->counter;
    if (watch->counter.strained_us + staleness_us(watch) < since->t_us ||
        watch->counter.strained_us == 0)
        return rounding;
    return rounding + counter->per_second * (double)staleness_us(watch) / 1e6 +
           4 * counter->per_control;
}

static double most_spent(const struct watch *watch, const struct reading *since)
{
    return mixing * (watch->counter.most - since->most + slack_of(watch, since) - rounding) +
           rounding;
}

void counter_begin(struct watch *watch, uint64_t asked_us)
{
    const struct counter *counter = watch->referee->play->counter;
    struct counter_record *record = &watch->counter;
    *record = (struct counter_record){.as_of_us = judge_now_us(watch)};
    /* A level that was set by hand may have been set after the pairing really began. */
    uint64_t filled_us = watch->presence.filled_us;
    bool was_set =
        filled_us > 0 && asked_us < filled_us + sooner(watch->timing->timeout_us, SECONDS_US(10));
    record->is_known = record->is_fresh = counter->fills_on_pairing && !was_set;
    record->last = record->mark = reading_of(watch, counter->level->most);
    record->lowest = counter->level->most;
}

/* It may be obeying a control that the referee did not count. */
void counter_loosen(struct watch *watch)
{
    struct counter_record *record = &watch->counter;
    record->is_known = record->is_refilling = false;
    record->most_effort = unknown_effort;
    record->least_effort = 0;
    record->refill_stands = true;
}

static void tell_responder(struct watch *watch, const struct packet *packet, bool is_sure)
{
    const struct counter *counter = watch->referee->play->counter;
    struct counter_record *record = &watch->counter;
    if (!packet->likeness || !packet->likeness->is_heartbeat)
        return;
    catch_up(watch);
    bool is_read = packet->grade >= GRADE_LEGIBLE;
    bool refills = is_read && cue_matches(&counter->refill, packet->message, packet->plain);
    double most_effort = unknown_effort;
    double effort =
        is_read ? counter_effort(counter, packet->message, packet->plain, &most_effort) : 0;
    /* One that it may have ignored leaves the last in force. */
    record->most_effort = is_sure ? most_effort : fmax(most_effort, record->most_effort);
    record->least_effort = is_sure ? effort : 0;
    record->most += most_effort * counter->per_control;
    record->least += record->least_effort * counter->per_control;
    record->told_us = judge_now_us(watch);
    if (record->refill_stands)
        record->refill_us = record->told_us;
    record->refill_stands =
        refills || packet->grade < GRADE_USABLE || (!is_sure && record->refill_stands);

    if (refills && is_sure && record->is_known && record->last.level == 0 &&
        !record->must_refill_us) {
        record->must_refill_us = record->told_us + staleness_us(watch);
        record->is_surely_empty = record->least - record->least_at_empty > mixing * rounding;
        watch->tallies[RULE_FUEL_REFILL].tested++;
    }
}

static void tell_initiator(struct watch *watch, const struct packet *packet, bool is_sure)
{
    const struct counter *counter = watch->referee->play->counter;
    struct counter_record *record = &watch->counter;
    if (packet->likeness != watch->pairing->status)
        return;
    if (!packet->plain || field_get(counter->level, packet->plain) == 0)
        record->empty_us = FOREVER_US;
    else if (is_sure)
        record->empty_us = sooner(record->empty_us, judge_now_us(watch) + one_turn_us(watch));
    if (!packet->plain || field_get(counter->level, packet->plain) != 0)
        record->refill_us = judge_now_us(watch);
}

void counter_told(struct watch *watch, const struct packet *packet, bool is_sure)
{
    (watch->is_initiator ? tell_initiator : tell_responder)(watch, packet, is_sure);
}

static void judge_rise(struct watch *watch, const struct packet *packet, int64_t level,
                       bool may_refill)
{
    const struct counter *counter = watch->referee->play->counter;
    const struct counter_record *record = &watch->counter;
    const char *name = counter->level->name;
    if (!may_refill)
        judge_accuse(watch, RULE_FUEL_RISE, packet->peer,
                     "reported %s %" PRId64 " after %" PRId64
                     ", though nothing had asked for a refill",
                     name, level, record->lowest);
    else if (counter->refills_only_when_empty &&
             (double)record->last.level > most_spent(watch, &record->last))
        judge_accuse(watch, RULE_FUEL_RISE, packet->peer,
                     "refilled its %s to %" PRId64 " from %" PRId64 ", before it had run out", name,
                     level, record->last.level);
    else if (counter->refill_amount == 0 &&
             (double)(counter->level->most - level) > most_spent(watch, &record->last))
        judge_accuse(watch, RULE_FUEL_REFILL, packet->peer,
                     "refilled its %s only to %" PRId64 ", not %" PRId64, name, level,
                     counter->level->most);
}

/* Returns whether the stretch since the mark has been judged, so that a new one can start. */
static bool judge_fall(struct watch *watch, const struct packet *packet, int64_t level)
{
    const struct counter *counter = watch->referee->play->counter;
    const struct counter_record *record = &watch->counter;
    const struct reading *mark = &record->mark;
    double fall = (double)(mark->level - level);
    double due = record->least - mark->least;
    bool is_too_much = fall > most_spent(watch, mark);
    bool is_too_little = level > 1 && fall < due / mixing - slack_of(watch, mark);
    if (record->is_fresh) {
        if (judge_breaks(watch, RULE_FUEL_REFILL, !is_too_much))
            judge_accuse(watch, RULE_FUEL_REFILL, packet->peer,
                         "began a new pairing with %s %" PRId64 ", not %" PRId64,
                         counter->level->name, level, mark->level);
        return is_too_much;
    }
    if (!is_too_much && !is_too_little && fmax(fall, due) < (double)counter->level->most / 3)
        return false;
    if (judge_breaks(watch, RULE_FUEL_DRAIN, !is_too_much && !is_too_little))
        judge_accuse(watch, RULE_FUEL_DRAIN, packet->peer,
                     "had spent %.0f %s since %s, where its controls called for about %.0f", fall,
                     counter->level->name, judge_moment(mark->t_us).text, due);
    return true;
}

static void judge_dry_spell(struct watch *watch, const struct packet *packet, int64_t level)
{
    struct counter_record *record = &watch->counter;
    if (level == 0 && record->must_refill_us && packet->start_us > record->must_refill_us) {
        /* What is reported as 0 may be a dreg that has not yet been burnt. */
        (record->is_surely_empty ? judge_accuse : judge_warn)(
            watch, RULE_FUEL_REFILL, packet->peer,
            "still reported %s 0, though asked to refill at %s",
            watch->referee->play->counter->level->name,
            judge_moment(record->must_refill_us - staleness_us(watch)).text);
        record->must_refill_us = 0;
    }
    if (level != 0)
        record->must_refill_us = 0;
    if (level != 0 || record->last.level != 0)
        record->least_at_empty = record->least;
}

static void judge_level(struct watch *watch, const struct packet *packet)
{
    const struct counter *counter = watch->referee->play->counter;
    struct counter_record *record = &watch->counter;
    int64_t level = field_get(counter->level, packet->plain);
    catch_up(watch);
    bool may_refill =
        record->refill_stands ||
        (record->refill_us && record->refill_us + staleness_us(watch) >= record->last.t_us);
    bool is_known = record->is_known && packet->early_us >= watch->presence.filled_us;
    bool has_risen = (double)(level - record->lowest) > rounding;
    bool starts_anew = !is_known || has_risen || (may_refill && counter->refill_amount > 0);
    if (is_known && judge_breaks(watch, RULE_FUEL_RISE, !has_risen))
        judge_rise(watch, packet, level, may_refill);
    if (starts_anew || judge_fall(watch, packet, level))
        record->mark = reading_of(watch, level);
    judge_dry_spell(watch, packet, level);
    bool has_changed = (level == 0) != (record->last.level == 0);
    if (counter->change_unpairs && (has_changed || !is_known))
        link_doubt(watch);
    if (counter->change_unpairs && has_changed && (is_known || watch->pace.beat_us > 0))
        link_unlog(watch, counter->level->name);
    record->last = reading_of(watch, level);
    record->lowest = starts_anew || level < record->lowest ? level : record->lowest;
    record->is_known = packet->early_us >= watch->presence.filled_us;
    record->is_fresh = false;
}

static void judge_asking(struct watch *watch, const struct packet *packet)
{
    const struct counter *counter = watch->referee->play->counter;
    struct counter_record *record = &watch->counter;
    bool asks = cue_matches(&counter->refill, packet->message, packet->plain);
    if (asks && judge_breaks(watch, RULE_REFUEL_REQUEST, packet->start_us <= record->empty_us))
        judge_accuse(watch, RULE_REFUEL_REQUEST, packet->peer,
                     "asked %s for a refill, though the last that it had heard was not %s 0",
                     judge_name(watch, packet->peer).text, counter->level->name);
    if (record->is_refilling && link_is_sure(watch) &&
        judge_breaks(watch, RULE_REFUEL_DROPPED, asks || record->refill_us >= record->told_us))
        judge_accuse(watch, RULE_REFUEL_DROPPED, packet->peer,
                     "stopped asking %s for a refill before hearing that it had one",
                     judge_name(watch, packet->peer).text);
    if (asks && !record->is_refilling)
        record->told_us = packet->early_us;
    record->is_refilling = asks && packet->start_us <= record->empty_us;
}

void counter_said(struct watch *watch, const struct packet *packet)
{
    if (!watch->is_initiator && packet->message == watch->pairing->status)
        judge_level(watch, packet);
    else if (watch->is_initiator && packet->message->is_heartbeat &&
             watch->referee->play->counter->refills_only_when_empty)
        judge_asking(watch, packet);
}
