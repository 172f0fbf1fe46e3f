/* The rolling cipher, followed for each side apart, with the key that that side saw. */
#include "field/judge/parts.h"

#include <string.h>

enum { INDEX_0 = 1, RESETS_OWED_MAX = 32 };

static uint64_t all_indexes(const struct cipher *cipher)
{
    return cipher->length >= 64 ? UINT64_MAX : (UINT64_C(1) << cipher->length) - 1;
}

static uint64_t advance(const struct cipher *cipher, uint64_t indexes, size_t length)
{
    size_t step = length % cipher->length;
    if (step == 0)
        return indexes;
    return (indexes << step | indexes >> (cipher->length - step)) & all_indexes(cipher);
}

static bool is_single(uint64_t indexes)
{
    return indexes && !(indexes & (indexes - 1));
}

/* Those of the indexes at which the packet deciphers. If there is just one, it gives the plain
 * text. */
static uint64_t decipher(const struct cipher *cipher, uint64_t indexes, struct packet *packet)
{
    uint64_t fitting = 0;
    for (uint64_t rest = indexes & all_indexes(cipher); rest; rest &= rest - 1) {
        size_t index = (size_t)__builtin_ctzll(rest);
        cipher_apply(cipher, index, packet->event->data, packet->deciphered, packet->event->length);
        if (message_is_legible(packet->message, packet->deciphered))
            fitting |= UINT64_C(1) << index;
    }
    if (!is_single(fitting))
        return fitting;
    if (fitting != indexes)
        cipher_apply(cipher, (size_t)__builtin_ctzll(fitting), packet->event->data,
                     packet->deciphered, packet->event->length);
    packet->plain = packet->deciphered;
    return fitting;
}

static bool has_key_for(const struct watch *watch, const struct packet *packet)
{
    return watch->cipher.cipher.length > 0 && party_is(&watch->link.peer, packet->peer);
}

void cipher_read_said(struct watch *watch, struct packet *packet)
{
    struct cipher_record *record = &watch->cipher;
    const struct event *event = packet->event;
    if (!has_key_for(watch, packet))
        return;
    bool is_binding = record->must_reset && record->reset_us < packet->early_us;
    uint64_t indexes = (is_binding ? 0 : record->indexes) | (record->may_reset ? INDEX_0 : 0);
    bool is_repeat = record->used && memcmp(record->last, event->data, event->length) == 0;
    uint64_t fitting = decipher(&record->cipher, indexes, packet);
    if (!fitting && is_repeat) {
        decipher(&record->cipher, record->used, packet);
        return;
    }
    if (fitting && is_repeat && watch->sending.is_excused) {
        /* It fits as the next message too, so there is no telling which it is. */
        record->indexes = indexes | advance(&record->cipher, fitting, event->length);
        record->must_reset = false;
        return;
    }
    if (!fitting) {
        packet->is_garbled = true;
        fitting = decipher(&record->cipher, UINT64_MAX, packet);
        packet->plain = NULL;
    }
    if (record->reset_us < packet->early_us)
        record->may_reset = false;
    if (!record->may_reset || (fitting & INDEX_0))
        record->must_reset = false;
    record->used = fitting;
    record->indexes = fitting ? advance(&record->cipher, fitting, event->length) : UINT64_MAX;
    memcpy(record->last, event->data, event->length);
}

void cipher_read_told(struct watch *watch, struct packet *packet)
{
    struct cipher_record *record = &watch->cipher;
    if (!has_key_for(watch, packet) || !watch->link.is_open)
        return;
    uint64_t indexes = record->indexes & all_indexes(&record->cipher);
    record->used = decipher(&record->cipher, indexes, packet);
    record->indexes = advance(&record->cipher, record->used, packet->event->length);
    packet->is_garbled = !record->used;
    if (record->used != indexes) {
        record->indexes |= INDEX_0;
        record->resets += record->resets < RESETS_OWED_MAX;
    }
    if (!is_single(indexes))
        packet->plain = NULL;
}

static void take_key(struct watch *watch, const struct packet *packet)
{
    struct cipher_record *record = &watch->cipher;
    struct cipher cipher = {0};
    cipher_init(&cipher, watch->pairing, packet->plain);
    bool is_same = cipher.length == record->cipher.length &&
                   memcmp(cipher.key, record->cipher.key, cipher.length) == 0;
    if (watch->is_initiator || (watch->link.is_opening && !watch->link.may_be_past)) {
        uint64_t indexes = is_same ? record->indexes : 0;
        *record = (struct cipher_record){.cipher = cipher, .indexes = indexes | INDEX_0};
        if (watch->link.is_loose && !watch->is_initiator)
            record->cipher.length = 0;
    } else if (!is_same) {
        record->cipher.length = 0; /* it may have taken the new key, or kept the old */
    }
}

/* The two sides were at different places in the key, and the receiver could not tell. */
static void look_for_collision(struct watch *watch, const struct packet *packet)
{
    const struct watch *sender =
        packet->peer->kind == PARTY_NODE ? watch->referee->watches[packet->peer->node] : NULL;
    if (!sender || !is_single(sender->cipher.used) ||
        memcmp(sender->cipher.last, packet->event->data, packet->event->length) != 0)
        return;
    uint8_t meant[PACKET_MAX];
    size_t length = packet->event->length;
    cipher_apply(&sender->cipher.cipher, (size_t)__builtin_ctzll(sender->cipher.used),
                 packet->event->data, meant, length);
    if (judge_breaks(watch, RULE_CIPHER_COLLISION, memcmp(meant, packet->plain, length) == 0))
        judge_accuse(watch, RULE_CIPHER_COLLISION, packet->peer,
                     "read %s as %s where %s had sent %s, and had no way to notice",
                     packet->message->name, judge_bytes(packet->plain, length).text,
                     judge_name(watch, packet->peer).text, judge_bytes(meant, length).text);
}

