#include "src/scenario/arguments.h"

#include "sim/api.h"

#include <ctype.h>
#include <string.h>

static int fail_unknown_node(const struct reader *reader, const struct scenario *scenario,
                             const cJSON *item)
{
    struct suggestion suggestion;
    suggestion_init(&suggestion, item->valuestring);
    for (int i = 0; i < scenario->node_count; i++)
        suggestion_offer(&suggestion, scenario->game.members[i].name);
    return reader_fail_unknown(reader, item, "node", &suggestion);
}

int read_node(const struct reader *reader, const struct scenario *scenario, const cJSON *item,
              int *node)
{
    const char *name = NULL;
    if (read_text(reader, item, &name))
        return -1;
    if (!name)
        return 0;
    *node = scenario_find_node(scenario, name);
    return *node < 0 ? fail_unknown_node(reader, scenario, item) : 0;
}

/* So that a mistyped name such as "face2" is reported as one. */
static bool looks_like_address(const char *text)
{
    size_t length = strspn(text, "0123456789abcdefABCDEF ");
    return isdigit((unsigned char)text[0]) ||
           (!text[length] && (length == 4 || length == 16 || strchr(text, ' ')));
}

static struct party party_at(const struct scenario *scenario, uint64_t address, bool is_long)
{
    struct party party = {.kind = PARTY_STRANGER, .address = address, .is_long = is_long};
    if (address == ADDRESS_BROADCAST)
        party.kind = PARTY_BROADCAST;
    for (int i = 0; i < scenario->node_count && party.kind == PARTY_STRANGER; i++) {
        const struct node_config *node = &scenario->network.nodes[i];
        if (address == (is_long ? node->long_address : node->address)) {
            party.kind = PARTY_NODE;
            party.node = i;
        }
    }
    return party;
}

int read_party(const struct reader *reader, const struct scenario *scenario, const cJSON *item,
               struct party *party)
{
    if (!item)
        return 0;
    const char *name = cJSON_GetStringValue(item);
    int node = name ? scenario_find_node(scenario, name) : -1;
    if (node >= 0) {
        const struct node_config *config = &scenario->network.nodes[node];
        *party = party_of_node(node);
        party->is_long = config->address >= ADDRESS_LONG_ONLY;
        party->address = party->is_long ? config->long_address : config->address;
        return 0;
    }
    if (name && same_name(name, "broadcast")) {
        *party = party_at(scenario, ADDRESS_BROADCAST, false);
        return 0;
    }
    if (name && !looks_like_address(name))
        return fail_unknown_node(reader, scenario, item);
    const uint8_t *bytes = NULL;
    size_t length = 0;
    if (read_hex_value(reader, item, 8, &bytes, &length))
        return -1;
    if (length > 2 && length < 8)
        return reader_fail(reader, item, "an address has 2 bytes or 8, not %zu", length);
    *party = party_at(scenario, number_of_bytes(bytes, length), length == 8);
    return 0;
}

static int read_hex_argument(const struct reader *reader, const cJSON *item,
                             const struct param *param, struct argument *argument)
{
    size_t least = (size_t)param->least, most = (size_t)param->most;
    if (read_hex(reader, item, least, most, &argument->bytes, &argument->length))
        return -1;
    argument->number = (int64_t)number_of_bytes(argument->bytes, argument->length);
    return 0;
}

static int read_argument(const struct reader *reader, const struct scenario *scenario,
                         const cJSON *item, const struct param *param, struct argument *argument)
{
    int result = 0;
    bool flag = false;
    uint64_t time_us = 0;
    argument->given = true;
    switch (param->kind) {
    case PARAM_NUMBER:
        return read_whole(reader, item, param->least, param->most, &argument->number);
    case PARAM_REAL:
        return read_real(reader, item, (double)param->least, (double)param->most, &argument->real);
    case PARAM_CHOICE:
        return read_choice(reader, item, param->choices, &argument->number);
    case PARAM_HEX:
        return read_hex_argument(reader, item, param, argument);
    case PARAM_FLAG:
        result = read_flag(reader, item, &flag);
        argument->number = flag;
        break;
    case PARAM_TIME:
        result = read_time(reader, item, (uint64_t)param->least, (uint64_t)param->most, &time_us);
        argument->number = (int64_t)time_us;
        break;
    case PARAM_PARTY:
        result = read_party(reader, scenario, item, &argument->party);
        argument->number = (int64_t)argument->party.address;
        break;
    }
    return result;
}

