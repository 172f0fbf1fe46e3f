/* The dongle's driver in virtual time. Its far side is a simulated radio, on whose UART it is the
 * host; a test can also cut that line and speak for the XBee itself. */
#include "sim/memory.h"
#include "src/dongle/driver.h"
#include "tests/support/suite.h"

#include <stdio.h>
#include <stdlib.h>

enum { NODE, XBEE, ROBOT, NODES };

struct capture {
    uint8_t bytes[8192];
    size_t length;
};

struct bench {
    struct queue queue;
    struct event_sink events;
    struct node_config nodes[NODES];
    struct network_config config;
    struct network *network;
    struct driver driver;
    struct line line;
    bool is_cut;
    struct capture to_host, to_robot, to_xbee, from_xbee;
    struct text story; /* the node's events */
};

static void capture(void *context, const uint8_t *bytes, size_t length)
{
    struct capture *into = context;
    ck_assert_uint_le(into->length + length, sizeof into->bytes);
    memcpy(into->bytes + into->length, bytes, length);
    into->length += length;
}

#define assert_took(from, hex)                                                                     \
    do {                                                                                           \
        assert_bytes((from).bytes, (from).length, hex);                                            \
        (from).length = 0;                                                                         \
    } while (0)

static void tell_story(void *context, const struct event *event)
{
    struct text *story = &((struct bench *)context)->story;
    if (event->node.node != NODE)
        return;
    if (event->kind == EVENT_TX || event->kind == EVENT_RX) {
        text_addf(story, "%s %04X ", event->kind == EVENT_TX ? "tx" : "rx",
                  (unsigned)event->peer.address);
        text_add_hex(story, event->data, event->length, 0);
    } else if (event->kind == EVENT_TX_STATUS) {
        text_addf(story, "status %d", event->status);
    } else {
        text_add(story, event->reason ? event->reason : event->rule ? event->rule : event->state);
    }
    text_add(story, "; ");
}

#define assert_story(bench, words)                                                                 \
    do {                                                                                           \
        ck_assert_str_eq(text_string(&(bench)->story), words);                                     \
        text_clear(&(bench)->story);                                                               \
    } while (0)

static void wire_write(void *context, const uint8_t *bytes, size_t length)
{
    struct bench *bench = context;
    capture(&bench->to_xbee, bytes, length);
    if (!bench->is_cut)
        uart_write(network_uart(bench->network, XBEE), UART_HOST, bytes, length);
}

static void wire_set_line(void *context, struct line line)
{
    struct bench *bench = context;
    bench->line = line;
    uart_set_host_line(network_uart(bench->network, XBEE), line.baud, line.stop_bits);
}

static void wire_discard(void *context)
{
    (void)context;
}

static void wire_read(void *context, const uint8_t *bytes, size_t length)
{
    struct bench *bench = context;
    capture(&bench->from_xbee, bytes, length);
    if (!bench->is_cut)
        driver_feed(&bench->driver, bytes, length);
}

static void run_ms(struct bench *bench, unsigned ms)
{
    queue_run_until(&bench->queue, bench->queue.now_us + MS_US(ms));
}

static void await_state(struct bench *bench, enum driver_state state, unsigned within_ms)
{
    for (; bench->driver.state != state && within_ms; within_ms--)
        run_ms(bench, 1);
    ck_assert_msg(bench->driver.state == state, "in state %d, not %d: %s", bench->driver.state,
                  state, text_string(&bench->driver.status.text));
}

static void write_hex(struct bench *bench, int node, const char *hex)
{
    uint8_t bytes[256];
    uart_write(network_uart(bench->network, node), UART_HOST, bytes,
               bytes_from_hex(hex, bytes, sizeof bytes));
    run_ms(bench, 100);
}

static void speak_for_xbee(struct bench *bench, const char *hex)
{
    uint8_t bytes[256];
    driver_feed(&bench->driver, bytes, bytes_from_hex(hex, bytes, sizeof bytes));
    run_ms(bench, 1);
}

