/* The serial line alone: node a has a real radio, so the test holds both ends. */
#include "sim/garble.h"
#include "tests/sim/rig.h"

static struct text arrivals;

static void note_arrival(void *context, const uint8_t *bytes, size_t length)
{
    (void)context;
    text_addf(&arrivals, "%llu:%.*s ", (unsigned long long)rig.queue.now_us, (int)length, bytes);
}

static struct uart *bare_uart(const char *settings)
{
    rig.nodes[A].has_real_radio = true;
    rig_start(settings, "");
    struct uart *uart = network_uart(rig.network, A);
    uart_connect(uart, UART_RADIO, note_arrival, NULL);
    return uart;
}

static const struct {
    const char *settings;
    enum uart_pace pace;
    int stop_bits;
    const char *arrivals;
} pacings[] = {
    {"", UART_PACE_WRITES, 1, "2084:ab 3125:c "},
    {"", UART_PACE_BYTES, 1, "1042:a 2084:b 3125:c "},
    {"", UART_PACE_NONE, 1, "0:ab 0:c "},
    {"", UART_PACE_WRITES, 2, "2292:ab 3438:c "},
    {"NB=1", UART_PACE_WRITES, 1, "2292:ab 3438:c "},
    {"BD=0", UART_PACE_WRITES, 1, "16667:ab 25000:c "},
    {"BD=7", UART_PACE_WRITES, 1, "180:ab 270:c "},
    {"BD=3D090", UART_PACE_WRITES, 1, "80:ab 120:c "},
};

START_TEST(bytes_take_their_time_at_the_baud_rate)
{
    struct uart *uart = bare_uart(pacings[_i].settings);
    uart_set_pace(uart, UART_RADIO, pacings[_i].pace);
    uart_set_host_line(uart, 0, pacings[_i].stop_bits);
    rig_type(A, "ab");
    rig_type(A, "");
    rig_type(A, "c");
    ck_assert_uint_eq(uart_backlog(uart, UART_HOST), 3);
    ck_assert_uint_eq(arrivals.length, 0);
    rig_run_ms(100);
    ck_assert_str_eq(text_string(&arrivals), pacings[_i].arrivals);
    ck_assert_uint_eq(uart_backlog(uart, UART_HOST), 0);
}
END_TEST

START_TEST(a_long_stream_neither_drifts_nor_loses_a_byte)
{
    struct uart *uart = bare_uart("");
    for (int i = 0; i < 9600; i++) {
        uart_write(uart, UART_RADIO, &(uint8_t){i}, 1);
        queue_run_until(&rig.queue, rig.queue.now_us + (i < 4000 ? 1000 : 10));
    }
    queue_run_until(&rig.queue, 9999990);
    ck_assert_uint_eq(rig.output[A].length, 9599);
    queue_run_until(&rig.queue, 10000000);
    ck_assert_uint_eq(rig.output[A].length, 9600);
    for (int i = 0; i < 9600; i++)
        if ((uint8_t)rig.output[A].bytes[i] != (uint8_t)i)
            ck_abort_msg("byte %d is wrong", i);
}
END_TEST

START_TEST(the_backlog_is_bounded_and_can_be_discarded)
{
    static const uint8_t flood[UART_BACKLOG_MAX];
    struct uart *uart = bare_uart("");
    uart_write(uart, UART_HOST, flood, sizeof flood);
    assert_logged("drop", 0);
    rig_type(A, "x");
    assert_logged("drop a backlog", 1);
    uart_discard(uart, UART_HOST);
    rig_type(A, "y");
    rig_run_ms(100000);
    ck_assert_str_eq(text_string(&arrivals), "1042:y ");
}
END_TEST

START_TEST(a_real_radio_is_no_part_of_the_simulated_air)
{
    bare_uart("");
    network_set_power(rig.network, A, false);
    rig_ask(B, "01 01 0001 00 41");
    rig_ask(B, "01 02 FFFF 00 41");
    ck_assert_str_eq(rig_frames(B), "89 01 01 | 89 02 00");
    ck_assert_str_eq(rig_hex(A), "");
    ck_assert_int_eq(network_party(rig.network, B, 1, false).node, A);
}
END_TEST

