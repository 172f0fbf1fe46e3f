/* A node's pairing as the referee follows it: its timeout, its endings, and whom it may talk to. */
#include "field/judge/parts.h"

#include <string.h>

enum { LONGEST_RESENDING_US = 1000000 };

static uint64_t deadline_of(const struct watch *watch)
{
    return sooner(watch->link.heard_us + watch->timing->timeout_us, watch->link.expires_us);
}

/* Firmware may count the length of a pairing from any step of the handshake. */
static uint64_t last_deadline_of(const struct watch *watch)
{
    const struct timing *timing = watch->timing;
    return sooner(watch->link.latest_us + timing->timeout_us,
                  watch->link.expires_us + 2 * timing->period_us) +
           timing->tolerance_us;
}

bool link_was_sure_at(const struct watch *watch, uint64_t t_us)
{
    const struct link *link = &watch->link;
    const struct timing *timing = watch->timing;
    t_us += timing->tolerance_us;
    return link->is_certain && t_us < link->earliest_us + timing->timeout_us &&
           t_us + timing->period_us < link->expires_us;
}

bool link_is_sure(const struct watch *watch)
{
    return watch->link.is_open && link_was_sure_at(watch, judge_now_us(watch));
}

bool link_is_unbroken(const struct watch *watch, const struct packet *packet)
{
    const struct pairing *pairing = watch->pairing;
    return watch->member->is_puppet && !pairing->pair_restarts && !pairing->request_repeats &&
           watch->pace.beat_us > 0 && packet->start_us < watch->pace.beat_us + one_turn_us(watch);
}

void link_doubt(struct watch *watch)
{
    watch->link.is_certain = false;
    watch->link.doubted_us = later(judge_now_us(watch), watch->presence.touched_us);
}

void link_loosen(struct watch *watch)
{
    link_doubt(watch);
    watch->link.is_loose = true;
    if (!watch->is_initiator)
        watch->pace.replies = REPLIES_OWED_MAX;
    watch->cipher.indexes = UINT64_MAX;
    counter_loosen(watch);
}

void link_log(struct watch *watch)
{
    struct link *link = &watch->link;
    if (link->is_logged)
        return;
    judge_log(watch->referee, EVENT_PAIRED, party_of_node(watch->node), &link->peer,
              link->was_logged ? "carried_on" : NULL, "uart");
    link->is_logged = link->was_logged = true;
    judge_wake_by(watch, deadline_of(watch));
}

void link_unlog(struct watch *watch, const char *reason)
{
    struct link *link = &watch->link;
    struct party node = party_of_node(watch->node);
    if (link->is_logged)
        judge_log(watch->referee, EVENT_UNPAIRED, node, &link->peer, reason, "uart");
    if (link->peer_is_logged)
        judge_log(watch->referee, EVENT_UNPAIRED, link->peer, &node, reason, "inferred");
    link->is_logged = link->peer_is_logged = false;
}

static void close_link(struct watch *watch, enum link_end end, const char *reason,
                       uint64_t grace_us)
{
    struct link *link = &watch->link;
    link_unlog(watch, reason);
    link->is_open = false;
    link->end = end;
    link->reason = reason;
    link->ended_us = watch->handshake.parted_us = judge_now_us(watch);
    link->grace_us = link->ended_us + grace_us;
    if (!watch->pairing)
        return;
    if (link->was_driven && watch->pairing->locks_out_last_partner) {
        watch->handshake.barred = link->peer;
        watch->handshake.barred_us = FOREVER_US;
    }
}

void link_end(struct watch *watch, const char *reason, uint64_t grace_us)
{
    if (!watch->link.is_open)
        return;
    watch->link.is_certain = false;
    watch->tallies[RULE_AFTER_UNPAIRING].tested++;
    close_link(watch, END_OTHER, reason, grace_us);
}

