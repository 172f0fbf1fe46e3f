#include "src/description/references.h"

int refer_to_role(const struct describer *self, const cJSON *item, int *role)
{
    const char *name = "";
    if (!item)
        return 0;
    if (read_text(self->reader, item, &name))
        return -1;
    for (size_t i = 0; i < self->protocol->role_count; i++) {
        if (same_name(name, self->roles[i].name)) {
            *role = (int)i;
            return 0;
        }
    }
    struct suggestion suggestion;
    suggestion_init(&suggestion, name);
    for (size_t i = 0; i < self->protocol->role_count; i++)
        suggestion_offer(&suggestion, self->roles[i].name);
    return reader_fail_unknown(self->reader, item, "role", &suggestion);
}

int refer_to_roles(const struct describer *self, const cJSON *item, unsigned *bits)
{
    if (!item)
        return 0;
    *bits = 0;
    for (const cJSON *one = first_of(item); one; one = next_of(item, one)) {
        int role = 0;
        if (refer_to_role(self, one, &role))
            return -1;
        *bits |= 1U << role;
    }
    return *bits ? 0 : reader_fail(self->reader, item, "is empty; name a role");
}

/* NULL on failure, like find_field(). */
static struct message *find_message(const struct describer *self, const cJSON *item,
                                    const char *name)
{
    for (size_t i = 0; i < self->protocol->message_count; i++) {
        if (same_name(name, self->messages[i].name))
            return &self->messages[i];
    }
    struct suggestion suggestion;
    suggestion_init(&suggestion, name);
    for (size_t i = 0; i < self->protocol->message_count; i++)
        suggestion_offer(&suggestion, self->messages[i].name);
    reader_fail_unknown(self->reader, item, "message", &suggestion);
    return NULL;
}

int refer_to_message(const struct describer *self, const cJSON *item, struct message **message)
{
    const char *name = "";
    if (!item)
        return 0;
    if (read_text(self->reader, item, &name))
        return -1;
    *message = find_message(self, item, name);
    return *message ? 0 : -1;
}

static bool can_be_named(const struct field *field)
{
    return field->kind == FIELD_NUMBER || field->kind == FIELD_CHECK ||
           field->kind == FIELD_ADDRESS;
}

static struct field *find_field(const struct describer *self, const cJSON *item,
                                const struct message *message, const char *name)
{
    for (size_t i = 0; i < message->field_count; i++) {
        const struct field *field = &message->fields[i];
        if (!same_name(name, field->name))
            continue;
        if (can_be_named(field))
            return (struct field *)field;
        reader_fail(self->reader, item, "%s of %s is not a number that varies; name one that is",
                    field->name, message->name);
        return NULL;
    }
    struct suggestion suggestion;
    suggestion_init(&suggestion, name);
    for (size_t i = 0; i < message->field_count; i++) {
        if (can_be_named(&message->fields[i]))
            suggestion_offer(&suggestion, message->fields[i].name);
    }
    reader_fail(self->reader, item, "%s has no field \"%.60s\"%s", message->name, name,
                suggestion_cure(&suggestion));
    return NULL;
}

int refer_to_field(const struct describer *self, const cJSON *item, const struct message *message,
                   struct field **field)
{
    const char *name = "";
    if (!item)
        return 0;
    if (read_text(self->reader, item, &name))
        return -1;
    *field = find_field(self, item, message, name);
    return *field ? 0 : -1;
}

int refer_to_field_of(const struct describer *self, const cJSON *item,
                      const struct message **message, struct field **field)
{
    const char *name = "";
    if (!item)
        return 0;
    if (read_text(self->reader, item, &name))
        return -1;
    const char *dot = strchr(name, '.');
    if (dot) {
        char *first = arena_copy_text(self->reader->arena, name);
        first[dot - name] = 0;
        *message = find_message(self, item, first);
    } else if (!*message) {
        return reader_fail(self->reader, item, "name the message too, as in \"CONTROL.%.60s\"",
                           name);
    }
    *field = *message ? find_field(self, item, *message, dot ? dot + 1 : name) : NULL;
    return *field ? 0 : -1;
}

int check_plain(const struct describer *self, const cJSON *item, const struct message *message,
                const struct field *field)
{
    bool is_echo = json_get(describer_field_json(self, message, field), "echo") != NULL;
    if (field->kind == FIELD_NUMBER && !is_echo)
        return 0;
    return reader_fail(self->reader, item, "%s of %s is %s; name a plain number", field->name,
                       message->name,
                       is_echo                      ? "an echo"
                       : field->kind == FIELD_CHECK ? "a check"
                                                    : "an address");
}

static int read_terms(struct describer *self, const cJSON *fields, struct cue *cue)
{
    size_t count = 0;
    if (read_members(self->reader, fields, NAME_PLAIN, CUE_TERMS, &count))
        return -1;
    struct cue_term *term = cue->terms;
    FOR_EACH_MEMBER (item, fields) {
        term->field = find_field(self, item, cue->message, item->string);
        if (!term->field || check_plain(self, item, cue->message, term->field) ||
            read_value_of(self->reader, item, term->field, &term->number))
            return -1;
        describer_claim(self, term++->field);
    }
    return 0;
}

int read_cue(struct describer *self, const cJSON *item, const char *const *keys, struct cue *cue)
{
    struct message *message = NULL;
    bool is_long = cJSON_IsObject(item);
    if (!item)
        return 0;
    if ((is_long && (read_object(self->reader, item, keys) ||
                     read_required(self->reader, item, "message", "\"STATUS\""))) ||
        refer_to_message(self, is_long ? json_get(item, "message") : item, &message) || !message)
        return -1;
    cue->message = message;
    return is_long ? read_terms(self, json_get(item, "fields"), cue) : 0;
}

int check_route(const struct describer *self, const cJSON *item, const struct message *message,
                int from, int to)
{
    if (message->from == 1U << from && message->to == 1U << to && !message->is_broadcast)
        return 0;
    const char *sender = self->roles[from].name, *receiver = self->roles[to].name;
    return reader_fail(self->reader, item,
                       "needs a message from %s to %s alone, and %s is not one; name another, or "
                       "give it \"from\": \"%s\", \"to\": \"%s\"%s",
                       sender, receiver, message->name, sender, receiver,
                       message->is_broadcast ? " and no \"broadcast\"" : "");
}

int check_partner_route(const struct describer *self, const cJSON *item,
                        const struct message *message)
{
    const struct pairing *pairing = self->pairing;
    return message->from & 1U << pairing->initiator
               ? check_route(self, item, message, pairing->initiator, pairing->responder)
               : check_route(self, item, message, pairing->responder, pairing->initiator);
}

int read_answer(struct describer *self, const cJSON *item, struct cue *cue)
{
    const struct pairing *pairing = self->pairing;
    return read_cue(self, item, KEYS(CUE_KEYS), cue) ||
           (cue->message &&
            check_route(self, item, cue->message, pairing->responder, pairing->initiator));
}