/* The node is at 0xBCFF and a robot at 0x0002. The XBee has `found` saved, and MY=0. */
static struct bench *plug(struct node_config found, struct node_config wanted)
{
    struct bench *bench = memory_new(1, sizeof *bench);
    queue_init(&bench->queue);
    bench->events = (struct event_sink){EVENT_ALL, tell_story, bench};
    wanted.address = 0xBCFF;
    wanted.has_real_radio = true;
    bench->nodes[NODE] = wanted;
    bench->nodes[XBEE] = found;
    bench->nodes[ROBOT] = (struct node_config){.address = 2, .api_mode = API_PLAIN};
    for (int i = 0; i < NODES; i++) {
        bench->nodes[i].name = (const char *[]){"node", "xbee", "robot"}[i];
        bench->nodes[i].long_address = 0x0013A20040000001U + (unsigned)i;
    }
    bench->config = (struct network_config){bench->nodes, NODES, .path_loss = {40, 2}};
    bench->network = network_create(&bench->config, &bench->queue, &bench->events, 1);
    uart_connect(network_uart(bench->network, NODE), UART_HOST, capture, &bench->to_host);
    uart_connect(network_uart(bench->network, XBEE), UART_HOST, wire_read, bench);
    uart_connect(network_uart(bench->network, ROBOT), UART_HOST, capture, &bench->to_robot);
    const struct host_place place = {.queue = &bench->queue,
                                     .uart = network_uart(bench->network, NODE),
                                     .events = &bench->events,
                                     .name = "node",
                                     .api_mode = wanted.api_mode};
    driver_init(&bench->driver, &place, bench->network, &bench->nodes[NODE], &bench->queue,
                &(struct wire){wire_write, wire_set_line, wire_discard, bench}, "dongle");
    driver_plug(&bench->driver);
    return bench;
}

static struct bench *start(struct node_config found, struct node_config wanted)
{
    struct bench *bench = plug(found, wanted);
    await_state(bench, DRIVER_READY, 25000);
    driver_start(&bench->driver);
    assert_story(bench, "connected; ");
    bench->to_xbee.length = 0;
    return bench;
}

static void finish(struct bench *bench)
{
    driver_free(&bench->driver);
    network_destroy(bench->network);
    queue_free(&bench->queue);
    text_free(&bench->story);
    free(bench);
}

static void leave(struct bench *bench)
{
    driver_leave(&bench->driver);
    await_state(bench, DRIVER_DONE, 3000);
    ck_assert_str_eq(text_string(&bench->driver.put_back_trouble), "");
    run_ms(bench, 500);
}

/* Ask the XBee itself, in command mode, which works whatever its AP. */
static void assert_xbee_has(struct bench *bench, uint32_t baud, const char *typed,
                            const char *reply)
{
    struct uart *uart = network_uart(bench->network, XBEE);
    bench->is_cut = true;
    uart_set_host_line(uart, baud, 2);
    run_ms(bench, 1100);
    uart_write(uart, UART_HOST, (const uint8_t *)"+++", 3);
    run_ms(bench, 1200);
    bench->from_xbee.length = 0;
    uart_write(uart, UART_HOST, (const uint8_t *)typed, strlen(typed));
    run_ms(bench, 500);
    bench->from_xbee.bytes[bench->from_xbee.length] = 0;
    ck_assert_str_eq((const char *)bench->from_xbee.bytes, reply);
}

static const struct node_config factory = {.api_mode = API_OFF}, api_1 = {.api_mode = API_PLAIN},
                                api_2 = {.api_mode = API_ESCAPED};

static struct node_config with(struct node_config config, const struct radio_setting *settings,
                               size_t count)
{
    config.settings = settings;
    config.setting_count = count;
    return config;
}

#define SEND_A_TO_ROBOT "7E 00 06 01 01 00 02 00 41 BA"
#define ROBOT_GETS_A "7E 00 06 81 BC FF 28 00 41 5A"

START_TEST(it_is_found_at_every_baud_in_every_mode_and_left_as_it_was)
{
    static const uint32_t bauds[] = {1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200};
    uint8_t bd = (uint8_t)(_i / 3), mode = (uint8_t)(_i % 3);
    const struct radio_setting saved = {"BD", 1, {bd}};
    struct bench *bench = start(with((struct node_config){.api_mode = mode}, &saved, 1), api_1);
    ck_assert_uint_eq(bench->line.baud, bauds[bd]);
    ck_assert_int_eq(bench->line.stop_bits, bd == 7 ? 2 : 1);

    write_hex(bench, NODE, SEND_A_TO_ROBOT);
    run_ms(bench, 200);
    assert_took(bench->to_robot, ROBOT_GETS_A);
    assert_took(bench->to_host, "7E 00 03 89 01 00 75");
    assert_story(bench, "tx 0002 41; status 0; ");

    leave(bench);
    char reply[16];
    snprintf(reply, sizeof reply, "%d\r0\r%d\r", mode, bd);
    assert_xbee_has(bench, bauds[bd], "ATAP,MY,BD\r", reply);
    finish(bench);
}
END_TEST

