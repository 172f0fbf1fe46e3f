/* Bad frames, hints, transparent mode, the buffers and power. */
#include "tests/sim/rig.h"

static const char *repeated(const char *head, const char *part, int count)
{
    static struct text text;
    text_clear(&text);
    text_add(&text, head);
    while (count-- > 0)
        text_add(&text, part);
    return text_string(&text);
}

static const struct {
    const char *settings, *input, *complaint;
} bad_frames[] = {
    {"", "7E 00 04 08 01 41 50 66",
     "checksum 7E00040801415066: the checksum is 66 and should be 65"},
    {"", "7E 04 00", "3125 bad_frame a length 7E0400"},
    {"", "7E 00 00", "bad_frame a length"},
    {"", "7E 00 09 01", "1004167 bad_frame a incomplete 7E000901"},
    {"AP=2", "7E 00 09 01 7D", "1005209 bad_frame a incomplete"},
    {"", "7E 00 02 10 01 EE", "unknown_type 1001: a Series 1 radio takes"},
    {"", "7E 00 03 89 01 00 75", "unknown_type"},
    {"", "7E 00 04 01 01 00 02 FB", "too_short"},
    {"", "7E 00 03 08 01 41 B5", "too_short"},
};

START_TEST(a_bad_frame_is_logged_unanswered_and_left_behind)
{
    rig_start(bad_frames[_i].settings, "");
    rig_write(A, bad_frames[_i].input);
    rig_run_ms(1100);
    rig_ask(A, "01 01 0002 00 41");
    ck_assert_str_eq(rig_frames(A), "89 01 00");
    assert_logged(bad_frames[_i].complaint, 1);
    assert_logged("bad_frame", 1);
    assert_logged("warning", 0);
}
END_TEST

START_TEST(a_frame_swallowed_by_a_truncated_one_is_found_again)
{
    rig_start("", "");
    rig_write(A, "7E 00 40 01");
    rig_ask(A, "01 01 0002 00 41");
    rig_run_ms(900);
    ck_assert_str_eq(rig_frames(A), "");
    rig_run_ms(100);
    ck_assert_str_eq(rig_frames(A), "89 01 00");
    assert_logged("warning", 0);
}
END_TEST

START_TEST(too_much_data_is_not_sent)
{
    int most = _i ? 95 : 100;
    rig_start(_i ? "EE=1 BD=7" : "BD=7", _i ? "EE=1 BD=7" : "BD=7");
    rig_ask(A, repeated("01 01 0002 00", "41", most + 1));
    rig_ask(A, repeated("01 02 0002 00", "41", most));
    ck_assert_str_eq(rig_frames(A), "89 02 00");
    assert_logged("bad_frame a too_long", 1);
    assert_logged(" rx ", 1);
}
END_TEST

START_TEST(a_header_taken_for_data_never_makes_over_100_bytes)
{
    rig_start("BD=7", "BD=7 MM=2");
    rig_ask(A, repeated("01 00 0002 00", "41", 98));
    rig_ask(A, repeated("01 00 0002 00", "41", 99));
    ck_assert_uint_eq(rig.output[B].length, 9 + 100);
    assert_logged("drop b a wrong_mac_mode", 1);
}
END_TEST

