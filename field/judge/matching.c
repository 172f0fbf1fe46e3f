/* Whether a request is meant for a responder, and which answer it calls for. A stand-in's switches
 * are in the scenario; firmware's are learnt from its answers. */
#include "field/judge/parts.h"

/* A person could have moved a switch in this time. */
enum { STALE_US = 10000000 };

struct answer matching_read(const struct pairing *pairing, const struct packet *packet)
{
    const struct message *message = packet->likeness;
    bool is_answer =
        message && (message == pairing->accept.message || message == pairing->busy.message);
    if (packet->plain && cue_matches(&pairing->accept, message, packet->plain))
        return (struct answer){.kind = ANSWER_ACCEPT};
    if (packet->plain && cue_matches(&pairing->busy, message, packet->plain))
        return (struct answer){.kind = ANSWER_BUSY, .reason = "already_paired"};
    for (size_t i = 0; i < MATCHES_MAX && message && pairing->matches[i].field; i++) {
        const struct match *match = &pairing->matches[i];
        if (packet->plain && cue_matches(&match->denial, message, packet->plain))
            return (struct answer){ANSWER_MISMATCH, match, match->reason};
        is_answer |= message == match->denial.message;
    }
    if (!is_answer || (message == pairing->status && packet->plain))
        return (struct answer){.kind = ANSWER_NONE};
    return (struct answer){.kind = ANSWER_MUDDLED, .reason = "unknown"};
}

void handshake_forget_values(struct watch *watch)
{
    for (size_t i = 0; i < MATCHES_MAX; i++)
        watch->handshake.values[i].is_known = false;
    watch->presence.changed_us = judge_now_us(watch) + 1;
    judge_settle(watch, RULE_NO_ANSWER, NULL);
}

void matching_begin(struct watch *watch)
{
    const struct member *member = watch->member;
    const struct match *matches = watch->pairing->matches;
    for (size_t i = 0; i < MATCHES_MAX && matches[i].field && !member->is_firmware; i++) {
        int index = params_find(member->role->with, matches[i].field->name);
        if (index < 0 || (member->is_puppet && !member->with[index].given))
            continue;
        uint8_t plain[PACKET_MAX] = {0};
        const struct param *param = &member->role->with.items[index];
        field_put(matches[i].field, plain,
                  field_number_of(matches[i].field, param, &member->with[index]));
        watch->handshake.values[i] =
            (struct known_value){.is_known = true, .number = field_get(matches[i].field, plain)};
    }
}

/* A match with a guard depends on a counter that the referee knows only roughly. */
static bool is_known(const struct watch *watch, size_t index)
{
    const struct known_value *value = &watch->handshake.values[index];
    bool is_stale = value->is_learnt && watch->is_unwatched &&
                    judge_now_us(watch) > value->learnt_us + STALE_US;
    return value->is_known && !is_stale && watch->pairing->matches[index].guard == GUARD_ALWAYS;
}

bool matching_binds(const struct watch *watch, const struct offer *offer)
{
    const struct match *matches = watch->pairing->matches;
    for (size_t i = 0; i < MATCHES_MAX && matches[i].field; i++)
        if (!matches[i].denial.message &&
            !(is_known(watch, i) && watch->handshake.values[i].number == offer->values[i]))
            return false;
    return true;
}

/* What this answer says of a match: that the request's value is its own, is not, or neither. */
enum claim { CLAIM_NOTHING, CLAIM_SAME, CLAIM_OTHER };

static enum claim claim_of(const struct match *match, struct answer answer)
{
    if (!match->denial.message || answer.kind == ANSWER_ACCEPT)
        return CLAIM_SAME;
    return answer.match == match ? CLAIM_OTHER : CLAIM_NOTHING;
}

/* The match that this answer to this offer gets wrong, or -1. */
static int find_fault(const struct watch *watch, const struct offer *offer, struct answer answer)
{
    const struct match *matches = watch->pairing->matches;
    for (int i = 0; i < MATCHES_MAX && matches[i].field && offer->grade >= GRADE_LEGIBLE; i++) {
        enum claim claim = claim_of(&matches[i], answer);
        bool is_same = watch->handshake.values[i].number == offer->values[i];
        if (claim != CLAIM_NOTHING && is_known(watch, (size_t)i) &&
            is_same != (claim == CLAIM_SAME))
            return i;
    }
    return -1;
}

static void blame(struct watch *watch, const struct packet *packet, const struct offer *offer,
                  struct answer answer, int index)
{
    const struct match *match = &watch->pairing->matches[index];
    const struct known_value *own = &watch->handshake.values[index];
    const char *name = match->field->name;
    const char *deed = answer.kind == ANSWER_ACCEPT ? "accepted" : "answered";
    (own->is_learnt ? judge_suspect : judge_accuse)(
        watch, match->denial.message ? RULE_WRONG_ANSWER : RULE_MATCHING, packet->peer,
        "%s a %s from %s for %s %s, though %s %s %s", answer.match == match ? "denied" : deed,
        watch->pairing->request->name, judge_name(watch, packet->peer).text, name,
        judge_value(match->field, offer->values[index]).text,
        own->is_learnt ? "it has also answered to" : "it has", name,
        judge_value(match->field, own->number).text);
}

/* It learns a value only if every request that the answer could be meant for agrees on it. */
static void learn(struct watch *watch, const struct offer *chosen, struct answer answer,
                  uint64_t since_us)
{
    const struct match *matches = watch->pairing->matches;
    for (size_t i = 0; i < MATCHES_MAX && matches[i].field; i++) {
        struct known_value *own = &watch->handshake.values[i];
        bool is_agreed = claim_of(&matches[i], answer) == CLAIM_SAME &&
                         (own->is_learnt || !own->is_known) &&
                         judge_now_us(watch) >= watch->handshake.flooded_us;
        size_t place = 0;
        for (const struct offer *offer;
             (offer = offer_next(watch, &chosen->from, since_us, &place));)
            is_agreed &= offer->values[i] == chosen->values[i] && offer->grade >= GRADE_USABLE &&
                         offer->t_us >= watch->presence.changed_us;
        if (is_agreed)
            *own = (struct known_value){true, true, chosen->values[i], judge_now_us(watch)};
    }
}

const struct offer *matching_judge(struct watch *watch, const struct packet *packet,
                                   struct answer answer, uint64_t since_us)
{
    struct offer *best = NULL;
    int best_score = -1;
    size_t place = 0;
    for (struct offer *offer; (offer = offer_next(watch, packet->peer, since_us, &place));) {
        int score = 2 * (find_fault(watch, offer, answer) < 0) + (offer->grade >= GRADE_USABLE);
        if (score > best_score) {
            best = offer;
            best_score = score;
        }
    }
    if (!best)
        return NULL;

    int fault = find_fault(watch, best, answer);
    bool is_clear = judge_now_us(watch) >= watch->handshake.flooded_us;
    watch->tallies[RULE_WRONG_ANSWER].tested++;
    if (fault >= 0 && is_clear)
        blame(watch, packet, best, answer, fault);
    else if (best->grade < GRADE_USABLE && answer.kind == ANSWER_ACCEPT && is_clear)
        judge_accuse(watch, RULE_UNSOUND_REQUEST, packet->peer,
                     "accepted the %s that reached it at %s, though its %s was wrong",
                     watch->pairing->request->name, judge_moment(best->t_us).text,
                     best->grade == GRADE_ILLEGIBLE ? "length" : "content");
    learn(watch, best, answer, since_us);
    best->is_open = false;
    return best;
}
