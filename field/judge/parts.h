/* How the referee's files call each other. Hooks need only field/judge/judge.h. */
#ifndef FIELD_JUDGE_PARTS_H
#define FIELD_JUDGE_PARTS_H

#include "field/judge/judge.h"

static inline uint64_t sooner(uint64_t a_us, uint64_t b_us)
{
    return a_us < b_us ? a_us : b_us;
}

static inline uint64_t later(uint64_t a_us, uint64_t b_us)
{
    return a_us > b_us ? a_us : b_us;
}

static inline uint64_t before(uint64_t t_us, uint64_t span_us)
{
    return t_us > span_us ? t_us - span_us : 0;
}

/* How long a node may take to act on a packet, if it looks only once a period. */
static inline uint64_t one_turn_us(const struct watch *watch)
{
    return watch->timing->period_us + watch->timing->tolerance_us;
}

/* Firmware in real time, which has a person beside it. */
static inline bool is_attended(const struct watch *watch)
{
    return watch->is_unwatched && watch->member->is_firmware;
}

/* duty.c */
void duties_ring(void *context);
void duties_told(struct watch *watch, const struct packet *packet);
void duties_said(struct watch *watch, const struct packet *packet);

/* presence.c */
void presence_begin(struct watch *watch);
void presence_note(struct watch *watch, const struct event *event);
void presence_resume(struct watch *watch);

/* form.c */
void sending_read(struct watch *watch, struct packet *packet);
void sending_hear_status(struct watch *watch, uint8_t status);
void form_said(struct watch *watch, const struct packet *packet);
/* How often a rule on fields was put to the test; the tallies leave that out, for speed. */
uint64_t form_count_tests(const struct watch *watch, int rule);
void form_bad_frame(struct watch *watch, const struct event *event);
void form_overheard(struct watch *watch, const struct packet *packet);

/* link.c */
bool link_was_sure_at(const struct watch *watch, uint64_t t_us);
void link_loosen(struct watch *watch);
/* Act on any deadline that has come, and return the next. */
uint64_t link_ring(struct watch *watch);
void link_told(struct watch *watch, const struct packet *packet);
void link_said(struct watch *watch, const struct packet *packet);
/* Whether a puppet has carried on as before so lately that its script cannot mean a reset. */
bool link_is_unbroken(const struct watch *watch, const struct packet *packet);

/* offer.c */
struct offer *offer_add(struct watch *watch, const struct packet *packet);
/* The offers that it may still act on, oldest first: start with `*place` at 0. `from` may be NULL.
 */
struct offer *offer_next(struct watch *watch, const struct party *from, uint64_t since_us,
                         size_t *place);
void offers_follow(struct watch *watch, const struct party *from);

/* asking.c, for an initiator. Those that return a bool say whether they took the packet. */
void asking_told(struct watch *watch, const struct packet *packet);
bool asking_said(struct watch *watch, const struct packet *packet);
bool asking_justifies(struct watch *watch, const struct packet *packet);
void asking_part(struct watch *watch);
void asking_expect(struct watch *watch, uint64_t within_us);
void asking_log(struct watch *watch, struct party node, const struct party *peer,
                const struct packet *packet, const char *evidence);

/* answering.c and matching.c, for a responder. */
void answering_told(struct watch *watch, const struct packet *packet);
bool answering_said(struct watch *watch, const struct packet *packet);
struct answer {
    enum { ANSWER_NONE, ANSWER_ACCEPT, ANSWER_BUSY, ANSWER_MISMATCH, ANSWER_MUDDLED } kind;
    const struct match *match;
    const char *reason; /* of a denial */
};
struct answer matching_read(const struct pairing *pairing, const struct packet *packet);
void matching_begin(struct watch *watch);
bool matching_binds(const struct watch *watch, const struct offer *offer);
/* Judge the answer by the offer that suits it best, and close and return that. NULL if none. */
const struct offer *matching_judge(struct watch *watch, const struct packet *packet,
                                   struct answer answer, uint64_t since_us);

/* pace.c */
void pace_begin(struct watch *watch);
void pace_told(struct watch *watch, const struct packet *packet, bool is_sure);
void pace_said(struct watch *watch, const struct packet *packet);
void pace_repeat(struct watch *watch, const struct message *message, const struct party *peer,
                 uint64_t within_us);

/* cipher.c */
void cipher_read_said(struct watch *watch, struct packet *packet);
void cipher_read_told(struct watch *watch, struct packet *packet);
void cipher_told(struct watch *watch, const struct packet *packet, bool is_sure);
void cipher_said(struct watch *watch, const struct packet *packet);

/* counter.c */
void counter_begin(struct watch *watch, uint64_t asked_us);
void counter_loosen(struct watch *watch);
void counter_told(struct watch *watch, const struct packet *packet, bool is_sure);
void counter_said(struct watch *watch, const struct packet *packet);

/* echo.c */
void echo_told(struct watch *watch, const struct packet *packet);
/* The echoes of a request or an acceptance, which came before the pairing began. */
void echo_offers(struct watch *watch, const struct packet *packet, uint64_t since_us);
void echo_said(struct watch *watch, const struct packet *packet);

/* overhear.c */
void overhear(struct watch *watch, const struct packet *packet);

#endif