static const struct {
    const char *settings, *input, *rule;
} mistakes[] = {
    {"", "7E 00 06 01 01 00 02 00 7D 33 E8", "host_escapes"},
    {"", "7E 00 06 01 63 00 02 00 86 7D 33", "host_escapes"},
    {"", "7E 00 7D 31 01 01 00 02 00 00 00 00 00 00 00 00 00 00 00 00 00 FB", "host_escapes"},
    {"AP=2", "7E 00 06 01 01 00 02 00 7E 7D", "host_does_not_escape"},
    {"AP=2", "7E 00 06 01 01 00 02 00 7D 7E", "host_does_not_escape"},
    {"AP=2", "7E 00 07 01 01 00 02 00 7D 00 7E", "host_does_not_escape"},
    {"AP=2", "7E 00 06 01 01 00 02 00 13 E8", "host_does_not_escape"},
    {"AP=0", "7E 00 06 01 01 00 02 00 7D 33 E8", "frames_at_ap0"},
    {"AP=0 RO=0", "7E 00 06 01 01 00 02 00 13 E8", "frames_at_ap0"},
    {"", "68 65 6C 6C 6F", "unframed_data"},
    /* No mistake: a frame carried as data, a glitch, and data that holds 7E. */
    {"", "7E 00 0D 01 01 00 02 00 7E 00 04 08 01 41 50 65 7A", NULL},
    {"AP=2", "13 7E 00 06 01 01 00 02 00 7D 33 E8", NULL},
    {"AP=0", "7E 00 02 41 42 7C", NULL},
};

START_TEST(a_classic_mistake_gets_one_hint)
{
    rig_start(mistakes[_i].settings, "");
    for (int i = 0; i < 3; i++) {
        rig_write(A, mistakes[_i].input);
        rig_run_ms(1100);
        assert_logged("warning", mistakes[_i].rule != NULL);
    }
    if (mistakes[_i].rule)
        assert_logged(mistakes[_i].rule, 1);
}
END_TEST

START_TEST(transparent_data_goes_after_ro_quiet_characters)
{
    rig_start("AP=0 DL=2", "AP=0");
    rig_type(A, "ab");
    rig_run_ms(4);
    rig_type(A, "c");
    rig_run_ms(100);
    rig_type(A, "d");
    rig_run_ms(100);
    assert_logged("8167 tx a b 616263\n", 1);
    assert_logged(" tx a b 64\n", 1);
    assert_logged("status", 0);
    ck_assert_str_eq(rig_text(B), "abcd");
    ck_assert_str_eq(rig_text(A), "");
}
END_TEST

START_TEST(a_transparent_stream_is_cut_at_100_bytes)
{
    rig_start(_i ? "AP=0 RO=1 DH=13A200 DL=40000002" : "AP=0 DL=FFFF", "AP=0");
    rig_type(A, repeated("", "x+", 125));
    rig_run_ms(1000);
    ck_assert_str_eq(rig_text(B), repeated("", "x+", 125));
    assert_logged(" tx ", 3);
    assert_logged("104167 tx", 1);
}
END_TEST

START_TEST(at_ro_0_bytes_go_as_soon_as_the_radio_is_free)
{
    rig_start("AP=0 DL=2 RO=0 BD=7", "AP=0");
    rig_type(A, "abcd");
    rig_run_ms(100);
    assert_logged("90 tx a b 61\n", 1);
    assert_logged("1594 tx a b 626364\n", 1);
}
END_TEST

/* Requests of 29 bytes to nobody, which take far longer to fail than to arrive. */
static void flood(bool is_bytewise)
{
    struct text stream = {0};
    rig_start("BD=7 RR=1", "");
    for (unsigned id = 1; id <= 12; id++) {
        uint8_t frame[29] = {0x7E, 0, 25, 0x01, id, 0, 9};
        frame[28] = 0xFF - 10 - id;
        text_add_bytes(&stream, frame, sizeof frame);
    }
    size_t step = is_bytewise ? 1 : stream.length;
    for (size_t at = 0; at < stream.length; at += step)
        uart_write(network_uart(rig.network, A), UART_HOST, (uint8_t *)stream.bytes + at, step);
    rig_run_ms(4000);
    text_free(&stream);
}

START_TEST(input_overflow_loses_bytes_however_they_were_written)
{
    struct text bytewise = {0};
    flood(true);
    text_add(&bytewise, text_string(&rig.log));
    flood(false);
    ck_assert_str_eq(text_string(&rig.log), text_string(&bytewise));
    /* One is being sent, six wait in 174 bytes, and the next is a byte too long to fit. */
    assert_logged(" tx ", 7);
    assert_logged(" status ", 7);
    assert_logged("20880 drop a input_overflow", 1);
    assert_logged("input_overflow", 1);
    assert_logged("bad_frame a incomplete", 1);
    text_free(&bytewise);
}
END_TEST

