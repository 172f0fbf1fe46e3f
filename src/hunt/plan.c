#include "src/hunt/plan.h"

#include "src/json/read.h"
#include "src/scenario/script.h"

#include <stdlib.h>

#define SLACK_US SECONDS_US(1)
#define WATCH_US SECONDS_US(2)

static uint64_t later(uint64_t a_us, uint64_t b_us)
{
    return a_us > b_us ? a_us : b_us;
}

/* A retry may rightly be refused until the other side has timed out. */
static uint64_t retry_period_us(const struct survey *survey)
{
    return survey->longest_timeout_us + SLACK_US;
}

struct window plan_recovery_window(const struct plan *plan, const struct survey *survey)
{
    uint64_t calm_us = later(survey->script_end_us, survey->steady_us);
    for (size_t i = 0; i < plan->upset_count; i++)
        calm_us = later(calm_us, upset_end_us(&plan->upsets[i], survey));
    uint64_t lockout_us = survey->outline.lockout_us == NEVER_US ? 0 : survey->outline.lockout_us;
    uint64_t from_us = calm_us + retry_period_us(survey) + lockout_us;
    from_us += (SLACK_US - from_us % SLACK_US) % SLACK_US;
    return (struct window){from_us, from_us + plan->retries * retry_period_us(survey) + WATCH_US};
}

static void copy_key(cJSON *to, const cJSON *from, const char *key)
{
    if (json_get(from, key))
        cJSON_AddItemToObject(to, key, cJSON_Duplicate(json_get(from, key), true));
}

static void make_conforming(cJSON *node)
{
    cJSON_DeleteItemFromObjectCaseSensitive(node, "exec");
    cJSON_DeleteItemFromObjectCaseSensitive(cJSON_GetObjectItemCaseSensitive(node, "with"),
                                            "defect");
}

/* It stands beside the node `like`, on the same channel and PAN. */
static cJSON *create_neighbour(const struct survey *survey, int node, uint16_t address, int like)
{
    cJSON *json = cJSON_CreateObject();
    cJSON_AddStringToObject(json, "name", survey_name(survey, node));
    json_put_address(json, "address", address);
    copy_key(json, survey_node_json(survey, like), "position");
    copy_key(json, survey_node_json(survey, like), "radio");
    cJSON_DeleteItemFromObject(cJSON_GetObjectItemCaseSensitive(json, "radio"), "MY");
    return json;
}

static cJSON *create_rival(const struct survey *survey, int like)
{
    uint16_t address = survey_free_address(survey, survey->scenario->game.members[like].role);
    cJSON *json = create_neighbour(survey, survey->rival, address, like);
    copy_key(json, survey_node_json(survey, like), "role");
    copy_key(json, survey_node_json(survey, like), "with");
    make_conforming(json);
    return json;
}

/* It needs API frames to choose where its packets go. */
static cJSON *create_stranger(const struct survey *survey, int like)
{
    cJSON *json = create_neighbour(survey, survey->stranger, survey->stranger_address, like);
    if (survey->scenario->network.nodes[like].api_mode == API_OFF) {
        cJSON *radio = cJSON_GetObjectItemCaseSensitive(json, "radio");
        radio = radio ? radio : cJSON_AddObjectToObject(json, "radio");
        cJSON_DeleteItemFromObject(radio, "AP");
        cJSON_AddStringToObject(radio, "AP", "1");
    }
    return json;
}

static cJSON *copy_list(const cJSON *list, const bool *omitted)
{
    cJSON *copy = cJSON_CreateArray();
    const cJSON *item;
    size_t index = 0;
    cJSON_ArrayForEach (item, list) {
        if (!omitted || !omitted[index++])
            cJSON_AddItemToArray(copy, cJSON_Duplicate(item, true));
    }
    return copy;
}

static cJSON *create_nodes(const struct plan *plan, const struct survey *survey)
{
    cJSON *nodes = copy_list(json_get(survey->scenario->json, "nodes"), plan->omitted_nodes);
    for (cJSON *node = nodes->child; node && plan->is_reference; node = node->next)
        make_conforming(node);
    if (plan->rival_of != NO_RIVAL)
        cJSON_AddItemToArray(nodes, create_rival(survey, plan->rival_of));
    for (size_t i = 0; i < plan->upset_count; i++) {
        if (plan->upsets[i].from == survey->stranger) {
            cJSON_AddItemToArray(nodes, create_stranger(survey, plan->upsets[i].like));
            break;
        }
    }
    return nodes;
}

/* The node's verb of the same name as the protocol's way to try again, or NULL. */
static const struct verb *find_retry(const struct survey *survey, int node)
{
    const struct role *role = survey->scenario->game.members[node].role;
    for (size_t i = 0; survey->outline.retry && role && i < role->verb_count; i++) {
        if (strcmp(role->verbs[i].name, survey->outline.retry->name) == 0)
            return &role->verbs[i];
    }
    return NULL;
}

