/* The last few requests or acceptances that a node heard, any of which may explain what it sends.
 */
#include "field/judge/parts.h"

enum { FLOOD_US = 1000000 };

struct offer *offer_add(struct watch *watch, const struct packet *packet)
{
    struct handshake *handshake = &watch->handshake;
    struct offer *offer = &handshake->offers[handshake->offer_count++ % OFFERS_KEPT];
    uint64_t now_us = judge_now_us(watch);
    if (handshake->offer_count > OFFERS_KEPT && now_us < offer->t_us + 2 * FLOOD_US)
        handshake->flooded_us = now_us + (now_us < offer->t_us + FLOOD_US ? 2 * FLOOD_US : 0);
    handshake->offered_us = now_us;
    *offer = (struct offer){
        .from = *packet->peer, .t_us = now_us, .grade = packet->grade, .is_open = true};
    const struct echo *echoes = watch->pairing->echoes;
    for (size_t i = 0; i < ECHOES_MAX && echoes[i].field && packet->plain; i++)
        if (echoes[i].of_message == packet->message)
            offer->echoes[i] = field_get(echoes[i].of, packet->plain);
    return offer;
}

struct offer *offer_next(struct watch *watch, const struct party *from, uint64_t since_us,
                         size_t *place)
{
    struct handshake *handshake = &watch->handshake;
    if (handshake->offered_us < since_us)
        return NULL;
    if (*place + OFFERS_KEPT < handshake->offer_count)
        *place = handshake->offer_count - OFFERS_KEPT;
    while (*place < handshake->offer_count) {
        struct offer *offer = &handshake->offers[(*place)++ % OFFERS_KEPT];
        if (offer->is_open && offer->t_us >= since_us && (!from || party_is(&offer->from, from)))
            return offer;
    }
    return NULL;
}

void offers_follow(struct watch *watch, const struct party *from)
{
    uint64_t since_us = before(judge_now_us(watch), 2 * FLOOD_US);
    size_t place = 0;
    for (struct offer *offer; (offer = offer_next(watch, from, since_us, &place));)
        offer->was_followed = true;
}
