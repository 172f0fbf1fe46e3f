/* Faults that people have reported with real radios, byte for byte. Those that concern the parser
 * alone are in test_frame.c. */
#include "tests/sim/rig.h"

static const struct {
    const char *a, *b, *input, *output;
} reports[] = {
    /* A status whose checksum is XOFF. */
    {"", "", "7E 00 06 01 63 00 02 00 41 58", "7E 00 03 89 63 00 13"},
    {"AP=2", "", "7E 00 06 01 63 00 02 00 41 58", "7E 00 03 89 63 00 7D 33"},
    /* SH holds XOFF, so a host in the other mode cannot read it. */
    {"", "", "7E 00 04 08 01 53 48 5B", "7E 00 09 88 01 53 48 00 00 13 A2 00 26"},
    {"AP=2", "", "7E 00 04 08 01 53 48 5B", "7E 00 09 88 01 53 48 00 00 7D 33 A2 00 26"},
    /* A frame ID and a checksum that need escaping. */
    {"AP=2", "", "7E 00 06 01 7D 5D 00 02 00 41 3E", "7E 00 03 89 7D 5D 00 F9"},
    {"AP=2", "", "7E 00 06 01 F8 00 02 00 41 C3", "7E 00 03 89 F8 00 7D 5E"},
    /* Discovery ends with an empty reply. */
    {"", "NI=B", "7E 00 04 08 01 4E 44 64",
     "7E 00 12 88 01 4E 44 00 00 02 00 13 A2 00 40 00 00 02 28 42 00 81 "
     "7E 00 05 88 01 4E 44 00 E4"},
    /* One bit wrong, as at 115200 baud: nothing is sent, and no status comes. */
    {"BD=7", "", "7E 00 06 01 01 00 02 00 C1 BA", ""},
    /* Noise and a bad checksum between good frames. */
    {"", "", "7E 00 04 08 01 41 50 65 1E 00 7E 00 04 08 02 41 50 00 7E 00 04 08 03 41 50 63",
     "7E 00 06 88 01 41 50 00 01 E4 7E 00 06 88 03 41 50 00 01 E2"},
    {"", "", "7E 00 06 08 01 49 44 12 34 23", "7E 00 05 88 01 49 44 00 E9"},
};

START_TEST(a_radio_answers_with_exactly_these_bytes)
{
    rig_start(reports[_i].a, reports[_i].b);
    rig_write(A, reports[_i].input);
    rig_run_ms(3000);
    ck_assert_str_eq(rig_hex(A), reports[_i].output);
    assert_logged("warning", 0);
}
END_TEST

static void add_byte(struct text *hex, unsigned byte, bool escapes)
{
    if (escapes && (byte == 0x7E || byte == 0x7D || byte == 0x11 || byte == 0x13))
        text_addf(hex, " 7D %02X", byte ^ 0x20);
    else
        text_addf(hex, " %02X", byte);
}

static void put_frame(struct text *hex, const unsigned *body, size_t length, bool escapes)
{
    unsigned sum = 0;
    text_clear(hex);
    text_add(hex, "7E 00");
    add_byte(hex, length, escapes);
    for (size_t i = 0; i < length; i++) {
        add_byte(hex, body[i], escapes);
        sum += body[i];
    }
    add_byte(hex, 0xFF - sum % 256, escapes);
}

START_TEST(every_frame_id_and_every_byte_gets_through_in_both_modes)
{
    struct text hex = {0};
    rig_start(_i ? "AP=2" : "", _i ? "AP=2" : "");
    for (unsigned byte = 0; byte < 256; byte++) {
        put_frame(&hex, (const unsigned[]){0x01, byte, 0, 2, 0, byte}, 6, _i);
        rig_write(A, text_string(&hex));
        rig_run_ms(100);
        put_frame(&hex, (const unsigned[]){0x89, byte, 0}, 3, _i);
        ck_assert_str_eq(rig_hex(A), byte ? text_string(&hex) : "");
        put_frame(&hex, (const unsigned[]){0x81, 0, 1, 0x28, 0, byte}, 6, _i);
        ck_assert_str_eq(rig_hex(B), text_string(&hex));
    }
    assert_logged("warning", 0);
    text_free(&hex);
}
END_TEST