void link_begin(struct watch *watch, const struct party *peer, bool is_certain)
{
    uint64_t now_us = judge_now_us(watch);
    struct party partner = *peer;
    if (watch->link.is_open)
        close_link(watch, END_OTHER, "restart", 0);
    watch->link = (struct link){
        .peer = partner,
        .is_open = true,
        .is_certain = true,
        .began_us = now_us,
        .earliest_us = now_us,
        .heard_us = now_us,
        .latest_us = now_us,
        .expires_us = watch->is_initiator ? FOREVER_US : now_us + watch->timing->longest_pairing_us,
    };
    if (!is_certain || now_us < watch->presence.touched_us)
        link_doubt(watch);
    watch->presence.amnesty_us = 0;
    watch->cipher = (struct cipher_record){0};
    watch->pace = (struct pace){0};
    memset(watch->echoes, 0, sizeof watch->echoes);
    judge_settle(watch, RULE_HANDSHAKE_REPEAT, NULL);
    judge_settle(watch, RULE_HEARTBEAT, NULL);
    judge_settle(watch, RULE_NO_REPLY, NULL);
    judge_wake_by(watch, last_deadline_of(watch));
}

uint64_t link_ring(struct watch *watch)
{
    struct link *link = &watch->link;
    uint64_t now_us = judge_now_us(watch);
    if (!link->is_open)
        return NEVER_US;
    bool has_expired = now_us >= link->expires_us;
    const char *reason = has_expired ? "expired" : "timeout";
    if (now_us >= deadline_of(watch))
        link_unlog(watch, reason);
    if (now_us < last_deadline_of(watch))
        return link->is_logged ? deadline_of(watch) : last_deadline_of(watch);

    watch->tallies[has_expired ? RULE_LONGEST_PAIRING : RULE_LATE_TIMEOUT].tested++;
    watch->tallies[RULE_EARLY_TIMEOUT].tested += link->is_certain;
    close_link(watch, has_expired ? END_EXPIRY : END_TIMEOUT, reason, 0);
    if (watch->pairing && link->is_certain)
        asking_expect(watch, 0);
    return NEVER_US;
}

static bool could_be_ending(const struct pairing *pairing, const struct message *message)
{
    for (size_t i = 0; i < pairing->ending_count; i++)
        if (pairing->endings[i].cue.message == message)
            return true;
    return false;
}

/* Returns whether the packet surely ended the pairing. */
static bool take_ending(struct watch *watch, const struct packet *packet, uint64_t grace_us)
{
    const struct pairing *pairing = watch->pairing;
    struct link *link = &watch->link;
    if (!could_be_ending(pairing, packet->likeness))
        return false;
    if (packet->grade == GRADE_ILLEGIBLE) {
        if (!packet->is_garbled)
            link_doubt(watch);
        return false;
    }
    const struct ending *ending = pairing_ending(pairing, packet->message, packet->plain);
    bool was_leaving = link->is_leaving;
    link->is_leaving = ending != NULL;
    if (!ending)
        return false;
    if (packet->event->kind == EVENT_RX && !(packet->message->to & watch->role_bit)) {
        link_doubt(watch);
        return false;
    }
    if (ending->is_optional || packet->grade != GRADE_SOUND) {
        link_doubt(watch);
        if (!was_leaving)
            link_unlog(watch, ending->reason);
        return false;
    }
    if (ending->locks_out && link_is_sure(watch)) {
        watch->handshake.barred = link->peer;
        watch->handshake.barred_us = judge_now_us(watch) + watch->timing->lockout_us;
    }
    if (packet->event->kind == EVENT_TX && packet->early_us < link->began_us + one_turn_us(watch))
        link->was_driven = false; /* the first control may have crossed it */
    if (watch->is_initiator)
        asking_part(watch);
    link_end(watch, ending->reason, grace_us);
    return true;
}

/* How a packet from its partner bears on a node's timeout, as a grade of news. */
static enum grade news_in(const struct watch *watch, const struct packet *packet)
{
    const struct pairing *pairing = watch->pairing;
    const struct message *message = packet->message;
    if (!message || !(message->to & watch->role_bit))
        return GRADE_ILLEGIBLE;
    if (!watch->is_initiator && pairing->key && watch->link.is_opening && !watch->link.is_loose)
        return message == pairing->key ? packet->grade : GRADE_ILLEGIBLE;
    if (!pairing_is_news(pairing, message, packet->plain))
        return GRADE_ILLEGIBLE;
    if (packet->is_garbled)
        return pairing->garbled.message ? GRADE_SOUND : GRADE_LEGIBLE;
    if (message->is_enciphered && !packet->plain)
        return GRADE_LEGIBLE;
    return packet->is_broadcast ? sooner(packet->grade, GRADE_USABLE) : packet->grade;
}

