/* The rules that bind a Mobile Unit. */
#include "field/secon_2013/dialogue.h"

/* It has reported, and has not acknowledged anything since, nor had time to give up. */
static bool awaits_command(const struct watch *watch)
{
    const struct dialogue *dialogue = dialogue_of(watch);
    return dialogue->is_in_step && dialogue->attempt.id == REPORT && dialogue_is_fresh(watch);
}

static void owe(struct watch *watch, int rule, const struct utterance *heard)
{
    size_t duty_count = watch->duty_count;
    dialogue_owe(watch, rule, heard, record_of(watch)->longest_wait_us);
    if (watch->duty_count > duty_count)
        dialogue_of(watch)->owed_us = judge_now_us(watch);
}

void mobile_told_across(struct watch *watch, enum message_id id)
{
    struct dialogue *dialogue = dialogue_of(watch);
    dialogue->goods += id == COMMAND;
    dialogue->may_have_handshake |= id == ORIENTATION;
    judge_settle(watch, RULE_NO_ACK, NULL);
}

/* Returns how many ERROR_ACKs it could draw. */
static size_t hear_orientation(struct watch *watch, const struct utterance *heard)
{
    struct dialogue *dialogue = dialogue_of(watch);
    dialogue->has_orientation |= heard->is_good;
    if (!heard->is_clear || heard->packet->grade != GRADE_SOUND || dialogue->has_reported ||
        dialogue->is_loose || dialogue->handshake_us)
        return ORIENTATION_LENGTH;
    dialogue->handshake_us = judge_now_us(watch);
    dialogue->is_in_step = !dialogue->may_have_handshake;
    if (dialogue->is_in_step)
        dialogue->goods = dialogue->damages = 0;
    owe(watch, RULE_NO_REPORT, heard);
    return 0;
}

/* Likewise. */
static size_t hear_command(struct watch *watch, const struct utterance *heard)
{
    struct dialogue *dialogue = dialogue_of(watch);
    bool is_awaited = heard->is_clear && awaits_command(watch), is_alone = dialogue->goods == 0;
    if (is_awaited)
        owe(watch, RULE_NO_ACK, heard);
    dialogue->goods += heard->is_good;
    if (heard->is_good && dialogue->has_reported)
        dialogue_pair(watch, heard->packet->peer);
    if (!is_awaited || !is_alone)
        return COMMAND_LENGTH;
    return heard->packet->grade != GRADE_SOUND;
}

void mobile_told(struct watch *watch, const struct utterance *heard)
{
    struct dialogue *dialogue = dialogue_of(watch);
    size_t damages = heard->piece->length;
    if (heard->id == ORIENTATION) {
        damages = hear_orientation(watch, heard);
    } else if (heard->id == COMMAND) {
        damages = hear_command(watch, heard);
    } else if (heard->id == AGAIN && heard->is_clear && awaits_command(watch)) {
        damages = 0;
        owe(watch, RULE_NO_REPORT, heard);
    }
    dialogue->damages += (unsigned)damages;
    dialogue->may_have_handshake |= heard->id == ORIENTATION || !heard->is_good;
    if (!heard->is_good && id_of(watch->referee->protocol, heard->piece->begun) == COMMAND) {
        dialogue->damaged_length = heard->piece->length;
        dialogue->damaged_us = judge_now_us(watch);
    }
}

static void judge_greeting(struct watch *watch, const struct utterance *said)
{
    struct dialogue *dialogue = dialogue_of(watch);
    uint64_t early_us = said->packet->early_us, handshake_us = dialogue->handshake_us;
    bool is_late = handshake_us && early_us > handshake_us + watch->timing->period_us / 2;
    if (dialogue->has_reported) {
        judge_suspect(watch, RULE_AFTER_HANDSHAKE, said->packet->peer,
                      "sent GREETING after it had sent a REPORT");
        dialogue_restart(watch);
    } else if (is_late) {
        judge_suspect(watch, RULE_AFTER_HANDSHAKE, said->packet->peer,
                      "sent GREETING again, though a good ORIENTATION had reached it at %s",
                      judge_moment(handshake_us).text);
    } else if (early_us <= handshake_us) {
        /* The two crossed, and firmware may clear its input as it sends. */
        dialogue->handshake_us = 0;
        judge_settle(watch, RULE_NO_REPORT, NULL);
    }
    dialogue_attempt(watch, said);
    dialogue_expect_repeat(watch, said);
    dialogue_judge_persistence(watch, said);
}

