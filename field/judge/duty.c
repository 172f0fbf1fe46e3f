/* What a node has to send in time, and the one timer that watches all of its deadlines. */
#include "field/judge/parts.h"

/* About what a frame takes to cross a UART at 9600 baud; and how long a backlog may excuse. */
enum { FRAME_US = 25000, LONGEST_BACKLOG_US = 2000000 };

bool judge_is_attentive(const struct watch *watch)
{
    const struct presence *presence = &watch->presence;
    uint64_t from_us = later(presence->awake_us, later(presence->amnesty_us, presence->touched_us));
    return !presence->is_absent && judge_now_us(watch) >= from_us &&
           (presence->has_spoken || !watch->is_unwatched);
}

uint64_t judge_due_us(const struct watch *watch, uint64_t within_us)
{
    return judge_now_us(watch) + within_us + watch->timing->tolerance_us + FRAME_US;
}

/* Deadlines mostly move away, so the timer is left to fire early and find nothing. */
void judge_wake_by(struct watch *watch, uint64_t at_us)
{
    if (at_us < watch->timer.at_us && at_us < FOREVER_US)
        timer_arm(&watch->timer, at_us);
}

void judge_owe(struct watch *watch, const struct duty *duty)
{
    for (size_t i = 0; i < watch->duty_count; i++)
        if (watch->duties[i].rule == duty->rule && watch->duties[i].answer == duty->answer &&
            party_is(&watch->duties[i].peer, &duty->peer))
            return;
    if (watch->duty_count == DUTIES_MAX || watch->presence.is_absent)
        return;
    watch->tallies[duty->rule].tested++;
    watch->duties[watch->duty_count] = *duty;
    watch->duties[watch->duty_count++].since_us = judge_now_us(watch);
    judge_wake_by(watch, duty->due_us);
}

static void drop(struct watch *watch, size_t index)
{
    if (index != --watch->duty_count)
        watch->duties[index] = watch->duties[watch->duty_count];
}

bool judge_settle(struct watch *watch, int rule, const struct party *peer)
{
    size_t count = watch->duty_count;
    for (size_t i = count; i-- > 0;)
        if (watch->duties[i].rule == rule && (!peer || party_is(&watch->duties[i].peer, peer)))
            drop(watch, i);
    return watch->duty_count < count;
}

void duties_said(struct watch *watch, const struct packet *packet)
{
    for (size_t i = watch->duty_count; i-- > 0 && packet->plain;) {
        const struct duty *duty = &watch->duties[i];
        if (duty->answer && cue_matches(duty->answer, packet->message, packet->plain) &&
            party_is(&duty->peer, packet->peer))
            drop(watch, i);
    }
}

void duties_told(struct watch *watch, const struct packet *packet)
{
    const struct play *play = watch->referee->play;
    for (size_t i = 0; i < play->call_count && packet->grade == GRADE_SOUND; i++) {
        const struct call *call = &play->calls[i];
        if (!(call->acknowledgers & watch->role_bit) ||
            !cue_matches(&call->cue, packet->message, packet->plain) || !judge_is_attentive(watch))
            continue;
        judge_owe(watch, &(struct duty){.rule = RULE_ACKNOWLEDGEMENT,
                                        .peer = *packet->peer,
                                        .due_us = judge_due_us(watch, watch->timing->reply_time_us),
                                        .cause = packet->message,
                                        .answer = &call->acknowledgement});
    }
}

static void miss(struct watch *watch, const struct duty *duty)
{
    if (duty->missed) {
        duty->missed(watch, duty);
        return;
    }
    judge_suspect(watch, duty->rule, &duty->peer, "had not answered the %s that %s sent it at %s",
                  duty->cause->name, judge_name(watch, &duty->peer).text,
                  judge_moment(duty->since_us).text);
}

/* What it owes may be waiting behind other frames. */
static bool has_backlog(const struct watch *watch)
{
    const struct sending *sending = &watch->sending;
    uint64_t run_us = sending->said_us - sending->run_us;
    return judge_now_us(watch) < sending->said_us + 2 * FRAME_US && run_us > 2 * FRAME_US &&
           run_us < LONGEST_BACKLOG_US;
}

void duties_ring(void *context)
{
    struct watch *watch = context;
    uint64_t now_us = judge_now_us(watch);
    for (size_t i = 0; i < watch->duty_count;) {
        if (watch->duties[i].due_us <= now_us && has_backlog(watch))
            watch->duties[i].due_us = now_us + 2 * FRAME_US;
        if (watch->duties[i].due_us > now_us) {
            i++;
            continue;
        }
        struct duty duty = watch->duties[i];
        drop(watch, i);
        miss(watch, &duty);
        i = 0;
    }
    uint64_t next_us = link_ring(watch);
    for (size_t i = 0; i < watch->duty_count; i++)
        next_us = sooner(next_us, watch->duties[i].due_us);
    judge_wake_by(watch, next_us);
}
