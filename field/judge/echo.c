/* Fields that repeat what the partner last sent. Any of the last few will do, as they may cross. */
#include "field/judge/parts.h"

void echo_told(struct watch *watch, const struct packet *packet)
{
    const struct echo *echoes = watch->pairing->echoes;
    for (size_t i = 0; i < ECHOES_MAX && echoes[i].field; i++) {
        struct echo_record *record = &watch->echoes[i];
        const uint8_t *bytes = echoes[i].is_as_sent ? packet->event->data : packet->plain;
        if (packet->likeness && packet->likeness != echoes[i].of_message)
            continue;
        if (!packet->message || !bytes) {
            record->count = 0;
            continue;
        }
        /* Until it has surely taken one in, it may echo anything. */
        if (record->count == 0 && (packet->grade != GRADE_SOUND || !link_is_sure(watch)))
            continue;
        if (record->count == 0)
            record->first_us = judge_now_us(watch);
        record->values[record->count++ % ECHOES_KEPT] = field_get(echoes[i].of, bytes);
    }
}

static bool is_of_offer(const struct pairing *pairing, const struct echo *echo)
{
    return echo->of_message == pairing->request ||
           (echo->of_message == pairing->accept.message && echo->of_message != pairing->status);
}

static void judge_echo(struct watch *watch, const struct packet *packet, const struct echo *echo,
                       bool is_echo, int64_t last)
{
    const struct field *field = echo->field;
    if (judge_breaks(watch, RULE_ECHO, is_echo))
        judge_accuse(watch, RULE_ECHO, packet->peer, "sent %s with %s %s, where the last %s had %s",
                     packet->message->name, field->name,
                     judge_value(field, field_get(field, packet->plain)).text,
                     echo->of_message->name, judge_value(field, last).text);
}

void echo_offers(struct watch *watch, const struct packet *packet, uint64_t since_us)
{
    const struct handshake *handshake = &watch->handshake;
    const struct echo *echoes = watch->pairing->echoes;
    size_t count = handshake->offer_count, first = before(count, OFFERS_KEPT);
    /* The one that it echoes may have been pushed out. */
    if (first > 0 && handshake->offers[first % OFFERS_KEPT].t_us >= since_us)
        return;
    for (size_t i = 0; i < ECHOES_MAX && echoes[i].field; i++) {
        if (echoes[i].message != packet->message || !is_of_offer(watch->pairing, &echoes[i]))
            continue;
        const struct offer *last = NULL;
        bool is_echo = false;
        for (size_t place = first; place < count; place++) {
            const struct offer *offer = &handshake->offers[place % OFFERS_KEPT];
            if (!party_is(&offer->from, packet->peer))
                continue;
            last = offer;
            is_echo |= offer->grade == GRADE_ILLEGIBLE ||
                       field_equals(echoes[i].field, packet->plain, offer->echoes[i]);
        }
        if (last)
            judge_echo(watch, packet, &echoes[i], is_echo, last->echoes[i]);
    }
}

void echo_said(struct watch *watch, const struct packet *packet)
{
    const struct echo *echoes = watch->pairing->echoes;
    if (!watch->link.is_loose)
        echo_offers(watch, packet, 0);
    for (size_t i = 0; i < ECHOES_MAX && echoes[i].field; i++) {
        const struct echo_record *record = &watch->echoes[i];
        if (echoes[i].message != packet->message || is_of_offer(watch->pairing, &echoes[i]) ||
            record->count == 0 || packet->early_us <= record->first_us ||
            watch->pace.replies >= ECHOES_KEPT)
            continue;
        bool is_echo = false;
        for (size_t k = 0; k < record->count && k < ECHOES_KEPT; k++)
            is_echo |= field_equals(echoes[i].field, packet->plain, record->values[k]);
        judge_echo(watch, packet, &echoes[i], is_echo,
                   record->values[(record->count - 1) % ECHOES_KEPT]);
    }
}
