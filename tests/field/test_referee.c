/* The referee fed by hand, for what a simulated run cannot show: dongles, ports and firmware. */
#include "src/log/log_writer.h"
#include "tests/support/stage.h"

enum { FIELD, COACH, PLAYER, STRANGER };
static const uint16_t addresses[] = {0x2000, 0x2081, 0x2181, 0xBC01};

static struct {
    struct stage stage;
    struct game game;
    struct member members[3];
    struct queue queue;
    struct event_sink out;
    struct referee *referee;
    struct text log;
} bench;

static void record(void *context, const struct event *event)
{
    (void)context;
    log_add_event(&bench.log, bench.stage.scenario, event);
}

static void set_up(void)
{
    stage_open(&bench.stage, "me218c-2014",
               "'nodes': [{'name': 'field', 'role': 'field'}, {'name': 'coach', 'role': 'coach'},"
               "{'name': 'player', 'role': 'player'}]",
               1);
    bench.game = bench.stage.scenario->game;
    memcpy(bench.members, bench.game.members, sizeof bench.members);
    bench.game.members = bench.members;
    bench.out =
        (struct event_sink){EVENT_ALL & ~(EVENT_BIT(EVENT_TX) | EVENT_BIT(EVENT_RX)), record, NULL};
    bench.log = (struct text){0};
    queue_init(&bench.queue);
}

static void start(void)
{
    bench.referee = referee_create(&bench.game, &bench.queue, &bench.out);
}

static void start_with_firmware(int node, bool is_real_time)
{
    bench.members[node].is_firmware = true;
    bench.game.is_real_time = is_real_time;
    start();
}

static void tear_down(void)
{
    referee_destroy(bench.referee);
    queue_free(&bench.queue);
    text_free(&bench.log);
    stage_close(&bench.stage);
}

static struct party party(int who)
{
    return (struct party){.kind = who == STRANGER ? PARTY_STRANGER : PARTY_NODE,
                          .node = who,
                          .address = addresses[who]};
}

static void take(unsigned at_ms, struct event event)
{
    queue_run_until(&bench.queue, MS_US(at_ms));
    event.t_us = MS_US(at_ms);
    referee_take(bench.referee, &event);
}

/* REQ_PAIR is always a broadcast. */
static void pass(unsigned at_ms, enum event_kind kind, int node, int peer, const char *hex)
{
    uint8_t data[PACKET_MAX];
    struct event event = {
        .kind = kind, .node = party(node), .peer = party(peer), .data = data, .frame_id = 1};
    event.length = bytes_from_hex(hex, data, sizeof data);
    if (data[0] == 0x03 && kind == EVENT_TX)
        event.peer = (struct party){.kind = PARTY_BROADCAST, .address = 0xFFFF};
    if (data[0] == 0x03)
        event.options = kind == EVENT_TX ? 0x04 : 0x06;
    take(at_ms, event);
}

#define TOLD(at_ms, node, peer, hex) pass(at_ms, EVENT_RX, node, peer, hex)
#define SAID(at_ms, node, peer, hex) pass(at_ms, EVENT_TX, node, peer, hex)
#define CTRL "01 00 00 00 00 00"

static void port(unsigned at_ms, int node, const char *state)
{
    take(at_ms, (struct event){.kind = EVENT_PORT, .node = party(node), .state = state});
}

static void accept_coach(unsigned at_ms, const char *request)
{
    TOLD(at_ms, PLAYER, COACH, request);
    SAID(at_ms + 20, PLAYER, COACH, "05 01");
}

static void drive_player(unsigned from_ms, unsigned until_ms)
{
    for (unsigned at_ms = from_ms; at_ms < until_ms; at_ms += 200) {
        TOLD(at_ms, PLAYER, COACH, CTRL);
        SAID(at_ms + 100, PLAYER, COACH, "06 87");
    }
}

static int count(const char *part)
{
    int found = 0;
    for (const char *at = text_string(&bench.log); (at = strstr(at, part)); at++)
        found++;
    return found;
}

#define assert_count(part, wanted)                                                                 \
    ck_assert_msg(count(part) == (wanted), "not %d of %s in: %.3000s", wanted, part,               \
                  text_string(&bench.log))

