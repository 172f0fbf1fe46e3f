/* A description's `actions`. */
#include "field/stand_in/official.h"
#include "src/description/references.h"
#include "src/scenario/action.h"

#include <stdio.h>

static const struct verb clock_verbs[] = {VERB_START_GAME, VERB_END_GAME};

/* The one of `clock_verbs` that has this name, or NULL. */
static const struct verb *clock_verb(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(clock_verbs); i++) {
        if (strcmp(name, clock_verbs[i].name) == 0)
            return &clock_verbs[i];
    }
    return NULL;
}

int check_action_name(const struct describer *self, const cJSON *item, const char *name,
                      bool is_for_official)
{
    bool is_taken = name_is_among(name, KEYS("pair", "set", "status", "stop", "watch")) ||
                    play_deed(self->play, name) || (clock_verb(name) && !is_for_official);
    for (size_t i = 0; general_action(i); i++)
        is_taken |= strcmp(name, general_action(i)->name) == 0;
    if (!is_taken)
        return 0;
    return reader_fail(self->reader, item,
                       "there is already an action \"%s\"; choose another name, such as \"my_%s\"",
                       name, name);
}

static bool cue_sets(const struct cue *cue, const struct field *field)
{
    for (size_t i = 0; i < CUE_TERMS; i++) {
        if (cue->terms[i].field == field)
            return true;
    }
    return false;
}

/* A field that some other cue sets is still this action's to choose. */
static bool is_parameter(const struct describer *self, const struct cue *cue,
                         const struct field *field)
{
    if (cue->message->is_heartbeat || cue_sets(cue, field))
        return false;
    return describer_field_is_free(self, field) ||
           (field->kind == FIELD_NUMBER &&
            !json_get(describer_field_json(self, cue->message, field), "echo"));
}

static struct params params_of_cue(const struct describer *self, const struct cue *cue,
                                   bool is_for_official)
{
    const struct message *message = cue->message;
    struct param *params = arena_new(self->reader->arena, message->field_count + 1, sizeof *params);
    size_t count = 0;
    if (is_for_official)
        params[count++] = (struct param){
            .name = "to",
            .kind = PARAM_PARTY,
            .required = !message->is_broadcast,
            .help = message->is_broadcast ? "one node; everyone by default" : "whom to send it to"};
    for (size_t i = 0; i < message->field_count; i++) {
        if (is_parameter(self, cue, &message->fields[i]))
            params[count++] = param_of_field(self->reader->arena, &message->fields[i]);
    }
    return (struct params){params, count};
}

static int read_call(struct describer *self, const cJSON *item, const struct cue *cue,
                     const char *verb)
{
    const cJSON *acknowledge = json_get(item, "acknowledge");
    struct call *call = &self->calls[self->play->call_count++];
    *call = (struct call){.verb = verb, .cue = *cue};
    if (clock_verb(verb) && !cue->message->is_broadcast)
        return reader_fail(self->reader, item,
                           "the match clock concerns everyone; give %s \"broadcast\": true",
                           cue->message->name);
    if (read_cue(self, acknowledge, KEYS(CUE_KEYS), &call->acknowledgement))
        return -1;
    const struct message *answer = call->acknowledgement.message;
    if (!answer)
        return 0;
    call->acknowledgers = answer->from & cue->message->to;
    if (!call->acknowledgers || (call->acknowledgers & ~pairing_roles(self->pairing)) ||
        answer->to != cue->message->from || answer->is_broadcast)
        return reader_fail(self->reader, acknowledge,
                           "%s must be \"from\" roles that pair and hear %s, and \"to\": \"%s\" "
                           "alone",
                           answer->name, cue->message->name,
                           self->roles[only_role(cue->message->from)].name);
    return 0;
}

static int read_send(struct describer *self, const cJSON *item, const struct cue *cue,
                     const char *verb)
{
    const struct pairing *pairing = self->pairing;
    const struct message *message = cue->message;
    if (!(message->from & pairing_roles(pairing)))
        return reader_fail(self->reader, item,
                           "%s is from a role that neither pairs nor officiates; send it with a "
                           "script's \"send\" instead",
                           message->name);
    if (message == pairing->request || message == pairing->key ||
        (message == pairing->accept.message && !message->is_heartbeat))
        return reader_fail(self->reader, item,
                           "%s belongs to the handshake, which \"pair\" starts; remove this action",
                           message->name);
    self->deeds[self->play->deed_count++] =
        (struct deed){.verb = verb, .kind = DEED_SEND, .cue = *cue};
    return refuse_keys(self->reader, item, KEYS("acknowledge"), "a role that officiates") ||
           check_partner_route(self, item, message);
}