static void note_forecast(void *context, const uint8_t *bytes, size_t length, uint64_t first_us,
                          uint64_t last_us)
{
    text_addf(context, "%02X x%zu %llu-%llu", bytes[3], length, (unsigned long long)first_us,
              (unsigned long long)last_us);
}

START_TEST(a_forecast_comes_as_the_radio_writes)
{
    rig_start("", "");
    uart_connect(network_uart(rig.network, B), UART_HOST, NULL, NULL);
    uart_connect_forecast(network_uart(rig.network, B), note_forecast, &arrivals);
    rig_frame(A, "01 00 0002 00 41");
    queue_run_until(&rig.queue, 11377);
    ck_assert_str_eq(text_string(&arrivals), "81 x10 12419-21794");
    uart_discard(network_uart(rig.network, B), UART_RADIO);
    assert_logged("drop b a discarded 41", 1);
}
END_TEST

START_TEST(garbling_follows_the_bits_on_the_line)
{
    uint8_t read[4 * GARBLE_GROWTH];
    assert_bytes(read, garble((const uint8_t[]){0x7E, 0, 0xFF, 0x55}, 4, 9600, 9600, read),
                 "7E 00 FF 55");
    /* At twice the rate each bit is read twice, and 7E's last 0 passes for another start bit. */
    assert_bytes(read, garble((const uint8_t[]){0x7E}, 1, 9600, 19200, read), "F8 FE");
    assert_bytes(read, garble((const uint8_t[]){0x7E}, 1, 115200, 9600, read), "FF");
}
END_TEST

START_TEST(the_wrong_baud_garbles_both_ways_with_one_hint)
{
    static const uint32_t bauds[] = {1200, 4800, 19200, 115200};
    rig_start("", "");
    uart_set_host_line(network_uart(rig.network, A), bauds[_i], 1);
    assert_logged("warning", 0);
    for (int i = 0; i < 20; i++)
        rig_ask(A, "08 01 'AP'");
    rig_run_ms(2000);
    ck_assert_str_eq(rig_hex(A), "");
    rig_ask(B, "01 00 0001 00 41");
    const char *heard = rig_hex(A);
    ck_assert(*heard && !strstr(heard, "81 00 02"));

    uart_set_host_line(network_uart(rig.network, A), 9600, 1);
    rig_ask(A, "08 01 'AP'");
    ck_assert_str_eq(rig_frames(A), "88 01 41 50 00 01");
    assert_logged("warning", 1);
    assert_logged("warning a baud_mismatch", 1);
    assert_logged("open the port at 9600 baud", 1);
}
END_TEST

START_TEST(bd_changes_after_its_reply_and_115200_wants_two_stop_bits)
{
    rig_start("");
    struct uart *uart = network_uart(rig.network, A);
    uart_set_host_line(uart, 9600, 1);
    rig_ask(A, "08 01 'BD' 07");
    ck_assert_uint_eq(uart_baud(uart), 115200);
    uart_set_host_line(uart, 115200, 2);
    rig_ask(A, "08 02 'BD'");
    ck_assert_str_eq(rig_frames(A), "88 01 42 44 00 | 88 02 42 44 00 00 00 00 07");
    assert_logged("warning", 0);
    uart_set_host_line(uart, 115200, 1);
    rig_ask(A, "08 03 'AP'");
    rig_ask(A, "08 04 'AP'");
    ck_assert_str_eq(rig_frames(A), "88 03 41 50 00 01 | 88 04 41 50 00 01");
    assert_logged("warning a stop_bits", 1);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, bytes_take_their_time_at_the_baud_rate, 0, COUNT_OF(pacings));
    tcase_add_test(tests, a_long_stream_neither_drifts_nor_loses_a_byte);
    tcase_add_test(tests, the_backlog_is_bounded_and_can_be_discarded);
    tcase_add_test(tests, a_real_radio_is_no_part_of_the_simulated_air);
    tcase_add_test(tests, a_forecast_comes_as_the_radio_writes);
    tcase_add_test(tests, garbling_follows_the_bits_on_the_line);
    tcase_add_loop_test(tests, the_wrong_baud_garbles_both_ways_with_one_hint, 0, 4);
    tcase_add_test(tests, bd_changes_after_its_reply_and_115200_wants_two_stop_bits);
}
