/* The rules that bind a Base Station. */
#include "field/secon_2013/dialogue.h"

/* Whatever is not a lone signature may be a REPORT, good or damaged, to firmware. */
static void hear_report(struct watch *watch, const struct utterance *heard)
{
    struct dialogue *dialogue = dialogue_of(watch);
    bool is_sound = heard->id == REPORT && heard->packet->grade == GRADE_SOUND &&
                    secon_2013_status_is_listed(watch->referee->protocol, heard->piece->data[0]);
    bool is_listening = dialogue->has_oriented && !dialogue->is_commanding;
    dialogue->goods++;
    dialogue->has_heard_report = true;
    if (heard->id == REPORT && heard->is_good && (dialogue->has_oriented || dialogue->is_loose))
        dialogue_pair(watch, heard->packet->peer);
    /* One that comes in place of an ACK may be misread, and one with an error may be about the
     * ORIENTATION. */
    bool is_sure = is_sound && heard->is_clear && is_listening;
    uint64_t due_us = judge_due_us(watch, record_of(watch)->longest_wait_us);
    dialogue->may_ask_again_us = is_sure ? sooner(dialogue->may_ask_again_us, due_us) : FOREVER_US;
    if (is_sure && heard->piece->data[0] == 0 && !dialogue->handshake_us) {
        dialogue->handshake_us = judge_now_us(watch);
        dialogue->was_greeted_anew = false;
    }
    if (heard->id == REPORT && heard->is_clear && is_listening)
        dialogue_owe(watch, RULE_NO_COMMAND, heard,
                     is_sound ? watch->timing->timeout_us : record_of(watch)->longest_wait_us);
}

/* To have seen the ACK, it has read all that came before. */
static void hear_ack(struct watch *watch)
{
    struct dialogue *dialogue = dialogue_of(watch);
    dialogue->acknowledged_us = judge_now_us(watch);
    dialogue->may_ask_again_us = sooner(dialogue->may_ask_again_us, judge_due_us(watch, 0));
    dialogue->goods += dialogue->is_loose;
    dialogue->has_oriented = dialogue->has_heard_report = true;
    dialogue->is_commanding = dialogue->is_loose = false;
    dialogue_end_attempt(watch);
}

void base_told(struct watch *watch, const struct utterance *heard)
{
    struct dialogue *dialogue = dialogue_of(watch);
    if (heard->id == GREETING || !heard->is_good)
        dialogue->may_have_handshake = dialogue->was_greeted_anew = true;
    if (dialogue->is_commanding && dialogue->attempt.was_disturbed)
        judge_settle(watch, RULE_NO_COMMAND, NULL);
    else if (dialogue->is_commanding && heard->id == ERROR_ACK && dialogue_is_fresh(watch))
        dialogue_owe(watch, RULE_NO_COMMAND, heard, record_of(watch)->longest_wait_us);

    if (heard->id == JUNK || heard->piece->length > 1)
        hear_report(watch, heard);
    else if (heard->id == ACK && heard->is_clear && dialogue->is_commanding)
        hear_ack(watch);
    else if ((heard->id != ACK || !heard->is_clear) && dialogue->has_oriented)
        dialogue->may_ask_again_us = FOREVER_US;
}

static void judge_greeting(struct watch *watch, const struct utterance *said)
{
    struct dialogue *dialogue = dialogue_of(watch);
    if (judge_breaks(watch, RULE_AFTER_HANDSHAKE, !dialogue->has_oriented)) {
        judge_suspect(watch, RULE_AFTER_HANDSHAKE, said->packet->peer,
                      "sent GREETING after its ORIENTATION");
        dialogue_restart(watch);
    }
    dialogue_attempt(watch, said);
    dialogue_expect_repeat(watch, said);
}