static int read_message_action(struct describer *self, const cJSON *item, struct verb *verb,
                               int *role)
{
    struct cue cue = {0};
    char help[NAME_BYTES_MAX + sizeof "send "];
    if (refuse_keys(self->reader, item, KEYS("reason", "lock_out"),
                    "\"unpair\", or with one of the \"endings\"") ||
        read_cue(self, item, NULL, &cue) || !cue.message)
        return -1;
    *role = only_role(cue.message->from);
    if (*role < 0)
        return reader_fail(self->reader, item,
                           "%s is from several roles, so whose action is this? Describe it once "
                           "for each",
                           cue.message->name);
    bool officiates = self->roles[*role].officiates;
    snprintf(help, sizeof help, "send %s", cue.message->name);
    verb->help = arena_copy_text(self->reader->arena, help);
    verb->params = params_of_cue(self, &cue, officiates);
    if (clock_verb(verb->name))
        verb->asks_first = clock_verb(verb->name)->asks_first;
    return check_action_name(self, item, verb->name, officiates) ||
           (officiates ? read_call : read_send)(self, item, &cue, verb->name);
}

static int read_unpair_action(struct describer *self, const cJSON *item, struct verb *verb,
                              int *role)
{
    const struct reader *reader = self->reader;
    struct deed deed = {.verb = verb->name, .kind = DEED_LEAVE, .reason = verb->name};
    verb->help = "drop its partner";
    if (check_action_name(self, item, verb->name, false) ||
        refuse_keys(reader, item, KEYS("fields", "acknowledge"), "\"message\"") ||
        refer_to_role(self, json_get(item, "unpair"), role) ||
        read_name(reader, json_get(item, "reason"), NAME_PLAIN, &deed.reason) ||
        read_flag(reader, json_get(item, "lock_out"), &deed.locks_out))
        return -1;
    if (!(pairing_roles(self->pairing) & 1U << *role))
        return reader_fail(reader, json_get(item, "unpair"),
                           "%s does not pair; name a role that does", self->roles[*role].name);
    if (deed.locks_out && *role != self->pairing->responder)
        return reader_fail(reader, json_get(item, "lock_out"),
                           "only %s can lock a partner out; remove this",
                           self->roles[self->pairing->responder].name);
    self->deeds[self->play->deed_count++] = deed;
    return 0;
}

static int read_one_action(struct describer *self, const cJSON *item)
{
    const struct reader *reader = self->reader;
    struct verb verb = {.name = fold_name(reader->arena, item->string, NAME_PLAIN)};
    bool sends = json_get(item, "message") != NULL;
    int role = 0;
    if (read_object(
            reader, item,
            KEYS(CUE_KEYS, "acknowledge", "unpair", "reason", "lock_out", "confirm", "help")))
        return -1;
    if (sends == (json_get(item, "unpair") != NULL))
        return reader_fail(reader, item,
                           "an action has either \"message\" (what it sends) or \"unpair\" (the "
                           "role that drops its partner)");
    if ((sends ? read_message_action : read_unpair_action)(self, item, &verb, &role) ||
        read_flag(reader, json_get(item, "confirm"), &verb.asks_first) ||
        read_line(reader, json_get(item, "help"), &verb.help))
        return -1;
    describer_add_verb(self, role, verb);
    return 0;
}

static int add_clock_verbs(struct describer *self, const cJSON *actions, int role)
{
    for (size_t i = 0; i < COUNT_OF(clock_verbs); i++) {
        const struct call *call = play_call(self->play, clock_verbs[i].name);
        if (!call)
            describer_add_verb(self, role, clock_verbs[i]);
        else if (call->cue.message->from != 1U << role)
            return reader_fail(self->reader, member_named(actions, call->verb),
                               "%s officiates too, and does not send %s; give this another name",
                               self->roles[role].name, call->cue.message->name);
    }
    return 0;
}

int read_actions(struct describer *self)
{
    const cJSON *actions = describer_section(self, "actions");
    size_t count = 0;
    if (read_members(self->reader, actions, NAME_PLAIN, ACTIONS_MAX, &count))
        return -1;
    FOR_EACH_MEMBER (item, actions) {
        if (read_one_action(self, item))
            return -1;
    }
    for (size_t role = 0; role < self->protocol->role_count; role++) {
        if (self->roles[role].officiates && add_clock_verbs(self, actions, (int)role))
            return -1;
    }
    return 0;
}
