/* What stand-ins do in any protocol. */
#include "tests/support/stage.h"
#include "tests/support/stage_json.h"

#define PLAIN "'with': {}"
#define PAIR_WITH(coach, player)                                                                   \
    NODE("coach", "2081", "coach", coach), NODE("player", "2181", "player", player)
#define FIELD NODE("field", "2000", "field", PLAIN)
#define DO(at, node, verb) "{'at': '" at "', 'node': '" node "', 'do': '" verb "'}"
#define STAYS_PAIRED "{'event': 'paired', 'count': 2}", "{'event': 'unpaired', 'count': 0}"

static const char *const plays[] = {
    /* With AP=2, and a stick at a value that has to be escaped. */
    GAME(CAST("4s",
              PAIR_WITH("'radio': {'AP': '2'}, 'with': {'speed': 126}", "'radio': {'AP': '2'}")),
         SCRIPT(PRESS("1s", "coach")),
         EXPECT(STAYS_PAIRED, "{'event': 'rx', 'hex': '01 7E 00 00 00 00'}")),
    /* With a radio that has only its long address. */
    GAME(CAST("4s", NODE("coach", "FFFE", "coach", PLAIN), NODE("player", "2181", "player", PLAIN)),
         SCRIPT(PRESS("1s", "coach")), EXPECT(STAYS_PAIRED)),
    /* On a faster UART. */
    GAME(CAST("4s", PAIR_WITH("'radio': {'BD': '7'}", "'radio': {'BD': '7'}")),
         SCRIPT(PRESS("1s", "coach")), EXPECT(STAYS_PAIRED)),
    /* The settings bind the stand-ins and the referee alike. */
    GAME(CAST("6s", PAIR_WITH(PLAIN, PLAIN)), "'settings': {'period': '100ms', 'timeout': '2s'}, ",
         SCRIPT(PRESS("1s", "coach"), "{'at': '3s', 'do': 'cut', 'node': 'coach'}"),
         EXPECT("{'event': 'tx', 'node': 'coach', 'between': ['2s', '4s'], 'min': 19, 'max': 21}",
                "{'event': 'unpaired', 'between': ['4.9s', '5.05s'], 'count': 2}")),
    /* What cannot be done says why. */
    GAME(CAST("4s", PAIR_WITH(PLAIN, PLAIN)),
         SCRIPT(DO("0.5s", "coach", "reset"), PRESS("1s", "coach"), PRESS("2s", "coach")),
         EXPECT("{'event': 'outcome', 'ok': false, 'text': 'coach is not paired'}",
                "{'event': 'outcome', 'ok': false, 'text': 'coach is already paired'}",
                STAYS_PAIRED)),
    /* Switches can be moved while it is off, and stay where they are. */
    GAME(CAST("4s", PAIR_WITH("'with': {'jersey': 5}", PLAIN)),
         SCRIPT("{'at': '0.1s', 'node': 'player', 'do': 'power_off', 'for': '0.5s'}",
                "{'at': '0.2s', 'node': 'player', 'do': 'set', 'jersey': 5}", PRESS("1s", "coach")),
         EXPECT(STAYS_PAIRED)),
    /* The match ends by itself, and a second start does not move the end. */
    GAME(CAST("5s", FIELD, NODE("referee", "2001", "referee", PLAIN)),
         "'settings': {'match_length': '3s'}, ",
         SCRIPT("{'at': '1s', 'do': 'start_game'}", DO("2s", "referee", "start_game")),
         EXPECT("{'event': 'state', 'node': 'referee', 'value': 'playing', 'count': 1}",
                "{'event': 'state', 'value': 'ended', 'between': ['4s', '4s'], 'count': 1}",
                "{'event': 'tx', 'count': 0}")),
};

START_TEST(a_scenario_plays_as_expected)
{
    assert_plays("me218c-2014", plays[_i]);
}
END_TEST

START_TEST(a_finding_says_when_a_setting_has_moved_its_deadline)
{
    assert_rule_fires(
        "me218c-2014",
        &(struct rule_case){
            "late_timeout", "player", "stop sending. Here `timeout` is 500 ms.",
            GAME(CAST("6s", PAIR_WITH(PLAIN, "'with': {'defect': 'late_timeout'}")),
                 "'settings': {'timeout': '500ms'}, ",
                 SCRIPT(PRESS("1s", "coach"), "{'at': '3s', 'do': 'cut', 'node': 'coach'}"))});
}
END_TEST

