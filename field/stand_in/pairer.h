/* The stand-in for either side of a `struct pairing`. */
#ifndef FIELD_STAND_IN_PAIRER_H
#define FIELD_STAND_IN_PAIRER_H

#include "field/stand_in/stand_in.h"
#include "field/stand_in/tank.h"

enum pairer_stage {
    PAIRER_IDLE,
    PAIRER_ASKING,
    PAIRER_OPENING, /* it has a partner, and awaits the key, its answer or the first control */
    PAIRER_PAIRED,
};

/* Hooks may read it all. */
struct pairer {
    struct stand_in base;
    const struct pairing *pairing;
    bool is_initiator;
    enum pairer_stage stage;
    struct party partner; /* from PAIRER_OPENING on; afterwards, the last one */
    struct party target, last_speaker;

    /* The rest is private. */
    double clock_rate;
    struct timer beat, deadline;
    uint64_t beat_us, heard_us, began_us, timeout_us;
    struct party barred;
    uint64_t barred_until_us;
    bool is_restored, was_driven, wants_refill, heard_empty, began_empty;
    int replies;
    struct cipher cipher;
    size_t key_index;
    int64_t echoes[ECHOES_MAX];
    struct tank tank;
    struct {
        struct party to; /* PARTY_BROADCAST for a broadcast */
        uint8_t data[PACKET_MAX];
        size_t length;
        int resends, repeats;
    } last;
};

/* The role.create of both roles. */
struct host *pairer_create(const struct game *game, const struct host_place *place);

/* Only for a stand-in that pairer_create() made. */
static inline struct pairer *pairer_of(struct stand_in *self)
{
    return (struct pairer *)self;
}

static inline bool pairer_is_partner(const struct pairer *self, const struct party *party)
{
    return self->stage >= PAIRER_OPENING && party_is(&self->partner, party);
}

/* The initiator drops any partner and sends its request. */
void pairer_ask(struct pairer *self);
/* Drop the partner, or stop asking. */
void pairer_leave(struct pairer *self);
/* Send to the partner, and leave if that is an ending. `order` may be NULL. */
void pairer_tell(struct pairer *self, const struct cue *cue, const struct order *order);

/* For the engine's own files. */
void pairer_send(struct pairer *self, const struct party *to, const struct cue *cue,
                 const struct order *order);
void pairer_open(struct pairer *self, const struct party *partner, enum pairer_stage stage);
void pairer_note_echoes(struct pairer *self, const struct heard *heard, const uint8_t *plain);
void pairer_start_beat(struct pairer *self, uint64_t delay_us);
void pairer_bar_partner(struct pairer *self);
void pairer_read_target(struct pairer *self);
void pairer_send_status(struct pairer *self);
bool initiator_hear_accept(struct pairer *self, const struct heard *heard);
/* `plain` is NULL for a control that could not be deciphered. */
void initiator_hear(struct pairer *self, const struct heard *heard, const uint8_t *plain);
void initiator_beat(struct pairer *self);
void responder_hear(struct pairer *self, const struct heard *heard, const uint8_t *plain);
void responder_hear_request(struct pairer *self, const struct heard *heard);
void responder_beat(struct pairer *self);
void pairer_obey(struct stand_in *base, const struct order *order, struct outcome *outcome);

#endif