static int read_named_argument(const struct reader *reader, const struct scenario *scenario,
                               const cJSON *item, struct params params,
                               const char *const *other_keys, struct argument *arguments)
{
    for (size_t i = 0; i < params.count; i++) {
        if (strcmp(item->string, params.items[i].name) == 0)
            return read_argument(reader, scenario, item, &params.items[i], &arguments[i]);
    }
    if (json_is_comment(item) || name_is_among(item->string, other_keys))
        return 0;
    struct suggestion suggestion;
    suggestion_init(&suggestion, item->string);
    for (size_t i = 0; i < params.count; i++)
        suggestion_offer(&suggestion, params.items[i].name);
    suggestion_offer_all(&suggestion, other_keys);
    return reader_fail_unknown(reader, item, "key", &suggestion);
}

int read_arguments(const struct reader *reader, const struct scenario *scenario,
                   const cJSON *object, struct params params, const char *const *other_keys,
                   const struct argument **arguments)
{
    struct argument *filled = arena_new(reader->arena, params.count, sizeof *filled);
    *arguments = filled;
    for (size_t i = 0; i < params.count; i++) {
        filled[i].number = params.items[i].fallback;
        filled[i].real = params.items[i].real_fallback;
    }
    if (read_object(reader, object, NULL))
        return -1;
    const cJSON *item;
    cJSON_ArrayForEach (item, object) {
        if (read_named_argument(reader, scenario, item, params, other_keys, filled))
            return -1;
    }
    for (size_t i = 0; i < params.count && object; i++) {
        const struct param *param = &params.items[i];
        if (param->required && !filled[i].given)
            return reader_fail(reader, object, "\"%s\" is missing: %s", param->name,
                               param->help ? param->help : "add it");
    }
    return 0;
}

static bool is_sent_by(const struct protocol *protocol, const struct message *message,
                       const struct role *role)
{
    for (size_t i = 0; i < protocol->role_count; i++) {
        if (role == &protocol->roles[i])
            return (message->from >> i & 1) != 0;
    }
    return false;
}

int read_message(const struct reader *reader, const struct scenario *scenario, const cJSON *item,
                 const struct role *sender, const struct message **message)
{
    const struct protocol *protocol = scenario->game.protocol;
    const char *name = NULL;
    if (read_text(reader, item, &name))
        return -1;
    if (!name)
        return 0;
    if (!protocol)
        return reader_fail(reader, item, "messages belong to a protocol; add \"protocol\"");
    *message = NULL;
    for (size_t i = protocol->message_count; i--;) {
        const struct message *candidate = &protocol->messages[i];
        if (same_name(name, candidate->name) &&
            (!*message || is_sent_by(protocol, candidate, sender) ||
             !is_sent_by(protocol, *message, sender)))
            *message = candidate;
    }
    if (*message)
        return 0;
    struct suggestion suggestion;
    suggestion_init(&suggestion, name);
    for (size_t i = 0; i < protocol->message_count; i++)
        suggestion_offer(&suggestion, protocol->messages[i].name);
    return reader_fail_unknown(reader, item, "message", &suggestion);
}

const struct field *message_find_field(const struct message *message, const char *name,
                                       struct suggestion *suggestion)
{
    for (size_t i = 0; i < message->field_count; i++) {
        const struct field *field = &message->fields[i];
        if (field->kind == FIELD_CONSTANT || field->kind == FIELD_RESERVED || !field->name)
            continue;
        if (same_name(name, field->name))
            return field;
        if (suggestion)
            suggestion_offer(suggestion, field->name);
    }
    return NULL;
}

static int read_field_name(const struct reader *reader, const cJSON *item,
                           const struct field *field, int64_t *number)
{
    struct suggestion suggestion;
    suggestion_init(&suggestion, item->valuestring);
    for (const struct field_name *name = field->names; name->name; name++) {
        if (same_name(item->valuestring, name->name)) {
            *number = name->number;
            return 0;
        }
        suggestion_offer(&suggestion, name->name);
    }
    return reader_fail_unknown(reader, item, field->name, &suggestion);
}

int read_field_value(const struct reader *reader, const struct scenario *scenario,
                     const cJSON *item, const struct field *field, struct value *value)
{
    *value = (struct value){.kind = field->kind == FIELD_BYTES ? VALUE_BYTES : VALUE_NUMBER};
    if (field->kind == FIELD_BYTES)
        return read_hex(reader, item, field->size, field->size, &value->bytes, &value->length);
    if (field->kind == FIELD_ADDRESS) {
        struct party party = {0};
        int result = read_party(reader, scenario, item, &party);
        value->number = (int64_t)party.address;
        return result;
    }
    if (cJSON_IsBool(item)) {
        value->number = cJSON_IsTrue(item);
        return 0;
    }
    if (cJSON_IsString(item) && field->names &&
        !(reader->is_loose && isdigit((unsigned char)item->valuestring[0])))
        return read_field_name(reader, item, field, &value->number);
    int64_t span = (int64_t)1 << (field->bits < 52 ? field->bits : 52);
    int64_t least = field->is_signed ? -span / 2 : 0;
    return read_whole(reader, item, least, least + span - 1, &value->number);
}
