#include "field/referee.h"

#include "field/judge/parts.h"
#include "sim/api.h"
#include "sim/memory.h"

#include <stdlib.h>

static struct watch *watch_new(struct referee *referee, int node, unsigned role_bit)
{
    const struct member *member = &referee->game->members[node];
    const struct pairing *pairing = referee->play->pairing;
    struct watch *watch = memory_new(1, sizeof *watch);
    watch->sent = memory_new(referee->protocol->message_count, sizeof *watch->sent);
    watch->referee = referee;
    watch->timing = &referee->timing;
    watch->member = member;
    watch->node = node;
    watch->role_bit = role_bit;
    watch->is_initiator = pairing && role_bit == 1U << pairing->initiator;
    if (watch->is_initiator || (pairing && role_bit == 1U << pairing->responder))
        watch->pairing = pairing;
    watch->is_unwatched = member->is_puppet || (member->is_firmware && referee->game->is_real_time);
    if (referee->hooks->state_size)
        watch->state = memory_new(1, referee->hooks->state_size);
    timer_init(&watch->timer, referee->queue, duties_ring, watch);
    return watch;
}

struct referee *referee_create(const struct game *game, struct queue *queue,
                               const struct event_sink *out)
{
    static const struct play no_play;
    static const struct referee_hooks no_hooks;
    struct referee *referee = memory_new(1, sizeof *referee);
    referee->game = game;
    referee->protocol = game->protocol;
    referee->play = game->protocol->play ? game->protocol->play : &no_play;
    referee->hooks = referee->play->referee_hooks ? referee->play->referee_hooks : &no_hooks;
    referee->queue = queue;
    referee->out = out;
    referee->timing = game_timing(game);
    for (int kind = 0; kind < RULE_KINDS; kind++)
        referee->rule_of[kind] = -1;
    for (size_t i = 0; i < game->protocol->rule_count; i++)
        referee->rule_of[game->protocol->rules[i].kind] = (int)i;

    referee->watches = memory_new((size_t)game->member_count, sizeof(struct watch *));
    for (int node = 0; node < game->member_count; node++) {
        unsigned role_bit = protocol_role_bit(game->protocol, game->members[node].role);
        if (role_bit || game->members[node].has_real_radio)
            referee->watches[node] = watch_new(referee, node, role_bit);
    }
    return referee;
}

void referee_destroy(struct referee *referee)
{
    for (int node = 0; referee && node < referee->game->member_count; node++) {
        struct watch *watch = referee->watches[node];
        if (!watch)
            continue;
        if (referee->hooks->destroy)
            referee->hooks->destroy(watch);
        free(watch->sent);
        free(watch->state);
        free(watch);
    }
    if (referee)
        free((void *)referee->watches);
    free(referee);
}

void referee_begin(struct referee *referee)
{
    if (referee->has_begun)
        return;
    referee->has_begun = true;
    for (int node = 0; node < referee->game->member_count; node++) {
        struct watch *watch = referee->watches[node];
        if (!watch)
            continue;
        presence_begin(watch);
        if (referee->has_restored)
            presence_resume(watch);
    }
}

static void read_packet(struct referee *referee, struct watch *watch, const struct event *event,
                        struct packet *packet)
{
    const struct protocol *protocol = referee->protocol;
    const struct member *member = &referee->game->members[event->node.node];
    bool is_tx = event->kind == EVENT_TX;
    packet->event = event;
    packet->peer = &event->peer;
    struct memo *memo = watch ? &watch->memos[is_tx] : &referee->memo;
    if (!watch)
        memo->message = NULL; /* the last may have been another node's */
    memo_read(memo, protocol, member, is_tx, event->peer.address, event->data, event->length);
    packet->message = memo->message;
    if (watch && referee->hooks->read)
        referee->hooks->read(watch, packet);
    const struct message *message = packet->message;
    packet->likeness = message ? message : protocol_resemble(protocol, event->data, event->length);
    packet->plain = message && !message->is_enciphered ? event->data : NULL;
    packet->is_broadcast =
        is_tx ? event->peer.kind == PARTY_BROADCAST : (event->options & RX_OPTION_BROADCAST) != 0;
    packet->is_garbled = packet->is_resend = false;
    packet->grade = GRADE_ILLEGIBLE;
    if (!watch)
        return;

    if (is_tx)
        sending_read(watch, packet);
    if (message && message->is_enciphered && watch->pairing && is_tx == watch->is_initiator)
        (is_tx ? cipher_read_said : cipher_read_told)(watch, packet);
    if (packet->plain == event->data && message == memo->message)
        packet->grade = memo->grade;
    else if (packet->plain)
        packet->grade =
            message_grade(message, packet->plain, is_tx ? member->address : event->peer.address,
                          is_tx ? event->peer.address : member->address);
}

