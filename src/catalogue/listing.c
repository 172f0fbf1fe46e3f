#include "src/catalogue/catalogue.h"

#include "src/catalogue/words.h"

#include <inttypes.h>

static void add_params(struct text *text, size_t indent, struct params params)
{
    cJSON *json = catalogue_params(params);
    words_add_params(text, indent, json);
    cJSON_Delete(json);
}

static void add_role(struct text *text, const struct role *role)
{
    struct text meaning = {0};
    text_add(&meaning, role->help ? role->help : "");
    if (role->most_address)
        text_addf(&meaning, " (addresses 0x%04X to 0x%04X)", role->least_address,
                  role->most_address);
    else if (role->usual_address)
        text_addf(&meaning, " (address 0x%04X unless given)", role->usual_address);
    text_add(text, "\n");
    words_add_entry(text, 2, role->name, WORDS_COLUMN, meaning.bytes);
    text_free(&meaning);

    text_add(text, role->with.count ? "    with:\n" : "");
    add_params(text, 6, role->with);
    text_add(text, role->verb_count ? "    actions:\n" : "");
    for (size_t i = 0; i < role->verb_count; i++) {
        cJSON *action = catalogue_verb(&role->verbs[i]);
        words_add_action(text, 6, action);
        cJSON_Delete(action);
    }
}

static void add_place(struct text *text, const struct field *field)
{
    text_addf(text, "%d", field->offset);
    if (field->size > 1)
        text_addf(text, "-%d", field->offset + field->size - 1);
    if (field->kind == FIELD_BYTES || field->bits == 8 * field->size)
        return;
    text_addf(text, ".%d", field->shift + field->bits - 1);
    if (field->bits > 1)
        text_addf(text, "-%d", field->shift);
}

static void add_check(struct text *text, const struct field *field)
{
    static const char *const kinds[] = {
        [CHECK_SUM] = "sum", [CHECK_INVERTED_SUM] = "inverted sum", [CHECK_XOR] = "XOR"};
    if (field->check == CHECK_COMPLEMENT)
        text_addf(text, "the complement of %s", field->check_of->name);
    else
        text_addf(text, "the %s of bytes %d to %d", kinds[field->check], field->check_offset,
                  field->check_offset + field->check_length - 1);
}

static void add_values(struct text *text, const struct field *field)
{
    static const char *const addresses[] = {[HOLDS_ANYTHING] = "an address",
                                            [HOLDS_SENDER] = "the sender's address",
                                            [HOLDS_RECEIVER] = "the receiver's address"};
    if (field->kind == FIELD_CONSTANT || field->kind == FIELD_RESERVED)
        text_addf(text, field->bits >= 8 ? "0x%02" PRIX64 : "%" PRId64, field->fallback);
    else if (field->kind == FIELD_CHECK)
        add_check(text, field);
    else if (field->kind == FIELD_ADDRESS)
        text_add(text, addresses[field->holds]);
    else if (field->kind == FIELD_BYTES)
        text_addf(text, "%d bytes", field->size);
    else if (field->is_only_named)
        text_add(text, "one of");
    else
        text_addf(text, "%" PRId64 " to %" PRId64, field->least, field->most);
    for (const struct field_name *name = field->names; name && name->name; name++)
        text_addf(text, "%s %" PRId64 " %s", name == field->names ? ":" : ",", name->number,
                  name->name);
    if (field->is_little_endian && field->size > 1)
        text_add(text, ", low byte first");
}

static void add_field(struct text *text, const struct field *field)
{
    struct text place = {0}, term = {0}, meaning = {0};
    add_place(&place, field);
    text_addf(&term, "%-6s %s", place.bytes, field->name);
    if (field->help && *field->help)
        text_addf(&meaning, "%s (", field->help);
    add_values(&meaning, field);
    text_add(&meaning, field->help && *field->help ? ")" : "");
    words_add_entry(text, 4, term.bytes, WORDS_COLUMN, meaning.bytes);
    text_free(&place);
    text_free(&term);
    text_free(&meaning);
}

static void add_message(struct text *text, const struct protocol *protocol,
                        const struct message *message)
{
    struct text meaning = {0};
    words_add_route(&meaning, protocol, message);
    text_addf(&meaning, ", %d byte%s%s%s%s", message->length, plural(message->length),
              message->is_broadcast ? ", broadcast" : "",
              message->is_enciphered ? ", enciphered" : "",
              message->is_heartbeat ? ", a heartbeat" : "");
    if (message->help && *message->help)
        text_addf(&meaning, ": %s", message->help);
    text_add(text, "\n");
    words_add_entry(text, 2, message->name, WORDS_COLUMN, meaning.bytes);
    text_free(&meaning);
    for (size_t i = 0; i < message->field_count; i++)
        add_field(text, &message->fields[i]);
}

static void add_rule(struct text *text, const struct protocol *protocol, const struct rule *rule)
{
    struct text meaning = {0};
    text_addf(&meaning, "%s (%s; binds ", rule->requires, catalogue_severity(rule->severity));
    words_add_roles(&meaning, protocol, rule->roles);
    text_add(&meaning, ")");
    words_add_entry(text, 2, rule->id, WORDS_COLUMN, meaning.bytes);
    text_free(&meaning);
}

void catalogue_add_listing(struct text *text, const struct protocol *protocol)
{
    static const char *const modes[] = {[API_OFF] = "transparent mode (AP=0)",
                                        [API_PLAIN] = "API mode (AP=1)",
                                        [API_ESCAPED] = "API mode with escapes (AP=2)"};
    text_add_printable(text, protocol->name);
    text_add(text, protocol->title ? ": " : "");
    text_add_printable(text, protocol->title ? protocol->title : "");
    text_addf(text, "\nIts radios are in %s.\n\nROLES\n", modes[protocol->api_mode]);
    for (size_t i = 0; protocol_role(protocol, i); i++)
        add_role(text, protocol_role(protocol, i));

    text_add(text, "\nMESSAGES (a field's place is its byte of the RF data, from 0, and then any "
                   "bits)\n");
    for (size_t i = 0; i < protocol->message_count; i++)
        add_message(text, protocol, &protocol->messages[i]);

    text_add(text, "\nSETTINGS\n\n");
    add_params(text, 2, protocol->settings);

    text_add(text, "\nRULES\n\n");
    for (size_t i = 0; protocol_rule(protocol, i); i++)
        add_rule(text, protocol, protocol_rule(protocol, i));
}