START_TEST(a_field_on_a_dongle_logs_a_strangers_request_and_no_more)
{
    bench.members[FIELD].has_real_radio = true;
    start();
    TOLD(1000, FIELD, STRANGER, "03 17");
    TOLD(1500, FIELD, STRANGER, "03 17");
    TOLD(2000, FIELD, STRANGER, "FF FF FF");
    queue_run_until(&bench.queue, SECONDS_US(9));
    assert_count("\"event\":\"pair_request\",\"node\":\"0xBC01\",\"peer\":\"broadcast\","
                 "\"evidence\":\"overheard\",\"jersey\":7,\"color\":\"green\"",
                 2);
    assert_count("\"event\"", 2);
}
END_TEST

START_TEST(a_sparring_partner_shows_the_strangers_side_and_its_form)
{
    bench.members[COACH].has_real_radio = true;
    start();
    take(990, (struct event){.kind = EVENT_ACTION, .node = party(COACH), .action = "pair"});
    SAID(1000, COACH, STRANGER, "03 01");
    TOLD(1020, COACH, STRANGER, "05 02");
    TOLD(1040, COACH, STRANGER, "05 01");
    for (unsigned at_ms = 1060; at_ms < 2200; at_ms += 200) {
        SAID(at_ms, COACH, STRANGER, CTRL);
        if (at_ms == 1060)
            TOLD(1200, COACH, STRANGER, "06 80");
    }
    queue_run_until(&bench.queue, SECONDS_US(9));
    assert_count("\"event\":\"pair_denied\",\"node\":\"0xBC01\"", 1);
    assert_count(
        "\"event\":\"paired\",\"node\":\"0xBC01\",\"peer\":\"coach\",\"evidence\":\"overheard\"",
        1);
    assert_count("{\"t_us\":2200000,\"event\":\"unpaired\"", 2);
    assert_count("\"evidence\":\"inferred\"", 1);
    assert_count("0xBC01 sent STATUS with energy 0", 1);
    assert_count("\"violation\"", 1);
}
END_TEST

START_TEST(a_simulated_radio_reports_nothing_of_strangers)
{
    start();
    TOLD(1000, FIELD, STRANGER, "03 17");
    assert_count("\"event\"", 0);
}
END_TEST

START_TEST(firmwares_jersey_is_learnt_from_its_answers)
{
    start_with_firmware(PLAYER, _i);
    TOLD(3000, PLAYER, COACH, "03 01");
    accept_coach(6000, "03 09");
    TOLD(6100, PLAYER, COACH, "04");
    assert_count("\"rule\"", 0);
    accept_coach(7000, "03 08");
    assert_count(_i ? "\"warning\"" : "\"violation\"", 1);
    assert_count("for jersey 8, though it has also answered to jersey 9", 1);
}
END_TEST

START_TEST(a_board_that_falls_silent_may_have_been_switched_off)
{
    start_with_firmware(PLAYER, _i);
    accept_coach(1000, "03 01");
    drive_player(1100, 2000);
    for (unsigned at_ms = 2100; at_ms < 4000; at_ms += 200)
        TOLD(at_ms, PLAYER, COACH, CTRL);
    assert_count("\"rule\":\"heartbeat\"", 1);
    assert_count("\"violation\"", !_i);
    assert_count("no fault if someone pressed", _i);
}
END_TEST

START_TEST(nothing_is_owed_while_a_port_is_closed)
{
    start_with_firmware(PLAYER, true);
    accept_coach(1000, "03 01");
    drive_player(1100, 2000);
    port(2050, PLAYER, "disconnected");
    TOLD(2100, PLAYER, COACH, CTRL);
    TOLD(4000, PLAYER, COACH, "03 01");
    port(6000, PLAYER, "connected");
    drive_player(6100, 8000);
    assert_count("\"rule\"", 0);
    assert_count("\"event\":\"paired\"", 2);
}
END_TEST

START_TEST(only_a_board_may_be_paired_from_before_the_run)
{
    bench.members[PLAYER].is_board = _i;
    start_with_firmware(PLAYER, true);
    port(0, PLAYER, "connected");
    SAID(300, PLAYER, COACH, "06 87");
    assert_count("\"rule\":\"handshake_order\"", !_i);
}
END_TEST

START_TEST(the_tolerance_is_wider_in_real_time)
{
    start_with_firmware(PLAYER, _i);
    accept_coach(1000, "03 01");
    for (unsigned at_ms = 1180; at_ms <= 2180; at_ms += 200)
        SAID(at_ms, PLAYER, COACH, "06 87");
    assert_count("\"rule\":\"late_timeout\"", !_i);
    assert_count("{\"t_us\":2000000,\"event\":\"unpaired\"", 1);
}
END_TEST