/* A responder's handshake moves on with the key or with the first control. */
static void move_on(struct watch *watch, const struct packet *packet, enum grade news, bool is_sure)
{
    struct link *link = &watch->link;
    const struct pairing *pairing = watch->pairing;
    if (watch->is_initiator)
        return;
    if (is_sure && packet->message->is_heartbeat && !packet->is_garbled)
        link->was_driven = true;
    if (!link->is_opening ||
        (pairing->key ? packet->likeness != pairing->key : packet->likeness == pairing->request))
        return;
    link->may_be_past = true;
    judge_settle(watch, RULE_HANDSHAKE_REPEAT, NULL);
    if (news >= GRADE_LEGIBLE && link_is_sure(watch))
        link_log(watch);
    if (news == GRADE_SOUND) {
        link->is_opening = false;
        link->opened_us = judge_now_us(watch);
        pace_begin(watch);
    }
}

static void hear_partner(struct watch *watch, const struct packet *packet)
{
    struct link *link = &watch->link;
    const struct pairing *pairing = watch->pairing;
    uint64_t now_us = judge_now_us(watch);
    enum grade news = news_in(watch, packet);
    if (!(pairing->requests_are_not_news && packet->message == pairing->request &&
          !link->is_opening && !link->is_loose))
        link->latest_us = now_us;
    if (packet->likeness != pairing->request)
        link->prompted_us = now_us;
    if (news >= GRADE_LEGIBLE) {
        link->heard_us = now_us;
        link->awaits_answer = false;
    }
    if (news == GRADE_SOUND) {
        if (!link_is_sure(watch) &&
            now_us + watch->timing->tolerance_us >= link->earliest_us + watch->timing->timeout_us)
            link_doubt(watch);
        uint64_t gap_us = now_us - link->earliest_us;
        watch->tallies[RULE_EARLY_TIMEOUT].tested += gap_us > watch->timing->timeout_us / 2;
        link->deaf_us = later(link->deaf_us, gap_us);
        link->earliest_us = now_us;
    }
    bool is_sure = news == GRADE_SOUND && link_is_sure(watch);
    if (pairing->key)
        cipher_told(watch, packet, is_sure);
    move_on(watch, packet, news, is_sure);
    if (pairing->echoes[0].field)
        echo_told(watch, packet);
    if (watch->referee->play->counter)
        counter_told(watch, packet, is_sure);
    if (!take_ending(watch, packet, one_turn_us(watch)))
        pace_told(watch, packet, is_sure);
}

/* Take up a pairing of which nothing is known but that it exists. */
static void adopt(struct watch *watch, const struct party *peer)
{
    link_begin(watch, peer, false);
    link_loosen(watch);
    watch->counter.empty_us = FOREVER_US;
}

void link_told(struct watch *watch, const struct packet *packet)
{
    struct link *link = &watch->link;
    const struct message *likeness = packet->likeness;
    if (link->is_overdue && !link->is_open && likeness && likeness->is_heartbeat &&
        party_is(&link->peer, packet->peer))
        adopt(watch, packet->peer);

    if (link_is_with(watch, packet->peer)) {
        hear_partner(watch, packet);
    } else if (likeness && (likeness->from & protocol_officials(watch->referee->protocol))) {
        if (!could_be_ending(watch->pairing, likeness))
            return;
        offers_follow(watch, NULL);
        watch->handshake.is_asking = false;
        watch->duty_count = 0;
        take_ending(watch, packet, one_turn_us(watch));
    } else if (likeness && (likeness->to & watch->role_bit)) {
        watch->tallies[RULE_STRANGER].tested += link->is_open;
        if (watch->is_initiator && watch->referee->play->counter && !link_is_sure(watch))
            counter_told(watch, packet, false);
    }
}

static void blame_after_end(struct watch *watch, const struct packet *packet)
{
    struct link *link = &watch->link;
    const char *name = packet->likeness->name;
    struct label peer = judge_name(watch, packet->peer);
    uint64_t now_us = judge_now_us(watch);
    if (link->end == END_TIMEOUT) {
        link->is_overdue = true;
        judge_accuse(watch, RULE_LATE_TIMEOUT, packet->peer,
                     "sent %s to %s, though it had heard nothing to keep the pairing alive for %s, "
                     "since %s",
                     name, peer.text, judge_span(now_us - link->latest_us).text,
                     judge_moment(link->latest_us).text);
    } else if (link->end == END_EXPIRY) {
        judge_accuse(watch, RULE_LONGEST_PAIRING, packet->peer,
                     "sent %s to %s, %s after they paired", name, peer.text,
                     judge_span(now_us - link->began_us).text);
    } else if (link->end == END_REQUEST) {
        judge_accuse(watch, RULE_ALREADY_PAIRED, packet->peer,
                     "sent %s to %s, so it was still paired when it sent %s at %s", name, peer.text,
                     watch->pairing->request->name, judge_moment(link->ended_us).text);
    } else {
        judge_accuse(watch, RULE_AFTER_UNPAIRING, packet->peer,
                     "sent %s to %s, though their pairing had ended at %s (%s)", name, peer.text,
                     judge_moment(link->ended_us).text, link->reason);
    }
}