START_TEST(given_settings_are_set_unsaved_and_put_back)
{
    const struct radio_setting given[] = {{"CH", 1, {0x0F}}, {"BD", 1, {6}}, {"NI", 3, "ref"}};
    const struct radio_setting name = {"NI", 3, "old"};
    struct bench *bench = start(with(factory, &name, 1), with(api_2, given, 3));
    assert_contains(bench->driver.status.text.bytes, "channel 0F, PAN 3332");
    ck_assert_uint_eq(bench->line.baud, 57600);
    ck_assert_int_eq(network_api_mode(bench->network, XBEE), API_ESCAPED);
    if (_i == 0) {
        leave(bench);
    } else {
        driver_unplug(&bench->driver);
        network_set_power(bench->network, XBEE, false);
        network_set_power(bench->network, XBEE, true);
    }
    assert_xbee_has(bench, 9600, "ATAP,MY,CH,NI\r", "0\r0\rC\rold\r");
    finish(bench);
}
END_TEST

START_TEST(a_key_cannot_be_read_so_a_reset_removes_it)
{
    const struct radio_setting given[] = {{"EE", 1, {1}}, {"KY", 16, "0123456789abcdef"}};
    struct bench *bench = start(api_1, with(api_1, given, 2));
    leave(bench);
    assert_took(bench->to_xbee, "7E 00 04 08 01 46 52 5E");
    assert_xbee_has(bench, 9600, "ATEE,MY\r", "0\r0\r");
    finish(bench);
}
END_TEST

/* One that was found transparent comes back so, and sends no modem status. */
START_TEST(it_is_set_up_again_after_a_reset)
{
    struct bench *bench = start((struct node_config){.api_mode = _i}, api_1);
    network_set_power(bench->network, XBEE, false);
    network_set_power(bench->network, XBEE, true);
    await_state(bench, DRIVER_SETTING_UP, 3200);
    await_state(bench, DRIVER_READY, 4000);
    assert_story(bench,
                 _i == API_OFF ? "disconnected; connected; " : "modem; disconnected; connected; ");
    write_hex(bench, NODE, SEND_A_TO_ROBOT);
    assert_took(bench->to_robot, ROBOT_GETS_A);
    leave(bench);
    ck_assert_int_eq(network_api_mode(bench->network, XBEE), _i);
    finish(bench);
}
END_TEST

START_TEST(what_it_had_at_first_is_put_back_after_a_reconnection)
{
    struct bench *bench = start(factory, api_1);
    driver_unplug(&bench->driver);
    driver_plug(&bench->driver);
    await_state(bench, DRIVER_READY, 1000);
    leave(bench);
    assert_xbee_has(bench, 9600, "ATAP,MY\r", "0\r0\r");
    finish(bench);
}
END_TEST

START_TEST(stopping_at_any_moment_of_setting_up_leaves_it_as_found)
{
    struct bench *bench = plug(factory, api_1);
    run_ms(bench, 2600 + 20 * (unsigned)_i);
    leave(bench);
    run_ms(bench, 11000); /* CT, should it have been left in command mode */
    assert_xbee_has(bench, 9600, "ATAP,MY\r", "0\r0\r");
    finish(bench);
}
END_TEST

START_TEST(a_silent_port_fails_in_bounded_time_and_is_tried_again)
{
    struct bench *bench = plug(api_1, api_1);
    uart_discard(network_uart(bench->network, XBEE), UART_HOST);
    bench->is_cut = true;
    await_state(bench, DRIVER_FAILED, 25000);
    assert_contains(bench->driver.status.text.bytes, "no XBee answers");
    bench->is_cut = false;
    await_state(bench, DRIVER_READY, 4000);
    finish(bench);
}
END_TEST

