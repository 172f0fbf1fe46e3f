#include "src/catalogue/catalogue.h"

#include "field/play.h"
#include "sim/bytes.h"
#include "src/json/edit.h"

enum { CATALOGUE_FORMAT = 1 };

static void set_default(cJSON *json, const struct param *param)
{
    struct text text = {0};
    bool is_in_range = param->fallback >= param->least && param->fallback <= param->most;
    if (param->kind == PARAM_NUMBER && is_in_range) {
        json_set_number(json, "default", (double)param->fallback);
    } else if (param->kind == PARAM_REAL) {
        json_set_number(json, "default", param->real_fallback);
    } else if (param->kind == PARAM_FLAG) {
        json_set_flag(json, "default", param->fallback != 0);
    } else if (param->kind == PARAM_CHOICE && param->fallback >= 0) {
        text_add(&text, param->choices[param->fallback]);
    } else if (param->kind == PARAM_TIME && is_in_range) {
        text_add_time(&text, (uint64_t)param->fallback);
    } else if (param->kind == PARAM_HEX && param->fallback && param->most <= 8) {
        uint8_t bytes[8];
        bytes_put(bytes, (size_t)param->most, (uint64_t)param->fallback);
        text_add_hex(&text, bytes, (size_t)param->most, 0);
    } else if (param->kind == PARAM_PARTY && param->fallback) {
        text_addf(&text, "0x%04X", (unsigned)param->fallback);
    }
    if (text.length)
        json_set_text(json, "default", text.bytes);
    text_free(&text);
}

static void set_help(cJSON *json, const char *help)
{
    cJSON_AddStringToObject(json, "help", help ? help : "");
}

static cJSON *params_json(struct params params, bool has_defaults)
{
    static const char *const kinds[] = {
        [PARAM_NUMBER] = "number", [PARAM_REAL] = "real", [PARAM_FLAG] = "flag",
        [PARAM_CHOICE] = "choice", [PARAM_TIME] = "time", [PARAM_HEX] = "hex",
        [PARAM_PARTY] = "party"};
    cJSON *list = cJSON_CreateArray();
    for (size_t i = 0; i < params.count; i++) {
        const struct param *param = &params.items[i];
        cJSON *json = json_append_object(list);
        json_set_text(json, "name", param->name);
        set_help(json, param->help);
        json_set_flag(json, "required", param->required);
        json_set_text(json, "kind", kinds[param->kind]);
        if (param->kind == PARAM_CHOICE) {
            cJSON *choices = cJSON_AddArrayToObject(json, "choices");
            for (const char *const *choice = param->choices; *choice; choice++)
                cJSON_AddItemToArray(choices, cJSON_CreateString(*choice));
        } else if (param->kind != PARAM_FLAG && param->kind != PARAM_PARTY) {
            json_set_number(json, "least", (double)param->least);
            json_set_number(json, "most", (double)param->most);
        }
        if (has_defaults && !param->required)
            set_default(json, param);
    }
    return list;
}

cJSON *catalogue_params(struct params params)
{
    return params_json(params, true);
}

cJSON *catalogue_verb(const struct verb *verb)
{
    cJSON *json = cJSON_CreateObject();
    json_set_text(json, "do", verb->name);
    set_help(json, verb->help);
    json_set_flag(json, "asks_first", verb->asks_first);
    /* What `set` is not given stays as it is. */
    json_set(json, "params", params_json(verb->params, !json_text_is(json, "do", "set")));
    return json;
}

static void set_address(cJSON *json, const char *key, uint16_t address)
{
    struct text text = {0};
    if (address)
        text_addf(&text, "0x%04X", address);
    json_set_text(json, key, text.bytes);
    text_free(&text);
}

static void add_role(cJSON *list, const struct role *role)
{
    cJSON *json = json_append_object(list);
    json_set_text(json, "name", role->name);
    set_help(json, role->help);
    json_set_flag(json, "officiates", role->officiates);
    set_address(json, "usual_address", role->usual_address);
    set_address(json, "least_address", role->least_address);
    set_address(json, "most_address", role->most_address);
    json_set(json, "with", catalogue_params(role->with));
    cJSON *actions = cJSON_AddArrayToObject(json, "actions");
    for (size_t i = 0; i < role->verb_count; i++)
        cJSON_AddItemToArray(actions, catalogue_verb(&role->verbs[i]));
}

cJSON *catalogue_roles(const struct protocol *protocol, unsigned bits)
{
    cJSON *list = cJSON_CreateArray();
    for (size_t i = 0; i < protocol->role_count; i++)
        if (bits >> i & 1)
            cJSON_AddItemToArray(list, cJSON_CreateString(protocol->roles[i].name));
    return list;
}

