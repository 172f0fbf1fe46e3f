#include "src/scenario/action.h"

#include "src/scenario/arguments.h"

#include <stdio.h>

enum { PIN_LEVEL_MAX = 1023 };

static const struct verb *find_verb(const struct role *role, const char *name)
{
    for (size_t i = 0; role && i < role->verb_count; i++) {
        if (same_name(name, role->verbs[i].name))
            return &role->verbs[i];
    }
    return NULL;
}

static const struct general_action *find_general(const char *name)
{
    const struct general_action *general;
    for (size_t i = 0; (general = general_action(i)) && !same_name(name, general->name);)
        i++;
    return general;
}

static int fail_unknown_action(const struct reader *reader, const struct scenario *scenario,
                               const cJSON *item)
{
    const struct role *role;
    for (size_t i = 0; (role = protocol_role(scenario->game.protocol, i)); i++) {
        if (find_verb(role, item->valuestring))
            return reader_fail(reader, item,
                               "no node has the action \"%s\"; add one with the role \"%s\"",
                               item->valuestring, role->name);
    }
    struct suggestion suggestion;
    suggestion_init(&suggestion, item->valuestring);
    for (size_t i = 0; i < scenario->cast_count; i++) {
        role = scenario->casts[i].role;
        for (size_t j = 0; j < role->verb_count; j++)
            suggestion_offer(&suggestion, role->verbs[j].name);
    }
    for (size_t i = 0; general_action(i); i++)
        suggestion_offer(&suggestion, general_action(i)->name);
    return reader_fail_unknown(reader, item, "action", &suggestion);
}

int read_action_name(const struct reader *reader, const struct scenario *scenario,
                     const cJSON *item, const char **name)
{
    const char *given = "";
    if (read_text(reader, item, &given))
        return -1;
    const struct general_action *general = find_general(given);
    const char *found = general ? general->name : same_name(given, "set") ? "set" : NULL;
    for (size_t i = 0; i < scenario->cast_count && !found; i++) {
        const struct verb *verb = find_verb(scenario->casts[i].role, given);
        found = verb ? verb->name : NULL;
    }
    if (!found)
        return fail_unknown_action(reader, scenario, item);
    *name = found;
    return 0;
}

/* Fail with `why`, followed by the nodes that have the verb. */
static int fail_with_takers(const struct reader *reader, const struct scenario *scenario,
                            const cJSON *item, const char *verb, const char *why)
{
    struct suggestion takers;
    suggestion_init(&takers, "");
    for (int i = 0; i < scenario->node_count; i++) {
        if (find_verb(scenario->game.members[i].role, verb))
            suggestion_offer(&takers, scenario->game.members[i].name);
    }
    return reader_fail(reader, item, "%s \"%s\"; give a \"node\" that has it%s", why, verb,
                       suggestion_cure(&takers));
}

static int find_only_taker(const struct reader *reader, const struct scenario *scenario,
                           struct action *action)
{
    int count = 0;
    for (size_t i = 0; i < scenario->cast_count; i++) {
        const struct cast *cast = &scenario->casts[i];
        if (!find_verb(cast->role, action->name))
            continue;
        /* An official also keeps the clock, but only for want of a `referee`. */
        count = cast->node_count + (strcmp(cast->role->name, "referee") == 0 ? 0 : count);
        action->node = cast->first_node;
    }
    if (count == 1)
        return 0;
    if (count == 0)
        return read_required(reader, action->json, "node", "\"a\"");
    return fail_with_takers(reader, scenario, action->json, action->name,
                            "several nodes have the action");
}

static int read_pins(const struct reader *reader, const cJSON *pins, int16_t levels[PIN_COUNT])
{
    static const char *const names[] = {"D0", "D1", "D2", "D3", "D4", "D5", "D6", "D7", "D8", NULL};
    if (read_object(reader, pins, names))
        return -1;
    for (int pin = 0; pin < PIN_COUNT; pin++) {
        const cJSON *item = json_get(pins, names[pin]);
        int64_t level = cJSON_IsBool(item) ? cJSON_IsTrue(item) * PIN_LEVEL_MAX : -1;
        if (level < 0 && read_whole(reader, item, 0, PIN_LEVEL_MAX, &level))
            return -1;
        levels[pin] = (int16_t)level;
    }
    return 0;
}

static int read_verb(const struct reader *reader, const struct scenario *scenario,
                     struct action *action)
{
    const cJSON *step = action->json, *node = json_get(step, "node");
    bool is_set = strcmp(action->name, "set") == 0;
    if (node ? read_node(reader, scenario, node, &action->node)
             : find_only_taker(reader, scenario, action))
        return -1;
    const struct verb *verb = find_verb(scenario->game.members[action->node].role, action->name);
    if (!verb && !is_set)
        return fail_with_takers(reader, scenario, node, action->name, "this node has no action");
    action->order.verb = verb;
    return read_arguments(reader, scenario, step, verb ? verb->params : (struct params){0},
                          is_set ? KEYS("pins", "node", STEP_KEYS) : KEYS("node", STEP_KEYS),
                          &action->order.arguments) ||
           read_pins(reader, is_set ? json_get(step, "pins") : NULL, action->order.pins);
}

static int read_general(const struct reader *reader, const struct scenario *scenario,
                        const struct general_action *general, struct action *action)
{
    const char *keys[32] = {NULL};
    size_t count = 0;
    for (const char *const *key = general->keys; *key; key++)
        keys[count++] = *key;
    static const char *const step_keys[] = {STEP_KEYS};
    memcpy(keys + count, step_keys, sizeof step_keys);
    action->kind = general->kind;
    return read_object(reader, action->json, keys) ||
           read_node(reader, scenario, json_get(action->json, "node"), &action->node) ||
           read_time(reader, json_get(action->json, "for"), 1, TIME_MAX_US, &action->undo_us) ||
           general->read(reader, scenario, action);
}

int read_action(const struct reader *reader, const struct scenario *scenario, const cJSON *step,
                struct action *action)
{
    *action = (struct action){.kind = ACTION_VERB, .name = "", .node = NODE_ANY, .json = step};
    if (read_object(reader, step, NULL) || read_required(reader, step, "do", "\"send\"") ||
        read_action_name(reader, scenario, json_get(step, "do"), &action->name))
        return -1;
    const struct general_action *general = find_general(action->name);
    return general ? read_general(reader, scenario, general, action)
                   : read_verb(reader, scenario, action);
}

const struct action *action_from_json(const struct scenario *scenario, const cJSON *json,
                                      struct arena *arena, struct problem *problem)
{
    struct document document = {.root = (cJSON *)json};
    struct reader reader = {&document, arena, problem, true};
    struct action *action = arena_new(arena, 1, sizeof *action);
    if (!cJSON_IsObject(json)) {
        problem_input(problem, "an action is an object, such as {\"do\": \"start_game\"}");
        return NULL;
    }
    for (const cJSON *item = json->child; item; item = item->next) {
        if (strcmp(item->string, "do") != 0 && name_is_among(item->string, KEYS(STEP_KEYS))) {
            reader_fail(&reader, item, "belongs in a script; here an action is done at once");
            return NULL;
        }
    }
    return read_action(&reader, scenario, json, action) ? NULL : action;
}