START_TEST(a_request_fails_at_once_while_it_is_away_and_is_never_sent)
{
    struct bench *bench = start(api_1, api_1);
    bench->is_cut = true;
    write_hex(bench, NODE, SEND_A_TO_ROBOT);
    speak_for_xbee(bench, "7E 00 06 81 00");
    driver_unplug(&bench->driver);
    assert_story(bench, "tx 0002 41; disconnected; dongle_away; status 2; ");
    write_hex(bench, NODE, "7E 00 06 01 02 FF FF 00 42 BC");
    assert_story(bench, "tx FFFF 42; dongle_away; status 2; ");
    assert_took(bench->to_host, "7E 00 03 89 01 02 73 7E 00 03 89 02 02 72");

    bench->is_cut = false;
    driver_plug(&bench->driver);
    run_ms(bench, 60000);
    assert_story(bench, "connected; ");
    assert_took(bench->to_robot, "");
    finish(bench);
}
END_TEST

START_TEST(a_missing_status_times_out_and_a_late_one_is_ignored)
{
    struct bench *bench = start(api_1, api_1);
    bench->is_cut = true;
    write_hex(bench, NODE, SEND_A_TO_ROBOT);
    run_ms(bench, 910);
    assert_story(bench, "tx 0002 41; ");
    run_ms(bench, 1);
    assert_story(bench, "no_status; status 2; ");
    speak_for_xbee(bench, "7E 00 03 89 01 00 75");
    assert_took(bench->to_host, "7E 00 03 89 01 02 73");
    finish(bench);
}
END_TEST

START_TEST(noise_and_a_bad_checksum_lose_only_their_own_frame)
{
    struct bench *bench = start(api_1, api_1);
    bench->is_cut = true;
    write_hex(bench, NODE,
              SEND_A_TO_ROBOT " 7E 00 06 01 02 00 02 00 41 B9 7E 00 06 01 03 00 02 00 41 B8");
    text_clear(&bench->story);
    speak_for_xbee(bench, "7E 00 03 89 01 00 75 1E 00 7E 00 03 89 02 00 00 7E 00 03 89 03 00 73");
    assert_story(bench, "status 0; no_status; status 2; status 0; ");
    finish(bench);
}
END_TEST

START_TEST(every_frame_id_gets_its_status_in_both_modes)
{
    enum api_mode mode = _i ? API_ESCAPED : API_PLAIN;
    struct bench *bench = start(api_1, _i ? api_2 : api_1);
    for (int id = 1; id <= 255; id++) {
        uint8_t wire[FRAME_WIRE_MAX];
        uart_write(network_uart(bench->network, NODE), UART_HOST, wire,
                   frame_encode(mode, (const uint8_t[]){1, (uint8_t)id, 0, 2, 0, 0x41}, 6, wire));
        run_ms(bench, 50);
        assert_story(bench, "tx 0002 41; status 0; ");
    }
    finish(bench);
}
END_TEST

START_TEST(frames_are_the_same_however_they_are_cut)
{
    struct bench *bench = start(api_1, _i ? api_2 : api_1);
    const char *hex =
        _i ? "7E 00 06 81 00 02 28 00 7D 33 41" : "7E 00 08 81 00 7E 28 00 7E 7D 11 CC";
    uint8_t bytes[16];
    size_t length = bytes_from_hex(hex, bytes, sizeof bytes);
    for (size_t cut = 1; cut < length; cut++) {
        driver_feed(&bench->driver, bytes, cut);
        run_ms(bench, 16);
        driver_feed(&bench->driver, bytes + cut, length - cut);
        run_ms(bench, 1);
        assert_story(bench, _i ? "rx 0002 13; " : "rx 007E 7E7D11; ");
        assert_took(bench->to_host, hex);
    }
    ck_assert_uint_eq(network_counters(bench->network, NODE)->delivered, length - 1);
    finish(bench);
}
END_TEST

START_TEST(a_flood_is_refused_rather_than_queued)
{
    struct bench *bench = start(api_1, api_1);
    uint8_t bytes[16];
    size_t length = bytes_from_hex("7E 00 06 01 00 00 02 00 41 BB", bytes, sizeof bytes);
    for (int i = 0; i < 500; i++)
        uart_write(network_uart(bench->network, NODE), UART_HOST, bytes, length);
    run_ms(bench, 1);
    ck_assert_uint_eq(bench->to_xbee.length, 970); /* a second at 9600 baud, and one more */
    assert_contains(bench->story.bytes, "dongle_busy");
    finish(bench);
}
END_TEST