static void miss_reset(struct watch *watch, const struct duty *duty)
{
    if (!link_is_with(watch, &duty->peer))
        return;
    if (link_is_sure(watch))
        judge_suspect(watch, RULE_CIPHER_RESET, &duty->peer,
                      "had sent no %s for the %s of %s, which did not decipher",
                      duty->answer->message->name, duty->cause->name,
                      judge_moment(duty->since_us).text);
    watch->cipher.indexes = UINT64_MAX;
}

static void tell_initiator(struct watch *watch, const struct packet *packet, bool is_sure)
{
    const struct cue *garbled = &watch->pairing->garbled;
    struct cipher_record *record = &watch->cipher;
    if (!garbled->message || packet->likeness != garbled->message ||
        (packet->plain && !cue_matches(garbled, packet->message, packet->plain)))
        return;
    record->may_reset = true;
    record->must_reset = is_sure && !watch->link.is_opening;
    record->reset_us = judge_now_us(watch);
}

void cipher_told(struct watch *watch, const struct packet *packet, bool is_sure)
{
    const struct pairing *pairing = watch->pairing;
    struct cipher_record *record = &watch->cipher;
    uint64_t now_us = judge_now_us(watch);
    if (watch->is_initiator) {
        tell_initiator(watch, packet, is_sure);
        return;
    }
    bool is_key = packet->message == pairing->key && packet->grade >= GRADE_LEGIBLE;
    bool is_first_key = is_key && watch->link.is_opening && !watch->link.may_be_past;
    if (is_key)
        take_key(watch, packet);
    if (now_us > record->told_us + watch->timing->reply_time_us + one_turn_us(watch))
        record->unanswered = 0;
    record->told_us = now_us;

    bool is_control = packet->message && packet->message->is_enciphered;
    if (is_first_key || (is_control && record->cipher.length > 0)) {
        record->unanswered++;
    } else {
        /* Firmware may ignore this, or run it through the cipher as if it were a control. */
        record->junk_us = now_us;
        record->indexes = UINT64_MAX;
        record->resets += record->resets < RESETS_OWED_MAX;
    }
    if (is_control && packet->plain)
        look_for_collision(watch, packet);
    if (packet->is_garbled && is_sure && pairing->garbled.message)
        judge_owe(watch, &(struct duty){.rule = RULE_CIPHER_RESET,
                                        .peer = *packet->peer,
                                        .due_us = judge_due_us(watch, watch->timing->reply_time_us),
                                        .cause = packet->message,
                                        .answer = &pairing->garbled,
                                        .missed = miss_reset});
}

static void judge_responder(struct watch *watch, const struct packet *packet)
{
    struct cipher_record *record = &watch->cipher;
    bool is_reset =
        packet->plain && cue_matches(&watch->pairing->garbled, packet->message, packet->plain);
    if (is_reset && record->resets == 0 && record->cipher.length > 0 && !watch->link.is_loose) {
        judge_accuse(watch, RULE_CIPHER_RESET, packet->peer,
                     "sent %s, though all that it had heard from %s deciphers",
                     packet->message->name, judge_name(watch, packet->peer).text);
        if (!watch->sending.is_excused)
            record->indexes = UINT64_MAX;
    }
    if (watch->sending.is_excused)
        return;
    record->resets -= is_reset && record->resets > 0;

    /* If this can only be its answer to the last control, it shows where in the key it is. */
    bool is_clear = record->unanswered == 1 && record->cipher.length > 0 &&
                    record->junk_us + watch->timing->reply_time_us < packet->early_us &&
                    watch->pairing->status_pace == STATUS_REPLIES;
    record->unanswered -= record->unanswered > 0;
    if (is_clear && is_reset)
        record->indexes = INDEX_0;
    else if (is_clear && record->used)
        record->indexes = advance(&record->cipher, record->used, watch->pairing->control->length);
    if (is_clear)
        record->resets = 0;
}

void cipher_said(struct watch *watch, const struct packet *packet)
{
    const struct cipher_record *record = &watch->cipher;
    if (!watch->is_initiator) {
        judge_responder(watch, packet);
    } else if (packet->likeness == watch->pairing->key) {
        if (packet->plain)
            take_key(watch, packet);
        else
            watch->cipher.cipher.length = 0;
    } else if (packet->likeness->is_enciphered && record->cipher.length > 0 &&
               judge_breaks(watch, RULE_CIPHER_SYNC, !packet->is_garbled)) {
        struct label bytes = judge_bytes(packet->event->data, packet->event->length);
        if (is_single(record->used))
            judge_accuse(watch, RULE_CIPHER_SYNC, packet->peer,
                         "sent %s as %s, which deciphers only from key byte %d, not from where it "
                         "should have been",
                         packet->likeness->name, bytes.text, __builtin_ctzll(record->used));
        else
            judge_accuse(watch, RULE_CIPHER_SYNC, packet->peer,
                         "sent %s as %s, which does not decipher from where it was in its key",
                         packet->likeness->name, bytes.text);
    }
}