/* Whether it may be paired with the node that it sent this to. */
static bool justify(struct watch *watch, const struct packet *packet)
{
    struct link *link = &watch->link;
    bool was_partner = link->end != END_NONE && party_is(&link->peer, packet->peer);
    if (link_is_with(watch, packet->peer))
        return true;
    if (watch->is_initiator && !link_is_sure(watch) && asking_justifies(watch, packet))
        return true;
    if (was_partner && packet->start_us <= link->grace_us && link->end != END_REQUEST)
        return false;
    if (packet->start_us < watch->presence.amnesty_us) {
        adopt(watch, packet->peer);
        return true;
    }
    /* A few resends may run on past the end, but not for long. */
    if (was_partner && packet->start_us > link->grace_us + LONGEST_RESENDING_US)
        watch->sending.is_excused = false;
    if (link->is_open)
        judge_accuse(watch, RULE_STRANGER, packet->peer, "sent %s to %s while paired with %s",
                     packet->likeness->name, judge_name(watch, packet->peer).text,
                     judge_name(watch, &link->peer).text);
    else if (was_partner)
        blame_after_end(watch, packet);
    else
        judge_accuse(watch, RULE_HANDSHAKE_ORDER, packet->peer,
                     "sent %s to %s without having paired with it", packet->likeness->name,
                     judge_name(watch, packet->peer).text);
    return false;
}

static void judge_order(struct watch *watch, const struct packet *packet)
{
    struct link *link = &watch->link;
    const struct pairing *pairing = watch->pairing;
    if (watch->is_initiator && packet->likeness == pairing->key)
        link->is_opening = false;
    if (!link->is_opening || link->may_be_past || link->is_loose ||
        !packet->likeness->is_heartbeat ||
        (packet->plain && pairing_ending(pairing, packet->message, packet->plain)))
        return;
    const struct message *missing = pairing->key ? pairing->key : pairing->control;
    judge_accuse(watch, RULE_HANDSHAKE_ORDER, packet->peer, "sent %s to %s before it had %s %s",
                 packet->likeness->name, judge_name(watch, packet->peer).text,
                 watch->is_initiator ? "sent" : "heard", missing->name);
}

/* What it sends to its partner shows that it was paired when it chose to. */
static void take_proof(struct watch *watch, const struct packet *packet)
{
    struct link *link = &watch->link;
    uint64_t now_us = judge_now_us(watch);
    bool is_fresh = packet->early_us > link->doubted_us && !watch->sending.is_excused;
    bool is_leaving =
        packet->plain && pairing_ending(watch->pairing, packet->message, packet->plain);
    if (is_fresh && !link->is_certain && link->was_logged && !is_leaving)
        watch->handshake.barred_us = 0;
    link->is_certain |= is_fresh;
    if (!link->is_logged && now_us < deadline_of(watch) &&
        (link->was_logged ? is_fresh && (!is_leaving || link->is_leaving) : !is_leaving))
        link_log(watch);
    /* Firmware that awaits each answer may time the wait from its own message. */
    if (watch->pairing->may_await_status && !link->awaits_answer)
        link->latest_us = now_us;
    link->awaits_answer = true;
}

void link_said(struct watch *watch, const struct packet *packet)
{
    if (!justify(watch, packet))
        return;
    judge_order(watch, packet);
    take_proof(watch, packet);
    if (watch->pairing->key)
        cipher_said(watch, packet);
    if (packet->grade >= GRADE_LEGIBLE && !packet->is_resend) {
        if (watch->pairing->echoes[0].field)
            echo_said(watch, packet);
        if (watch->referee->play->counter)
            counter_said(watch, packet);
    }
    pace_said(watch, packet);
    take_ending(watch, packet, watch->timing->tolerance_us);
}
