/* What a protocol's nodes do with its messages, as data. The stand-ins play by these tables and
 * the referee judges by them. Times are among the protocol's settings: see field/timing.h.
 *
 * A field that the tables do not fill takes the value of the sender's `with` parameter of the
 * same name, or else its fallback. A PARAM_CHOICE gives the value of that name, or its index. */
#ifndef FIELD_PLAY_H
#define FIELD_PLAY_H

#include "field/cue.h"
#include "field/protocol.h"

enum { KEY_MAX = 64, MATCHES_MAX = 4, ECHOES_MAX = 4, DRAINS_MAX = 8 };

/* When a guard on pairing holds, by the responder's counter. */
enum guard { GUARD_ALWAYS, GUARD_WHILE_EMPTY, GUARD_WHILE_FUELLED };

/* A field of the request that must equal the responder's `with` parameter of the same name. */
struct match {
    const struct field *field;
    struct cue denial;  /* with none, a request that differs is meant for someone else */
    const char *reason; /* of the pair_denied event */
    enum guard guard;
};

/* A message that ends the pairing for its sender and its receiver. */
struct ending {
    struct cue cue;
    const char *reason; /* of the unpaired event */
    bool is_optional;   /* firmware may also carry on; stand-ins do not */
    bool locks_out;     /* the responder then ignores that initiator for the `lockout` */
};

/* A field that repeats one from the last such message heard from the partner. */
struct echo {
    const struct message *message, *of_message;
    const struct field *field, *of;
    bool is_as_sent; /* it repeats the bytes as they arrived, still enciphered */
};

enum status_pace {
    STATUS_NONE,
    STATUS_PERIODIC,
    STATUS_REPLIES, /* one for each control, and for the key */
    STATUS_EITHER,  /* stand-ins reply */
};

/* The initiator asks, the responder accepts, the initiator may send a key, and then each sends
 * heartbeats until an ending or a timeout. The initiator's `pair` verb starts it. */
struct pairing {
    int initiator, responder; /* indexes of roles */

    const struct message *request;
    /* For a request that is not a broadcast: the PARAM_PARTY of `with` that says where to. It is
     * read at power-on and by `pair`. Without a value it is the scenario's first responder. */
    const char *target;
    bool request_repeats; /* each period, until the `request_timeout` */
    bool asks_by_itself;  /* at power-on and after a timeout */
    bool pair_restarts;   /* `pair` also works when paired, on either side, and unpairs */
    struct match matches[MATCHES_MAX]; /* tested in order, those with a denial after `busy` */

    struct cue accept;   /* its message may be the status too */
    bool accept_repeats; /* until the first control, and only then is the responder paired */
    int accept_replies;  /* how many controls a stand-in answers with it, in place of a status */
    struct cue busy;     /* the answer of a paired responder; with none it stays silent */
    bool accepts_partner_again; /* rather than treat its partner's request as any other */
    bool locks_out_last_partner;
    enum guard lockout_guard;

    /* The key is this message's FIELD_BYTES, of up to KEY_MAX. Each byte of an enciphered message
     * is XORed with the next byte of the key, round and round. */
    const struct message *key;
    /* The answer to a control that deciphers to wrong constants or check bytes. Unless it is an
     * ending, both sides then start again from the first byte of the key. */
    struct cue garbled;

    /* What stand-ins send. Any other is_heartbeat message from the same role serves as well. */
    const struct message *control, *status;
    enum status_pace status_pace;
    bool may_await_status;      /* firmware may hold each control back until the last is answered */
    bool requests_are_not_news; /* a request from its partner must not restart a timeout */
    bool resends;               /* stand-ins send a control again if TX status says it failed */

    const struct ending *endings;
    size_t ending_count;
    struct cue farewell; /* what the responder sends whenever a pairing ends */
    struct echo echoes[ECHOES_MAX];
    uint64_t late_timeout_us; /* of the `late_timeout` defect; 0 for three times the timeout */
};

/* A field of a control that spends the counter. */
struct drain {
    const struct message *message;
    const struct field *field;
    int64_t rest; /* the value that spends nothing */
    /* How far from `rest` is full effort, which is then in proportion; with 0, any other value is
     * full effort. */
    int64_t span;
    bool is_extra; /* it adds to the others; those that are not add up to full effort at most */
};

/* Something that the responder spends and reports, such as fuel. */
struct counter {
    const struct field *level; /* in the status; it runs from 0 to `most` */
    struct drain drains[DRAINS_MAX];
    double per_second, per_control; /* what full effort spends */
    /* What the initiator sends in place of its control from its DEED_REFILL until it hears that
     * the counter is full. */
    struct cue refill;
    int64_t refill_amount; /* 0 fills it */
    bool refills_only_when_empty;
    bool fills_on_pairing;
    bool change_unpairs; /* running out or being refilled ends the pairing */
};

enum deed_kind {
    DEED_SEND,   /* send `cue` to the partner, with the verb's parameters as fields */
    DEED_LEAVE,  /* end the pairing */
    DEED_REFILL, /* the initiator asks for a refill; the responder fills its own counter */
};