/* Whether only its partner may be sent this. */
static bool is_for_partner(const struct watch *watch, const struct packet *packet)
{
    const struct pairing *pairing = watch->pairing;
    int partner = watch->is_initiator ? pairing->responder : pairing->initiator;
    return packet->likeness->to == 1U << partner && !packet->is_broadcast;
}

static void judge_said(struct watch *watch, const struct packet *packet)
{
    const struct referee_hooks *hooks = watch->referee->hooks;
    bool is_excused = watch->sending.is_excused;
    watch->sending.is_excused = false;
    form_said(watch, packet);
    watch->sending.is_excused = is_excused;
    duties_said(watch, packet);
    bool is_taken = hooks->said && hooks->said(watch, packet);
    if (!is_taken && watch->pairing && packet->likeness &&
        (packet->likeness->from & watch->role_bit) &&
        !(watch->is_initiator ? asking_said : answering_said)(watch, packet) &&
        is_for_partner(watch, packet))
        link_said(watch, packet);
    watch->sending.is_excused = false;
}

static void judge_told(struct watch *watch, const struct packet *packet)
{
    const struct referee_hooks *hooks = watch->referee->hooks;
    /* What it sends next may be the answer to this, rather than a resend. */
    watch->sending.resends -= watch->sending.resends > 0;
    if (!(hooks->told && hooks->told(watch, packet))) {
        duties_told(watch, packet);
        if (watch->pairing) {
            link_told(watch, packet);
            (watch->is_initiator ? asking_told : answering_told)(watch, packet);
        }
    }
    if (watch->member->has_real_radio && packet->peer->kind == PARTY_STRANGER)
        overhear(watch, packet);
}

static void take_traffic(struct referee *referee, struct watch *watch, const struct event *event)
{
    struct packet packet;
    read_packet(referee, watch, event, &packet);
    if (event_is_wanted(referee->out, event->kind)) {
        struct event named = *event;
        named.message = packet.message;
        named.plain = packet.plain;
        event_emit(referee->out, &named);
    }
    if (watch && event->kind == EVENT_RX)
        judge_told(watch, &packet);
    else if (watch)
        judge_said(watch, &packet);
}

void judge_take_traffic(struct watch *watch, const struct event *event)
{
    take_traffic(watch->referee, watch, event);
}

void referee_take(struct referee *referee, const struct event *event)
{
    if (!referee->has_begun)
        referee_begin(referee);
    bool has_node = event->node.kind == PARTY_NODE;
    struct watch *watch = has_node ? referee->watches[event->node.node] : NULL;
    if (has_node && (event->kind == EVENT_TX || event->kind == EVENT_RX)) {
        if (watch && referee->hooks->frame)
            referee->hooks->frame(watch, event);
        else
            take_traffic(referee, watch, event);
        return;
    }
    event_emit(referee->out, event);
    if (!watch)
        return;
    if (event->kind == EVENT_TX_STATUS) {
        sending_hear_status(watch, event->status);
    } else if (event->kind == EVENT_BAD_FRAME) {
        form_bad_frame(watch, event);
    } else if (event->kind == EVENT_STATE || event->kind == EVENT_PORT ||
               event->kind == EVENT_ACTION) {
        presence_note(watch, event);
        if (referee->hooks->note)
            referee->hooks->note(watch, event);
    }
}

static void restore_pairing(struct referee *referee, const struct event *event)
{
    bool is_paired = event->kind == EVENT_PAIRED;
    bool is_own = event->node.kind == PARTY_NODE;
    const struct party *own = is_own ? &event->node : &event->peer;
    struct watch *watch = own->kind == PARTY_NODE ? referee->watches[own->node] : NULL;
    if (watch && is_own) {
        watch->link.is_restored = is_paired;
        watch->link.peer = game_addressed(referee->game, event->peer);
    } else if (watch && party_is(&watch->link.peer, &event->node)) {
        watch->link.peer_is_logged = is_paired;
    }
}

void referee_restore(struct referee *referee, const struct event *event)
{
    referee->has_restored = true;
    referee->has_begun = false;
    if (event->kind == EVENT_PAIRED || event->kind == EVENT_UNPAIRED)
        restore_pairing(referee, event);
    for (int node = 0; referee->hooks->restore && node < referee->game->member_count; node++)
        if (referee->watches[node])
            referee->hooks->restore(referee->watches[node], event);
}

struct rule_tally referee_tally(const struct referee *referee, int node, size_t rule)
{
    const struct watch *watch = referee->watches[node];
    const struct rule *entry = protocol_rule(referee->protocol, rule);
    if (!watch || !entry || !(entry->roles & watch->role_bit) ||
        referee->game->severities[rule] == SEVERITY_OFF)
        return (struct rule_tally){0};
    struct rule_tally tally = watch->tallies[entry->kind];
    tally.tested += form_count_tests(watch, entry->kind);
    tally.tested = tally.tested > tally.broken ? tally.tested : tally.broken;
    return tally;
}
