/* What happened, as every part reports it. The log, the expectations, the timeline and the console
 * all read these. An event and all that it points to last for the call only. */
#ifndef SIM_EVENT_H
#define SIM_EVENT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum event_kind {
    EVENT_START,
    EVENT_TX,        /* node, peer, data, frame_id, options */
    EVENT_RX,        /* node, peer, data, rssi_dbm, options */
    EVENT_TX_STATUS, /* node, peer, status, frame_id */
    EVENT_DROP,      /* node (who lost it), reason; peer and data where known */
    EVENT_BAD_FRAME, /* node, reason, text, data */
    EVENT_PAIR_REQUEST,
    EVENT_PAIR_DENIED,
    EVENT_PAIRED,
    EVENT_UNPAIRED,  /* these four: node, peer, reason, evidence */
    EVENT_VIOLATION, /* node, rule, text; peer where there is one */
    EVENT_WARNING,
    EVENT_REPEATS, /* node, rule; detail `count`: a violation or warning that keeps recurring */
    EVENT_ACTION,  /* node, action, action_id; its parameters as details */
    EVENT_OUTCOME, /* node, action, action_id, ok, text: how a pending or failed action ended */
    EVENT_STATE,   /* state, value; node and peer where it concerns them */
    EVENT_PORT,    /* node, state, text */
    EVENT_END,
    EVENT_KINDS
};

#define EVENT_BIT(kind) (1U << (kind))
#define EVENT_ALL (EVENT_BIT(EVENT_KINDS) - 1U)

enum party_kind {
    PARTY_NONE,
    PARTY_NODE,     /* `node` is its index in the scenario */
    PARTY_STRANGER, /* an address that the scenario lacks */
    PARTY_BROADCAST,
};

/* For the peer of a tx or rx, `address` is always the one in the frame. */
struct party {
    enum party_kind kind;
    int node;
    bool is_long;
    uint64_t address;
};

static inline struct party party_of_node(int node)
{
    return (struct party){.kind = PARTY_NODE, .node = node};
}

enum value_kind {
    VALUE_NUMBER,
    VALUE_FLAG, /* `number` is 0 or 1 */
    VALUE_TEXT,
    VALUE_BYTES,   /* shown as hex */
    VALUE_PARTY,   /* shown as a name or an address */
    VALUE_PARTIES, /* a list of `length` of them */
    VALUE_JSON,    /* `text` is already JSON */
};

struct value {
    enum value_kind kind;
    int64_t number;
    const char *text;
    const uint8_t *bytes;
    const struct party *parties;
    size_t length;
};

/* A further key of an event. */
struct detail {
    const char *key;
    struct value value;
};

struct message;

/* Members that a kind does not use stay zero. */
struct event {
    enum event_kind kind;
    uint64_t t_us;
    struct party node, peer;

    const uint8_t *data; /* the RF data */
    size_t length;
    uint8_t frame_id, options, status;
    bool ok;
    int rssi_dbm;
    /* Added to a tx or rx by the referee. `plain` is `data` once deciphered. */
    const struct message *message;
    const uint8_t *plain;

    const char *reason, *evidence, *rule, *text, *state, *value, *action;
    uint64_t action_id;
    const struct detail *details;
    size_t detail_count;
};

struct event_sink {
    /* EVENT_BITs of what anybody reads, so that the rest is never even built. It may change
     * during a run. */
    unsigned wanted;
    void (*take)(void *context, const struct event *event);
    void *context;
};

static inline bool event_is_wanted(const struct event_sink *sink, enum event_kind kind)
{
    return (sink->wanted & EVENT_BIT(kind)) != 0;
}

static inline void event_emit(const struct event_sink *sink, const struct event *event)
{
    if (event_is_wanted(sink, event->kind))
        sink->take(sink->context, event);
}

#endif
