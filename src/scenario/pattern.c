#include "src/scenario/pattern.h"

#include "src/exec/exec_host.h"
#include "src/scenario/action.h"
#include "src/scenario/arguments.h"

static int read_kind(const struct reader *reader, const cJSON *item, unsigned *kinds)
{
    const char *names[EVENT_KINDS + 1] = {NULL};
    int64_t kind = -1;
    for (int i = 0; i < EVENT_KINDS; i++)
        names[i] = log_event_name((enum event_kind)i);
    if (read_choice(reader, item, names, &kind))
        return -1;
    *kinds = kind < 0 ? EVENT_ALL : EVENT_BIT(kind);
    return 0;
}

/* Every rule's id, from 0: the protocol's, the radio's and the program's own. NULL past the last.
 */
static const char *rule_id(const struct protocol *protocol, size_t index)
{
    static const char *const own[] = {"shared_address", "runaway_trigger", "dongle_command",
                                      RULE_FIRMWARE_CRASH, RULE_FIRMWARE_HANG};
    size_t count = 0;
    for (; protocol && protocol_rule(protocol, count); count++) {
        if (count == index)
            return protocol_rule(protocol, index)->id;
    }
    index -= count;
    return index < COUNT_OF(own) ? own[index] : radio_rule_id(index - COUNT_OF(own));
}

/* Checked, or a misspelt rule with "count": 0 would always pass. */
static int read_rule_id(const struct reader *reader, const struct protocol *protocol,
                        const cJSON *item, const char **id)
{
    const char *name = "";
    if (read_text(reader, item, &name))
        return -1;
    struct suggestion suggestion;
    suggestion_init(&suggestion, name);
    for (size_t i = 0; (*id = rule_id(protocol, i)); i++) {
        if (same_name(name, *id))
            return 0;
        suggestion_offer(&suggestion, *id);
    }
    return reader_fail_unknown(reader, item, "rule", &suggestion);
}

static int read_key_value(const struct reader *reader, const struct scenario *scenario,
                          const cJSON *item, enum event_key key, struct value *value)
{
    const struct message *message = NULL;
    struct party *party;
    bool flag = false;
    int result;
    value->kind = event_keys[key].kind;
    if (key == KEY_DO)
        return read_action_name(reader, scenario, item, &value->text);
    if (key == KEY_RULE)
        return read_rule_id(reader, scenario->game.protocol, item, &value->text);
    if (key == KEY_MESSAGE) {
        result = read_message(reader, scenario, item, NULL, &message);
        value->text = message ? message->name : "";
        return result;
    }
    switch (value->kind) {
    case VALUE_PARTY:
        value->parties = party = arena_new(reader->arena, 1, sizeof *party);
        return read_party(reader, scenario, item, party);
    case VALUE_BYTES:
        return read_hex(reader, item, 0, FRAME_WIRE_MAX, &value->bytes, &value->length);
    case VALUE_NUMBER:
        return read_whole(reader, item, INT32_MIN, INT32_MAX, &value->number);
    case VALUE_FLAG:
        result = read_flag(reader, item, &flag);
        value->number = flag;
        return result;
    default:
        return read_text(reader, item, &value->text);
    }
}

/* What kind of value a detail has is known only once an event brings it. */
static int read_detail_value(const struct reader *reader, const struct scenario *scenario,
                             const cJSON *item, struct value *value)
{
    *value = (struct value){.kind = VALUE_NUMBER, .number = cJSON_IsTrue(item)};
    if (cJSON_IsBool(item))
        return 0;
    if (cJSON_IsNumber(item))
        return read_whole(reader, item, INT32_MIN, INT32_MAX, &value->number);
    value->kind = VALUE_TEXT;
    if (read_text(reader, item, &value->text))
        return -1;
    struct problem ignored;
    struct document nowhere = {0};
    struct reader trial = {&nowhere, reader->arena, &ignored, false};
    struct party *party = arena_new(reader->arena, 1, sizeof *party);
    value->parties = read_party(&trial, scenario, item, party) ? NULL : party;
    return 0;
}

static int read_field_condition(const struct reader *reader, const struct scenario *scenario,
                                const cJSON *message_name, const cJSON *item,
                                struct condition *condition)
{
    const struct protocol *protocol = scenario->game.protocol;
    const char *name = cJSON_GetStringValue(message_name);
    struct suggestion suggestion;
    suggestion_init(&suggestion, item->string);
    for (size_t i = 0; protocol && i < protocol->message_count; i++) {
        const struct message *message = &protocol->messages[i];
        if (name && !same_name(name, message->name))
            continue;
        const struct field *field = message_find_field(message, item->string, &suggestion);
        if (field) {
            *condition = (struct condition){.on = CONDITION_FIELD, .name = field->name};
            return read_field_value(reader, scenario, item, field, &condition->value);
        }
    }
    return reader_fail_unknown(reader, item, "field", &suggestion);
}

static int fail_unknown_key(const struct reader *reader, const cJSON *item, unsigned kinds,
                            const char *const *other_keys)
{
    struct suggestion suggestion;
    suggestion_init(&suggestion, item->string);
    suggestion_offer(&suggestion, "event");
    for (size_t key = 0; key < KEY_COUNT; key++) {
        if (event_keys[key].events & kinds)
            suggestion_offer(&suggestion, event_keys[key].name);
    }
    if (kinds & EVENTS_OF_PACKETS)
        suggestion_offer(&suggestion, "fields");
    suggestion_offer_all(&suggestion, other_keys);
    return reader_fail_unknown(reader, item, "key", &suggestion);
}

