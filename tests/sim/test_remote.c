/* What radios ask of each other: remote commands, discovery and samples. */
#include "tests/sim/rig.h"

#define B_IS "00 13 A2 00 40 00 00 02 00 02 "
#define TO_B "17 01 0000000000000000 0002 "

static const struct {
    const char *a, *b, *request, *reply;
} remote_commands[] = {
    {"", "", TO_B "00 'SH'", "97 01 " B_IS "53 48 00 00 13 A2 00"},
    {"", "", "17 01 0013A20040000002 FFFE 00 'MY'", "97 01 " B_IS "4D 59 00 00 02"},
    {"", "", "17 01 0013A20040000009 0002 00 'AP'", "97 01 " B_IS "41 50 00 01"},
    {"MY=FFFE", "AP=0", TO_B "00 'AP'", "97 01 " B_IS "41 50 00 00"},
    {"", "", TO_B "02 'CH' 0F", "97 01 " B_IS "43 48 00"},
    {"", "", TO_B "02 'CH' 01", "97 01 " B_IS "43 48 03"},
    {"", "", TO_B "00 'NI' '1234567890123456789012345'", "97 01 " B_IS "4E 49 03"},
    {"", "", TO_B "00 'ZZ'", "97 01 " B_IS "5A 5A 02"},
    {"", "", TO_B "00 'ND'", "97 01 " B_IS "4E 44 01"},
    {"", "D0=3 D4=5", TO_B "00 'IS'", "97 01 " B_IS "49 53 00 01 00 11 00 11"},
    {"", "CH=0D", TO_B "00 'AP'", "97 01 00 00 00 00 00 00 00 00 00 02 41 50 04"},
    {"", "MM=2", TO_B "00 'AP'", "97 01 00 00 00 00 00 00 00 00 00 02 41 50 04"},
    {"MM=2", "MM=2", TO_B "00 'AP'", "97 01 00 00 00 00 00 00 00 00 00 02 41 50 04"},
    {"", "", "17 00 0000000000000000 0002 00 'AP'", ""},
};

START_TEST(a_remote_command_gets_one_reply)
{
    rig_start(remote_commands[_i].a, remote_commands[_i].b);
    rig_ask(A, remote_commands[_i].request);
    rig_run_ms(3000);
    ck_assert_str_eq(rig_frames(A), remote_commands[_i].reply);
    ck_assert_str_eq(rig_hex(B), "");
    assert_logged(" tx ", 0);
}
END_TEST

START_TEST(a_remote_change_waits_to_be_applied)
{
    rig_start("", "");
    rig_ask(A, TO_B "00 'MY' 77");
    ck_assert_int_eq(network_party(rig.network, A, 0x77, false).kind, PARTY_STRANGER);
    rig_ask(A, _i ? TO_B "00 'AC'" : "17 00 0000000000000000 0002 02 'VR'");
    ck_assert_int_eq(network_party(rig.network, A, 0x77, false).kind, PARTY_NODE);
}
END_TEST

START_TEST(a_broadcast_command_is_answered_by_all)
{
    rig_start("", "", "");
    rig_ask(A, "17 01 000000000000FFFF FFFE 00 'AP'");
    rig_run_ms(3000);
    const char *replies = rig_frames(A);
    assert_contains(replies, "02 00 02 41 50 00 01");
    assert_contains(replies, "03 00 03 41 50 00 01");
    ck_assert_uint_eq(strlen(replies), 2 * strlen("97 01 " B_IS "41 50 00 01") + strlen(" | "));
}
END_TEST

START_TEST(a_late_reply_and_a_reset_end_the_wait)
{
    rig_start("", "");
    network_add_fault(rig.network, &(struct fault){FAULT_DELAY, B, A, 2, .delay_us = 1500000});
    rig_ask(A, TO_B "00 'AP'");
    rig_run_ms(3000);
    ck_assert_str_eq(rig_frames(A), "97 01 00 00 00 00 00 00 00 00 00 02 41 50 04");
    rig_ask(A, TO_B "00 'AP'");
    rig_ask(A, "08 00 'FR'");
    rig_run_ms(3000);
    ck_assert_str_eq(rig_frames(A), "8A 00");
}
END_TEST

START_TEST(discovery_finds_everyone_on_the_network_within_nt)
{
    rig.seed = _i;
    rig_start("NO=1 NI=me", "NI=b", "AP=0 MY=FFFE", "ID=7", "MM=2");
    rig_frame(A, "08 05 'ND'");
    rig_frame(A, "08 06 'ND'");
    rig_run_ms(2500);
    const char *replies = rig_frames(A);
    assert_contains(replies, "88 05 4E 44 00 00 01 00 13 A2 00 40 00 00 01 00 6D 65 00 |");
    assert_contains(replies, "88 05 4E 44 00 00 02 00 13 A2 00 40 00 00 02 28 62 00");
    assert_contains(replies, "88 05 4E 44 00 FF FE 00 13 A2 00 40 00 00 03 28 20 00");
    assert_contains(replies, "88 06 4E 44 01");
    ck_assert(!strstr(replies, "00 00 04") && !strstr(replies, "00 00 05"));
    rig_run_ms(20);
    ck_assert_str_eq(rig_frames(A), "88 05 4E 44 00");
}
END_TEST

START_TEST(discovery_can_ask_for_one_name)
{
    rig_start("NT=1", "NI=b", "NI=bb");
    rig_ask(A, "08 01 'ND' 'b'");
    rig_run_ms(100);
    ck_assert_str_eq(rig_frames(A),
                     "88 01 4E 44 00 00 02 00 13 A2 00 40 00 00 02 28 62 00 | 88 01 4E 44 00");
}
END_TEST

