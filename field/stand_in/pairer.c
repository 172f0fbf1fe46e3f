/* What both sides of a pairing do alike: time, sending, endings and power. */
#include "field/stand_in/pairer.h"

#include <string.h>

enum { BEAT_JITTER_US = 2000, LEAST_BOOT_US = 5000, RESENDS = 2, ENDING_REPEATS = 5 };
static const double clock_error = 0.003;

static uint64_t period_of(const struct pairer *self)
{
    const struct timing *timing = &self->base.timing;
    bool is_accepting = !self->is_initiator && self->stage == PAIRER_OPENING;
    uint64_t period_us = is_accepting ? timing->accept_period_us : timing->period_us;
    if (self->base.defect == DEFECT_FAST)
        period_us = timing->shortest_period_us / 2;
    if (self->base.defect == DEFECT_SLOW)
        period_us *= 2;
    return (uint64_t)((double)period_us * self->clock_rate);
}

static void arm_beat(struct pairer *self)
{
    timer_arm(&self->beat, self->beat_us + rng_between(&self->base.rng, 0, BEAT_JITTER_US));
}

void pairer_start_beat(struct pairer *self, uint64_t delay_us)
{
    self->beat_us = stand_in_now_us(&self->base) + (delay_us ? delay_us : period_of(self));
    arm_beat(self);
}

static void write_last(struct pairer *self)
{
    const struct party *to = self->last.to.kind == PARTY_BROADCAST ? NULL : &self->last.to;
    stand_in_write(&self->base, to, self->last.data, self->last.length);
}

static void beat(void *context)
{
    struct pairer *self = context;
    if (self->stage == PAIRER_IDLE && self->last.repeats-- <= 0)
        return;
    self->beat_us += period_of(self);
    arm_beat(self);
    if (self->stage == PAIRER_IDLE)
        write_last(self);
    else if (self->is_initiator)
        initiator_beat(self);
    else
        responder_beat(self);
}

static void put_own_fields(struct pairer *self, const struct message *message, uint8_t *plain)
{
    const struct pairing *pairing = self->pairing;
    for (size_t i = 0; i < ECHOES_MAX && pairing->echoes[i].field; i++)
        if (pairing->echoes[i].message == message)
            field_put(pairing->echoes[i].field, plain,
                      self->echoes[i] ^ (self->base.defect == DEFECT_WRONG_ECHO ? 0x55 : 0));
    if (message == pairing->status && self->tank.counter)
        field_put(self->tank.counter->level, plain,
                  tank_level(&self->tank, stand_in_now_us(&self->base)));
    if (message == pairing->key) {
        const struct field *key = pairing_key_field(pairing);
        for (size_t i = 0; i < key->size; i++)
            plain[key->offset + i] = (uint8_t)rng_next(&self->base.rng);
        cipher_init(&self->cipher, pairing, plain);
        self->key_index = 0;
    }
}

/* Stop, without a farewell. */
static void stop(struct pairer *self)
{
    bool had_partner = self->stage >= PAIRER_OPENING;
    self->stage = PAIRER_IDLE;
    timer_cancel(&self->beat);
    timer_cancel(&self->deadline);
    if (had_partner && self->was_driven && self->pairing->locks_out_last_partner) {
        self->barred = self->partner;
        self->barred_until_us = NEVER_US;
    }
    if (self->tank.counter && !self->is_initiator) {
        uint64_t now_us = stand_in_now_us(&self->base);
        tank_set(&self->tank, now_us, tank_level(&self->tank, now_us));
    }
}

void pairer_bar_partner(struct pairer *self)
{
    self->barred = self->partner;
    self->barred_until_us = stand_in_now_us(&self->base) + self->base.timing.lockout_us;
}

/* Returns the ending that it sent, if it is one. */
static const struct ending *transmit(struct pairer *self, const struct party *to,
                                     const struct cue *cue, const struct order *order)
{
    const struct message *message = cue->message;
    uint8_t plain[PACKET_MAX];
    stand_in_compose(&self->base, cue, plain);
    put_own_fields(self, message, plain);
    if (order)
        stand_in_fill(message, order, plain);
    size_t length = stand_in_seal(&self->base, to, message, plain);
    if (length == 0)
        return NULL;
    if (message->is_enciphered)
        self->key_index =
            cipher_apply(&self->cipher, self->key_index, plain, self->last.data, length);
    else
        memcpy(self->last.data, plain, sizeof plain);
    self->last.to = to ? *to : (struct party){.kind = PARTY_BROADCAST};
    self->last.length = length;
    self->last.resends = message == self->pairing->control ? 0 : RESENDS;
    write_last(self);
    return pairing_ending(self->pairing, message, plain);
}

