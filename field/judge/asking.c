/* The initiator's half of the handshake: when it may ask, and which acceptance it may act on. */
#include "field/judge/parts.h"

/* So many requests, each this soon after the last, are no longer one for each press. */
enum { STREAK = 10, STREAK_GAP_US = 300000, FASTEST_FINGER_US = 100000 };

/* How far back an acceptance may lie and still be acted on. */
static uint64_t offers_since_us(const struct watch *watch)
{
    uint64_t span_us = sooner(watch->timing->timeout_us, SECONDS_US(10));
    return before(judge_now_us(watch), span_us + one_turn_us(watch));
}

static bool may_come_from(const struct watch *watch, const struct party *party)
{
    const struct handshake *handshake = &watch->handshake;
    return watch->pairing->request->is_broadcast || !handshake->has_target ||
           judge_now_us(watch) < watch->presence.touched_us || party_is(&handshake->target, party);
}

/* Pair with `peer` by the acceptances that it has had from there. False if there are none. */
static bool take_offers(struct watch *watch, const struct party *peer)
{
    struct handshake *handshake = &watch->handshake;
    struct offer first = {0};
    uint64_t last_us = 0;
    size_t place = 0;
    for (struct offer *offer; (offer = offer_next(watch, peer, offers_since_us(watch), &place));) {
        if (!offer->is_invited)
            continue;
        first = first.is_open ? first : *offer;
        last_us = offer->t_us;
        offer->is_open = false;
    }
    if (!first.is_open)
        return false;

    link_begin(watch, peer, !first.was_followed);
    struct link *link = &watch->link;
    link->began_us = link->heard_us = last_us;
    link->earliest_us = first.t_us;
    link->is_opening = watch->pairing->key != NULL;
    watch->counter.is_refilling = false;
    handshake->is_asking = false;
    handshake->may_ask_us = sooner(handshake->may_ask_us, judge_due_us(watch, 0));
    watch->tallies[RULE_HANDSHAKE_ORDER].tested++;
    watch->tallies[RULE_ALREADY_PAIRED].tested++;
    link_log(watch);
    pace_begin(watch);
    return true;
}

bool asking_justifies(struct watch *watch, const struct packet *packet)
{
    return take_offers(watch, packet->peer);
}

static bool has_other_offer(struct watch *watch, const struct party *peer)
{
    size_t place = 0;
    for (struct offer *offer; (offer = offer_next(watch, NULL, offers_since_us(watch), &place));)
        if (offer->is_invited && !party_is(&offer->from, peer))
            return true;
    return false;
}

void asking_told(struct watch *watch, const struct packet *packet)
{
    const struct pairing *pairing = watch->pairing;
    struct handshake *handshake = &watch->handshake;
    uint64_t now_us = judge_now_us(watch);
    struct answer answer = matching_read(pairing, packet);
    /* Where the status is also the acceptance, one from its partner is news and no more. */
    if (answer.kind == ANSWER_NONE ||
        (packet->likeness == pairing->status && link_is_sure(watch))) {
        if (!link_is_with(watch, packet->peer))
            offers_follow(watch, packet->peer);
        return;
    }
    if (packet->plain && answer.kind != ANSWER_ACCEPT) {
        handshake->is_asking = false; /* firmware may stop at a denial, or wait on */
        return;
    }

    /* After an acceptance, it may read the same packet as the end of that pairing. */
    if (packet->plain && pairing_ending(pairing, packet->message, packet->plain))
        offers_follow(watch, packet->peer);
    struct offer *offer = offer_add(watch, packet);
    offer->is_invited =
        may_come_from(watch, packet->peer) &&
        (pairing->asks_by_itself ? !link_is_sure(watch) : now_us <= handshake->may_ask_us);
    watch->tallies[RULE_STRANGER].tested += !offer->is_invited;
    if (!offer->is_invited)
        return;
    judge_settle(watch, RULE_HANDSHAKE_REPEAT, NULL);
    if (handshake->is_asking && now_us < handshake->surely_asks_us &&
        now_us >= watch->presence.touched_us && packet->grade == GRADE_SOUND &&
        !packet->is_broadcast && !has_other_offer(watch, packet->peer))
        take_offers(watch, packet->peer);
}