static void judge_orientation(struct watch *watch, const struct utterance *said)
{
    struct dialogue *dialogue = dialogue_of(watch);
    const struct party *peer = said->packet->peer;
    bool is_once = is_version_2(watch->referee->protocol);
    bool is_over = is_once ? dialogue->has_oriented
                           : dialogue->handshake_us > 0 && !dialogue->was_greeted_anew &&
                                 said->packet->early_us >
                                     dialogue->handshake_us + watch->timing->period_us / 2;
    if (!is_once && judge_breaks(watch, RULE_HANDSHAKE_ORDER,
                                 dialogue->may_have_handshake || dialogue->has_heard_report ||
                                     dialogue->is_loose))
        dialogue_charge(watch, RULE_HANDSHAKE_ORDER, said, "no GREETING had reached it");
    if (judge_breaks(watch, RULE_AFTER_HANDSHAKE, !is_over)) {
        if (is_once)
            judge_suspect(watch, RULE_AFTER_HANDSHAKE, peer, "sent ORIENTATION a second time");
        else
            judge_suspect(watch, RULE_AFTER_HANDSHAKE, peer,
                          "sent ORIENTATION again, though a good REPORT had reached it by %s",
                          judge_moment(dialogue->handshake_us).text);
    } else {
        dialogue->handshake_us = 0;
    }
    dialogue->has_oriented = true;
    dialogue->is_commanding = false;
    dialogue_attempt(watch, said);
    if (!is_once && !dialogue->has_heard_report)
        dialogue_expect_repeat(watch, said);
    timer_cancel(&record_of(watch)->give_up);
}

static bool follows_handshake(struct watch *watch, const struct utterance *said)
{
    const struct dialogue *dialogue = dialogue_of(watch);
    if (!judge_breaks(watch, RULE_HANDSHAKE_ORDER,
                      dialogue->is_loose ||
                          (dialogue->has_oriented &&
                           (dialogue->has_heard_report || dialogue->may_ask_again_us > 0))))
        return true;
    dialogue_charge(watch, RULE_HANDSHAKE_ORDER, said, "%s",
                    dialogue->has_oriented ? "no REPORT had reached it"
                                           : "it had sent no ORIENTATION");
    return false;
}

static void judge_again(struct watch *watch, const struct utterance *said)
{
    struct dialogue *dialogue = dialogue_of(watch);
    dialogue->is_commanding = false;
    dialogue_end_attempt(watch);
    if (follows_handshake(watch, said) &&
        judge_breaks(watch, RULE_UNASKED_AGAIN,
                     said->packet->early_us < dialogue->may_ask_again_us || dialogue->is_loose))
        dialogue_charge(watch, RULE_UNASKED_AGAIN, said,
                        "nothing damaged was waiting for an answer");
}

static void judge_command(struct watch *watch, const struct utterance *said)
{
    struct dialogue *dialogue = dialogue_of(watch);
    bool crossed =
        said->packet->early_us <= dialogue->acknowledged_us + watch->timing->period_us / 2;
    bool is_new = !dialogue->is_commanding && !(dialogue->acknowledged_us > 0 && crossed);
    if (follows_handshake(watch, said) && is_new &&
        judge_breaks(watch, RULE_UNASKED_COMMAND,
                     dialogue->goods > 0 || dialogue->acknowledged_us == 0))
        dialogue_charge(watch, RULE_UNASKED_COMMAND, said,
                        "its last was acknowledged at %s and no REPORT had come since",
                        judge_moment(dialogue->acknowledged_us).text);
    dialogue->goods -= is_new && dialogue->goods > 0;
    dialogue->is_commanding = true;
    dialogue->was_greeted_anew = false;
    if (!dialogue->handshake_us)
        dialogue->handshake_us = judge_now_us(watch);
    /* Anything heard since the REPORT may have been taken for the ACK. */
    if (dialogue_attempt(watch, said))
        dialogue->attempt.was_disturbed = !is_new || dialogue->last_heard != REPORT;
    if (!dialogue->attempt.was_disturbed)
        dialogue_expect_repeat(watch, said);
    if (!is_new && crossed)
        timer_cancel(&record_of(watch)->give_up);
    dialogue_judge_persistence(watch, said);
}

void base_said(struct watch *watch, const struct utterance *said)
{
    judge_settle(watch, RULE_NO_COMMAND, NULL);
    if (said->id == GREETING && is_version_2(watch->referee->protocol))
        judge_greeting(watch, said);
    else if (said->id == ORIENTATION)
        judge_orientation(watch, said);
    else if (said->id == AGAIN)
        judge_again(watch, said);
    else if (said->id == COMMAND)
        judge_command(watch, said);
    else if (said->id == JUNK)
        dialogue_of(watch)->is_loose = true;
}