static void restore_pairing(struct stage *stage, enum event_kind kind, int node, int peer)
{
    world_restore(
        stage->world,
        &(struct event){.kind = kind, .node = party_of_node(node), .peer = party_of_node(peer)});
}

static void resume(struct stage *stage)
{
    queue_run_until(world_queue(stage->world), SECONDS_US(100));
    world_start(stage->world);
    queue_run_until(world_queue(stage->world), stage->scenario->duration_us);
    world_finish(stage->world);
    stage_assert_passed(stage);
    stage_close(stage);
}

START_TEST(a_resumed_match_goes_on_where_it_was)
{
    struct stage stage;
    stage_open(
        &stage, "me218c-2014",
        GAME(CAST("230s", PAIR_WITH(PLAIN, PLAIN), FIELD, NODE("other", "2082", "coach", PLAIN)),
             SCRIPT(""),
             EXPECT("{'event': 'rx', 'message': 'CTRL', 'between': ['229s', '230s']}",
                    "{'event': 'tx', 'node': 'other', 'count': 0}",
                    "{'event': 'paired', 'count': 0}", "{'event': 'unpaired', 'count': 0}",
                    "{'event': 'state', 'count': 1}",
                    "{'event': 'state', 'value': 'ended', 'between': ['228s', '228s']}")),
        1);
    restore_pairing(&stage, EVENT_PAIRED, 3, 1);
    restore_pairing(&stage, EVENT_UNPAIRED, 3, 1);
    restore_pairing(&stage, EVENT_PAIRED, 0, 1);
    restore_pairing(&stage, EVENT_PAIRED, 1, 0);
    world_restore(stage.world, &(struct event){.kind = EVENT_STATE,
                                               .t_us = SECONDS_US(10),
                                               .node = party_of_node(2),
                                               .state = "phase",
                                               .value = "playing"});
    resume(&stage);
}
END_TEST

START_TEST(a_resumed_pairing_with_a_cipher_times_out_quietly)
{
    struct stage stage;
    stage_open(&stage, "me218c-2017",
               GAME(CAST("105s", NODE("farmer", "2081", "farmer", PLAIN),
                         NODE("dog", "2181", "dog", PLAIN)),
                    SCRIPT(PRESS("103s", "farmer")),
                    EXPECT("{'event': 'unpaired', 'between': ['101s', '101s'], 'count': 2}",
                           "{'event': 'paired', 'count': 2}")),
               1);
    restore_pairing(&stage, EVENT_PAIRED, 0, 1);
    restore_pairing(&stage, EVENT_PAIRED, 1, 0);
    resume(&stage);
}
END_TEST

START_TEST(a_resumed_pilot_drives_on_without_asking_again)
{
    struct stage stage;
    stage_open(&stage, "me218c-2022",
               GAME(CAST("115s", NODE("pilot", "2142", "pilot", "'with': {'x': 127}"),
                         NODE("tug", "2169", "tug", PLAIN)),
                    SCRIPT(DO("113s", "pilot", "refuel")),
                    EXPECT("{'event': 'tx', 'message': 'REQUEST_TO_PAIR', 'count': 0}",
                           "{'event': 'rx', 'fields': {'refuel': 1}}",
                           "{'event': 'unpaired', 'count': 0}")),
               1);
    restore_pairing(&stage, EVENT_PAIRED, 0, 1);
    restore_pairing(&stage, EVENT_PAIRED, 1, 0);
    resume(&stage);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_scenario_plays_as_expected, 0, COUNT_OF(plays));
    tcase_add_test(tests, a_finding_says_when_a_setting_has_moved_its_deadline);
    tcase_add_test(tests, a_resumed_match_goes_on_where_it_was);
    tcase_add_test(tests, a_resumed_pairing_with_a_cipher_times_out_quietly);
    tcase_add_test(tests, a_resumed_pilot_drives_on_without_asking_again);
}
