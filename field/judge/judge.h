/* Inside the referee: what it knows of one node, and the means that the shared rules and a
 * protocol's hooks judge by.
 *
 * The referee sees when a packet finished crossing a UART, not when firmware acted on it or chose
 * to send it. So it keeps what a node may believe apart from what it surely believes. A node is
 * accused of sending something only if nothing it may believe allows that, and of not sending
 * something only if it surely had to. */
#ifndef FIELD_JUDGE_JUDGE_H
#define FIELD_JUDGE_JUDGE_H

#include "field/judge/records.h"
#include "field/memo.h"
#include "field/referee.h"
#include "field/timing.h"

struct watch;

/* A tx or an rx, as the referee reads it. */
struct packet {
    const struct event *event;
    const struct party *peer;
    const struct message *message;  /* or NULL */
    const struct message *likeness; /* `message`, or what it would be but for its length */
    const uint8_t *plain;           /* NULL with no `message`, or if it cannot be deciphered */
    enum grade grade;
    bool is_broadcast;
    bool is_garbled; /* it surely does not decipher */
    /* A tx only. */
    bool is_resend;    /* it repeats, at once, a packet that TX status said had failed */
    uint64_t start_us; /* it may have been waiting for the UART since then */
    uint64_t early_us; /* the node surely knew of what it was told before then */
    uint8_t deciphered[PACKET_MAX];
};

/* Something that a node has to send in time. */
struct duty {
    int rule;
    struct party peer;
    uint64_t since_us, due_us;
    const struct message *cause; /* what it was told */
    const struct cue *answer;    /* optional: sending this to `peer` settles it */
    /* Optional. Otherwise the node is suspected of not having answered. */
    void (*missed)(struct watch *watch, const struct duty *duty);
};

/* Every member is optional. Hooks are called for each node that has one of the protocol's roles,
 * and with a `role_bit` of 0 for any other that has a real radio. */
struct referee_hooks {
    size_t state_size; /* of watch.state, which starts zeroed */
    /* For a transparent protocol, whose packets are not its messages: it takes each tx and rx in
     * place of the referee, and hands each message on to judge_take_traffic(). */
    void (*frame)(struct watch *watch, const struct event *event);
    /* Before the event is passed on: name its message, if the tables alone cannot. Only `event`,
     * `peer` and `message` are filled in yet. */
    void (*read)(struct watch *watch, struct packet *packet);
    /* These come before the shared rules but after those on a packet's form. They return true to
     * keep the packet from the shared rules. */
    bool (*told)(struct watch *watch, const struct packet *packet);
    bool (*said)(struct watch *watch, const struct packet *packet);
    /* After the referee has dealt with it: an action, or a power, modem or port event. */
    void (*note)(struct watch *watch, const struct event *event);
    /* Called for every watch with every event that referee_restore() is given. */
    void (*restore)(struct watch *watch, const struct event *event);
    void (*destroy)(struct watch *watch);
};

enum { DUTIES_MAX = 8 };

struct watch {
    struct referee *referee;
    const struct timing *timing;
    const struct pairing *pairing; /* NULL unless the node has one of its roles */
    const struct member *member;
    int node;
    unsigned role_bit;
    bool is_initiator;
    /* A puppet, or firmware in real time: it may be pressed, reset or switched off unseen. */
    bool is_unwatched;
    void *state;
    struct rule_tally tallies[RULE_KINDS];
    uint64_t *sent;       /* how many of each of the protocol's messages */
    struct memo memos[2]; /* of what it heard and of what it sent */
    struct timer timer;

    /* From here on, all is forgotten when it loses power. */
    struct presence presence;
    struct sending sending;
    struct link link;
    struct handshake handshake;
    struct pace pace;
    struct cipher_record cipher;
    struct counter_record counter;
    struct echo_record echoes[ECHOES_MAX];
    size_t duty_count;
    struct duty duties[DUTIES_MAX];
};

