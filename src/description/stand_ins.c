/* What a described role's stand-in can be told: its `with`, its `set` and its defects. */
#include "field/stand_in/stand_in.h"
#include "src/description/describer.h"

struct param param_of_field(struct arena *arena, const struct field *field)
{
    struct param param = {WHOLE_NUMBER(field->name, field->least, field->most, field->fallback),
                          .help = field->help ? field->help : ""};
    if (field->kind == FIELD_ADDRESS)
        param.kind = PARAM_PARTY;
    if (field->kind == FIELD_BYTES) {
        param.kind = PARAM_HEX;
        param.least = param.most = field->size;
    }
    if (field->names) {
        param.kind = PARAM_CHOICE;
        param.choices = field_choices(arena, field);
        for (param.fallback = 0; field->names[param.fallback].number != field->fallback;)
            param.fallback++;
    }
    return param;
}

struct panel {
    const struct describer *describer;
    int role;
    struct param params[ROLE_PARAMS_MAX + 1];
    size_t count;
};

static bool params_agree(const struct param *a, const struct param *b)
{
    if (a->kind != b->kind || a->least != b->least || a->most != b->most ||
        a->fallback != b->fallback)
        return false;
    size_t i = 0;
    while (a->choices && a->choices[i] && b->choices[i] && !strcmp(a->choices[i], b->choices[i]))
        i++;
    return !a->choices || (!a->choices[i] && !b->choices[i]);
}

static int fail_clash(const struct panel *panel, const struct message *message,
                      const struct field *field)
{
    const struct describer *self = panel->describer;
    return reader_fail(self->reader, describer_field_json(self, message, field),
                       "the %s stand-in already has a different parameter \"%s\", which would "
                       "fill this in; rename this field, or describe both alike",
                       self->roles[panel->role].name, field->name);
}

/* Fields of one name are one parameter. */
static int add_field(struct panel *panel, const struct message *message, const struct field *field)
{
    const struct describer *self = panel->describer;
    struct param param = param_of_field(self->reader->arena, field);
    int index = params_find((struct params){panel->params, panel->count}, field->name);
    if (index >= 0)
        return params_agree(&param, &panel->params[index]) ? 0 : fail_clash(panel, message, field);
    if (panel->count == ROLE_PARAMS_MAX)
        return reader_fail(self->reader, describer_field_json(self, message, field),
                           "is over the limit of %d parameters for %s; join some as \"bytes\"",
                           ROLE_PARAMS_MAX, self->roles[panel->role].name);
    panel->params[panel->count++] = param;
    return 0;
}

/* Whether a stand-in sends it of its own accord, rather than for an action with parameters. */
static bool is_sent_unasked(const struct describer *self, const struct message *message)
{
    const struct pairing *pairing = self->pairing;
    bool is_sent = message->is_heartbeat || message == pairing->request ||
                   message == pairing->key || message == pairing->accept.message ||
                   message == pairing->busy.message || message == pairing->garbled.message ||
                   message == pairing->farewell.message;
    for (size_t i = 0; i < MATCHES_MAX; i++)
        is_sent |= message == pairing->matches[i].denial.message;
    for (size_t i = 0; i < self->play->call_count; i++)
        is_sent |= message == self->calls[i].acknowledgement.message;
    return is_sent;
}

typedef int field_visitor(struct panel *panel, const struct message *message,
                          const struct field *field);

static int visit_fields(struct panel *panel, field_visitor *visit)
{
    const struct describer *self = panel->describer;
    for (size_t i = 0; i < self->protocol->message_count; i++) {
        const struct message *message = &self->messages[i];
        if (!(message->from & 1U << panel->role) || !is_sent_unasked(self, message))
            continue;
        for (size_t j = 0; j < message->field_count; j++) {
            if (visit(panel, message, &message->fields[j]))
                return -1;
        }
    }
    return 0;
}

static int add_if_free(struct panel *panel, const struct message *message,
                       const struct field *field)
{
    return describer_field_is_free(panel->describer, field) ? add_field(panel, message, field) : 0;
}

/* A stand-in fills in every field that has a parameter's name, even one that a cue is read by. */
static int refuse_namesake(struct panel *panel, const struct message *message,
                           const struct field *field)
{
    const struct describer *self = panel->describer;
    if (field->kind != FIELD_NUMBER || describer_field_is_free(self, field) ||
        params_find((struct params){panel->params, panel->count}, field->name) < 0 ||
        json_get(describer_field_json(self, message, field), "echo"))
        return 0;
    return field->least == field->most ? add_field(panel, message, field)
                                       : fail_clash(panel, message, field);
}

static int gather_params(struct panel *panel)
{
    const struct pairing *pairing = panel->describer->pairing;
    bool is_responder = panel->role == pairing->responder;
    if (!is_responder && pairing->target)
        panel->params[panel->count++] = (struct param){
            .name = pairing->target,
            .kind = PARAM_PARTY,
            .help = "whom to ask, read at power-on and by `pair`; unless set, the first such node"};
    for (size_t i = 0; is_responder && i < MATCHES_MAX && pairing->matches[i].field; i++) {
        if (add_field(panel, pairing->request, pairing->matches[i].field))
            return -1;
    }
    return visit_fields(panel, add_if_free) || visit_fields(panel, refuse_namesake);
}