void pairer_send(struct pairer *self, const struct party *to, const struct cue *cue,
                 const struct order *order)
{
    const struct ending *ending = transmit(self, to, cue, order);
    if (!ending || !to || !pairer_is_partner(self, to))
        return;
    if (ending->locks_out)
        pairer_bar_partner(self);
    stop(self);
    if (self->base.defect == DEFECT_REPEATS_ENDING) {
        self->last.repeats = ENDING_REPEATS;
        pairer_start_beat(self, 0);
    } else if (self->is_initiator && self->pairing->asks_by_itself) {
        pairer_ask(self);
    }
}

void pairer_tell(struct pairer *self, const struct cue *cue, const struct order *order)
{
    bool strays = self->base.defect == DEFECT_ANSWERS_LAST_SPEAKER;
    pairer_send(self, strays ? &self->last_speaker : &self->partner, cue, order);
}

void pairer_leave(struct pairer *self)
{
    if (!self->is_initiator && self->stage >= PAIRER_OPENING && self->pairing->farewell.message)
        transmit(self, &self->partner, &self->pairing->farewell, NULL);
    stop(self);
}

static uint64_t deadline_of(const struct pairer *self)
{
    const struct timing *timing = &self->base.timing;
    if (self->stage == PAIRER_ASKING)
        return self->began_us + timing->request_timeout_us;
    uint64_t silent_us = self->heard_us + self->timeout_us;
    uint64_t expiry_us = self->began_us + timing->longest_pairing_us;
    bool expires = !self->is_initiator && self->base.defect != DEFECT_OVERSTAYS;
    return expires && expiry_us < silent_us ? expiry_us : silent_us;
}

/* A heartbeat only notes its time; the timer catches up when it fires. */
static void check_deadline(void *context)
{
    struct pairer *self = context;
    uint64_t deadline_us = deadline_of(self);
    if (deadline_us >= FOREVER_US) {
        timer_cancel(&self->deadline);
    } else if (deadline_us > stand_in_now_us(&self->base)) {
        timer_arm(&self->deadline, deadline_us);
    } else if (self->is_initiator && self->pairing->asks_by_itself &&
               self->stage != PAIRER_ASKING) {
        if (self->base.defect == DEFECT_REREADS_TARGET)
            pairer_read_target(self);
        pairer_ask(self);
    } else {
        pairer_leave(self);
    }
}

void pairer_open(struct pairer *self, const struct party *partner, enum pairer_stage stage)
{
    if (partner)
        self->partner = self->last_speaker = *partner;
    self->stage = stage;
    self->heard_us = self->began_us = stand_in_now_us(&self->base);
    self->was_driven = self->wants_refill = self->heard_empty = false;
    self->replies = self->last.repeats = 0;
    memset(self->echoes, 0, sizeof self->echoes);
    timer_cancel(&self->beat);
    check_deadline(self);
}

void pairer_note_echoes(struct pairer *self, const struct heard *heard, const uint8_t *plain)
{
    const struct echo *echoes = self->pairing->echoes;
    for (size_t i = 0; i < ECHOES_MAX && echoes[i].field; i++) {
        const uint8_t *bytes = echoes[i].is_as_sent ? heard->data : plain;
        if (echoes[i].of_message == heard->message && bytes)
            self->echoes[i] = field_get(echoes[i].of, bytes);
    }
}

static bool take_ending(struct pairer *self, const struct message *message, const uint8_t *plain)
{
    const struct ending *ending = plain ? pairing_ending(self->pairing, message, plain) : NULL;
    if (!ending)
        return false;
    if (ending->locks_out)
        pairer_bar_partner(self);
    if (self->is_initiator && self->pairing->asks_by_itself)
        pairer_ask(self);
    else
        pairer_leave(self);
    return true;
}

static void hear_partner(struct pairer *self, const struct heard *heard)
{
    const struct message *message = heard->message;
    uint8_t deciphered[PACKET_MAX];
    const uint8_t *plain = heard->data;
    if (message->is_enciphered) {
        if (self->stage != PAIRER_PAIRED)
            return;
        self->key_index =
            cipher_apply(&self->cipher, self->key_index, heard->data, deciphered, heard->length);
        plain = message_is_legible(message, deciphered) ? deciphered : NULL;
    } else if (self->base.memo.grade == GRADE_ILLEGIBLE) {
        return;
    }
    pairer_note_echoes(self, heard, plain);
    self->was_driven |= !self->is_initiator && plain && message->is_heartbeat &&
                        (self->stage == PAIRER_PAIRED || !self->pairing->key);
    if (take_ending(self, message, plain))
        return;
    if (self->is_initiator)
        initiator_hear(self, heard, plain);
    else
        responder_hear(self, heard, plain);
}