static bool may_have_detail(const struct protocol *protocol, unsigned kinds, const char *key)
{
    /* A request shows the fields that say whom it is for. */
    for (size_t i = 0; protocol && (kinds & EVENTS_OF_PAIRING) && i < protocol->message_count;
         i++) {
        if (message_field(&protocol->messages[i], key))
            return true;
    }
    return event_may_have_detail(kinds, key);
}

/* Each key also narrows the pattern to the kinds of event that have it. */
static int read_condition(const struct reader *reader, const struct scenario *scenario,
                          const cJSON *item, const char *const *other_keys, struct pattern *pattern,
                          struct condition *condition)
{
    for (size_t key = 0; key < KEY_COUNT; key++) {
        if ((event_keys[key].events & pattern->kinds) &&
            strcmp(item->string, event_keys[key].name) == 0) {
            pattern->kinds &= event_keys[key].events;
            condition->key = (enum event_key)key;
            return read_key_value(reader, scenario, item, condition->key, &condition->value);
        }
    }
    if (!json_get(pattern->json, "event") ||
        !may_have_detail(scenario->game.protocol, pattern->kinds, item->string))
        return fail_unknown_key(reader, item, pattern->kinds, other_keys);
    *condition = (struct condition){.on = CONDITION_DETAIL, .name = item->string};
    return read_detail_value(reader, scenario, item, &condition->value);
}

int read_pattern(const struct reader *reader, const struct scenario *scenario, const cJSON *object,
                 const char *const *other_keys, struct pattern *pattern)
{
    *pattern = (struct pattern){.json = object};
    if (read_object(reader, object, NULL) ||
        read_kind(reader, json_get(object, "event"), &pattern->kinds))
        return -1;
    const cJSON *fields = pattern->kinds & EVENTS_OF_PACKETS ? json_get(object, "fields") : NULL;
    const cJSON *item;
    size_t most = (size_t)cJSON_GetArraySize(object) + (size_t)cJSON_GetArraySize(fields);
    struct condition *conditions = arena_new(reader->arena, most, sizeof *conditions);
    pattern->conditions = conditions;
    cJSON_ArrayForEach (item, object) {
        if (item == fields || name_is_among(item->string, KEYS("event", "comment")) ||
            name_is_among(item->string, other_keys))
            continue;
        if (read_condition(reader, scenario, item, other_keys, pattern,
                           &conditions[pattern->condition_count++]))
            return -1;
    }
    if (read_object(reader, fields, NULL))
        return -1;
    cJSON_ArrayForEach (item, fields) {
        if (!json_is_comment(item) &&
            read_field_condition(reader, scenario, json_get(object, "message"), item,
                                 &conditions[pattern->condition_count++]))
            return -1;
    }
    return pattern->condition_count ? 0 : read_required(reader, object, "event", "\"paired\"");
}

static bool same_party(const struct party *wanted, const struct party *seen)
{
    if (wanted->kind != seen->kind)
        return false;
    if (wanted->kind == PARTY_NODE)
        return wanted->node == seen->node;
    return wanted->kind != PARTY_STRANGER || wanted->address == seen->address;
}

static bool same_value(const struct value *wanted, const struct value *seen)
{
    switch (seen->kind) {
    case VALUE_NUMBER:
    case VALUE_FLAG:
        return wanted->kind != VALUE_TEXT && wanted->number == seen->number;
    case VALUE_BYTES:
        return wanted->kind == VALUE_BYTES && wanted->length == seen->length &&
               (!seen->length || memcmp(wanted->bytes, seen->bytes, seen->length) == 0);
    case VALUE_PARTY:
    case VALUE_PARTIES:
        /* A list matches any of its members. */
        for (size_t i = seen->kind == VALUE_PARTY ? 1 : seen->length; wanted->parties && i--;) {
            if (same_party(wanted->parties, &seen->parties[i]))
                return true;
        }
        return false;
    default:
        return wanted->text && (wanted->text == seen->text || same_name(wanted->text, seen->text));
    }
}

static bool field_holds(const struct condition *condition, const struct event *event)
{
    const struct field *field =
        event_has_fields(event) ? message_find_field(event->message, condition->name, NULL) : NULL;
    struct value seen;
    char scratch[16];
    if (!field || !field_value(field, event_plain(event), event->length, &seen, scratch))
        return false;
    return seen.kind == VALUE_BYTES ? same_value(&condition->value, &seen)
                                    : condition->value.number == seen.number;
}

static bool condition_holds(const struct condition *condition, const struct event *event)
{
    if (condition->on == CONDITION_FIELD)
        return field_holds(condition, event);
    if (condition->on == CONDITION_DETAIL) {
        const struct value *detail = event_detail(event, condition->name);
        return detail && same_value(&condition->value, detail);
    }
    struct value seen;
    if (!event_value(event, condition->key, &seen))
        return false;
    if (condition->key == KEY_TEXT)
        return strstr(seen.text, condition->value.text) != NULL;
    return same_value(&condition->value, &seen);
}

bool pattern_matches(const struct pattern *pattern, const struct event *event)
{
    if (!(pattern->kinds & EVENT_BIT(event->kind)))
        return false;
    for (size_t i = 0; i < pattern->condition_count; i++) {
        if (!condition_holds(&pattern->conditions[i], event))
            return false;
    }
    return true;
}

size_t pattern_misses(const struct pattern *pattern, const struct event *event)
{
    size_t misses = 0;
    for (size_t i = 0; i < pattern->condition_count; i++)
        misses += !condition_holds(&pattern->conditions[i], event);
    return misses;
}