/* Once a pairing has had its ending, the request that began it invites nothing more. */
void asking_part(struct watch *watch)
{
    size_t place = 0;
    for (struct offer *offer; (offer = offer_next(watch, &watch->link.peer, 0, &place));)
        offer->is_open = false;
    if (watch->handshake.asked_us <= watch->link.began_us)
        watch->handshake.may_ask_us = 0;
}

void asking_expect(struct watch *watch, uint64_t within_us)
{
    size_t place = 0;
    if (watch->is_initiator && watch->pairing->asks_by_itself &&
        !offer_next(watch, NULL, before(judge_now_us(watch), one_turn_us(watch)), &place))
        pace_repeat(watch, watch->pairing->request, &watch->handshake.target, within_us);
}

void asking_log(struct watch *watch, struct party node, const struct party *peer,
                const struct packet *packet, const char *evidence)
{
    const struct match *matches = watch->referee->play->pairing->matches;
    struct detail details[MATCHES_MAX];
    char scratch[MATCHES_MAX][16];
    size_t count = 0;
    if (!event_is_wanted(watch->referee->out, EVENT_PAIR_REQUEST))
        return;
    for (size_t i = 0; i < MATCHES_MAX && matches[i].field; i++) {
        details[count].key = matches[i].field->name;
        count += field_value(matches[i].field, packet->plain, packet->event->length,
                             &details[count].value, scratch[i]);
    }
    event_emit(watch->referee->out, &(struct event){.kind = EVENT_PAIR_REQUEST,
                                                    .t_us = judge_now_us(watch),
                                                    .node = node,
                                                    .peer = *peer,
                                                    .evidence = evidence,
                                                    .details = details,
                                                    .detail_count = count});
}

static void blame_leaving(struct watch *watch, const struct packet *packet)
{
    const struct link *link = &watch->link;
    const char *request = packet->likeness->name;
    struct label peer = judge_name(watch, &link->peer);
    uint64_t deaf_us = judge_now_us(watch) - link->earliest_us;
    if (deaf_us > watch->timing->period_us * 3 / 2 && watch->pace.beat_us > 0)
        judge_suspect(watch, RULE_EARLY_TIMEOUT, &link->peer,
                      "sent %s again, only %s after it last heard from %s", request,
                      judge_span(deaf_us).text, peer.text);
    else if (!watch->is_unwatched || link_is_unbroken(watch, packet))
        judge_accuse(watch, RULE_ALREADY_PAIRED, &link->peer, "sent %s while paired with %s",
                     request, peer.text);
}

/* Returns false if the request only crossed the acceptance. */
static bool leave_for_request(struct watch *watch, const struct packet *packet)
{
    struct link *link = &watch->link;
    uint64_t crossing_us = watch->pairing->request_repeats ? watch->timing->period_us : 0;
    if (!link->is_open)
        return true;
    if (packet->early_us <= link->began_us + crossing_us || watch->sending.is_excused) {
        if (watch->is_unwatched || watch->sending.is_excused)
            link_doubt(watch);
        return false;
    }
    bool is_sure = link_is_sure(watch);
    if (is_sure)
        blame_leaving(watch, packet);
    bool is_timely = judge_now_us(watch) + watch->timing->tolerance_us >=
                     link->earliest_us + watch->timing->timeout_us;
    watch->tallies[RULE_LATE_TIMEOUT].tested += is_timely;
    watch->tallies[RULE_EARLY_TIMEOUT].tested += is_timely;
    link_end(watch, is_timely ? "timeout" : "restart", 0);
    link->end = is_timely ? END_TIMEOUT : END_REQUEST;
    return true;
}

static void judge_target(struct watch *watch, const struct packet *packet)
{
    struct handshake *handshake = &watch->handshake;
    const struct link *link = &watch->link;
    bool follows_timeout = !link->is_open && link->end == END_TIMEOUT &&
                           link->began_us > handshake->asked_us &&
                           packet->start_us < link->ended_us + one_turn_us(watch);
    watch->tallies[RULE_LATCHED_TARGET].tested += follows_timeout;
    if (handshake->has_target && !party_is(&handshake->target, packet->peer) &&
        watch->presence.touched_us <= handshake->asked_us &&
        (follows_timeout || !watch->is_unwatched))
        judge_suspect(watch, RULE_LATCHED_TARGET, packet->peer,
                      "sent %s to %s, having asked %s before, with no press of its button between",
                      packet->likeness->name, judge_name(watch, packet->peer).text,
                      judge_name(watch, &handshake->target).text);
}