static void add_retries(cJSON *script, const struct plan *plan, const struct survey *survey,
                        int node)
{
    uint64_t from_us = plan_recovery_window(plan, survey).from_us;
    const struct upset retry = {.kind = UPSET_VERB,
                                .at_us = from_us,
                                .from = node,
                                .to = NODE_ANY,
                                .verb = find_retry(survey, node),
                                .like = node};
    if (!retry.verb)
        return;
    cJSON *step = upset_to_json(&retry, survey);
    if (plan->retries > 1) {
        json_put_time(step, "every", retry_period_us(survey));
        json_put_time(step, "until", from_us + (plan->retries - 1) * retry_period_us(survey));
    }
    cJSON_AddItemToArray(script, step);
}

/* A step may leave out its node only while no other could be meant, so name it before adding one.
 */
static void name_takers(cJSON *copies[], const struct step *steps, size_t count,
                        const struct survey *survey)
{
    for (size_t i = 0; i < count; i++) {
        cJSON *copy = copies[steps[i].index];
        if (copy && steps[i].action.node != NODE_ANY && !json_get(copy, "node"))
            cJSON_AddStringToObject(copy, "node", survey_name(survey, steps[i].action.node));
    }
}

static cJSON *copy_script(const struct plan *plan, const struct survey *survey)
{
    const struct scenario *scenario = survey->scenario;
    cJSON *script = copy_list(json_get(scenario->json, "script"), plan->omitted_steps);
    if (plan->rival_of == NO_RIVAL && scenario->node_count > 1)
        return script;
    size_t count = scenario->step_count + scenario->trigger_count;
    cJSON **copies = memory_new(count, sizeof(cJSON *)), *copy = script->child;
    for (size_t i = 0; i < count; i++) {
        if (!plan->omitted_steps || !plan->omitted_steps[i]) {
            copies[i] = copy;
            copy = copy->next;
        }
    }
    name_takers(copies, scenario->steps, scenario->step_count, survey);
    name_takers(copies, scenario->triggers, scenario->trigger_count, survey);
    free(copies);
    return script;
}

static cJSON *create_script(const struct plan *plan, const struct survey *survey)
{
    cJSON *script = copy_script(plan, survey);
    for (size_t i = 0; i < plan->upset_count; i++)
        cJSON_AddItemToArray(script, upset_to_json(&plan->upsets[i], survey));
    for (size_t i = 0; plan->retries && i < survey->couple_count; i++) {
        const struct couple *couple = &survey->couples[i];
        if (plan->only_couple && couple != plan->only_couple)
            continue;
        if (plan->responder_retries)
            add_retries(script, plan, survey, couple->ends[1]);
        add_retries(script, plan, survey, couple->ends[0]);
    }
    return script;
}

cJSON *plan_to_json(const struct plan *plan, const struct survey *survey)
{
    const struct scenario *scenario = survey->scenario;
    cJSON *json = cJSON_CreateObject();
    for (const cJSON *key = scenario->json->child; key; key = key->next) {
        bool is_replaced = name_is_among(key->string, KEYS("$schema", "name", "comment", "duration",
                                                           "seed", "nodes", "script", "expect"));
        if (!is_replaced && !(plan->omits_air && strcmp(key->string, "air") == 0))
            copy_key(json, scenario->json, key->string);
    }
    uint64_t whole_us = later(scenario->duration_us, plan_recovery_window(plan, survey).to_us);
    json_put_time(json, "duration", plan->duration_us ? plan->duration_us : whole_us);
    cJSON_AddNumberToObject(json, "seed", (double)plan->seed);
    cJSON_AddItemToObject(json, "nodes", create_nodes(plan, survey));
    cJSON_AddItemToObject(json, "script", create_script(plan, survey));
    return json;
}

void plan_add_words(struct text *text, const struct plan *plan, const struct survey *survey,
                    const char *separator)
{
    const char *before = "";
    if (plan->rival_of != NO_RIVAL) {
        text_addf(text, "%s is a second %s, set up like %s", survey->rival_name,
                  survey->scenario->game.members[plan->rival_of].role->name,
                  survey_name(survey, plan->rival_of));
        before = separator;
    }
    for (size_t i = 0; i < plan->upset_count; i++) {
        text_add(text, before);
        upset_add_words(text, &plan->upsets[i], survey);
        before = separator;
    }
    if (plan->retries && survey->outline.retry) {
        text_addf(text, "%sfrom ", before);
        text_add_time(text, plan_recovery_window(plan, survey).from_us);
        text_addf(text, " the user tries \"%s\" again", survey->outline.retry->name);
        if (plan->retries > 1)
            text_addf(text, ", %u times", plan->retries);
    }
}
