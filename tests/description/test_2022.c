/* ME218C 2022 twice over, built in and described: each side's stand-in plays the other's. */
#include "src/log/log_writer.h"
#include "tests/support/stage.h"

#include <stdlib.h>

#define MATCH                                                                                      \
    "{'duration': '40s', 'air': {'packet_loss': 0.05}, 'protocol': '%s',"                          \
    " 'nodes': [{'name': 'pilot', 'role': 'pilot', 'with': {'x': 127, 'yaw': -64, 'mode3': 1}},"   \
    "           {'name': 'tug', 'role': 'tug'}],"                                                  \
    " 'script': [{'on': {'event': 'rx', 'fields': {'fuel': 0}}, 'times': 1, 'do': 'refuel'},"      \
    "            {'at': '25s', 'do': 'cut', 'node': 'tug', 'for': '4s'},"                          \
    "            {'at': '33s', 'do': 'pair', 'node': 'tug'}],"                                     \
    " 'expect': [{'event': 'paired', 'count': 6},"                                                 \
    "            {'event': 'rx', 'node': 'tug', 'hex': '03 2169 2142 AA'},"                        \
    "            {'event': 'rx', 'node': 'pilot', 'hex': '04 2169 2142 55'},"                      \
    "            {'event': 'rx', 'node': 'tug', 'hex': '01 7F 00 C0 01 01'},"                      \
    "            {'event': 'rx', 'node': 'pilot', 'hex': '02 00 00 00 00 00'},"                    \
    "            {'event': 'rx', 'node': 'pilot', 'fields': {'fuel': 0},"                          \
    "             'between': ['13s', '19s'], 'count': 0}]}"

enum { SEEDS = 10 };

static struct scenario *load_match(bool is_described)
{
    const char *source = getenv("XBEESIM_SOURCE");
    struct text json = {0}, path = {0};
    struct problem problem;
    text_addf(&json, MATCH, is_described ? "me218c-2022.json" : "me218c-2022");
    for (char *quote = json.bytes; (quote = strchr(quote, '\''));)
        *quote = '"';
    text_addf(&path, "%s/tests/description/match.json", source ? source : ".");
    struct scenario *scenario = scenario_parse(&json, path.bytes, &problem);
    ck_assert_msg(scenario, "%s", problem.text);
    text_free(&json);
    text_free(&path);
    return scenario;
}

/* A game in which one node's stand-in is that of another game. */
struct mixed_game {
    struct protocol protocol; /* first, so that the game leads back here */
    struct role roles[2];
    struct member members[2];
    const struct game *other;
};

static struct host *create_guest(const struct game *game, const struct host_place *place)
{
    const struct game *other = ((const struct mixed_game *)game->protocol)->other;
    return other->members[place->node].role->create(other, place);
}

static void mix(struct mixed_game *mixed, struct game *game, const struct game *other, int guest)
{
    mixed->protocol = *game->protocol;
    mixed->protocol.roles = mixed->roles;
    mixed->other = other;
    for (int i = 0; i < 2; i++) {
        mixed->roles[i] = game->protocol->roles[i];
        mixed->members[i] = game->members[i];
        mixed->members[i].role = &mixed->roles[i];
    }
    mixed->roles[guest].create = create_guest;
    game->protocol = &mixed->protocol;
    game->members = mixed->members;
}

static void note(void *context, const struct event *event)
{
    struct stage *stage = context;
    log_add_event(&stage->log, stage->scenario, event);
}

/* Either referee judges, with either side played by the other's stand-in. */
START_TEST(they_pair_and_play_with_no_violation)
{
    struct scenario *host = load_match(_i / 2), *other = load_match(!(_i / 2));
    struct mixed_game mixed;
    ck_assert_ptr_ne(host->game.protocol, other->game.protocol);
    mix(&mixed, &host->game, &other->game, _i % 2);
    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        struct stage stage = {.scenario = host, .world = world_create(host, seed)};
        world_listen(stage.world, &(struct event_sink){EVENT_ALL, note, &stage});
        world_play(stage.world);
        stage_assert_passed(&stage);
        world_destroy(stage.world);
        text_free(&stage.log);
    }
    scenario_free(host);
    scenario_free(other);
}
END_TEST

START_TEST(the_same_rules_bind_the_same_roles)
{
    struct scenario *described = load_match(true), *built_in = load_match(false);
    const struct protocol *ours = described->game.protocol, *theirs = built_in->game.protocol;
    for (size_t i = 0; i < theirs->rule_count; i++) {
        const struct rule *rule = ours->rules, *end = ours->rules + ours->rule_count;
        while (rule < end && rule->kind != theirs->rules[i].kind)
            rule++;
        ck_assert_msg(rule < end, "it lacks %s", theirs->rules[i].id);
        ck_assert_str_eq(rule->id, theirs->rules[i].id);
        ck_assert_msg(rule->roles == theirs->rules[i].roles, "%s binds others", rule->id);
    }
    scenario_free(described);
    scenario_free(built_in);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, they_pair_and_play_with_no_violation, 0, 4);
    tcase_add_test(tests, the_same_rules_bind_the_same_roles);
}