/* The last heartbeat that it heard came at 1 s; it then takes 12 ms to send two bytes. */
START_TEST(a_timeout_is_late_only_past_the_tolerance)
{
    start();
    accept_coach(800, "03 01");
    TOLD(1000, PLAYER, COACH, CTRL);
    for (unsigned at_ms = 1060; at_ms < 2000; at_ms += 200)
        SAID(at_ms, PLAYER, COACH, "06 87");
    SAID(_i ? 2062 : 2061, PLAYER, COACH, "06 87");
    assert_count("\"violation\"", _i);
}
END_TEST

START_TEST(a_resumed_pairing_is_not_logged_twice)
{
    start();
    referee_restore(bench.referee, &(struct event){.kind = EVENT_PAIRED,
                                                   .node = party_of_node(PLAYER),
                                                   .peer = party_of_node(COACH)});
    referee_restore(bench.referee, &(struct event){.kind = EVENT_PAIRED,
                                                   .node = party_of_node(COACH),
                                                   .peer = party(STRANGER)});
    referee_restore(bench.referee, &(struct event){.kind = EVENT_PAIRED,
                                                   .node = party(STRANGER),
                                                   .peer = party_of_node(COACH)});
    drive_player(60000, 63000);
    assert_count("{\"t_us\":61000000,\"event\":\"unpaired\"", 2);
    assert_count("\"event\"", 2);
}
END_TEST

static struct rule_tally tally(int node, const char *id)
{
    size_t index = 0;
    while (strcmp(protocol_rule(bench.game.protocol, index)->id, id) != 0)
        index++;
    return referee_tally(bench.referee, node, index);
}

START_TEST(a_rule_is_tallied_only_when_it_was_put_to_the_test)
{
    start();
    accept_coach(1000, "03 01");
    drive_player(1100, 2000);
    ck_assert_uint_eq(tally(PLAYER, "length").tested, 6);
    ck_assert_uint_eq(tally(PLAYER, "range").tested, 5);
    ck_assert_uint_eq(tally(PLAYER, "late_timeout").tested, 0);
    ck_assert_uint_eq(tally(PLAYER, "matching").tested, 0);
    ck_assert_uint_eq(tally(PLAYER, "stranger").tested, 0);
    TOLD(2010, PLAYER, STRANGER, "03 02");
    TOLD(2030, PLAYER, STRANGER, CTRL);
    for (unsigned at_ms = 2200; at_ms < 2900; at_ms += 200)
        SAID(at_ms, PLAYER, COACH, "06 87");
    queue_run_until(&bench.queue, SECONDS_US(4));
    ck_assert_uint_eq(tally(PLAYER, "late_timeout").tested, 1);
    ck_assert_uint_eq(tally(PLAYER, "late_timeout").broken, 0);
    ck_assert_uint_eq(tally(PLAYER, "matching").tested, 1);
    ck_assert_uint_gt(tally(PLAYER, "stranger").tested, 0);
    ck_assert_uint_eq(tally(PLAYER, "repeated_request").tested, 0);
    ck_assert_uint_eq(tally(COACH, "length").tested, 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, a_field_on_a_dongle_logs_a_strangers_request_and_no_more);
    tcase_add_test(tests, a_sparring_partner_shows_the_strangers_side_and_its_form);
    tcase_add_test(tests, a_simulated_radio_reports_nothing_of_strangers);
    tcase_add_loop_test(tests, firmwares_jersey_is_learnt_from_its_answers, 0, 2);
    tcase_add_loop_test(tests, a_board_that_falls_silent_may_have_been_switched_off, 0, 2);
    tcase_add_test(tests, nothing_is_owed_while_a_port_is_closed);
    tcase_add_loop_test(tests, only_a_board_may_be_paired_from_before_the_run, 0, 2);
    tcase_add_loop_test(tests, the_tolerance_is_wider_in_real_time, 0, 2);
    tcase_add_loop_test(tests, a_timeout_is_late_only_past_the_tolerance, 0, 2);
    tcase_add_test(tests, a_resumed_pairing_is_not_logged_twice);
    tcase_add_test(tests, a_rule_is_tallied_only_when_it_was_put_to_the_test);
}