struct referee {
    const struct game *game;
    const struct protocol *protocol;
    const struct play *play; /* never NULL, like `hooks` */
    const struct referee_hooks *hooks;
    struct queue *queue;
    const struct event_sink *out;
    struct timing timing;
    int rule_of[RULE_KINDS]; /* its index in the protocol, or -1 */
    struct watch **watches;  /* by node; NULL unless it has such a role or a real radio */
    struct memo memo;        /* for nodes that have no watch */
    bool has_begun, has_restored;
    struct overheard overheard[OVERHEARD_MAX];
    size_t overheard_count;
};

static inline uint64_t judge_now_us(const struct watch *watch)
{
    return watch->referee->queue->now_us;
}

/* Pass on and judge a tx or rx that the `frame` hook has made. */
void judge_take_traffic(struct watch *watch, const struct event *event);

/* Verdicts. `rule` is a kind; one that the protocol does not list for this role is ignored. */

/* Count the rule as put to the test, and return true if it was not kept. */
static inline bool judge_breaks(struct watch *watch, int rule, bool is_kept)
{
    watch->tallies[rule].tested++;
    return !is_kept;
}

/* The text follows "At 4.213 s coach ", has no full stop, and is followed by what the rule
 * requires. `peer` may be NULL. */
void judge_accuse(struct watch *watch, int rule, const struct party *peer, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
/* For what a reset or a button would explain: only a warning if the node is unwatched. */
void judge_suspect(struct watch *watch, int rule, const struct party *peer, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
/* A warning at most, whatever the rule's severity. */
void judge_warn(struct watch *watch, int rule, const struct party *peer, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
/* Of a stranger that this node's real radio heard. */
void judge_accuse_stranger(struct watch *watch, int rule, const struct party *stranger,
                           const char *seen);

struct label judge_name(const struct watch *watch, const struct party *party);
struct label judge_moment(uint64_t t_us);                      /* "4.213 s" */
struct label judge_span(uint64_t span_us);                     /* "350 ms", "2.9 s" */
struct label judge_bytes(const uint8_t *bytes, size_t length); /* "07 05", cut short if long */
struct label judge_value(const struct field *field, int64_t number);

/* Emit a pairing event, timed now. */
void judge_log(struct referee *referee, enum event_kind kind, struct party node,
               const struct party *peer, const char *reason, const char *evidence);

/* Duties. */

/* Whether it is known to be up and listening, so that it can be expected to answer. */
bool judge_is_attentive(const struct watch *watch);
/* `since_us` is filled in. A duty of this rule to this peer that is already there stands. */
void judge_owe(struct watch *watch, const struct duty *duty);
/* The due time for something that may take this long, with the tolerance and the UART's time. */
uint64_t judge_due_us(const struct watch *watch, uint64_t within_us);
/* Drop the rule's duty to `peer`, or with NULL all of them. Returns whether there was one. */
bool judge_settle(struct watch *watch, int rule, const struct party *peer);
/* See that the watch's timer fires by then. */
void judge_wake_by(struct watch *watch, uint64_t at_us);

/* The node's pairing. */

/* It may now be paired with `peer`; surely so if `is_certain`. Nothing is logged yet. */
void link_begin(struct watch *watch, const struct party *peer, bool is_certain);
/* Log `paired`, unless the log says so already. */
void link_log(struct watch *watch);
/* Log `unpaired`, if the log says paired. */
void link_unlog(struct watch *watch, const char *reason);
/* It is surely unpaired, though what it starts to send within `grace_us` is no fault. */
void link_end(struct watch *watch, const char *reason, uint64_t grace_us);
/* It may have unpaired, and nothing is expected of it until it shows that it has not. */
void link_doubt(struct watch *watch);
bool link_is_sure(const struct watch *watch);

static inline bool link_is_with(const struct watch *watch, const struct party *party)
{
    return watch->link.is_open && party_is(&watch->link.peer, party);
}

/* Its switches may have moved: forget what the matches were known to be. */
void handshake_forget_values(struct watch *watch);

/* Judge the rate of a message that recurs each `period_us`, by a meter of the caller's own. */
void pace_limit(struct watch *watch, struct meter *meter, const struct packet *packet,
                uint64_t period_us);

#endif