static void set_check(cJSON *json, const struct field *field)
{
    static const char *const kinds[] = {[CHECK_SUM] = "sum",
                                        [CHECK_INVERTED_SUM] = "inverted_sum",
                                        [CHECK_XOR] = "xor",
                                        [CHECK_COMPLEMENT] = "complement"};
    json_set_text(json, "check", kinds[field->check]);
    if (field->check == CHECK_COMPLEMENT) {
        json_set_text(json, "check_of", field->check_of->name);
    } else {
        json_set_number(json, "check_offset", field->check_offset);
        json_set_number(json, "check_length", field->check_length);
    }
}

static void add_field(cJSON *list, const struct field *field)
{
    static const char *const kinds[] = {
        [FIELD_NUMBER] = "number",     [FIELD_ADDRESS] = "address",   [FIELD_BYTES] = "bytes",
        [FIELD_CONSTANT] = "constant", [FIELD_RESERVED] = "reserved", [FIELD_CHECK] = "check"};
    cJSON *json = json_append_object(list);
    json_set_text(json, "name", field->name);
    set_help(json, field->help);
    json_set_text(json, "kind", kinds[field->kind]);
    json_set_number(json, "offset", field->offset);
    json_set_number(json, "size", field->size);
    if (field->kind == FIELD_BYTES)
        return;
    json_set_number(json, "shift", field->shift);
    json_set_number(json, "bits", field->bits);
    json_set_flag(json, "signed", field->is_signed);
    json_set_flag(json, "little_endian", field->is_little_endian);
    if (field->kind == FIELD_CONSTANT || field->kind == FIELD_RESERVED)
        json_set_number(json, "value", (double)field->fallback);
    if (field->kind == FIELD_CHECK)
        set_check(json, field);
    if (field->kind != FIELD_NUMBER)
        return;
    json_set_number(json, "least", (double)field->least);
    json_set_number(json, "most", (double)field->most);
    json_set_flag(json, "only_named", field->is_only_named);
    cJSON *names = cJSON_AddObjectToObject(json, "names");
    for (const struct field_name *name = field->names; name && name->name; name++)
        json_set_number(names, name->name, (double)name->number);
}

static void set_part_in_cipher(cJSON *json, const struct play *play, const struct message *message)
{
    const struct pairing *pairing = play ? play->pairing : NULL;
    if (!pairing || !pairing->key)
        return;
    if (message == pairing->key)
        json_set_text(json, "gives_key", pairing_key_field(pairing)->name);
    if (message != pairing->garbled.message)
        return;
    cJSON *terms = cJSON_AddObjectToObject(json, "resets_key");
    for (size_t i = 0; i < CUE_TERMS && pairing->garbled.terms[i].field; i++)
        json_set_number(terms, pairing->garbled.terms[i].field->name,
                        (double)pairing->garbled.terms[i].number);
}

static void add_message(cJSON *list, const struct protocol *protocol, const struct message *message)
{
    cJSON *json = json_append_object(list);
    json_set_text(json, "name", message->name);
    set_help(json, message->help);
    json_set(json, "from", catalogue_roles(protocol, message->from));
    json_set(json, "to", catalogue_roles(protocol, message->to));
    json_set_number(json, "length", message->length);
    json_set_flag(json, "broadcast", message->is_broadcast);
    json_set_flag(json, "enciphered", message->is_enciphered);
    json_set_flag(json, "heartbeat", message->is_heartbeat);
    set_part_in_cipher(json, protocol->play, message);
    cJSON *fields = cJSON_AddArrayToObject(json, "fields");
    for (size_t i = 0; i < message->field_count; i++)
        add_field(fields, &message->fields[i]);
}

const char *catalogue_severity(enum severity severity)
{
    static const char *const names[] = {
        [SEVERITY_OFF] = "off", [SEVERITY_WARNING] = "warning", [SEVERITY_VIOLATION] = "violation"};
    return names[severity];
}

static void add_rule(cJSON *list, const struct protocol *protocol, const struct rule *rule)
{
    cJSON *json = json_append_object(list);
    json_set_text(json, "id", rule->id);
    json_set_text(json, "severity", catalogue_severity(rule->severity));
    json_set(json, "roles", catalogue_roles(protocol, rule->roles));
    json_set_text(json, "requires", rule->requires);
}

cJSON *catalogue_json(const struct protocol *protocol)
{
    cJSON *json = cJSON_CreateObject();
    json_set_number(json, "format", CATALOGUE_FORMAT);
    json_set_text(json, "name", protocol->name);
    json_set_text(json, "title", protocol->title);
    json_set_number(json, "api_mode", protocol->api_mode);
    cJSON *list = cJSON_AddArrayToObject(json, "roles");
    for (size_t i = 0; protocol_role(protocol, i); i++)
        add_role(list, protocol_role(protocol, i));
    list = cJSON_AddArrayToObject(json, "messages");
    for (size_t i = 0; i < protocol->message_count; i++)
        add_message(list, protocol, &protocol->messages[i]);
    json_set(json, "settings", catalogue_params(protocol->settings));
    list = cJSON_AddArrayToObject(json, "rules");
    for (size_t i = 0; protocol_rule(protocol, i); i++)
        add_rule(list, protocol, protocol_rule(protocol, i));
    return json;
}
