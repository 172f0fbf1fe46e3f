/* What the referee remembers of a base or a mobile, and how the files of 2013's rules call each
 * other. Firmware may leave bytes unread for as long as it is busy, so what it heard excuses it
 * until it has shown that it has caught up. */
#ifndef FIELD_SECON_2013_DIALOGUE_H
#define FIELD_SECON_2013_DIALOGUE_H

#include "field/judge/parts.h"
#include "field/secon_2013/framer.h"
#include "field/secon_2013/messages.h"

enum { BYTE_US = 1042 };

/* One direction of a node's UART. */
struct stream {
    struct watch *watch;
    struct framer framer;
    struct event packet; /* the last, without its data */
    int64_t sent_us;     /* that packet's detail of this name, or -1 */
    uint64_t began_us;   /* when the piece did */
    uint64_t damaged_us; /* when a piece was last damaged, or out of step */
    bool has_gap;        /* firmware might take a pause within the piece for its end */
    struct timer silence;
    /* The last bytes, wherever the silences fell. */
    uint8_t recent[ORIENTATION_LENGTH];
    size_t recent_count;
};

/* A piece, as the rules see it. */
struct utterance {
    const struct packet *packet;
    const struct piece *piece;
    enum message_id id; /* of a whole message, even with a wrong check byte; else JUNK */
    bool is_good;       /* its check byte is right */
    /* Only when heard: any firmware would cut it out just so, and was not sending meanwhile. */
    bool is_clear;
};

/* The same message, sent again and again while no answer comes. */
struct attempt {
    enum message_id id;
    unsigned count; /* or 0 */
    uint64_t first_us, last_us;
    bool was_disturbed; /* it heard something since, which may have answered it */
};

/* Zeroed, it is that of a node which has just been switched on. */
struct dialogue {
    bool is_loose; /* its past is not known */
    bool is_logged;
    struct party partner;
    struct attempt attempt;
    enum message_id last_heard; /* JUNK unless it was good and clear */
    bool may_have_handshake;    /* a base may have had a GREETING, and a mobile an ORIENTATION */
    uint64_t handshake_us;      /* since when its part of the handshake is surely over; or 0 */
    unsigned goods, damages;    /* what it may yet answer as good, and as damaged */

    /* A base's. */
    bool has_oriented, has_heard_report, is_commanding, was_greeted_anew;
    uint64_t acknowledged_us, may_ask_again_us;

    /* A mobile's. */
    bool has_reported, has_orientation;
    bool is_in_step; /* its next new REPORT surely starts a wait for a COMMAND */
    int acks;        /* in a row */
    uint64_t booted_us, acked_us, error_acked_us, owed_us;
    size_t damaged_length; /* of the last thing heard that began as a COMMAND and was not one */
    uint64_t damaged_us;
};

/* An accusation that a packet which is still crossing the UART could refute. */
struct charge {
    struct timer timer; /* armed while there is one */
    int rule;
    struct party peer;
    const struct message *message;
    uint64_t t_us;
    char text[200];
};

struct record {
    struct stream said, told;
    const struct piece *piece; /* that is being judged */
    struct timer give_up;
    struct charge charge;
    unsigned cut_short_count;
    uint64_t silence_us, longest_wait_us;
    struct dialogue dialogue;
};

static inline struct record *record_of(const struct watch *watch)
{
    return watch->state;
}

static inline struct dialogue *dialogue_of(const struct watch *watch)
{
    return &record_of(watch)->dialogue;
}

/* stream.c */
void stream_init(struct stream *stream, struct watch *watch, unsigned sender_bit);
void stream_take(struct stream *stream, const struct event *event);
/* Whether any firmware would find the same start and end for the piece that is being judged. */
bool stream_is_in_step(const struct stream *stream);
/* Log what was gathered, and hold it against nobody. */
void stream_break(struct stream *stream);

/* dialogue.c */
/* Accuse it of saying something that nothing it had heard called for. A packet is seen only as it
 * ends, and its first bytes may have been answered by then, so the verdict waits for that. The text
 * follows "had sent ACK at 4.213 s, though". */
void dialogue_charge(struct watch *watch, int rule, const struct utterance *said,
                     const char *format, ...) __attribute__((format(printf, 4, 5)));
/* Something that must be sent in answer to what was just heard. */
void dialogue_owe(struct watch *watch, int rule, const struct utterance *heard, uint64_t within_us);
/* Count a message that awaits an answer. Returns whether it is the first. */
bool dialogue_attempt(struct watch *watch, const struct utterance *said);
void dialogue_expect_repeat(struct watch *watch, const struct utterance *said);
/* It has had its answer. */
void dialogue_end_attempt(struct watch *watch);
/* Whether any firmware would still be trying, however short its timeout. */
bool dialogue_is_fresh(const struct watch *watch);
void dialogue_judge_persistence(struct watch *watch, const struct utterance *said);
void dialogue_pair(struct watch *watch, const struct party *peer);
/* It has shown that it was reset. */
void dialogue_restart(struct watch *watch);

/* base_rules.c and mobile_rules.c */
void base_told(struct watch *watch, const struct utterance *heard);
void base_said(struct watch *watch, const struct utterance *said);
void mobile_told(struct watch *watch, const struct utterance *heard);
void mobile_said(struct watch *watch, const struct utterance *said);
/* Bytes that were not one piece make a good message, to firmware that heeds no silence. */
void mobile_told_across(struct watch *watch, enum message_id id);

#endif
