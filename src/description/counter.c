/* A description's `counter`. */
#include "src/description/references.h"

static int read_level(struct describer *self, const cJSON *json)
{
    const struct message *status = self->pairing->status;
    const cJSON *item = json_get(json, "level");
    struct field *level = NULL;
    if (read_required(self->reader, json, "level", "\"fuel\"") ||
        refer_to_field(self, item, status, &level) || !level ||
        check_plain(self, item, status, level))
        return -1;
    if (level->least != 0 || level->names || !describer_field_is_free(self, level))
        return reader_fail(self->reader, item,
                           "a level runs from 0 and is part of no cue; name another field, or take "
                           "the sign, \"values\" or lower limit off %s",
                           level->name);
    if (read_integer(self->reader, json_get(json, "full"), 1, level->most, &level->most))
        return -1;
    level->fallback = level->most;
    describer_claim(self, level);
    self->counter->level = level;
    return 0;
}

static int read_drain(const struct describer *self, const cJSON *item, struct drain *drain)
{
    const struct reader *reader = self->reader;
    const cJSON *options = cJSON_IsObject(item) ? item : NULL, *rest = json_get(options, "rest");
    struct field *field = NULL;
    drain->message = self->pairing->control;
    if ((options && (read_object(reader, item, KEYS("field", "rest", "span", "extra")) ||
                     read_required(reader, item, "field", "\"speed\""))) ||
        refer_to_field_of(self, options ? json_get(item, "field") : item, &drain->message,
                          &field) ||
        !field || check_plain(self, item, drain->message, field))
        return -1;
    if (!drain->message->is_heartbeat || drain->message == self->pairing->status)
        return reader_fail(reader, item, "only a control spends; name a field of %s",
                           self->pairing->control->name);
    drain->field = field;
    drain->rest = field->fallback;
    return (rest && read_value_of(reader, rest, field, &drain->rest)) ||
           read_integer(reader, json_get(options, "span"), 1, UINT32_MAX, &drain->span) ||
           read_flag(reader, json_get(options, "extra"), &drain->is_extra);
}

static int read_spending(struct describer *self, const cJSON *json)
{
    const struct reader *reader = self->reader;
    const cJSON *list = json_get(json, "spent_by"), *item;
    struct counter *counter = self->counter;
    double full = (double)counter->level->most;
    size_t count = 0;
    if (read_list(reader, list, DRAINS_MAX, &count) ||
        read_real(reader, json_get(json, "per_second"), 0, 10 * full, &counter->per_second) ||
        read_real(reader, json_get(json, "per_control"), 0, full, &counter->per_control))
        return -1;
    if (!count)
        return refuse_keys(reader, json, KEYS("per_second", "per_control"), "\"spent_by\"");
    if (counter->per_second == 0 && counter->per_control == 0)
        return reader_fail(reader, list,
                           "say how much full effort spends, such as \"per_second\": 10 or "
                           "\"per_control\": 1");
    struct drain *drain = counter->drains;
    cJSON_ArrayForEach (item, list) {
        if (read_drain(self, item, drain++))
            return -1;
    }
    return 0;
}

static int read_refill(struct describer *self, const cJSON *json)
{
    const struct reader *reader = self->reader;
    const cJSON *item = json_get(json, "refill");
    struct counter *counter = self->counter;
    if (!item)
        return refuse_keys(reader, json, KEYS("refill_amount", "only_when_empty"), "\"refill\"");
    return read_cue(self, item, KEYS(CUE_KEYS), &counter->refill) ||
           describer_add_control(self, item, counter->refill.message) ||
           read_integer(reader, json_get(json, "refill_amount"), 1, counter->level->most,
                        &counter->refill_amount) ||
           read_flag(reader, json_get(json, "only_when_empty"), &counter->refills_only_when_empty);
}

static int read_refill_action(struct describer *self, const cJSON *item)
{
    bool asks = self->counter->refill.message != NULL;
    struct verb verb = {.name = "refuel",
                        .help = asks ? "ask its partner for a refill" : "fill its own counter"};
    if (read_name(self->reader, item, NAME_PLAIN, &verb.name) ||
        check_action_name(self, item, verb.name, false))
        return -1;
    describer_add_verb(self, asks ? self->pairing->initiator : self->pairing->responder, verb);
    self->deeds[self->play->deed_count++] = (struct deed){.verb = verb.name, .kind = DEED_REFILL};
    return 0;
}

int read_counter(struct describer *self)
{
    const struct reader *reader = self->reader;
    const cJSON *json = describer_section(self, "counter");
    if (!json)
        return 0;
    struct counter *counter = arena_new(reader->arena, 1, sizeof *counter);
    self->play->counter = self->counter = counter;
    counter->fills_on_pairing = true;
    return read_object(reader, json,
                       KEYS("level", "full", "spent_by", "per_second", "per_control", "refill",
                            "action", "refill_amount", "only_when_empty", "fill_on_pairing",
                            "change_unpairs")) ||
           read_level(self, json) || read_refill(self, json) || read_spending(self, json) ||
           read_refill_action(self, json_get(json, "action")) ||
           read_flag(reader, json_get(json, "fill_on_pairing"), &counter->fills_on_pairing) ||
           read_flag(reader, json_get(json, "change_unpairs"), &counter->change_unpairs);
}
