#include "src/log/log_writer.h"

/* Names of nodes and keys from our own tables need no escaping, which is most of a line. */
static void add_quoted(struct text *text, const char *plain)
{
    text_add_char(text, '"');
    text_add(text, plain);
    text_add_char(text, '"');
}

static void add_party(struct text *text, const struct scenario *scenario, const struct party *party)
{
    char scratch[20];
    add_quoted(text, scenario_party_name(scenario, party, scratch));
}

static void add_value(struct text *text, const struct scenario *scenario, const struct value *value)
{
    switch (value->kind) {
    case VALUE_NUMBER:
        text_add_number(text, value->number);
        break;
    case VALUE_FLAG:
        text_add(text, value->number ? "true" : "false");
        break;
    case VALUE_TEXT:
        text_add_json(text, value->text);
        break;
    case VALUE_BYTES:
        text_add_char(text, '"');
        text_add_hex(text, value->bytes, value->length, 0);
        text_add_char(text, '"');
        break;
    case VALUE_PARTY:
        add_party(text, scenario, value->parties);
        break;
    case VALUE_PARTIES:
        text_add_char(text, '[');
        for (size_t i = 0; i < value->length; i++) {
            text_add(text, i ? "," : "");
            add_party(text, scenario, &value->parties[i]);
        }
        text_add_char(text, ']');
        break;
    case VALUE_JSON:
        text_add(text, value->text);
        break;
    }
}

static void add_member(struct text *text, const struct scenario *scenario, char before,
                       const char *key, const struct value *value)
{
    text_add_char(text, before);
    add_quoted(text, key);
    text_add_char(text, ':');
    add_value(text, scenario, value);
}

static void add_fields(struct text *text, const struct scenario *scenario,
                       const struct event *event)
{
    const struct message *message = event->message;
    char before = '{';
    text_add(text, ",\"fields\":");
    for (size_t i = 0; i < message->field_count; i++) {
        struct value value;
        char scratch[16];
        if (!field_value(&message->fields[i], event_plain(event), event->length, &value, scratch))
            continue;
        add_member(text, scenario, before, message->fields[i].name, &value);
        before = ',';
    }
    text_add(text, before == '{' ? "{}" : "}");
}

void log_add_event(struct text *text, const struct scenario *scenario, const struct event *event)
{
    text_add(text, "{\"t_us\":");
    text_add_number(text, (int64_t)event->t_us);
    text_add(text, ",\"event\":");
    add_quoted(text, log_event_name(event->kind));
    for (enum event_key key = 0; key < KEY_COUNT; key++) {
        struct value value;
        if ((event_keys[key].events & EVENT_BIT(event->kind)) && event_value(event, key, &value))
            add_member(text, scenario, ',', event_keys[key].name, &value);
    }
    if (event_has_fields(event))
        add_fields(text, scenario, event);
    for (size_t i = 0; i < event->detail_count; i++)
        add_member(text, scenario, ',', event->details[i].key, &event->details[i].value);
    text_add(text, "}\n");
}
