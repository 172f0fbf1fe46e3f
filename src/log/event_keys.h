/* The keys of an event as users see them. One table serves the log's writer, its reader, and the
 * patterns of a scenario. */
#ifndef SRC_LOG_EVENT_KEYS_H
#define SRC_LOG_EVENT_KEYS_H

#include "field/message.h"

#define EVENTS_OF_PACKETS (EVENT_BIT(EVENT_TX) | EVENT_BIT(EVENT_RX) | EVENT_BIT(EVENT_DROP))
#define EVENTS_OF_PAIRING                                                                          \
    (EVENT_BIT(EVENT_PAIR_REQUEST) | EVENT_BIT(EVENT_PAIR_DENIED) | EVENT_BIT(EVENT_PAIRED) |      \
     EVENT_BIT(EVENT_UNPAIRED))
#define EVENTS_OF_RULES (EVENT_BIT(EVENT_VIOLATION) | EVENT_BIT(EVENT_WARNING))

/* In the order in which a line has them. */
enum event_key {
    KEY_NODE,
    KEY_PEER,
    KEY_ID,
    KEY_DO,
    KEY_HEX,
    KEY_PLAIN,
    KEY_STATUS,
    KEY_FRAME_ID,
    KEY_OPTIONS,
    KEY_RSSI,
    KEY_OK,
    KEY_REASON,
    KEY_EVIDENCE,
    KEY_RULE,
    KEY_STATE,
    KEY_VALUE,
    KEY_TEXT,
    KEY_MESSAGE,
    KEY_COUNT
};

extern const struct event_key_info {
    const char *name;
    enum value_kind kind;
    unsigned events; /* the EVENT_BITs of those that may have it */
} event_keys[KEY_COUNT];

/* "tx", "pair_request" and so on. */
const char *log_event_name(enum event_kind kind);

/* False if the event lacks the key. */
bool event_value(const struct event *event, enum event_key key, struct value *value);
/* The reverse, for any key but KEY_MESSAGE. `event` keeps the value's pointers. */
void event_set_value(struct event *event, enum event_key key, const struct value *value);

/* NULL if the event lacks the detail. */
const struct value *event_detail(const struct event *event, const char *key);
/* Whether a pattern for these kinds may name this detail. */
bool event_may_have_detail(unsigned kinds, const char *key);

/* The RF data, deciphered if the referee could. */
static inline const uint8_t *event_plain(const struct event *event)
{
    return event->plain ? event->plain : event->data;
}

/* Whether its message is known, and is not one that could not be deciphered. */
static inline bool event_has_fields(const struct event *event)
{
    return event->message && (event->plain || !event->message->is_enciphered);
}

#endif
