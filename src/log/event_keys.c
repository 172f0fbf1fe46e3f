#include "src/log/event_keys.h"

#include <string.h>

#define TX EVENT_BIT(EVENT_TX)
#define RX EVENT_BIT(EVENT_RX)
#define TX_STATUS EVENT_BIT(EVENT_TX_STATUS)
#define LOSSES (EVENT_BIT(EVENT_DROP) | EVENT_BIT(EVENT_BAD_FRAME))
#define ORDERS (EVENT_BIT(EVENT_ACTION) | EVENT_BIT(EVENT_OUTCOME))
#define STATES (EVENT_BIT(EVENT_STATE) | EVENT_BIT(EVENT_PORT))
#define RULINGS (EVENTS_OF_RULES | EVENT_BIT(EVENT_REPEATS))
#define OF_NODES (EVENT_ALL & ~(EVENT_BIT(EVENT_START) | EVENT_BIT(EVENT_END)))

const struct event_key_info event_keys[KEY_COUNT] = {
    [KEY_NODE] = {"node", VALUE_PARTY, OF_NODES},
    [KEY_PEER] = {"peer", VALUE_PARTY, OF_NODES & ~ORDERS},
    [KEY_ID] = {"id", VALUE_NUMBER, ORDERS},
    [KEY_DO] = {"do", VALUE_TEXT, ORDERS},
    [KEY_HEX] = {"hex", VALUE_BYTES, TX | RX | LOSSES},
    [KEY_PLAIN] = {"plain", VALUE_BYTES, TX | RX},
    [KEY_STATUS] = {"status", VALUE_NUMBER, TX_STATUS},
    [KEY_FRAME_ID] = {"frame_id", VALUE_NUMBER, TX | TX_STATUS},
    [KEY_OPTIONS] = {"options", VALUE_NUMBER, TX | RX},
    [KEY_RSSI] = {"rssi", VALUE_NUMBER, RX},
    [KEY_OK] = {"ok", VALUE_FLAG, EVENT_BIT(EVENT_OUTCOME)},
    [KEY_REASON] = {"reason", VALUE_TEXT, LOSSES | EVENTS_OF_PAIRING | STATES},
    [KEY_EVIDENCE] = {"evidence", VALUE_TEXT, EVENTS_OF_PAIRING | STATES},
    [KEY_RULE] = {"rule", VALUE_TEXT, RULINGS},
    [KEY_STATE] = {"state", VALUE_TEXT, STATES},
    [KEY_VALUE] = {"value", VALUE_TEXT, STATES},
    [KEY_TEXT] = {"text", VALUE_TEXT,
                  LOSSES | EVENTS_OF_PAIRING | RULINGS | STATES | EVENT_BIT(EVENT_OUTCOME)},
    [KEY_MESSAGE] = {"message", VALUE_TEXT, EVENTS_OF_PACKETS},
};

const char *log_event_name(enum event_kind kind)
{
    static const char *const names[EVENT_KINDS] = {
        [EVENT_START] = "start",
        [EVENT_TX] = "tx",
        [EVENT_RX] = "rx",
        [EVENT_TX_STATUS] = "tx_status",
        [EVENT_DROP] = "drop",
        [EVENT_BAD_FRAME] = "bad_frame",
        [EVENT_PAIR_REQUEST] = "pair_request",
        [EVENT_PAIR_DENIED] = "pair_denied",
        [EVENT_PAIRED] = "paired",
        [EVENT_UNPAIRED] = "unpaired",
        [EVENT_VIOLATION] = "violation",
        [EVENT_WARNING] = "warning",
        [EVENT_REPEATS] = "repeats",
        [EVENT_ACTION] = "action",
        [EVENT_OUTCOME] = "outcome",
        [EVENT_STATE] = "state",
        [EVENT_PORT] = "port",
        [EVENT_END] = "end",
    };
    return names[kind];
}

/* Where an event keeps a key that is plain text, or 0. */
static const size_t text_offsets[KEY_COUNT] = {
    [KEY_DO] = offsetof(struct event, action),
    [KEY_REASON] = offsetof(struct event, reason),
    [KEY_EVIDENCE] = offsetof(struct event, evidence),
    [KEY_RULE] = offsetof(struct event, rule),
    [KEY_STATE] = offsetof(struct event, state),
    [KEY_VALUE] = offsetof(struct event, value),
    [KEY_TEXT] = offsetof(struct event, text),
};

static int64_t number_of(const struct event *event, enum event_key key)
{
    switch (key) {
    case KEY_ID:
        return (int64_t)event->action_id;
    case KEY_STATUS:
        return event->status;
    case KEY_FRAME_ID:
        return event->frame_id;
    case KEY_OPTIONS:
        return event->options;
    case KEY_RSSI:
        return event->rssi_dbm;
    default:
        return event->ok;
    }
}

bool event_value(const struct event *event, enum event_key key, struct value *value)
{
    if (!(event_keys[key].events & EVENT_BIT(event->kind)))
        return false;
    *value = (struct value){.kind = event_keys[key].kind};
    switch (value->kind) {
    case VALUE_PARTY:
        value->parties = key == KEY_NODE ? &event->node : &event->peer;
        return value->parties->kind != PARTY_NONE;
    case VALUE_BYTES:
        value->bytes = key == KEY_HEX ? event->data : event->plain;
        value->length = event->length;
        if (key == KEY_PLAIN)
            return event->plain && event->message && event->message->is_enciphered;
        return event->data || (EVENT_BIT(event->kind) & (TX | RX));
    case VALUE_TEXT:
        if (key == KEY_MESSAGE)
            value->text = event->message ? event->message->name : NULL;
        else
            memcpy(&value->text, (const char *)event + text_offsets[key], sizeof value->text);
        return value->text != NULL;
    default:
        value->number = number_of(event, key);
        return true;
    }
}

void event_set_value(struct event *event, enum event_key key, const struct value *value)
{
    switch (key) {
    case KEY_NODE:
    case KEY_PEER:
        *(key == KEY_NODE ? &event->node : &event->peer) = *value->parties;
        break;
    case KEY_HEX:
        event->data = value->bytes;
        event->length = value->length;
        break;
    case KEY_PLAIN:
        event->plain = value->length == event->length ? value->bytes : NULL;
        break;
    case KEY_ID:
        event->action_id = (uint64_t)value->number;
        break;
    case KEY_STATUS:
        event->status = (uint8_t)value->number;
        break;
    case KEY_FRAME_ID:
        event->frame_id = (uint8_t)value->number;
        break;
    case KEY_OPTIONS:
        event->options = (uint8_t)value->number;
        break;
    case KEY_RSSI:
        event->rssi_dbm = (int16_t)value->number;
        break;
    case KEY_OK:
        event->ok = value->number != 0;
        break;
    default:
        if (text_offsets[key])
            memcpy((char *)event + text_offsets[key], &value->text, sizeof value->text);
    }
}

const struct value *event_detail(const struct event *event, const char *key)
{
    for (size_t i = 0; i < event->detail_count; i++) {
        if (strcmp(event->details[i].key, key) == 0)
            return &event->details[i].value;
    }
    return NULL;
}

bool event_may_have_detail(unsigned kinds, const char *key)
{
    /* Actions and states bring keys of their own. */
    return (kinds & (ORDERS | STATES)) || ((kinds & TX_STATUS) && strcmp(key, "retries") == 0);
}