/* A first REPORT with no ORIENTATION behind it says that the mobile has timed out. */
static void judge_patience(struct watch *watch, const struct utterance *said)
{
    const struct dialogue *dialogue = dialogue_of(watch);
    bool greets = !is_version_2(watch->referee->protocol);
    if (greets && dialogue->attempt.count == 0) {
        dialogue_charge(watch, RULE_HANDSHAKE_ORDER, said,
                        "it had sent no GREETING, and no ORIENTATION had reached it");
        return;
    }
    if (!greets && watch->is_unwatched && watch->member->is_firmware)
        return;
    uint64_t timeout_us = watch->timing->timeout_us;
    uint64_t waited_us =
        judge_now_us(watch) - (greets ? dialogue->attempt.first_us : dialogue->booted_us);
    watch->tallies[RULE_LATE_TIMEOUT].tested += greets;
    if (judge_breaks(watch, RULE_EARLY_TIMEOUT,
                     waited_us + timeout_us / 10 + one_turn_us(watch) >= timeout_us))
        dialogue_charge(watch,
                        waited_us < record_of(watch)->longest_wait_us ? RULE_HANDSHAKE_ORDER
                                                                      : RULE_EARLY_TIMEOUT,
                        said, "no ORIENTATION had reached it, and it had waited only %s for one",
                        judge_span(waited_us).text);
}

/* Two REPORTs with nothing heard or said between them show that it has no input left unread. */
static bool has_caught_up(const struct watch *watch, const struct utterance *said)
{
    const struct attempt *attempt = &dialogue_of(watch)->attempt;
    const struct stream *told = &record_of(watch)->told;
    return attempt->count > 0 && attempt->id == REPORT && told->framer.piece.length == 0 &&
           told->packet.t_us + watch->timing->tolerance_us < attempt->last_us &&
           dialogue_of(watch)->error_acked_us < attempt->last_us &&
           said->packet->early_us > attempt->last_us + watch->timing->period_us / 2;
}

static void judge_report(struct watch *watch, const struct utterance *said)
{
    struct dialogue *dialogue = dialogue_of(watch);
    uint8_t status = said->piece->data[0];
    if (judge_breaks(watch, RULE_STATUS_CODE,
                     secon_2013_status_is_listed(watch->referee->protocol, status)))
        judge_accuse(watch, RULE_STATUS_CODE, said->packet->peer, "sent REPORT with status %u",
                     status);
    if (!dialogue->has_reported) {
        watch->tallies[RULE_HANDSHAKE_ORDER].tested++;
        watch->tallies[RULE_AFTER_HANDSHAKE].tested += dialogue->may_have_handshake;
        if (!dialogue->may_have_handshake && !dialogue->is_loose)
            judge_patience(watch, said);
    }
    if (dialogue->has_orientation)
        dialogue_pair(watch, said->packet->peer);
    if (has_caught_up(watch, said)) {
        dialogue->goods = dialogue->damages = 0;
        dialogue->is_loose = false;
    }
    judge_settle(watch, RULE_NO_REPORT, NULL);
    if (said->packet->early_us <= dialogue->owed_us && judge_settle(watch, RULE_NO_ACK, NULL))
        dialogue->damages += COMMAND_LENGTH;
    dialogue->has_reported = true;
    dialogue->has_orientation = false;
    /* Once it has repeated, a silence may be its timeout, and work on its own. */
    if (dialogue_attempt(watch, said) && dialogue->is_in_step)
        dialogue_expect_repeat(watch, said);
}

static void miss_acks(struct watch *watch, const struct duty *duty)
{
    struct dialogue *dialogue = dialogue_of(watch);
    judge_suspect(watch, RULE_ACK_COUNT, &duty->peer, "had sent ACK only %d time%s, by %s",
                  dialogue->acks, dialogue->acks == 1 ? "" : "s",
                  judge_moment(dialogue->acked_us).text);
    dialogue->acks = 0;
}