static void judge_presses(struct watch *watch, const struct packet *packet)
{
    struct handshake *handshake = &watch->handshake;
    uint64_t gap_us = judge_now_us(watch) - handshake->asked_us;
    bool was_pressed = handshake->presses > 0;
    handshake->presses -= was_pressed;
    handshake->streak = gap_us < STREAK_GAP_US && !was_pressed ? handshake->streak + 1 : 1;
    if (!judge_breaks(watch, RULE_REPEATED_REQUEST,
                      watch->is_unwatched ? handshake->streak < STREAK : was_pressed))
        return;
    const char *request = packet->likeness->name;
    if (!watch->is_unwatched)
        judge_accuse(watch, RULE_REPEATED_REQUEST, packet->peer,
                     "sent %s with no press of its button since the last", request);
    else
        (watch->member->is_firmware && gap_us > FASTEST_FINGER_US ? judge_suspect : judge_accuse)(
            watch, RULE_REPEATED_REQUEST, packet->peer, "had sent %s %d times in a row, %s apart",
            request, handshake->streak, judge_span(gap_us).text);
}

/* An acceptance that crossed the request counts as its answer; an older one is stale. */
static bool review_offers(struct watch *watch, const struct packet *packet)
{
    bool has_offer = false;
    size_t place = 0;
    for (struct offer *offer; (offer = offer_next(watch, NULL, 0, &place));) {
        offer->is_open = offer->t_us + watch->timing->period_us >= packet->early_us;
        offer->is_invited |= offer->t_us >= packet->early_us && may_come_from(watch, &offer->from);
        has_offer |= offer->is_open && offer->is_invited;
    }
    return has_offer;
}

static void start_waiting(struct watch *watch, const struct packet *packet, bool is_new)
{
    struct handshake *handshake = &watch->handshake;
    const struct timing *timing = watch->timing;
    uint64_t now_us = judge_now_us(watch);
    if (is_new)
        handshake->surely_asks_us = packet->early_us + timing->request_timeout_us;
    handshake->is_asking = packet->message != NULL;
    bool has_offer = review_offers(watch, packet);
    if (watch->pairing->request_repeats && !has_offer &&
        now_us + 2 * one_turn_us(watch) < handshake->surely_asks_us)
        pace_repeat(watch, packet->likeness, packet->peer, 0);
}

bool asking_said(struct watch *watch, const struct packet *packet)
{
    const struct pairing *pairing = watch->pairing;
    struct handshake *handshake = &watch->handshake;
    uint64_t now_us = judge_now_us(watch);
    if (packet->likeness != pairing->request)
        return false;

    judge_settle(watch, RULE_HANDSHAKE_REPEAT, NULL);
    bool is_free = leave_for_request(watch, packet);
    bool is_repeat = pairing->request_repeats && handshake->has_target &&
                     party_is(&handshake->target, packet->peer) &&
                     (!is_free || (handshake->asked_us >= watch->link.began_us &&
                                   now_us < handshake->asked_us + 2 * one_turn_us(watch)));
    if (!is_repeat && !packet->is_resend)
        asking_log(watch, party_of_node(watch->node), packet->peer, packet, "uart");
    judge_target(watch, packet);
    if (!watch->sending.is_excused)
        judge_presses(watch, packet);
    if (watch->referee->rule_of[RULE_REPEATED_REQUEST] < 0)
        pace_limit(watch, &handshake->meter, packet, watch->timing->shortest_period_us);

    bool is_new = pairing->request_repeats ? !is_repeat : now_us > handshake->may_ask_us;
    handshake->target = *packet->peer;
    handshake->has_target = true;
    handshake->asked_us = now_us;
    handshake->may_ask_us = judge_due_us(watch, watch->timing->request_timeout_us);
    if (is_free)
        start_waiting(watch, packet, is_new);
    return true;
}