START_TEST(addresses_and_lengths_are_escaped_only_at_ap_2)
{
    rig_start("MY=7E", "", "AP=2");
    rig_ask(A, "01 00 0002 00 7E 7D 11");
    ck_assert_str_eq(rig_hex(B), "7E 00 08 81 00 7E 28 00 7E 7D 11 CC");
    rig_ask(B, "01 00 0003 00 'AAAAAAAAAAAA'");
    ck_assert_str_eq(rig_hex(C),
                     "7E 00 7D 31 81 00 02 28 00 41 41 41 41 41 41 41 41 41 41 41 41 48");
}
END_TEST

START_TEST(a_host_that_reads_early_gets_part_of_a_frame)
{
    rig_start("AP=2", "");
    uart_set_pace(network_uart(rig.network, A), UART_HOST, UART_PACE_BYTES);
    rig_frame(B, "01 00 0001 00 13");
    rig_run_ms(21);
    ck_assert_str_eq(rig_hex(A), "7E 00 06 81 00 02 28 00 7D");
    assert_logged(" rx ", 0);
    rig_run_ms(2);
    ck_assert_str_eq(rig_hex(A), "33 41");
    assert_logged("22836 rx a b 13", 1);
}
END_TEST

START_TEST(modem_status_comes_ahead_of_the_first_reply)
{
    rig_start("");
    network_set_power(rig.network, A, false);
    network_set_power(rig.network, A, true);
    rig_ask(A, "08 01 'CH'");
    ck_assert_str_eq(rig_hex(A), "7E 00 02 8A 00 75 7E 00 06 88 01 43 48 00 0C DF");
    assert_logged("31250 state a modem reset", 1);
}
END_TEST

START_TEST(a_remote_command_can_fail_and_still_take_effect)
{
    rig_start("", "");
    network_add_fault(rig.network, &(struct fault){FAULT_DROP, B, A, .count = 1});
    rig_write(A, "7E 00 10 17 01 00 00 00 00 00 00 00 00 00 02 02 44 34 05 66");
    rig_run_ms(2000);
    ck_assert_str_eq(rig_hex(A), "7E 00 0F 97 01 00 00 00 00 00 00 00 00 00 02 44 34 04 E9");
    assert_logged("drop a b scripted: a remote AT reply", 1);
    rig_ask(B, "08 01 'D4'");
    ck_assert_str_eq(rig_frames(B), "88 01 44 34 00 05");
}
END_TEST

START_TEST(at_ap_0_a_frame_goes_on_the_air_as_data)
{
    rig_start("AP=0 DL=2", "");
    rig_ask(A, "08 01 'AP'");
    rig_ask(A, "08 01 'AP'");
    ck_assert_str_eq(rig_hex(A), "");
    assert_logged("rx b a 7E00040801415065", 2);
    assert_logged("warning a frames_at_ap0", 1);
    rig_run_ms(1000);
    rig_type(A, "+++");
    rig_run_ms(1100);
    ck_assert_str_eq(rig_hex(A), "4F 4B 0D");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_radio_answers_with_exactly_these_bytes, 0, COUNT_OF(reports));
    tcase_add_loop_test(tests, every_frame_id_and_every_byte_gets_through_in_both_modes, 0, 2);
    tcase_add_test(tests, addresses_and_lengths_are_escaped_only_at_ap_2);
    tcase_add_test(tests, a_host_that_reads_early_gets_part_of_a_frame);
    tcase_add_test(tests, modem_status_comes_ahead_of_the_first_reply);
    tcase_add_test(tests, a_remote_command_can_fail_and_still_take_effect);
    tcase_add_test(tests, at_ap_0_a_frame_goes_on_the_air_as_data);
}