static bool binds(const struct panel *panel, int kind)
{
    const struct protocol *protocol = panel->describer->protocol;
    for (size_t i = 0; i < protocol->rule_count; i++) {
        if (protocol->rules[i].kind == kind)
            return (protocol->rules[i].roles & 1U << panel->role) != 0;
    }
    return false;
}

static bool has_ending_action(const struct panel *panel)
{
    const struct describer *self = panel->describer;
    for (size_t i = 0; i < self->play->deed_count; i++) {
        const struct cue *cue = &self->deeds[i].cue;
        if (pairing_ending_by(self->pairing, cue) && cue->message->from == 1U << panel->role)
            return true;
    }
    return false;
}

/* Those that would change what this role does, and break a rule that binds it. */
static const char *const *defects_of(const struct panel *panel)
{
    const struct describer *self = panel->describer;
    const struct pairing *pairing = self->pairing;
    const struct radio_use *use = &self->protocol->unicast;
    bool is_responder = panel->role == pairing->responder;
    const bool suits[DEFECT_OWN] = {
        [DEFECT_NONE] = true,
        [DEFECT_LATE_TIMEOUT] = true,
        [DEFECT_EARLY_TIMEOUT] = true,
        [DEFECT_FAST] = binds(panel, RULE_HEARTBEAT),
        [DEFECT_SLOW] =
            binds(panel, RULE_HEARTBEAT) && (is_responder || !pairing->may_await_status),
        [DEFECT_NO_HEARTBEAT] = true,
        [DEFECT_NO_SOURCE_CHECK] = true,
        [DEFECT_ANSWERS_LAST_SPEAKER] = true,
        [DEFECT_ENDLESS_RESEND] = use->frame_id != 0 && !(use->options & TX_OPTION_NO_ACK),
        [DEFECT_REPEATS_REQUEST] = binds(panel, RULE_REPEATED_REQUEST),
        [DEFECT_REPEATS_ENDING] = has_ending_action(panel),
        [DEFECT_REREADS_TARGET] = binds(panel, RULE_LATCHED_TARGET),
        [DEFECT_ACCEPTS_ANY] = binds(panel, RULE_MATCHING),
        [DEFECT_ACCEPTS_ONCE] = binds(panel, RULE_HANDSHAKE_REPEAT) && is_responder,
        [DEFECT_CHANGES_PARTNER] = is_responder,
        [DEFECT_IGNORES_LOCKOUT] = binds(panel, RULE_LOCKOUT),
        [DEFECT_OVERSTAYS] = binds(panel, RULE_LONGEST_PAIRING),
        [DEFECT_NO_CIPHER_RESET] = pairing->control->is_enciphered &&
                                   (is_responder || !pairing_ending_by(pairing, &pairing->garbled)),
        [DEFECT_FREE_FUEL] = binds(panel, RULE_FUEL_RISE) && binds(panel, RULE_FUEL_DRAIN),
        [DEFECT_EARLY_REFUEL] = self->counter && self->counter->refills_only_when_empty,
        [DEFECT_NO_ACKNOWLEDGEMENT] = binds(panel, RULE_ACKNOWLEDGEMENT),
        [DEFECT_RESTARTS_FRAME] = true,
        [DEFECT_WRONG_LENGTH] = true,
        [DEFECT_WRONG_OPTIONS] = binds(panel, RULE_OPTIONS),
        [DEFECT_RESERVED_BITS] = binds(panel, RULE_RESERVED_BITS),
        [DEFECT_OUT_OF_RANGE] = binds(panel, RULE_RANGE) || binds(panel, RULE_ADVISED_RANGE),
        [DEFECT_BAD_CHECK] = binds(panel, RULE_CHECK_BYTE),
        [DEFECT_WRONG_ECHO] = binds(panel, RULE_ECHO),
    };
    const char **names = arena_new(self->reader->arena, DEFECT_OWN + 1, sizeof *names);
    size_t count = 0;
    for (enum defect defect = DEFECT_NONE; defect < DEFECT_OWN; defect++) {
        if (suits[defect])
            names[count++] = defect_name(defect);
    }
    return names;
}

/* The panel's parameters and then `last`, unless that has no name. */
static struct params copy_params(const struct panel *panel, struct param last)
{
    struct param *params =
        arena_new(panel->describer->reader->arena, panel->count + 1, sizeof *params);
    memcpy(params, panel->params, panel->count * sizeof *params);
    params[panel->count] = last;
    return (struct params){params, panel->count + (last.name != NULL)};
}

static int equip(struct describer *self, int role)
{
    struct panel panel = {.describer = self, .role = role};
    struct param level = {0};
    if (gather_params(&panel))
        return -1;
    if (self->counter && role == self->pairing->responder)
        level = param_of_field(self->reader->arena, self->counter->level);
    self->roles[role].with = copy_params(&panel, (struct param)PARAM_DEFECT(defects_of(&panel)));
    describer_add_verb(self, role,
                       (struct verb){.name = "set",
                                     .params = copy_params(&panel, level),
                                     .help = "move its sticks, switches or sensors"});
    return 0;
}

int equip_stand_ins(struct describer *self)
{
    return self->pairing &&
           (equip(self, self->pairing->initiator) || equip(self, self->pairing->responder));
}
