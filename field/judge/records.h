/* What the referee remembers of one node. Zeroed, each record knows nothing. */
#ifndef FIELD_JUDGE_RECORDS_H
#define FIELD_JUDGE_RECORDS_H

#include "field/play.h"

struct presence {
    bool is_absent; /* off, or its port is closed */
    bool has_spoken;
    uint64_t awake_us;   /* when it has surely booted */
    uint64_t amnesty_us; /* until then it may be in a pairing that was never seen to begin */
    uint64_t touched_us; /* until then it may still be acting on a button */
    uint64_t changed_us; /* when its switches may last have moved */
    uint64_t filled_us;  /* when its counter may last have been set by hand */
};

enum { SENT_KEPT = 4 };

struct sending {
    uint64_t said_us;
    uint64_t run_us; /* when the frames that have been following each other closely began */
    uint64_t failed_us;
    struct sent {
        uint32_t hash;
        uint64_t t_us;
    } sent[SENT_KEPT];
    size_t next;
    int failures, resends, slow_resends;
    bool is_excused; /* the packet being judged is a fair resend */
};

enum link_end { END_NONE, END_TIMEOUT, END_EXPIRY, END_REQUEST, END_OTHER };

struct link {
    struct party peer;
    bool is_open;     /* it may be paired */
    bool is_certain;  /* it has shown that it is, and nothing has raised a doubt since */
    bool is_loose;    /* how far the handshake got is not known */
    bool is_opening;  /* a key or the first control is surely still to come, or may be */
    bool may_be_past; /* ...if this is set */
    bool was_driven;  /* a control surely reached it */
    bool is_leaving;  /* the last heartbeat was an optional ending */
    bool is_overdue;  /* it was caught still paired after its timeout */
    bool awaits_answer, is_restored;
    bool is_logged, was_logged, peer_is_logged;
    uint64_t began_us, opened_us, doubted_us, expires_us;
    /* When its timeout last restarted: at the earliest, by the document, and at the latest. */
    uint64_t earliest_us, heard_us, latest_us;
    uint64_t prompted_us; /* when its partner last sent anything but a request */
    uint64_t deaf_us; /* the longest silence that it has heard end since it last sent a heartbeat */

    enum link_end end;
    const char *reason;
    uint64_t ended_us, grace_us;
};

enum { OFFERS_KEPT = 16 };

/* A request that a responder heard, or an acceptance that an initiator did. */
struct offer {
    struct party from;
    uint64_t t_us;
    enum grade grade;
    bool is_open;      /* not yet acted on */
    bool is_invited;   /* an acceptance: it may have been asking */
    bool was_followed; /* more came from the same node, which it may have acted on already */
    int64_t values[MATCHES_MAX], echoes[ECHOES_MAX];
};

struct meter {
    uint64_t full_us; /* when it would have caught up, had it kept to its rate */
    uint64_t since_us;
    unsigned count;
};

struct handshake {
    struct offer offers[OFFERS_KEPT];
    size_t offer_count; /* ever */
    uint64_t offered_us, flooded_us;
    struct meter meter;

    /* An initiator's. */
    struct party target;
    bool has_target, is_asking;
    uint64_t asked_us, surely_asks_us, may_ask_us;
    int presses, streak;

    /* A responder's. */
    struct known_value {
        bool is_known, is_learnt;
        int64_t number;
        uint64_t learnt_us;
    } values[MATCHES_MAX];
    struct party barred;
    uint64_t barred_us, parted_us;
    uint64_t past_partners; /* a bit for each address, modulo 64 */
};

enum { REPLIES_OWED_MAX = 16 };

struct pace {
    struct meter meter;
    uint64_t beat_us, lag_us; /* its last heartbeat, or 0; and how far it has fallen behind */
    uint64_t due_us;          /* of its next heartbeat, if it stays paired; or 0 */
    int late_beats;           /* in a row */
    int replies;              /* that it may still send */
};

/* Sets of indexes into the key, a bit for each, since the referee cannot always tell which. */
struct cipher_record {
    struct cipher cipher; /* its length is 0 if the key is not known */
    uint64_t indexes;
    uint8_t last[PACKET_MAX]; /* the last enciphered packet */
    uint64_t used;            /* the indexes that it deciphered at */
    /* An initiator's. */
    uint64_t reset_us;
    bool may_reset, must_reset;
    /* A responder's. */
    int unanswered, resets;
    uint64_t junk_us, told_us;
};

struct counter_record {
    /* A responder's. `least` and `most` are all that it should have spent so far. */
    bool is_known, is_fresh, refill_stands;
    double least, most, least_effort, most_effort;
    uint64_t as_of_us, told_us, strained_us, refill_us;
    struct reading {
        int64_t level;
        double least, most;
        uint64_t t_us;
    } last, mark;
    int64_t lowest;
    double least_at_empty;
    uint64_t must_refill_us;
    bool is_surely_empty;
    /* An initiator's. */
    uint64_t empty_us; /* until when it may believe that the counter is at 0 */
    bool is_refilling;
};

enum { ECHOES_KEPT = 8 };

struct echo_record {
    int64_t values[ECHOES_KEPT];
    size_t count;
    uint64_t first_us;
};

enum { OVERHEARD_MAX = 32 };

/* A stranger's last request. */
struct overheard {
    struct party from;
    uint64_t t_us;
};

#endif
