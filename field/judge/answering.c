/* The responder's half of the handshake: which requests it must answer, and when it may accept. */
#include "field/judge/parts.h"

#include <string.h>

/* A request that is sent once is waited for longer than one that is repeated. */
static uint64_t answer_time_us(const struct watch *watch)
{
    const struct timing *timing = watch->timing;
    return watch->pairing->request_repeats || timing->request_timeout_us == FOREVER_US
               ? timing->reply_time_us
               : timing->request_timeout_us;
}

static uint64_t partner_bit(const struct party *party)
{
    return UINT64_C(1) << party->address % 64;
}

static bool may_lock_out(const struct watch *watch, const struct party *party)
{
    uint64_t lockout_us = watch->timing->lockout_us;
    return (watch->handshake.past_partners & partner_bit(party)) &&
           (watch->pairing->locks_out_last_partner ||
            (lockout_us > 0 &&
             ((watch->link.is_open && !link_is_sure(watch)) ||
              judge_now_us(watch) < watch->handshake.parted_us + lockout_us + one_turn_us(watch))));
}

/* Whether its last pairing timed out with no sign since that it noticed. */
static bool may_be_overdue(const struct watch *watch)
{
    const struct link *link = &watch->link;
    return !link->is_open && link->end == END_TIMEOUT &&
           judge_now_us(watch) < link->ended_us + 5 * watch->timing->timeout_us;
}

static void miss_answer(struct watch *watch, const struct duty *duty)
{
    struct label peer = judge_name(watch, &duty->peer);
    if (may_be_overdue(watch) && !watch->pairing->busy.message)
        judge_suspect(watch, RULE_LATE_TIMEOUT, &duty->peer,
                      "had not answered the %s that %s sent it at %s, as if still paired %s after "
                      "it last heard from %s",
                      duty->cause->name, peer.text, judge_moment(duty->since_us).text,
                      judge_span(duty->since_us - watch->link.latest_us).text,
                      judge_name(watch, &watch->link.peer).text);
    else if (judge_now_us(watch) >= watch->handshake.flooded_us || !watch->pairing->busy.message)
        judge_suspect(watch, RULE_NO_ANSWER, &duty->peer,
                      "had not answered the %s that %s sent it at %s", duty->cause->name, peer.text,
                      judge_moment(duty->since_us).text);
}

void answering_told(struct watch *watch, const struct packet *packet)
{
    const struct pairing *pairing = watch->pairing;
    const struct link *link = &watch->link;
    if (packet->likeness != pairing->request) {
        offers_follow(watch, packet->peer);
        return;
    }
    struct offer *offer = offer_add(watch, packet);
    for (size_t i = 0; i < MATCHES_MAX && pairing->matches[i].field && packet->plain; i++)
        offer->values[i] = field_get(pairing->matches[i].field, packet->plain);

    bool is_for_it = matching_binds(watch, offer);
    watch->tallies[RULE_MATCHING].tested += !is_for_it;
    watch->tallies[RULE_UNSOUND_REQUEST].tested += packet->grade < GRADE_USABLE;
    watch->tallies[RULE_ALREADY_PAIRED].tested += is_for_it && link_is_sure(watch);
    bool may_be_locked = may_lock_out(watch, packet->peer);
    watch->tallies[RULE_LOCKOUT].tested += is_for_it && may_be_locked;
    bool is_free = !link->is_open && judge_now_us(watch) >= link->grace_us;
    bool may_be_repeating = pairing->accept_repeats && link_is_with(watch, packet->peer) &&
                            (link->is_opening || link->is_loose);
    if (is_for_it && (is_free || (pairing->busy.message && !may_be_repeating)) && !may_be_locked &&
        packet->grade == GRADE_SOUND && packet->is_broadcast == pairing->request->is_broadcast &&
        judge_is_attentive(watch))
        judge_owe(watch, &(struct duty){.rule = RULE_NO_ANSWER,
                                        .peer = *packet->peer,
                                        .due_us = judge_due_us(watch, answer_time_us(watch)),
                                        .cause = packet->message,
                                        .missed = miss_answer});
}

