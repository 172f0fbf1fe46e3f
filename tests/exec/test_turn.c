#include "sim/memory.h"
#include "sim/queue.h"
#include "sim/uart.h"
#include "src/exec/turn.h"
#include "tests/support/suite.h"

static void feed(struct turn *turn, const char *lines)
{
    turn_feed(turn, lines, strlen(lines));
}

START_TEST(a_turn_gathers_what_is_said_until_the_sleep)
{
    struct turn turn = {0};
    feed(&turn, "baud 9600\nwrite 7E00\nnote a b\nwri");
    feed(&turn, "te fF0a\nnote c\nsleep 1000 2500");
    ck_assert_int_eq(turn.state, TURN_OPEN);
    feed(&turn, "\n");
    ck_assert_int_eq(turn.state, TURN_ASLEEP);
    ck_assert_uint_eq(turn.now_us, 1000);
    ck_assert_uint_eq(turn.until_us, 2500);
    ck_assert_uint_eq(turn.baud, 9600);
    assert_bytes((const uint8_t *)turn.written.bytes, turn.written.length, "7E 00 FF 0A");
    assert_bytes((const uint8_t *)turn.notes.bytes, turn.notes.length, "61 20 62 00 63 00");

    turn_begin(&turn);
    feed(&turn, "sleep 2500 never\n");
    ck_assert_uint_eq(turn.until_us, NEVER_US);
    ck_assert_uint_eq(turn.written.length + turn.notes.length + turn.baud, 0);
    turn_free(&turn);
}
END_TEST

START_TEST(a_later_version_may_say_hello)
{
    struct turn turn = {0};
    feed(&turn, "hello 7\n");
    ck_assert_int_eq(turn.state, TURN_GREETED);
    ck_assert_uint_eq(turn.version, 7);
}
END_TEST

static const char *const malformed[] = {
    "\n",           "hello\n",         "hello 0\n",     "hello 1 \n",
    "write 7\n",    "write 7G\n",      "write 7E 00\n", "baud 0\n",
    "baud -1\n",    "sleep 5\n",       "sleep 5 5\n",   "sleep 5 4\n",
    "sleep 1 2x\n", "sleep never 2\n", "jump 3\n",      "sleep 1 18446744073709551617\n",
};

START_TEST(a_malformed_line_is_quoted)
{
    struct turn turn = {0};
    feed(&turn, malformed[_i]);
    ck_assert_int_eq(turn.state, TURN_BROKEN);
    ck_assert_mem_eq(strchr(turn.why, '"') + 1, malformed[_i], strlen(malformed[_i]) - 1);
    turn_free(&turn);
}
END_TEST

START_TEST(nothing_may_follow_the_sleep)
{
    struct turn turn = {0};
    feed(&turn, "sleep 0 1\nw");
    ck_assert_int_eq(turn.state, TURN_BROKEN);
    ck_assert_str_eq(turn.why, "went on speaking after \"sleep 0 1\"");
}
END_TEST

START_TEST(a_line_may_have_1023_bytes_and_no_more)
{
    struct turn turn = {0};
    for (int extra = 0; extra < 2; extra++) {
        feed(&turn, "note ");
        for (int i = 0; i < 1018 + extra; i++)
            feed(&turn, "x");
        feed(&turn, "\n");
        ck_assert_int_eq(turn.state, extra ? TURN_BROKEN : TURN_OPEN);
    }
    turn_free(&turn);
}
END_TEST

START_TEST(a_flood_of_writes_is_cut_just_past_what_the_uart_holds)
{
    struct turn turn = {0};
    for (int i = 0; i < UART_BACKLOG_MAX; i++)
        feed(&turn, "write 0102\n");
    ck_assert_uint_eq(turn.written.length, UART_BACKLOG_MAX + 1);
    turn_free(&turn);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_turn_gathers_what_is_said_until_the_sleep);
    tcase_add_test(tests, a_later_version_may_say_hello);
    tcase_add_loop_test(tests, a_malformed_line_is_quoted, 0, COUNT_OF(malformed));
    tcase_add_test(tests, nothing_may_follow_the_sleep);
    tcase_add_test(tests, a_line_may_have_1023_bytes_and_no_more);
    tcase_add_test(tests, a_flood_of_writes_is_cut_just_past_what_the_uart_holds);
}
