#include "tests/support/stage.h"

#include "field/timing.h"
#include "src/log/log_writer.h"
#include "src/world/findings.h"

#include <ctype.h>
#include <stdio.h>

enum { SEEDS = 3, SHOWN = 3000 };

static void record(void *context, const struct event *event)
{
    struct stage *stage = context;
    if (event->kind != EVENT_START)
        log_add_event(&stage->log, stage->scenario, event);
}

void stage_open(struct stage *stage, const char *protocol, const char *json, uint64_t seed)
{
    struct text text = {0};
    if (protocol)
        text_addf(&text, "{'protocol': '%s', %s}", protocol, json);
    else
        text_addf(&text, "{%s}", json);
    for (char *c = text.bytes; (c = strchr(c, '\''));)
        *c = '"';
    cJSON *root = cJSON_Parse(text.bytes);
    ck_assert_msg(root, "not JSON: %.2000s", text.bytes);
    struct problem problem;
    *stage = (struct stage){.scenario = scenario_from_json(root, "test.json", &problem)};
    ck_assert_msg(stage->scenario, "%s", problem.text);
    stage->world = world_create(stage->scenario, seed);
    world_listen(stage->world, &(struct event_sink){EVENT_ALL, record, stage});
    cJSON_Delete(root);
    text_free(&text);
}

void stage_close(struct stage *stage)
{
    world_destroy(stage->world);
    scenario_free(stage->scenario);
    text_free(&stage->log);
}

/* Check cuts long messages short, so the whole log goes to the test's own output. */
static const char *show(const struct stage *stage)
{
    fputs(text_string(&stage->log), stderr);
    return text_string(&stage->log) + (stage->log.length > SHOWN ? stage->log.length - SHOWN : 0);
}

void stage_assert_passed(const struct stage *stage)
{
    for (const struct finding *found = world_findings(stage->world)->first; found;
         found = found->next)
        if (!found->is_expected)
            ck_abort_msg("%s: %s; the log ends %.0s", found->rule, found->text, show(stage));
    if (!world_verdict(stage->world)->passed_strictly)
        ck_abort_msg("seed %d failed: %s", (int)world_seed(stage->world), show(stage));
}

void assert_plays(const char *protocol, const char *json)
{
    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        struct stage stage;
        stage_open(&stage, protocol, json, seed);
        world_play(stage.world);
        stage_assert_passed(&stage);
        stage_close(&stage);
    }
}

static void assert_tallied(const struct stage *stage, const char *id, int node)
{
    const struct protocol *protocol = stage->scenario->game.protocol;
    size_t index = 0;
    while (protocol_rule(protocol, index) && strcmp(protocol_rule(protocol, index)->id, id) != 0)
        index++;
    struct rule_tally tally = referee_tally(world_referee(stage->world), node, index);
    ck_assert_msg(tally.broken > 0 && tally.tested >= tally.broken, "%s was not tallied", id);
}

/* The guilty node's finding under the rule, or with no rule its first. */
static const struct finding *find_guilt(const struct stage *stage, const char *rule, int guilty)
{
    const struct finding *guilt = NULL;
    for (const struct finding *found = world_findings(stage->world)->first; found;
         found = found->next) {
        bool is_rule = rule && strcmp(found->rule, rule) == 0;
        bool is_guilty = found->node.kind == PARTY_NODE && found->node.node == guilty;
        if (!is_guilty && (is_rule || found->kind == EVENT_VIOLATION))
            ck_abort_msg("the wrong node was accused of %s: %s%.0s", found->rule, found->text,
                         show(stage));
        if (is_guilty && !guilt && (is_rule || !rule))
            guilt = found;
    }
    return guilt;
}

void assert_rule_fires(const char *protocol, const struct rule_case *rule_case)
{
    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        struct stage stage;
        stage_open(&stage, protocol, rule_case->json, seed);
        world_play(stage.world);
        int guilty = scenario_find_node(stage.scenario, rule_case->guilty);
        const struct finding *guilt = find_guilt(&stage, rule_case->rule, guilty);
        if (!guilt)
            ck_abort_msg("%s did not fire on %s: %s", rule_case->rule, rule_case->guilty,
                         show(&stage));
        assert_contains(guilt->text, rule_case->words);
        assert_tallied(&stage, rule_case->rule, guilty);
        if (world_verdict(stage.world)->failed_expectations)
            ck_abort_msg("%s: an expectation failed: %s", rule_case->rule, show(&stage));
        stage_close(&stage);
    }
}

void assert_every_rule_has_a_case(const struct protocol *protocol, const struct rule_case *cases,
                                  size_t count)
{
    const struct rule *rule;
    for (size_t i = 0; (rule = protocol_rule(protocol, i)); i++) {
        size_t found = 0;
        while (found < count && strcmp(cases[found].rule, rule->id) != 0)
            found++;
        ck_assert_msg(found < count, "rule %s of %s has no test", rule->id, protocol->name);
        for (size_t other = 0; other < i; other++) {
            ck_assert_str_ne(protocol_rule(protocol, other)->id, rule->id);
            ck_assert_int_ne(protocol_rule(protocol, other)->kind, rule->kind);
        }
    }
}

static void add_with_defect(struct text *text, const char *json, const char *role,
                            const char *defect)
{
    static const char mark[] = "DEFECT_";
    for (const char *at; (at = strstr(json, mark));) {
        text_add_bytes(text, json, (size_t)(at - json));
        at += sizeof mark - 1;
        for (json = at; islower((unsigned char)*json);)
            json++;
        bool is_role = strlen(role) == (size_t)(json - at) && strncmp(at, role, strlen(role)) == 0;
        text_add(text, is_role ? defect : "none");
    }
    text_add(text, json);
}

static void assert_defect_is_caught(const struct protocol *protocol, const char *json,
                                    const struct role *role, const char *defect)
{
    struct text text = {0};
    struct stage stage;
    add_with_defect(&text, json, role->name, defect);
    stage_open(&stage, protocol->name, text.bytes, 1);
    world_play(stage.world);
    int guilty = 0;
    while (strcmp(stage.scenario->game.members[guilty].name, role->name) != 0)
        ck_assert_int_lt(++guilty, stage.scenario->node_count);
    if (strcmp(defect, "none") == 0)
        stage_assert_passed(&stage);
    else if (!find_guilt(&stage, NULL, guilty))
        ck_abort_msg("a %s's %s went unnoticed%.0s", role->name, defect, show(&stage));
    stage_close(&stage);
    text_free(&text);
}

void assert_defects_are_caught(const struct protocol *protocol, const char *json)
{
    for (size_t i = 0; i < protocol->role_count; i++) {
        const struct role *role = &protocol->roles[i];
        int index = params_find(role->with, "defect");
        for (size_t k = 0; index >= 0 && role->with.items[index].choices[k]; k++)
            assert_defect_is_caught(protocol, json, role, role->with.items[index].choices[k]);
    }
}