START_TEST(a_transparent_host_sends_to_dl_and_hears_bare_data)
{
    const struct radio_setting destination = {"DL", 1, {2}};
    struct bench *bench = start(factory, with(factory, &destination, 1));
    write_hex(bench, NODE, "41");
    assert_took(bench->to_robot, ROBOT_GETS_A);
    write_hex(bench, ROBOT, "7E 00 07 01 00 BC FF 00 7E 42 83");
    assert_took(bench->to_host, "7E 42");
    assert_story(bench, "tx 0002 41; rx 0002 7E42; ");
    write_hex(bench, NODE, "2B 2B 2B");
    assert_story(bench, "dongle_command; tx 0002 2B2B2B; ");
    finish(bench);
}
END_TEST

START_TEST(firmware_may_change_settings_but_not_save_them_or_cut_the_line)
{
    struct bench *bench = start(api_1, api_1);
    write_hex(bench, NODE, "7E 00 05 08 01 43 48 0F 5C"); /* CH=0F */
    assert_took(bench->to_host, "7E 00 05 88 01 43 48 00 EB");
    write_hex(bench, NODE, "7E 00 05 08 01 41 50 01 64 7E 00 04 08 01 41 50 65"); /* AP=1, AP */
    assert_took(bench->to_host, "7E 00 05 88 01 41 50 00 E5 7E 00 06 88 01 41 50 00 01 E4");
    assert_story(bench, "");
    write_hex(bench, NODE, "7E 00 04 08 01 57 52 4D 7E 00 05 08 01 42 44 07 69"); /* WR, BD=7 */
    assert_took(bench->to_host, "7E 00 05 88 01 57 52 00 CD 7E 00 05 88 01 42 44 01 EF");
    assert_story(bench, "dongle_command; dongle_command; ");
    leave(bench);
    assert_xbee_has(bench, 9600, "ATCH,MY\r", "C\r0\r");
    finish(bench);
}
END_TEST

START_TEST(a_hosts_bad_frames_are_logged_and_not_passed_on)
{
    struct bench *bench = start(api_1, api_1);
    uint8_t body[5 + PACKET_MAX + 1] = {1, 1, 0, 2}, wire[FRAME_WIRE_MAX];
    uart_write(network_uart(bench->network, NODE), UART_HOST, wire,
               frame_encode(API_PLAIN, body, sizeof body, wire));
    write_hex(bench, NODE, "7E 00 06 01 01 00 02 00 C1 BA 7E 00 06 01");
    run_ms(bench, 1000);
    assert_story(bench, "too_long; checksum; incomplete; ");
    assert_took(bench->to_xbee, "");
    finish(bench);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, it_is_found_at_every_baud_in_every_mode_and_left_as_it_was, 0, 24);
    tcase_add_loop_test(tests, given_settings_are_set_unsaved_and_put_back, 0, 2);
    tcase_add_test(tests, a_key_cannot_be_read_so_a_reset_removes_it);
    tcase_add_loop_test(tests, it_is_set_up_again_after_a_reset, 0, 3);
    tcase_add_test(tests, what_it_had_at_first_is_put_back_after_a_reconnection);
    tcase_add_loop_test(tests, stopping_at_any_moment_of_setting_up_leaves_it_as_found, 0, 20);
    tcase_add_test(tests, a_silent_port_fails_in_bounded_time_and_is_tried_again);
    tcase_add_test(tests, a_request_fails_at_once_while_it_is_away_and_is_never_sent);
    tcase_add_test(tests, a_missing_status_times_out_and_a_late_one_is_ignored);
    tcase_add_test(tests, noise_and_a_bad_checksum_lose_only_their_own_frame);
    tcase_add_loop_test(tests, every_frame_id_gets_its_status_in_both_modes, 0, 2);
    tcase_add_loop_test(tests, frames_are_the_same_however_they_are_cut, 0, 2);
    tcase_add_test(tests, a_flood_is_refused_rather_than_queued);
    tcase_add_test(tests, a_transparent_host_sends_to_dl_and_hears_bare_data);
    tcase_add_test(tests, firmware_may_change_settings_but_not_save_them_or_cut_the_line);
    tcase_add_test(tests, a_hosts_bad_frames_are_logged_and_not_passed_on);
}
