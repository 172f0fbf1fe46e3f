/* The ADMIRAL's outcomes and roster, what it can tell on a real air, and resuming a match. */
#include "sim/api.h"
#include "src/log/log_reader.h"
#include "src/log/log_writer.h"
#include "tests/support/stage.h"
#include "tests/support/stage_json.h"

#include <stdio.h>

#define PROTOCOL "me218c-2008"

#define ADMIRAL NODE("admiral", "BCFF", "admiral", "'with': {}")
#define TEAM(number, ibutton)                                                                      \
    JOIN(", ",                                                                                     \
         NODE("helm" number, "BC0" number, "helm",                                                 \
              "'with': {'ibutton': '" ibutton "', 'speed': 9}"),                                   \
         NODE("craft" number, "AF0" number, "craft", "'with': {'ibutton': '" ibutton "'}"))
#define FLEET(duration) CAST(duration, ADMIRAL, TEAM("3", "4A17"), TEAM("4", "4A18"))
#define DO(at, verb) "{'at': '" at "', 'do': '" verb "'}"
#define ORDER(at, verb, to) "{'at': '" at "', 'do': '" verb "', 'to': '" to "'}"
#define OFF(at, node) "{'at': '" at "', 'do': 'power_off', 'node': '" node "'}"
#define SEEN(keys) "{'event': " keys "}"
#define OUTCOME(ok, text) SEEN("'outcome', 'ok': " #ok ", 'text': '" text "', 'count': 1")
#define SENT(message, more) SEEN("'tx', 'node': 'admiral', 'message': '" message "', " more)
#define STATE(state, value, count)                                                                 \
    SEEN("'state', 'state': '" state "', 'value': '" value "', 'count': " #count)

static const char *const plays[] = {
    /* A command is repeated only to the silent, and only five times. */
    GAME(FLEET("6s"), SCRIPT(OFF("1s", "helm4"), DO("2s", "start_game")),
         EXPECT(OUTCOME(false, "START_GAME: 1 of 2 helms acknowledged; no answer from helm4"),
                SEEN("'outcome',  'between': ['4.4s', '4.4s']"), SEEN("'outcome', 'count': 1"),
                SENT("START_GAME", "'peer': 'helm4', 'count': 5"),
                SENT("START_GAME", "'peer': 'broadcast', 'count': 1"),
                STATE("phase", "playing", 1))),
    /* The goal follows by itself, unless one is ordered first; the next game keeps the last. */
    GAME(FLEET("9s"),
         SCRIPT(DO("1s", "start_game"), DO("3s", "end_game"), DO("4s", "start_game"),
                DO("4.1s", "blue_goal"), DO("6s", "end_game"), DO("7s", "start_game")),
         EXPECT(SENT("RED_GOAL", "'between': ['1.2s', '1.3s']"), STATE("goal", "red", 1),
                SENT("BLUE_GOAL", "'between': ['4s', '6s'], 'count': 1"),
                SENT("BLUE_GOAL", "'between': ['7.2s', '7.3s']"), OUTCOME(true, "BLUE_GOAL: sent"),
                STATE("phase", "ended", 2))),
    /* What the radio could not send has failed, changes nothing, and is not sent afterwards. */
    GAME(FLEET("9s"),
         SCRIPT("{'at': '1s', 'do': 'jam', 'for': '4s'}", DO("1.5s", "start_game"),
                DO("1.5s", "red_goal")),
         EXPECT(OUTCOME(false, "START_GAME: could not be sent"),
                OUTCOME(false, "RED_GOAL: could not be sent"), STATE("phase", "playing", 0),
                STATE("goal", "red", 0), SEEN("'rx', 'peer': 'admiral', 'count': 0"))),
    /* No repeat of START_GAME may undo END_GAME or HARD_RESET. */
    GAME(FLEET("9s"),
         SCRIPT(OFF("1s", "helm4"), DO("2s", "start_game"), DO("3s", "end_game"),
                DO("6s", "start_game"), DO("7s", "hard_reset")),
         EXPECT(SENT("START_GAME", "'between': ['3s', '6s'], 'count': 0"),
                SENT("START_GAME", "'between': ['7s', '9s'], 'count': 0"),
                SEEN("'outcome', 'do': 'start_game', 'ok': false, 'count': 2"),
                STATE("phase", "ended", 2))),
    /* Each order has its own outcome, even when the same answer comes for two at once. */
    GAME(FLEET("6s"),
         SCRIPT(OFF("1s", "craft4"), ORDER("2s", "stand_down", "craft4"),
                ORDER("2s", "stand_down", "craft3"), ORDER("2s", "stand_down", "helm3"),
                ORDER("3s", "soft_reset", "broadcast"), ORDER("5s", "hard_reset", "craft4")),
         EXPECT(OUTCOME(true, "STAND_DOWN: 1 of 1 craft acknowledged"),
                OUTCOME(false, "STAND_DOWN: 0 of 1 craft acknowledged; no answer from craft4"),
                OUTCOME(false, "it is for one craft, not for helm3"),
                OUTCOME(false, "it is for one craft, not for everyone"),
                OUTCOME(false, "HARD_RESET: no radio acknowledged it"))),
    /* PING goes to each in turn, and makes the roster. */
    GAME(FLEET("9s"),
         SCRIPT(ORDER("1s", "hard_reset", "craft4"), DO("2s", "ping"), ORDER("5s", "ping", "helm3"),
                ORDER("6s", "ping", "craft4")),
         EXPECT(SENT("PING", "'peer': 'broadcast', 'count': 0"),
                OUTCOME(true, "PING: 4 of 4 nodes answered"),
                OUTCOME(true, "PING: helm3 is paired with craft3"),
                OUTCOME(true, "PING: craft4 is waiting for an iButton"),
                SEEN("'state', 'state': 'roster', 'peer': 'craft3', 'value': 'paired', 'role': "
                     "'craft', 'partner': 'helm3', 'count': 1"),
                SEEN("'state', 'state': 'roster', 'peer': 'helm3', 'value': 'paired', 'count': 1"),
                STATE("roster", "waiting_for_ibutton", 1))),
    /* Losing power ends what was under way. */
    GAME(FLEET("5s"), SCRIPT(DO("2s", "start_game"), OFF("2.001s", "admiral")),
         EXPECT(OUTCOME(false, "START_GAME: not confirmed, as the power went off"),
                STATE("phase", "playing", 0))),
    /* A match of a set length ends by itself. */
    GAME("'settings': {'match_length': '3s'}, ", FLEET("6s"), SCRIPT(DO("1s", "start_game")),
         EXPECT(SENT("END_GAME", "'between': ['4s', '4.1s']"), STATE("phase", "ended", 1),
                STATE("mode", "game_over", 2))),
    /* With nobody known, it asks everyone. */
    GAME(CAST("5s", ADMIRAL), SCRIPT(DO("1s", "ping"), DO("3s", "start_game")),
         EXPECT(OUTCOME(true, "PING: sent, but no node answered"),
                OUTCOME(true, "START_GAME: sent, but no helm acknowledged"))),
    /* More orders at once than it can follow. */
    GAME(CAST("5s", ADMIRAL),
         SCRIPT("{'at': '1s', 'every': '1ms', 'until': '1.016s', 'do': 'ping', 'to': '0xBC09'}"),
         EXPECT(OUTCOME(false, "too many commands"), SEEN("'outcome', 'count': 17"))),
};

START_TEST(an_order_ends_in_one_true_outcome)
{
    assert_plays(PROTOCOL, plays[_i]);
}
END_TEST

static void run_until(struct stage *stage, uint64_t t_ms)
{
    queue_run_until(world_queue(stage->world), MS_US(t_ms));
}

/* The first node's radio is to count as real, and the air around it as empty. */
static void open_desk(struct stage *stage, const char *json)
{
    stage_open(stage, PROTOCOL, json, 1);
    ((struct member *)stage->scenario->game.members)->has_real_radio = true;
}

/* What a dongle's driver does with a packet from the real air. */
static void overhear(struct stage *stage, uint64_t t_ms, uint16_t from, const char *hex)
{
    uint8_t data[PACKET_MAX], wire[FRAME_WIRE_MAX];
    struct api_packet packet = {.type = API_RX16,
                                .address = from,
                                .data = data,
                                .length = bytes_from_hex(hex, data, sizeof data)};
    run_until(stage, t_ms);
    event_emit(world_events(stage->world),
               &(struct event){.kind = EVENT_RX,
                               .t_us = MS_US(t_ms),
                               .node = party_of_node(0),
                               .peer = {.kind = PARTY_STRANGER, .address = from},
                               .data = data,
                               .length = packet.length});
    uart_write(network_uart(world_network(stage->world), 0), UART_RADIO, wire,
               api_packet_encode(API_PLAIN, &packet, wire));
}

static void finish(struct stage *stage)
{
    queue_run_until(world_queue(stage->world), stage->scenario->duration_us);
    world_finish(stage->world);
    stage_assert_passed(stage);
}

#define PAIRING(kind, node, peer, more)                                                            \
    SEEN("'" kind "', 'node': '" node "', 'peer': '" peer "', 'count': 1, " more)
#define ROSTER(peer, value, more)                                                                  \
    SEEN("'state', 'state': 'roster', 'peer': '" peer "', 'value': '" value "', " more)

START_TEST(on_a_real_air_only_a_ping_response_confirms_a_pairing)
{
    struct stage stage;
    open_desk(&stage, GAME(CAST("30s", ADMIRAL),
                           SCRIPT(DO("4s", "start_game"), ORDER("5s", "stand_down", "0xBC03")),
                           EXPECT(OUTCOME(false, "it is for one craft, not for 0xBC03"),
                                  SEEN("'pair_request', 'node': '0xBC03', 'evidence': 'overheard'"),
                                  SEEN("'paired', 'between': ['0s', '2.999s'], 'count': 0"),
                                  PAIRING("paired", "0xBC03", "0xAF07", "'evidence': 'ping'"),
                                  SEEN("'paired', 'count': 1"),
                                  ROSTER("0xBC03", "paired",
                                         "'role': 'helm', 'partner': '0xAF07', 'team': 'red'"),
                                  SENT("PING", "'peer': '0xAF07', 'between': ['3s', '3.3s']"),
                                  SENT("PING", "'peer': '0xAF0C', 'min': 5"),
                                  OUTCOME(false, "0 of 1 helm acknowledged; no answer from 0xBC03"),
                                  ROSTER("0xBC03", "silent", "'count': 1"),
                                  PAIRING("unpaired", "0xBC03", "0xAF07",
                                          "'reason': 'reset', 'between': ['29s', '30s']"))));
    world_start(stage.world);
    overhear(&stage, 2000, 0xBC03, "01 4A 17");
    overhear(&stage, 2500, 0xBC03, "10 03 07");
    overhear(&stage, 2600, 0xAF07, "10 04 03 00");
    overhear(&stage, 3000, 0xBC03, "10 04 07");
    overhear(&stage, 3500, 0xBC03, "10 04 07");
    overhear(&stage, 29000, 0xBC03, "10 01 00");
    finish(&stage);
    stage_close(&stage);
}
END_TEST

START_TEST(a_partner_at_an_unusual_address_is_named_only_once_it_agrees)
{
    struct stage stage;
    open_desk(&stage, GAME(CAST("9s", ADMIRAL),
                           SCRIPT(ORDER("1.9s", "ping", "0x2011"), ORDER("4.9s", "ping", "0x2011")),
                           EXPECT(OUTCOME(true, "0x2011 is paired with an address that ends in 22"),
                                  OUTCOME(true, "0x2011 is waiting for its partner"),
                                  SEEN("'paired', 'between': ['0s', '2.999s'], 'count': 0"),
                                  PAIRING("paired", "0x2122", "0x2011", "'evidence': 'ping'"),
                                  PAIRING("paired", "0x2011", "0x2122", "'evidence': 'ping'"),
                                  PAIRING("unpaired", "0x2011", "0x2122", "'reason': 'restart'"),
                                  SENT("PING", "'peer': '0x2122', 'between': ['5s', '9s']"))));
    world_start(stage.world);
    overhear(&stage, 2000, 0x2011, "10 04 22");
    overhear(&stage, 3000, 0x2122, "10 04 11");
    overhear(&stage, 4000, 0x2011, "10 04 22");
    overhear(&stage, 5000, 0x2011, "10 02 00");
    finish(&stage);
    stage_close(&stage);
}
END_TEST

START_TEST(a_long_list_of_the_missing_is_cut_short_in_the_text_alone)
{
    struct stage stage;
    open_desk(
        &stage,
        GAME("'settings': {'poll_period': '0s', 'retries': 0}, ", CAST("9s", ADMIRAL),
             SCRIPT(DO("5s", "end_game")),
             EXPECT(OUTCOME(false,
                            "END_GAME: 0 of 60 helms acknowledged; no answer from 0x1000, 0x1001"),
                    OUTCOME(false, "0x1012 and 41 more"), SENT("PING", "'count': 0"))));
    world_start(stage.world);
    for (uint16_t i = 0; i < 60; i++)
        overhear(&stage, 1000 + 20U * i, 0x1000 + i, "01 00 00");
    finish(&stage);
    assert_contains(stage.log.bytes, "\"acknowledged\":[],\"missing\":[\"0x1000\",");
    assert_contains(stage.log.bytes, "\"0x103A\",\"0x103B\"]");
    stage_close(&stage);
}
END_TEST

/* Start `stage` where `old` left off, by way of its log. */
static void resume(struct stage *stage, const struct stage *old)
{
    struct text log = {0};
    struct problem problem;
    struct log_line line;
    char *scenario = cJSON_PrintUnformatted(old->scenario->json);
    text_addf(&log, "{\"t_us\":0,\"event\":\"start\",\"format\":%d,\"seed\":1,\"scenario\":%s}\n%s",
              LOG_FORMAT, scenario, old->log.bytes);
    FILE *file = fmemopen(log.bytes, log.length, "r");
    struct log_reader *reader = log_reader_open(file, "log", &problem);
    ck_assert_msg(reader, "%s", problem.text);
    while (log_reader_next(reader, &line, &problem) == 1)
        world_restore(stage->world, &line.event);
    queue_run_until(world_queue(stage->world), old->scenario->duration_us);
    world_start(stage->world);
    log_reader_close(reader);
    fclose(file);
    cJSON_free(scenario);
    text_free(&log);
}

START_TEST(a_desk_resumes_with_its_roster_and_goal_and_repeats_nothing)
{
    struct stage old, stage;
    open_desk(&old,
              GAME(CAST("3s", ADMIRAL), SCRIPT(DO("2s", "start_game"), DO("2.5s", "blue_goal"))));
    world_start(old.world);
    overhear(&old, 1000, 0xBC03, "01 4A 18");
    overhear(&old, 1500, 0xBC03, "10 04 03");
    finish(&old);

    open_desk(&stage,
              GAME(CAST("12s", ADMIRAL), SCRIPT(DO("6s", "start_game")),
                   EXPECT(SEEN("'paired', 'count': 1"),
                          SEEN("'state', 'between': ['0s', '6s'], 'count': 0"),
                          STATE("phase", "playing", 0),
                          SENT("START_GAME", "'between': ['0s', '6s'], 'count': 0"),
                          SENT("BLUE_GOAL", "'count': 1"), OUTCOME(false, "no answer from 0xBC03"),
                          ROSTER("0xBC03", "paired", "'partner': '0xAF05', 'team': 'blue'"),
                          PAIRING("unpaired", "0xBC03", "0xAF03", "'evidence': 'ping'"),
                          PAIRING("paired", "0xBC03", "0xAF05", "'evidence': 'ping'"))));
    resume(&stage, &old);
    overhear(&stage, 4000, 0xBC03, "10 04 03");
    overhear(&stage, 11000, 0xBC03, "10 04 05");
    finish(&stage);
    stage_close(&stage);
    stage_close(&old);
}
END_TEST

/* The protocol, the game up to a crash, and what is expected after it. */
static const char *const resumed[][3] = {
    {PROTOCOL,
     GAME(FLEET("4s"), SCRIPT(DO("1s", "start_game"), ORDER("3s", "stand_down", "craft4"))),
     GAME(FLEET("9s"), SCRIPT(DO("6s", "ping")),
          EXPECT(SEEN("'tx', 'message': 'IBUTTON', 'count': 0"), SEEN("'paired', 'count': 0"),
                 SEEN("'tx', 'node': 'helm3', 'message': 'COMMAND', 'min': 20"),
                 SEEN("'tx', 'node': 'helm4', 'message': 'COMMAND', 'count': 0"),
                 STATE("roster", "paired", 4)))},
    {"secon-2013",
     GAME(CAST("6s", NODE("base", "1", "base", "'with': {}"),
               NODE("mobile", "2", "mobile", "'with': {}")),
          SCRIPT("")),
     GAME(CAST("12s", NODE("base", "1", "base", "'with': {}"),
               NODE("mobile", "2", "mobile", "'with': {}")),
          SCRIPT(""),
          EXPECT(SEEN("'tx', 'message': 'GREETING', 'count': 0"), SEEN("'paired', 'count': 0"),
                 STATE("step", "1", 0), STATE("step", "3", 1)))},
};

START_TEST(stand_ins_carry_on_after_a_crash)
{
    struct stage old, stage;
    stage_open(&old, resumed[_i][0], resumed[_i][1], 1);
    world_play(old.world);
    stage_open(&stage, resumed[_i][0], resumed[_i][2], 1);
    resume(&stage, &old);
    finish(&stage);
    stage_close(&stage);
    stage_close(&old);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, an_order_ends_in_one_true_outcome, 0, COUNT_OF(plays));
    tcase_add_test(tests, on_a_real_air_only_a_ping_response_confirms_a_pairing);
    tcase_add_test(tests, a_partner_at_an_unusual_address_is_named_only_once_it_agrees);
    tcase_add_test(tests, a_long_list_of_the_missing_is_cut_short_in_the_text_alone);
    tcase_add_test(tests, a_desk_resumes_with_its_roster_and_goal_and_repeats_nothing);
    tcase_add_loop_test(tests, stand_ins_carry_on_after_a_crash, 0, COUNT_OF(resumed));
}