START_TEST(dn_sets_the_destination)
{
    rig_start("", "NI=b", "NI=c MY=FFFE");
    rig_ask(A, "08 01 'DN' 'b'");
    rig_ask(A, "08 02 'DL'");
    ck_assert_str_eq(rig_frames(A), "88 01 44 4E 00 | 88 02 44 4C 00 00 00 00 02");
    rig_ask(A, "08 00 'DN' 'c'");
    rig_ask(A, "08 03 'DH'");
    rig_ask(A, "08 04 'DN' 'nobody'");
    rig_run_ms(150);
    ck_assert_str_eq(rig_frames(A), "88 03 44 48 00 00 13 A2 00 | 88 04 44 4E 01");
}
END_TEST

START_TEST(command_mode_waits_for_discovery)
{
    rig_start("AP=0 CT=5", "AP=0 NI=b");
    rig_type(A, "+++");
    rig_run_ms(1100);
    rig_type(A, "ATND,CH\rATDNx\rATDNb\rhello");
    rig_run_ms(4000);
    ck_assert_str_eq(rig_text(A), "OK\r2\r13A200\r40000002\r28\rb\r\r\rC\rERROR\rOK\r");
    ck_assert_str_eq(rig_text(B), "hello");
}
END_TEST

START_TEST(scans_take_their_time_and_find_a_jam_but_no_coordinator)
{
    rig_start("");
    network_jam(rig.network, &(struct jam){NODE_ANY, 0x0C, -50, NEVER_US});
    rig_ask(A, "08 01 'ED' 00");
    rig_run_ms(150);
    ck_assert_str_eq(rig_frames(A), "");
    rig_run_ms(50);
    ck_assert_str_eq(rig_frames(A),
                     "88 01 45 44 00 5C 32 5C 5C 5C 5C 5C 5C 5C 5C 5C 5C 5C 5C 5C 5C");
    rig_ask(A, "08 02 'AS'");
    rig_run_ms(3000);
    ck_assert_str_eq(rig_frames(A), "88 02 41 53 00");
}
END_TEST

START_TEST(is_reads_the_pins)
{
    rig_start("D0=2 D1=3 D2=3 D3=4 D4=3 D5=2 D8=3 PR=41");
    network_set_pin(rig.network, A, 0, 512);
    network_set_pin(rig.network, A, 1, 1);
    network_set_pin(rig.network, A, 4, 0);
    network_set_pin(rig.network, A, 5, 5000);
    rig_ask(A, "08 00 'IO' FF");
    rig_ask(A, "08 01 'IS'");
    ck_assert_str_eq(rig_frames(A), "88 01 49 53 00 | 83 00 01 00 00 01 43 1E 01 0A 02 00 03 FF");
}
END_TEST

START_TEST(ir_and_it_send_samples_even_to_a_transparent_radio)
{
    rig_start("D0=2 IR=64 IT=2 DL=FFFF MY=FFFE", "AP=0", "IU=0");
    rig_run_ms(150);
    network_set_pin(rig.network, A, 0, 0x123);
    rig_run_ms(100);
    ck_assert_str_eq(rig_frames(B), "82 00 13 A2 00 40 00 00 01 28 02 02 02 00 00 00 01 23");
    ck_assert_str_eq(rig_frames(C), "");
    rig_ask(A, "08 00 'IR' 00");
    rig_run_ms(1000);
    ck_assert_str_eq(rig_frames(B), "");
}
END_TEST

START_TEST(a_full_sample_buffer_is_sent_before_it_is_reached)
{
    rig_start("D0=2 IR=A IT=FF DL=2", "BD=7");
    rig_run_ms(500);
    ck_assert_uint_eq(rig.output[B].length, 9 + 3 + 46 * 2);
}
END_TEST

START_TEST(samples_that_the_air_cannot_take_are_dropped)
{
    rig_start("D0=2 IR=1 DL=9");
    rig_run_ms(100);
    ck_assert_int_gt(rig_count("drop a 0009 overflow: I/O samples"), 50);
}
END_TEST

START_TEST(ic_sends_a_change_without_analog_data)
{
    rig_start("D0=2 D1=3 D2=3 IC=2 DL=2", "");
    network_set_pin(rig.network, A, 2, 0);
    network_set_pin(rig.network, A, 1, 1);
    network_set_pin(rig.network, A, 1, 0);
    rig_run_ms(100);
    ck_assert_str_eq(rig_frames(B), "83 00 01 28 00 01 00 06 00 00");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_remote_command_gets_one_reply, 0, COUNT_OF(remote_commands));
    tcase_add_loop_test(tests, a_remote_change_waits_to_be_applied, 0, 2);
    tcase_add_test(tests, a_broadcast_command_is_answered_by_all);
    tcase_add_test(tests, a_late_reply_and_a_reset_end_the_wait);
    tcase_add_loop_test(tests, discovery_finds_everyone_on_the_network_within_nt, 0, 3);
    tcase_add_test(tests, discovery_can_ask_for_one_name);
    tcase_add_test(tests, dn_sets_the_destination);
    tcase_add_test(tests, command_mode_waits_for_discovery);
    tcase_add_test(tests, scans_take_their_time_and_find_a_jam_but_no_coordinator);
    tcase_add_test(tests, is_reads_the_pins);
    tcase_add_test(tests, ir_and_it_send_samples_even_to_a_transparent_radio);
    tcase_add_test(tests, a_full_sample_buffer_is_sent_before_it_is_reached);
    tcase_add_test(tests, samples_that_the_air_cannot_take_are_dropped);
    tcase_add_test(tests, ic_sends_a_change_without_analog_data);
}