START_TEST(output_overflow_loses_whole_acknowledged_packets)
{
    rig_start("BD=7", "BD=0");
    for (int i = 0; i < 4; i++)
        rig_frame(A, repeated("01 01 0002 00", "41", 80));
    rig_run_ms(3000);
    assert_logged("status a b 0", 4);
    assert_logged(" rx b a", 2);
    assert_logged("drop b a overflow 4141", 2);
    ck_assert_uint_eq(rig.output[B].length, 2 * 89);
}
END_TEST

START_TEST(a_frame_that_escaping_makes_longer_than_the_buffer_still_fits_alone)
{
    rig_start("BD=7", "AP=2 BD=7");
    rig_ask(A, repeated("01 00 0002 00", "11", 100));
    ck_assert_uint_eq(rig.output[B].length, 209);
}
END_TEST

START_TEST(replies_hold_the_radio_up_rather_than_pile_up)
{
    rig_start("NI=twenty-letters-here!");
    for (int i = 0; i < 200; i++)
        rig_frame(A, "08 01 'NI'");
    rig_run_ms(1600);
    ck_assert_uint_lt(uart_backlog(network_uart(rig.network, A), UART_RADIO), 330);
    ck_assert_int_gt(rig_count("input_overflow"), 0);
}
END_TEST

START_TEST(losing_power_loses_what_is_in_hand_and_says_so)
{
    rig_start("RR=1", "");
    rig_frame(A, "01 01 0009 00 41");
    rig_frame(A, "01 02 0002 00 42");
    rig_write(A, "7E 00");
    rig_run_ms(20);
    rig_frame(B, "01 01 0001 00 43");
    rig_run_ms(15);
    network_set_power(rig.network, A, false);
    assert_logged("drop a 0009 powered_off 41", 1);
    assert_logged("drop a b powered_off 42", 1);
    assert_logged("drop a b powered_off 43", 1);
    assert_logged("drop a powered_off: the radio stopped", 1);

    rig_ask(A, "01 03 0002 00 44");
    rig_ask(B, "01 02 0001 00 45");
    assert_logged("drop a powered_off: the radio is off", 1);
    assert_logged("drop a b powered_off 45", 1);
    ck_assert_str_eq(rig_hex(A), "");
    ck_assert_str_eq(rig_frames(B), "89 01 00 | 89 02 01");

    network_set_power(rig.network, A, true);
    rig_ask(A, "01 04 0002 00 46");
    ck_assert_str_eq(rig_frames(A), "8A 00 | 89 04 00");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_bad_frame_is_logged_unanswered_and_left_behind, 0,
                        COUNT_OF(bad_frames));
    tcase_add_test(tests, a_frame_swallowed_by_a_truncated_one_is_found_again);
    tcase_add_loop_test(tests, too_much_data_is_not_sent, 0, 2);
    tcase_add_test(tests, a_header_taken_for_data_never_makes_over_100_bytes);
    tcase_add_loop_test(tests, a_classic_mistake_gets_one_hint, 0, COUNT_OF(mistakes));
    tcase_add_test(tests, transparent_data_goes_after_ro_quiet_characters);
    tcase_add_loop_test(tests, a_transparent_stream_is_cut_at_100_bytes, 0, 2);
    tcase_add_test(tests, at_ro_0_bytes_go_as_soon_as_the_radio_is_free);
    tcase_add_test(tests, input_overflow_loses_bytes_however_they_were_written);
    tcase_add_test(tests, output_overflow_loses_whole_acknowledged_packets);
    tcase_add_test(tests, a_frame_that_escaping_makes_longer_than_the_buffer_still_fits_alone);
    tcase_add_test(tests, replies_hold_the_radio_up_rather_than_pile_up);
    tcase_add_test(tests, losing_power_loses_what_is_in_hand_and_says_so);
}