static void blame_ack(struct watch *watch, const struct utterance *said)
{
    const struct dialogue *dialogue = dialogue_of(watch);
    struct label moment = judge_moment(dialogue->damaged_us);
    if (dialogue->damaged_us <= dialogue->acked_us)
        dialogue_charge(watch, RULE_WRONG_ACK, said, "no COMMAND was waiting for it");
    else if (dialogue->damaged_length < COMMAND_LENGTH)
        dialogue_charge(watch, RULE_WRONG_ACK, said,
                        "the COMMAND that reached it at %s had only %zu bytes", moment.text,
                        dialogue->damaged_length);
    else
        dialogue_charge(watch, RULE_WRONG_ACK, said,
                        "the COMMAND that reached it at %s had a wrong check byte", moment.text);
}

static void begin_acks(struct watch *watch, const struct utterance *said)
{
    struct dialogue *dialogue = dialogue_of(watch);
    if (judge_breaks(watch, RULE_WRONG_ACK, dialogue->goods > 0 || dialogue->is_loose))
        blame_ack(watch, said);
    dialogue->goods -= dialogue->goods > 0;
    if (dialogue->goods == 0 && dialogue->last_heard == COMMAND)
        dialogue->damages = 0;
    dialogue->acks = 0;
}

static void judge_ack(struct watch *watch, const struct utterance *said)
{
    struct dialogue *dialogue = dialogue_of(watch);
    const struct party *peer = said->packet->peer;
    bool follows =
        dialogue->acks > 0 && judge_now_us(watch) < dialogue->acked_us + 2 * one_turn_us(watch);
    if (!follows || (dialogue->acks >= ACKS && (dialogue->goods > 0 || dialogue->is_loose)))
        begin_acks(watch, said);
    else if (dialogue->acks == ACKS)
        dialogue_charge(watch, RULE_ACK_COUNT, said, "it had already sent five for that COMMAND");
    dialogue->acks++;
    dialogue->acked_us = judge_now_us(watch);
    dialogue->is_in_step = true;
    dialogue_end_attempt(watch);
    judge_settle(watch, RULE_NO_REPORT, NULL);
    judge_settle(watch, RULE_ACK_COUNT, NULL);
    if (dialogue->acks == ACKS)
        dialogue->is_loose = false;
    if (dialogue->acks < ACKS && !dialogue->is_loose)
        judge_owe(watch, &(struct duty){.rule = RULE_ACK_COUNT,
                                        .peer = *peer,
                                        .due_us = judge_due_us(watch, watch->timing->period_us),
                                        .missed = miss_acks});
}

static void judge_error_ack(struct watch *watch, const struct utterance *said)
{
    struct dialogue *dialogue = dialogue_of(watch);
    bool is_repeat = dialogue->error_acked_us > record_of(watch)->told.packet.t_us;
    if (!judge_breaks(watch, RULE_WRONG_ACK, dialogue->damages > 0 || dialogue->is_loose))
        dialogue->damages -= dialogue->damages > 0;
    else if (is_repeat)
        dialogue_charge(watch, RULE_ACK_COUNT, said, "it had already sent one for that COMMAND");
    else
        dialogue_charge(watch, RULE_WRONG_ACK, said, "%s",
                        dialogue->goods ? "the COMMAND had reached it whole and right"
                                        : "no COMMAND was waiting for it");
    dialogue->error_acked_us = judge_now_us(watch);
}

void mobile_said(struct watch *watch, const struct utterance *said)
{
    struct dialogue *dialogue = dialogue_of(watch);
    if (said->id != ACK && judge_settle(watch, RULE_ACK_COUNT, NULL))
        miss_acks(watch, &(struct duty){.peer = *said->packet->peer});
    if (said->id != ACK)
        dialogue->acks = 0;
    if (said->id != REPORT && said->id != GREETING)
        judge_settle(watch, RULE_NO_ACK, NULL);

    if (said->id == GREETING && !is_version_2(watch->referee->protocol)) {
        judge_greeting(watch, said);
    } else if (said->id == REPORT) {
        judge_report(watch, said);
    } else if (said->id == ACK) {
        judge_ack(watch, said);
    } else if (said->id == ERROR_ACK) {
        judge_error_ack(watch, said);
    } else if (said->id == JUNK) {
        judge_settle(watch, RULE_NO_REPORT, NULL);
        dialogue->is_loose = true;
    }
}
