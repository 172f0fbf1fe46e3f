/* What a real radio shows of strangers, whose UARTs nobody sees: only what they sent to it. */
#include "field/judge/parts.h"

/* Whether this request is the first of a run, for one that is repeated. */
static bool is_first_request(struct referee *referee, const struct party *from)
{
    uint64_t now_us = referee->queue->now_us;
    uint64_t gap_us = referee->play->pairing->request_repeats ? SECONDS_US(2) : MS_US(20);
    for (size_t i = 0; i < referee->overheard_count && i < OVERHEARD_MAX; i++) {
        struct overheard *last = &referee->overheard[i];
        if (party_is(&last->from, from)) {
            bool is_first = now_us > last->t_us + gap_us;
            last->t_us = now_us;
            return is_first;
        }
    }
    referee->overheard[referee->overheard_count++ % OVERHEARD_MAX] =
        (struct overheard){*from, now_us};
    return true;
}

void overhear(struct watch *watch, const struct packet *packet)
{
    static const struct party everyone = {.kind = PARTY_BROADCAST};
    struct referee *referee = watch->referee;
    const struct pairing *pairing = referee->play->pairing;
    struct party node = party_of_node(watch->node);
    if (!pairing)
        return;
    if (packet->message == pairing->request && is_first_request(referee, packet->peer))
        asking_log(watch, *packet->peer, packet->is_broadcast ? &everyone : &node, packet,
                   "overheard");
    if (!watch->pairing)
        return;

    struct answer answer = matching_read(pairing, packet);
    if (watch->is_initiator && packet->plain && answer.reason)
        judge_log(referee, EVENT_PAIR_DENIED, *packet->peer, &node, answer.reason, "overheard");
    /* Anyone else may be playing some other game on this channel. */
    if (!link_is_with(watch, packet->peer))
        return;
    form_overheard(watch, packet);
    bool is_proof = packet->message && (packet->message->is_heartbeat ||
                                        (answer.kind == ANSWER_ACCEPT && !pairing->accept_repeats));
    if (is_proof && watch->link.is_logged && !watch->link.peer_is_logged) {
        watch->link.peer_is_logged = true;
        judge_log(referee, EVENT_PAIRED, *packet->peer, &node, NULL, "overheard");
    }
}
