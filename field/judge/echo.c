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

void echo_said(struct watch *watch, const struct packet *packet)
{
    const struct echo *echoes = watch->pairing->echoes;
    for (size_t i = 0; i < ECHOES_MAX && echoes[i].field; i++) {
        const struct echo_record *record = &watch->echoes[i];
        const struct field *field = echoes[i].field;
        if (echoes[i].message != packet->message || record->count == 0 ||
            packet->early_us <= record->first_us || watch->pace.replies >= ECHOES_KEPT)
            continue;
        bool is_echo = false;
        for (size_t k = 0; k < record->count && k < ECHOES_KEPT; k++)
            is_echo |= field_equals(field, packet->plain, record->values[k]);
        if (judge_breaks(watch, RULE_ECHO, is_echo))
            judge_accuse(
                watch, RULE_ECHO, packet->peer, "sent %s with %s %s, where the last %s had %s",
                packet->message->name, field->name,
                judge_value(field, field_get(field, packet->plain)).text,
                echoes[i].of_message->name,
                judge_value(field, record->values[(record->count - 1) % ECHOES_KEPT]).text);
    }
}