/* A node that only speaks in reply has to heed the last speaker if it is to answer it. */
static bool heeds_anyone(const struct pairer *self)
{
    return self->base.defect == DEFECT_NO_SOURCE_CHECK ||
           (self->base.defect == DEFECT_ANSWERS_LAST_SPEAKER && !self->is_initiator &&
            pairing_has_replies(self->pairing));
}

static void hear(struct stand_in *base, const struct heard *heard)
{
    struct pairer *self = pairer_of(base);
    const struct message *message = heard->message;
    self->last_speaker = heard->from;
    if (!message || !(message->to & base->role_bit))
        return;
    if (message == self->pairing->request) {
        if (!self->is_initiator)
            responder_hear_request(self, heard);
    } else if (self->stage == PAIRER_ASKING && initiator_hear_accept(self, heard)) {
        return;
    } else if (!message->is_heartbeat &&
               (message->from & protocol_officials(base->game->protocol))) {
        stand_in_acknowledge(base, heard);
        take_ending(self, message, heard->data);
    } else if (self->stage >= PAIRER_OPENING &&
               (party_is(&self->partner, &heard->from) || heeds_anyone(self))) {
        hear_partner(self, heard);
    }
}

static void hear_status(struct stand_in *base, uint8_t frame_id, uint8_t status)
{
    struct pairer *self = pairer_of(base);
    (void)frame_id;
    if (status == TX_STATUS_OK || self->last.length == 0)
        return;
    if (base->defect == DEFECT_ENDLESS_RESEND ||
        (self->pairing->resends && self->stage == PAIRER_PAIRED && self->last.resends++ < RESENDS))
        write_last(self);
}

static void resume(struct pairer *self)
{
    self->target = self->partner;
    pairer_open(self, &self->target, PAIRER_PAIRED);
    pairer_start_beat(self, rng_between(&self->base.rng, 1, self->base.timing.period_us));
}

static void power(struct stand_in *base, bool on)
{
    struct pairer *self = pairer_of(base);
    bool is_restored = self->is_restored;
    stop(self);
    self->is_restored = false;
    self->barred_until_us = 0;
    self->last.length = 0;
    if (!on)
        return;
    if (self->tank.counter)
        tank_set(&self->tank, stand_in_now_us(base), self->tank.counter->level->most);
    pairer_read_target(self);
    if (is_restored) {
        resume(self);
    } else if (self->is_initiator && self->pairing->asks_by_itself) {
        pairer_open(self, NULL, PAIRER_ASKING);
        pairer_start_beat(self, LEAST_BOOT_US + rng_between(&base->rng, 0, base->timing.period_us));
    }
}

/* The log holds no key, so a pairing with a cipher has to be made anew. */
static void restore(struct stand_in *base, const struct event *event)
{
    struct pairer *self = pairer_of(base);
    if (event->node.kind != PARTY_NODE || event->node.node != base->place.node ||
        (event->kind != EVENT_PAIRED && event->kind != EVENT_UNPAIRED))
        return;
    self->is_restored = event->kind == EVENT_PAIRED && !self->pairing->key;
    self->partner = game_addressed(base->game, event->peer);
}

static uint64_t timeout_of(const struct pairer *self)
{
    uint64_t timeout_us = self->base.timing.timeout_us;
    if (timeout_us == FOREVER_US)
        return timeout_us;
    if (self->base.defect == DEFECT_LATE_TIMEOUT)
        return self->pairing->late_timeout_us > timeout_us ? self->pairing->late_timeout_us
                                                           : 3 * timeout_us;
    return self->base.defect == DEFECT_EARLY_TIMEOUT ? timeout_us / 2 : timeout_us;
}

struct host *pairer_create(const struct game *game, const struct host_place *place)
{
    static const struct mind mind = {.power = power,
                                     .hear = hear,
                                     .hear_status = hear_status,
                                     .obey = pairer_obey,
                                     .restore = restore};
    struct pairer *self = stand_in_new(sizeof *self, &mind, game, place);
    self->pairing = self->base.play->pairing;
    self->is_initiator = self->base.role_bit == 1U << self->pairing->initiator;
    self->clock_rate = 1 + clock_error * (2 * rng_unit(&self->base.rng) - 1);
    self->timeout_us = timeout_of(self);
    self->tank = (struct tank){.counter = self->base.play->counter, .defect = self->base.defect};
    timer_init(&self->beat, place->queue, beat, self);
    timer_init(&self->deadline, place->queue, check_deadline, self);
    return &self->base.host;
}
