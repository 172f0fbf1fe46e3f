#include "src/description/describer.h"

const cJSON *describer_section(const struct describer *self, const char *key)
{
    const cJSON *own = json_get(self->version, key);
    return own ? own : json_get(self->root, key);
}

const cJSON *describer_message_json(const struct describer *self, const struct message *message)
{
    return member_named(describer_section(self, "messages"), message->name);
}

const cJSON *describer_field_json(const struct describer *self, const struct message *message,
                                  const struct field *field)
{
    return member_named(json_get(describer_message_json(self, message), "fields"), field->name);
}

void describer_claim(struct describer *self, const struct field *field)
{
    struct claim *claim = arena_new(self->reader->arena, 1, sizeof *claim);
    *claim = (struct claim){field, self->claims};
    self->claims = claim;
}

bool describer_field_is_free(const struct describer *self, const struct field *field)
{
    for (const struct claim *claim = self->claims; claim; claim = claim->next) {
        if (claim->field == field)
            return false;
    }
    if (field->kind == FIELD_NUMBER)
        return field->least < field->most || field->names;
    return field->kind == FIELD_BYTES ||
           (field->kind == FIELD_ADDRESS && field->holds == HOLDS_ANYTHING);
}

bool describer_locks_out(const struct describer *self)
{
    bool locks_out = false;
    for (size_t i = 0; self->pairing && i < self->pairing->ending_count; i++)
        locks_out |= self->pairing->endings[i].locks_out;
    for (size_t i = 0; i < self->play->deed_count; i++)
        locks_out |= self->deeds[i].locks_out;
    return locks_out;
}

unsigned describer_acknowledgers(const struct describer *self)
{
    unsigned roles = 0;
    for (size_t i = 0; i < self->play->call_count; i++)
        roles |= self->calls[i].acknowledgers;
    return roles;
}

void describer_add_verb(struct describer *self, int role, struct verb verb)
{
    self->verbs[role][self->roles[role].verb_count++] = verb;
}