/* The requests from one node that an answer could be meant for. */
struct askings {
    uint64_t first_us, last_us;
    uint64_t likely_us; /* the last to come before the answer started */
    bool exist, was_followed;
};

static struct askings gather(struct watch *watch, const struct packet *packet, uint64_t since_us)
{
    struct askings askings = {0};
    size_t place = 0;
    for (struct offer *offer; (offer = offer_next(watch, packet->peer, since_us, &place));) {
        if (!askings.exist)
            askings = (struct askings){offer->t_us, 0, offer->t_us, true, offer->was_followed};
        if (offer->t_us <= packet->start_us)
            askings.likely_us = offer->t_us;
        askings.last_us = offer->t_us;
    }
    return askings;
}

static void judge_denial(struct watch *watch, const struct packet *packet, struct answer answer,
                         const struct askings *askings)
{
    const struct link *link = &watch->link;
    struct label peer = judge_name(watch, packet->peer);
    bool may_be_paired = link->is_open || packet->start_us < watch->presence.amnesty_us ||
                         (link->end != END_NONE && link->grace_us >= askings->first_us);
    if (!packet->is_resend)
        judge_log(watch->referee, EVENT_PAIR_DENIED, party_of_node(watch->node), packet->peer,
                  answer.reason, "uart");
    if (answer.kind == ANSWER_MUDDLED)
        judge_accuse(watch, RULE_WRONG_ANSWER, packet->peer,
                     "answered %s with %s, which neither accepts nor gives a reason", peer.text,
                     judge_bytes(packet->plain, packet->message->length).text);
    else if (answer.kind == ANSWER_BUSY && !may_be_paired && may_be_overdue(watch))
        judge_accuse(watch, RULE_LATE_TIMEOUT, packet->peer,
                     "told %s that it was still paired, %s after it last heard from %s", peer.text,
                     judge_span(askings->first_us - link->latest_us).text,
                     judge_name(watch, &link->peer).text);
    else if (answer.kind == ANSWER_BUSY && !may_be_paired)
        judge_accuse(watch, RULE_WRONG_ANSWER, packet->peer,
                     "told %s that it was already paired, which it was not", peer.text);
    else if (answer.kind == ANSWER_MISMATCH && watch->pairing->busy.message && link_is_sure(watch))
        (link_is_unbroken(watch, packet) ? judge_accuse : judge_suspect)(
            watch, RULE_WRONG_ANSWER, packet->peer,
            "denied %s for its %s, when it should have said that it was paired with %s", peer.text,
            answer.match->field->name, judge_name(watch, &link->peer).text);
}

static void expect_next_acceptance(struct watch *watch)
{
    const struct link *link = &watch->link;
    uint64_t period_us = watch->timing->accept_period_us;
    if (watch->pairing->accept_repeats && link->is_opening && !link->may_be_past &&
        !link->is_loose && link_was_sure_at(watch, judge_now_us(watch) + 2 * period_us))
        pace_repeat(watch, watch->pairing->accept.message, &link->peer,
                    before(period_us * 5 / 2, watch->timing->period_us * 5 / 2));
}

/* Returns whether this acceptance is one more of the pairing that it already has. */
static bool take_repeat(struct watch *watch, const struct packet *packet,
                        const struct askings *askings)
{
    const struct pairing *pairing = watch->pairing;
    struct link *link = &watch->link;
    if (!link_is_with(watch, packet->peer))
        return false;
    bool is_asked_anew = askings->exist && !link_is_sure(watch) &&
                         askings->last_us > later(link->opened_us, link->began_us);
    if (pairing->accept_repeats && link->is_opening) {
        if (!askings->exist)
            pace_limit(watch, &watch->handshake.meter, packet, watch->timing->accept_period_us);
        if (is_asked_anew)
            link->heard_us = askings->likely_us;
        expect_next_acceptance(watch);
        return true;
    }
    if (pairing->accepts_partner_again && askings->exist) {
        link->heard_us = later(link->heard_us, askings->likely_us);
        if (link_is_sure(watch) && !is_attended(watch))
            return true;
        /* This may be a new pairing, after a timeout or a reset. */
        link_loosen(watch);
        memset(watch->echoes, 0, sizeof watch->echoes);
        link->expires_us = judge_now_us(watch) + watch->timing->longest_pairing_us;
        return true;
    }
    bool is_last =
        pairing->accept_repeats &&
        (link->is_loose || packet->early_us < link->opened_us + watch->timing->period_us);
    if (is_asked_anew || !(is_last || pairing->accept_replies > 0 || watch->sending.is_excused))
        return false;
    if (askings->exist && watch->is_unwatched)
        link_loosen(watch); /* it may as well have been reset, and be starting again */
    return true;
}

