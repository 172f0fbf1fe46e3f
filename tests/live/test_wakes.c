#include "sim/network.h"
#include "src/live/wakes.h"
#include "tests/support/suite.h"

/* At 9600 baud, rounded up. */
enum { BYTE_US = 1042, PORTS = 3 };

struct bench {
    struct queue queue;
    struct event_sink events;
    struct node_config nodes[PORTS];
    struct network_config config;
    struct network *network;
    struct outlet outlets[PORTS];
    struct wakes wakes;
};

static void begin(struct bench *bench)
{
    *bench = (struct bench){.config = {bench->nodes, PORTS}};
    for (int i = 0; i < PORTS; i++)
        bench->nodes[i] = (struct node_config){.name = "node", .has_real_radio = true};
    queue_init(&bench->queue);
    bench->network = network_create(&bench->config, &bench->queue, &bench->events, 1);
    wakes_init(&bench->wakes);
}

static void end(struct bench *bench)
{
    network_destroy(bench->network);
    queue_free(&bench->queue);
}

static void write_two_bytes_at(struct bench *bench, int port, uint64_t at_us)
{
    struct uart *uart = network_uart(bench->network, port);
    queue_run_until(&bench->queue, at_us);
    uart_set_pace(uart, UART_HOST, UART_PACE_BYTES);
    uart_write(uart, UART_RADIO, (const uint8_t *)"ab", 2);
    bench->outlets[port].uart = uart;
    wakes_list(&bench->wakes, &bench->outlets[port]);
}

static uint64_t wake(struct bench *bench)
{
    uint64_t at_us = wakes_choose_us(&bench->wakes, queue_next_us(&bench->queue));
    if (at_us != NEVER_US)
        queue_run_until(&bench->queue, at_us);
    return at_us;
}

START_TEST(one_ports_bytes_each_get_a_wake_on_time)
{
    struct bench bench;
    begin(&bench);
    write_two_bytes_at(&bench, 0, 0);
    ck_assert_uint_eq(wakes_choose_us(&bench.wakes, 500), BYTE_US);
    ck_assert_uint_eq(wake(&bench), BYTE_US);
    ck_assert_uint_eq(wake(&bench), 2 * BYTE_US);
    ck_assert_uint_eq(wake(&bench), NEVER_US);
    end(&bench);
}
END_TEST

START_TEST(bytes_share_a_wake_only_within_400_us)
{
    struct bench bench;
    begin(&bench);
    write_two_bytes_at(&bench, 0, 0);
    write_two_bytes_at(&bench, 1, 400);
    write_two_bytes_at(&bench, 2, 401);
    ck_assert_uint_eq(wake(&bench), BYTE_US + 400);
    ck_assert_uint_eq(wake(&bench), BYTE_US + 401);
    wakes_unlist(&bench.wakes, &bench.outlets[1]);
    ck_assert_uint_eq(wake(&bench), 2 * BYTE_US);
    end(&bench);
}
END_TEST

START_TEST(another_timer_waits_less_than_the_fastest_ports_byte)
{
    struct wakes wakes;
    wakes_init(&wakes);
    wakes_allow_for(&wakes, 8333);
    ck_assert_uint_eq(wakes_choose_us(&wakes, 5000), 5900);
    wakes_allow_for(&wakes, 100);
    wakes_allow_for(&wakes, BYTE_US);
    ck_assert_uint_eq(wakes_choose_us(&wakes, 5000), 5090);
    wakes_allow_for(&wakes, 0);
    ck_assert_uint_eq(wakes_choose_us(&wakes, 5000), 5000);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, one_ports_bytes_each_get_a_wake_on_time);
    tcase_add_test(tests, bytes_share_a_wake_only_within_400_us);
    tcase_add_test(tests, another_timer_waits_less_than_the_fastest_ports_byte);
}