/* What a verb of a pairing role does, besides `pair` and `set`. */
struct deed {
    const char *verb;
    enum deed_kind kind;
    struct cue cue;
    const char *reason; /* DEED_LEAVE: of the unpaired event */
    bool locks_out;     /* DEED_LEAVE: as for an ending */
};

/* What a verb of an officiating role sends, with its parameters as fields. It is a broadcast
 * unless the verb is given a PARAM_PARTY named `to`. The verbs `start_game` and `end_game` also
 * work the match clock, with or without a call. */
struct call {
    const char *verb;
    struct cue cue;
    struct cue acknowledgement; /* optional: the call is repeated to those who do not send it */
    unsigned acknowledgers;     /* a bit for each role that must */

    const char *state, *value; /* optional: the `state` event that it makes */
};

struct referee_hooks;
struct stand_in_hooks;

/* Every member is optional. */
struct play {
    const struct pairing *pairing;
    const struct counter *counter;
    const struct deed *deeds;
    size_t deed_count;
    const struct call *calls;
    size_t call_count;
    /* For field/outline.h: a verb that stands in for `pair`, and the name of a setting that is a
     * timeout of the hooks' own. */
    const char *retry_verb, *other_timeout;
    const struct stand_in_hooks *stand_in_hooks; /* see field/stand_in/stand_in.h */
    const struct referee_hooks *referee_hooks;   /* see field/judge/judge.h */
};

/* Each gives NULL if there is none. */
const struct deed *play_deed(const struct play *play, const char *verb);
const struct call *play_call(const struct play *play, const char *verb);

/* The ending that a stand-in makes by sending this cue, with other fields at their fallbacks. */
const struct ending *pairing_ending_by(const struct pairing *pairing, const struct cue *cue);
const struct field *pairing_key_field(const struct pairing *pairing);

static inline const struct ending *
pairing_ending(const struct pairing *pairing, const struct message *message, const uint8_t *plain)
{
    for (size_t i = 0; i < pairing->ending_count; i++)
        if (cue_matches(&pairing->endings[i].cue, message, plain))
            return &pairing->endings[i];
    return NULL;
}

static inline bool pairing_has_replies(const struct pairing *pairing)
{
    return pairing->status_pace == STATUS_REPLIES || pairing->status_pace == STATUS_EITHER;
}

/* Whether a message from its partner restarts a node's timeout. `plain` may be NULL. */
static inline bool pairing_is_news(const struct pairing *pairing, const struct message *message,
                                   const uint8_t *plain)
{
    return message->is_heartbeat ||
           (plain && (cue_matches(&pairing->garbled, message, plain) ||
                      (pairing->accept_replies && cue_matches(&pairing->accept, message, plain))));
}

bool guard_holds(enum guard guard, bool is_empty);

/* How far a packet is what the document describes. Each grade includes those before it. */
enum grade {
    GRADE_ILLEGIBLE,
    GRADE_LEGIBLE, /* its length, constants and check bytes are right */
    GRADE_USABLE,  /* so are its ranges and addresses */
    GRADE_SOUND,   /* so are its reserved bits: a receiver has no excuse to ignore it */
};

enum grade message_grade(const struct message *message, const uint8_t *plain, uint64_t sender,
                         uint64_t receiver);
static inline bool message_is_legible(const struct message *message, const uint8_t *plain)
{
    return message_grade(message, plain, 0, 0) != GRADE_ILLEGIBLE;
}

/* Whether a field that `holds` an address holds the right one. Any other field does. */
bool field_holds_address(const struct field *field, const uint8_t *plain, uint64_t sender,
                         uint64_t receiver);
/* A bit for each role that officiates. */
unsigned protocol_officials(const struct protocol *protocol);

struct cipher {
    uint8_t key[KEY_MAX];
    size_t length;
};

/* Take the key from the pairing's key message. */
void cipher_init(struct cipher *cipher, const struct pairing *pairing, const uint8_t *plain);
/* Encipher or decipher from this index of the key, and return the next index. */
size_t cipher_apply(const struct cipher *cipher, size_t index, const uint8_t *from, uint8_t *to,
                    size_t length);

/* The effort that a control asks for, where 1 is full. `uncapped`, which may be NULL, gets the
 * plain sum over the drains. */
double counter_effort(const struct counter *counter, const struct message *message,
                      const uint8_t *plain, double *uncapped);

/* The party with its address filled in, if it names a node and lacks one. */
struct party game_addressed(const struct game *game, struct party party);

/* Words by value, so that a call can be an argument: printf("%s", game_label(...).text). */
struct label {
    char text[80];
};

/* A node's name, an address or "everyone". */
struct label game_label(const struct game *game, const struct party *party);

/* Whether the two have the same address, or are one node under its two addresses. */
static inline bool party_is(const struct party *a, const struct party *b)
{
    if (a->is_long == b->is_long)
        return a->address == b->address;
    return a->kind == PARTY_NODE && b->kind == PARTY_NODE && a->node == b->node;
}

#endif