static void judge_freedom(struct watch *watch, const struct packet *packet)
{
    const struct link *link = &watch->link;
    const struct handshake *handshake = &watch->handshake;
    struct label peer = judge_name(watch, packet->peer);
    uint64_t deaf_us = judge_now_us(watch) - link->earliest_us;
    if (link_is_sure(watch) && watch->pace.beat_us > 0 &&
        deaf_us > watch->timing->period_us * 3 / 2)
        judge_suspect(watch, RULE_EARLY_TIMEOUT, packet->peer,
                      "accepted %s anew, only %s after it last heard from %s", peer.text,
                      judge_span(deaf_us).text, judge_name(watch, &link->peer).text);
    else if (link_is_sure(watch))
        (link_is_unbroken(watch, packet) ? judge_accuse : judge_suspect)(
            watch, RULE_ALREADY_PAIRED, packet->peer, "accepted %s while paired with %s", peer.text,
            judge_name(watch, &link->peer).text);
    else if (judge_due_us(watch, 0) < handshake->barred_us &&
             party_is(&handshake->barred, packet->peer) &&
             watch->pairing->lockout_guard == GUARD_ALWAYS)
        judge_suspect(watch, RULE_LOCKOUT, packet->peer, "accepted %s, its last partner, again",
                      peer.text);
}

static void pair(struct watch *watch, const struct packet *packet, const struct askings *askings)
{
    const struct pairing *pairing = watch->pairing;
    struct link *link = &watch->link;
    /* It may have acted on more already, or this may be a last word of the pairing before. */
    bool is_loose = !askings->exist || askings->was_followed ||
                    judge_now_us(watch) < watch->handshake.flooded_us ||
                    askings->first_us < link->doubted_us ||
                    (link_is_with(watch, packet->peer) &&
                     (packet->message == pairing->status || packet->is_resend ||
                      packet->early_us < link->opened_us + watch->timing->period_us));
    link_begin(watch, packet->peer, true);
    watch->handshake.past_partners |= partner_bit(packet->peer);
    watch->handshake.barred_us = 0;
    watch->handshake.meter = (struct meter){0};
    if (askings->exist) {
        link->earliest_us = askings->first_us;
        link->heard_us = askings->likely_us;
        if (link->expires_us < FOREVER_US)
            link->expires_us -= link->began_us - askings->likely_us;
    }
    link->is_opening = pairing->key || pairing->accept_repeats;
    if (watch->referee->play->counter)
        counter_begin(watch, askings->first_us);
    if (is_loose)
        link_loosen(watch);
    if (!pairing->accept_repeats)
        link_log(watch);
    if (!link->is_opening)
        pace_begin(watch);
    expect_next_acceptance(watch);
}

static void blame_unasked(struct watch *watch, const struct packet *packet)
{
    const struct link *link = &watch->link;
    const char *name = packet->likeness->name;
    struct label peer = judge_name(watch, packet->peer);
    bool was_partner = link->end != END_NONE && party_is(&link->peer, packet->peer);
    if (was_partner && packet->start_us <= link->grace_us)
        return;
    if (was_partner && link->end == END_TIMEOUT && watch->pairing->accept_repeats)
        judge_accuse(watch, RULE_LATE_TIMEOUT, packet->peer,
                     "was still sending %s to %s, %s after it last heard from it", name, peer.text,
                     judge_span(judge_now_us(watch) - link->latest_us).text);
    else
        judge_accuse(watch,
                     link->is_open && !link_is_with(watch, packet->peer) ? RULE_STRANGER
                                                                         : RULE_HANDSHAKE_ORDER,
                     packet->peer, "sent %s to %s, which had no %s waiting for an answer", name,
                     peer.text, watch->pairing->request->name);
}

