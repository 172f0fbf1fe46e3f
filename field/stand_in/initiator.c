/* The side of a pairer that asks and controls. */
#include "field/stand_in/pairer.h"

enum { REQUESTS_FOR_ONE_PRESS = 25, FIRST_CONTROL_US = 1000 };

void pairer_read_target(struct pairer *self)
{
    if (!self->is_initiator || self->pairing->request->is_broadcast)
        return;
    const struct game *game = self->base.game;
    const struct role *responder = &game->protocol->roles[self->pairing->responder];
    const struct argument *given =
        self->pairing->target ? stand_in_value(&self->base, self->pairing->target) : NULL;
    if (given && given->given) {
        self->target = game_addressed(game, given->party);
        return;
    }
    self->target = (struct party){.kind = PARTY_STRANGER, .address = responder->usual_address};
    for (int node = game->member_count - 1; node >= 0; node--)
        if (game->members[node].role == responder)
            self->target.address = game->members[node].address;
}

static void send_request(struct pairer *self)
{
    const struct message *request = self->pairing->request;
    pairer_send(self, request->is_broadcast ? NULL : &self->target,
                &(struct cue){.message = request}, NULL);
}

void pairer_ask(struct pairer *self)
{
    pairer_open(self, NULL, PAIRER_ASKING);
    int count = self->base.defect == DEFECT_REPEATS_REQUEST ? REQUESTS_FOR_ONE_PRESS : 1;
    for (int i = 0; i < count; i++)
        send_request(self);
    if (self->pairing->request_repeats)
        pairer_start_beat(self, 0);
}

void initiator_beat(struct pairer *self)
{
    if (self->stage == PAIRER_ASKING)
        send_request(self);
    if (self->stage != PAIRER_PAIRED || self->base.defect == DEFECT_NO_HEARTBEAT)
        return;
    if (self->tank.counter && (self->wants_refill || self->base.defect == DEFECT_EARLY_REFUEL))
        pairer_tell(self, &self->tank.counter->refill, NULL);
    else
        pairer_tell(self, &(struct cue){.message = self->pairing->control}, NULL);
}

bool initiator_hear_accept(struct pairer *self, const struct heard *heard)
{
    const struct pairing *pairing = self->pairing;
    if (!cue_matches(&pairing->accept, heard->message, heard->data))
        return false;
    bool is_invited = pairing->request->is_broadcast || party_is(&heard->from, &self->target);

    if (self->base.defect != DEFECT_NO_SOURCE_CHECK &&
        (!is_invited || self->base.memo.grade < GRADE_USABLE))
        return true;

    pairer_open(self, &heard->from, pairing->key ? PAIRER_OPENING : PAIRER_PAIRED);
    pairer_note_echoes(self, heard, heard->data);
    if (pairing->key)
        pairer_tell(self, &(struct cue){.message = pairing->key}, NULL);
    if (pairing->key && pairing->status_pace == STATUS_NONE)
        self->stage = PAIRER_PAIRED;
    pairer_start_beat(self, pairing->key ? 0 : FIRST_CONTROL_US);
    return true;
}

static void read_gauge(struct pairer *self, const uint8_t *plain)
{
    const struct counter *counter = self->tank.counter;
    int64_t level = field_get(counter->level, plain);
    self->heard_empty = level == 0;
    if (counter->refills_only_when_empty ? level != 0 : level >= counter->level->most)
        self->wants_refill = false;
}

void initiator_hear(struct pairer *self, const struct heard *heard, const uint8_t *plain)
{
    const struct pairing *pairing = self->pairing;
    if (!plain || !pairing_is_news(pairing, heard->message, plain))
        return;
    self->heard_us = stand_in_now_us(&self->base);
    if (cue_matches(&pairing->garbled, heard->message, plain)) {
        if (self->base.defect != DEFECT_NO_CIPHER_RESET)
            self->key_index = 0;
        return;
    }
    self->stage = PAIRER_PAIRED;
    if (self->tank.counter && heard->message == pairing->status)
        read_gauge(self, plain);
}
