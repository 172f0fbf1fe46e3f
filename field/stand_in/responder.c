/* The side of a pairer that answers and reports. */
#include "field/stand_in/pairer.h"

#include <string.h>

/* Under a flood it leaves some packets unanswered, rather than fall ever further behind. */
static bool is_swamped(const struct pairer *self)
{
    return uart_backlog(self->base.place.uart, UART_HOST) > 100;
}

static bool is_empty(struct pairer *self)
{
    return self->tank.counter && tank_level(&self->tank, stand_in_now_us(&self->base)) == 0;
}

/* The first match that fails, among those with a denial or among those without. */
static const struct match *find_mismatch(struct pairer *self, const uint8_t *request, bool denied)
{
    const struct match *matches = self->pairing->matches;
    for (size_t i = 0; i < MATCHES_MAX && matches[i].field; i++) {
        const struct match *match = &matches[i];
        struct params with = self->base.role->with;
        int own = params_find(with, match->field->name);
        if ((match->denial.message != NULL) == denied && own >= 0 &&
            guard_holds(match->guard, is_empty(self)) &&
            !field_equals(match->field, request,
                          field_number_of(match->field, &with.items[own], &self->base.with[own])))
            return match;
    }
    return NULL;
}

static bool is_barred(struct pairer *self, const struct party *party)
{
    return stand_in_now_us(&self->base) < self->barred_until_us && party_is(&self->barred, party) &&
           guard_holds(self->pairing->lockout_guard, is_empty(self)) &&
           self->base.defect != DEFECT_IGNORES_LOCKOUT;
}

/* It echoes this request, which need not be its partner's. */
static void answer(struct pairer *self, const struct heard *request, const struct cue *cue)
{
    int64_t kept[ECHOES_MAX];
    if (!cue->message || is_swamped(self))
        return;
    memcpy(kept, self->echoes, sizeof kept);
    pairer_note_echoes(self, request, request->data);
    pairer_send(self, &request->from, cue, NULL);
    memcpy(self->echoes, kept, sizeof kept);
}

static void take_partner(struct pairer *self, const struct heard *request)
{
    const struct party *partner = &request->from;
    const struct pairing *pairing = self->pairing;
    const struct counter *counter = self->tank.counter;
    bool has_more_steps = pairing->key || pairing->accept_repeats;
    pairer_open(self, partner, has_more_steps ? PAIRER_OPENING : PAIRER_PAIRED);
    pairer_note_echoes(self, request, request->data);
    if (counter && counter->fills_on_pairing)
        tank_set(&self->tank, stand_in_now_us(&self->base), counter->level->most);
    self->began_empty = is_empty(self);
    pairer_send(self, partner, &pairing->accept, NULL);
    if (pairing->accept_repeats || pairing->status_pace == STATUS_PERIODIC)
        pairer_start_beat(self, 0);
}

void responder_hear_request(struct pairer *self, const struct heard *heard)
{
    const struct pairing *pairing = self->pairing;
    enum defect defect = self->base.defect;
    if (self->base.memo.grade < GRADE_USABLE)
        return;
    if (defect != DEFECT_ACCEPTS_ANY && find_mismatch(self, heard->data, false))
        return;

    bool is_partner = pairer_is_partner(self, &heard->from);
    if (is_partner && pairing->accepts_partner_again) {
        self->heard_us = stand_in_now_us(&self->base);
        if (defect != DEFECT_ACCEPTS_ONCE)
            answer(self, heard, &pairing->accept);
        return;
    }
    if (is_partner && pairing->accept_repeats && self->stage == PAIRER_OPENING)
        return; /* the next repeat answers it */
    if (self->stage != PAIRER_IDLE && (is_partner || defect != DEFECT_CHANGES_PARTNER)) {
        answer(self, heard, &pairing->busy);
        return;
    }
    const struct match *mismatch = find_mismatch(self, heard->data, true);
    if (mismatch)
        answer(self, heard, &mismatch->denial);
    else if (!is_barred(self, &heard->from))
        take_partner(self, heard);
}

void pairer_send_status(struct pairer *self)
{
    const struct pairing *pairing = self->pairing;
    if (self->base.defect == DEFECT_NO_HEARTBEAT)
        return;
    if (self->replies < pairing->accept_replies) {
        self->replies++;
        pairer_tell(self, &pairing->accept, NULL);
        return;
    }
    pairer_tell(self, &(struct cue){.message = pairing->status}, NULL);
    if (self->tank.counter && self->tank.counter->change_unpairs &&
        is_empty(self) != self->began_empty)
        pairer_leave(self);
}

void responder_beat(struct pairer *self)
{
    const struct pairing *pairing = self->pairing;
    if (self->stage == PAIRER_OPENING) {
        if (pairing->accept_repeats && self->base.defect != DEFECT_ACCEPTS_ONCE)
            pairer_tell(self, &pairing->accept, NULL);
    } else if (pairing->status_pace == STATUS_PERIODIC) {
        pairer_send_status(self);
    } else {
        timer_cancel(&self->beat);
    }
}

static void hear_garble(struct pairer *self)
{
    if (!self->pairing->garbled.message || self->base.defect == DEFECT_NO_CIPHER_RESET) {
        pairer_send_status(self);
        return;
    }
    self->key_index = 0;
    pairer_tell(self, &self->pairing->garbled, NULL);
}

void responder_hear(struct pairer *self, const struct heard *heard, const uint8_t *plain)
{
    const struct pairing *pairing = self->pairing;
    uint64_t now_us = stand_in_now_us(&self->base);
    bool awaits_key = pairing->key && self->stage == PAIRER_OPENING;
    if (awaits_key ? heard->message != pairing->key : !heard->message->is_heartbeat)
        return;
    self->heard_us = now_us;
    self->stage = PAIRER_PAIRED;
    if (!plain) {
        hear_garble(self);
        return;
    }
    if (awaits_key) {
        cipher_init(&self->cipher, pairing, plain);
        self->key_index = 0;
    } else if (self->tank.counter) {
        tank_obey(&self->tank, now_us, heard->message, plain);
    }
    if (pairing_has_replies(pairing) && !is_swamped(self))
        pairer_send_status(self);
}