/* Where one message is both the acceptance and the status, only what went before can tell. */
static bool is_status_an_answer(const struct watch *watch, const struct packet *packet,
                                const struct askings *askings)
{
    const struct link *link = &watch->link;
    if (!askings->exist || !party_is(&link->peer, packet->peer))
        return askings->exist;
    bool is_under_way =
        link_is_sure(watch) && !is_attended(watch) && (!link->is_opening || link->may_be_past);
    bool owes_status =
        link->is_open && link->prompted_us > watch->pace.beat_us &&
        link->prompted_us >= before(packet->early_us, watch->timing->reply_time_us) &&
        askings->likely_us < link->prompted_us;
    return !is_under_way && !owes_status && askings->last_us > link->heard_us;
}

/* Whether an answer of the wrong length still reads as an acceptance. */
static bool seems_to_accept(const struct cue *accept, const struct packet *packet)
{
    return !accept->terms[0].field || (packet->event->length >= packet->likeness->length &&
                                       cue_matches(accept, packet->likeness, packet->event->data));
}

static void settle_requests(struct watch *watch, const struct packet *packet, bool accepts)
{
    const struct pairing *pairing = watch->pairing;
    judge_settle(watch, RULE_NO_ANSWER, accepts && !pairing->busy.message ? NULL : packet->peer);
    judge_settle(watch, RULE_HANDSHAKE_REPEAT, packet->peer);
    if (accepts && pairing->accept_replies > 0)
        judge_settle(watch, RULE_NO_REPLY, packet->peer);
}

static void judge_answer(struct watch *watch, const struct packet *packet, struct answer answer,
                         const struct askings *askings, uint64_t since_us)
{
    const struct pairing *pairing = watch->pairing;
    /* An acceptance in place of a status leaves any request still to be answered. */
    if (!(answer.kind == ANSWER_ACCEPT && pairing->accept_replies > 0 && pairing->busy.message &&
          link_is_with(watch, packet->peer)))
        matching_judge(watch, packet, answer, since_us);
    if (pairing->echoes[0].field && askings->exist && packet->grade >= GRADE_LEGIBLE)
        echo_offers(watch, packet, since_us);
    bool is_unseen = judge_now_us(watch) < watch->handshake.flooded_us ||
                     packet->start_us < watch->presence.amnesty_us;
    if (judge_breaks(watch, RULE_HANDSHAKE_ORDER, askings->exist || is_unseen)) {
        blame_unasked(watch, packet);
    } else if (answer.kind != ANSWER_ACCEPT) {
        judge_denial(watch, packet, answer, askings);
    } else {
        judge_freedom(watch, packet);
        pair(watch, packet, askings);
    }
}

bool answering_said(struct watch *watch, const struct packet *packet)
{
    const struct pairing *pairing = watch->pairing;
    struct answer answer = matching_read(pairing, packet);
    if (answer.kind == ANSWER_NONE)
        return false;
    uint64_t since_us = before(packet->early_us, 2 * answer_time_us(watch));
    struct askings askings = gather(watch, packet, since_us);
    if (packet->likeness == pairing->status && !is_status_an_answer(watch, packet, &askings))
        return false;

    if (!packet->plain)
        answer.kind = seems_to_accept(&pairing->accept, packet) ? ANSWER_ACCEPT : ANSWER_NONE;
    settle_requests(watch, packet, answer.kind == ANSWER_ACCEPT);
    if (answer.kind == ANSWER_ACCEPT && take_repeat(watch, packet, &askings)) {
        struct offer *answered = offer_next(watch, packet->peer, since_us, &(size_t){0});
        if (answered)
            answered->is_open = false;
    } else if (answer.kind != ANSWER_NONE) {
        judge_answer(watch, packet, answer, &askings, since_us);
    }
    return true;
}
