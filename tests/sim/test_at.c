/* AT commands, in frames and in command mode. */
#include "tests/sim/rig.h"

#include <errno.h>

/* A command's name and parameter, and its reply's status and value. */
static const char *const commands[][2] = {
    {"'CH'", "00 0C"},
    {"'ch'", "00 0C"},
    {"'ID'", "00 33 32"},
    {"'DL'", "00 00 00 00 00"},
    {"'SL'", "00 40 00 00 01"},
    {"'NI'", "00 20"},
    {"'VR'", "00 10 EF"},
    {"'HV'", "00 17 44"},
    {"'CE'", "00 00"},
    {"'DB'", "00 00"},
    {"'GT'", "00 03 E8"},
    {"'IA'", "00 FF FF FF FF FF FF FF FF"},
    {"'KY'", "00"},
    {"'N?'", "02"},
    {"'HS'", "02"},
    {"0000", "02"},
    {"'CH' 0A", "03"},
    {"'CH' 0B", "00"},
    {"'CH' 001A", "00"},
    {"'CH' 1B", "03"},
    {"'ID' 010000", "03"},
    {"'ID' 010000000000000001", "03"},
    {"'BD' 08", "03"},
    {"'D0' 01", "03"},
    {"'D7' 07", "00"},
    {"'SH' 01", "03"},
    {"'EC' 010000", "03"},
    {"'NI' ' x'", "03"},
    {"'NI' 'x' 0D", "03"},
    {"'NI' '123456789012345678901'", "03"},
    {"'ND' '123456789012345678901'", "03"},
    {"'KY' '12345678901234567'", "03"},
    {"'WR' 01", "03"},
    {"'ED' 07", "03"},
    {"'IO'", "03"},
    {"'IS'", "01"},
    {"'DN'", "01"},
};

START_TEST(a_command_is_checked_against_its_range)
{
    struct text frame = {0};
    text_addf(&frame, "08 01 %s", commands[_i][0]);
    rig_start("");
    rig_ask(A, text_string(&frame));
    ck_assert_str_eq(rig_frames(A) + strlen("88 01 43 48 "), commands[_i][1]);
    text_free(&frame);
}
END_TEST

static bool is_reached_at(const char *address)
{
    struct text frame = {0};
    text_addf(&frame, "01 01 %s 00 41", address);
    rig_ask(B, text_string(&frame));
    text_free(&frame);
    return strcmp(rig_frames(B), "89 01 00") == 0;
}

START_TEST(a_queued_value_waits_for_ac_or_an_immediate_command)
{
    rig_start("", "");
    rig_ask(A, "09 01 'MY' 77");
    rig_ask(A, "09 02 'MY'");
    ck_assert_str_eq(rig_frames(A), "88 01 4D 59 00 | 88 02 4D 59 00 00 77");
    ck_assert(is_reached_at("0001") && !is_reached_at("0077"));
    rig_ask(A, _i ? "09 00 'AC'" : "08 00 'VR'");
    assert_logged("state a setting MY=77\n", 1);
    ck_assert(!is_reached_at("0001") && is_reached_at("0077"));
    ck_assert_int_eq(network_party(rig.network, B, 0x77, false).kind, PARTY_NODE);
    ck_assert_int_eq(network_party(rig.network, B, 0x01, false).kind, PARTY_STRANGER);
}
END_TEST

START_TEST(only_written_values_outlast_a_reset)
{
    rig_start("", "");
    rig_ask(A, "08 00 'MY' 55");
    rig_ask(A, "08 00 'WR'");
    rig_ask(A, "08 00 'MY' 66");
    if (_i) {
        network_set_power(rig.network, A, false);
        network_set_power(rig.network, A, true);
    } else {
        rig_ask(A, "08 01 'FR'");
        ck_assert_str_eq(rig_frames(A), "88 01 46 52 00");
    }
    rig_run_ms(50);
    ck_assert_str_eq(rig_frames(A), "8A 00");
    ck_assert(is_reached_at("0055") && !is_reached_at("0066"));
}
END_TEST

START_TEST(re_restores_the_factory_values_without_saving_them)
{
    rig_start("", "");
    rig_ask(A, "08 01 'RE'");
    ck_assert_str_eq(rig_frames(A), "88 01 52 45 00");
    ck_assert_int_eq(network_api_mode(rig.network, A), API_OFF);
    ck_assert(is_reached_at("0000"));
    ck_assert_str_eq(rig_text(A), "A");
    network_set_power(rig.network, A, false);
    ck_assert_int_eq(network_api_mode(rig.network, A), API_PLAIN);
}
END_TEST

START_TEST(a_change_of_mode_holds_for_the_very_next_byte)
{
    rig_start("", "");
    rig_write(A, "7E 00 05 08 11 41 50 02 53  7E 00 04 08 7D 31 41 50 55");
    rig_run_ms(100);
    ck_assert_str_eq(rig_hex(A), "7E 00 05 88 11 41 50 00 D5 7E 00 06 88 7D 31 41 50 00 02 D3");
}
END_TEST

START_TEST(db_and_channel_changes_take_effect)
{
    rig_start("", "PL=2");
    ck_assert(is_reached_at("0001"));
    rig_frames(A);
    rig_ask(A, "08 01 'DB'");
    rig_ask(A, "08 00 'CH' 0F");
    ck_assert_str_eq(rig_frames(A), "88 01 44 42 00 2C");
    ck_assert(!is_reached_at("0001"));
}
END_TEST

START_TEST(what_is_not_modelled_is_stored_with_one_warning)
{
    rig_start("", "CE=1");
    rig_ask(A, "08 01 'SM' 04");
    rig_ask(A, "08 02 'SM'");
    rig_ask(A, "08 03 'DA'");
    ck_assert_str_eq(rig_frames(A), "88 01 53 4D 00 | 88 02 53 4D 00 04 | 88 03 44 41 00");
    assert_logged("0 warning b not_modelled: CE", 1);
    assert_logged("warning a not_modelled: SM (sleep mode)", 1);
    assert_logged("warning", 3);
    ck_assert(is_reached_at("0001"));
}
END_TEST

START_TEST(a_saved_setting_is_refused_with_its_range)
{
    static const struct {
        struct radio_setting setting;
        const char *why;
    } refusals[] = {
        {{"CH", 1, {0x20}}, "CH takes 0B to 1A"},       {{"AP", 0, {0}}, "AP takes 0 to 2"},
        {{"D8", 1, {2}}, "D8 takes one of 0, 3"},       {{"BD", 1, {0x60}}, "BD takes 0 to 7"},
        {{"NI", 1, {7}}, "NI takes 1 to 20 printable"}, {{"KY", 17, {0}}, "KY takes a key"},
    };
    char why[128];
    for (size_t i = 0; i < COUNT_OF(refusals); i++) {
        ck_assert_int_eq(radio_setting_check(&refusals[i].setting, why, sizeof why), -EINVAL);
        assert_contains(why, refusals[i].why);
    }
    ck_assert_int_eq(radio_setting_check(&(struct radio_setting){"WR", 1, {0}}, why, 1), -ENOENT);
    ck_assert_int_eq(radio_setting_check(&(struct radio_setting){"RO", 1, {0}}, why, 1), 0);
    ck_assert_str_eq(radio_setting_name(0), "CH");
    ck_assert_ptr_null(radio_setting_name(1000));
}
END_TEST

static void enter_command_mode(void)
{
    rig_type(A, "+++");
    rig_run_ms(1003);
    ck_assert_str_eq(rig_text(A), "");
    rig_run_ms(4);
    ck_assert_str_eq(rig_text(A), "OK\r");
}

static const char *answer_to(const char *line)
{
    rig_type(A, line);
    rig_run_ms(400);
    return rig_text(A);
}

static const char *const lines[][2] = {
    {"AT\r", "OK\r"},
    {"\r\n", ""},
    {"ATID\r\natch\r", "3332\rC\r"},
    {"ATSH,SL\r", "13A200\r40000001\r"},
    {"ATID1,WR,ID\r", "OK\rOK\r1\r"},
    {"ATDL 0x1f0 \rATDL\r", "OK\r1F0\r"},
    {"ATNI left wheel\rATNI\r", "OK\rleft wheel\r"},
    {"ATKY0123456789ABCDEF0123456789ABCDEF\rATKY\r", "OK\rOK\r"},
    {"ATKY0123456789ABCDEF0123456789ABCDEF0\r", "ERROR\r"},
    {"ATCH99,ZZ,C,CHxy,CH\r", "ERROR\rERROR\rERROR\rERROR\rC\r"},
    {"hello,CH\r", "ERROR\rERROR\r"},
    {"ATD02,D13,AC,IS\r", "OK\rOK\rOK\r1\r202\r002\r000\r\r"},
};

START_TEST(command_mode_answers_each_command_of_a_line)
{
    rig_start(_i % 3 == 0 ? "AP=0" : _i % 3 == 1 ? "AP=1" : "AP=2");
    enter_command_mode();
    ck_assert_str_eq(answer_to(lines[_i][0]), lines[_i][1]);
    assert_logged("\n", rig_count("state a setting"));
}
END_TEST

START_TEST(cn_applies_changes_and_what_follows_is_data)
{
    rig_start("AP=0", "");
    enter_command_mode();
    ck_assert_str_eq(answer_to("ATDL2,MY55\r"), "OK\rOK\r");
    ck_assert(!is_reached_at("0055"));
    ck_assert_str_eq(answer_to("ATCN\rhi"), "OK\r");
    ck_assert_str_eq(rig_frames(B), "81 00 55 28 00 68 69");
}
END_TEST

START_TEST(ct_ends_command_mode_unless_a_valid_command_comes)
{
    rig_start("AP=0 CT=A", "");
    enter_command_mode();
    rig_run_ms(900);
    ck_assert_str_eq(answer_to("ATDL2\r"), "OK\r");
    ck_assert_str_eq(answer_to("ATZZ\r"), "ERROR\r");
    rig_run_ms(210);
    ck_assert_str_eq(answer_to("AT\r"), "");
    assert_logged("rx b a 41540D", 1);
}
END_TEST

/* What is typed, the pause in the middle of it, and the rest. */
static const struct {
    const char *first;
    int pause_ms;
    const char *second;
} near_misses[] = {
    {"x", 990, "+++"}, {"+++", 990, "x"}, {"++", 1010, ""}, {"++++", 0, ""}, {"+", 1010, "x++"},
};

START_TEST(a_sequence_without_its_guard_times_is_data)
{
    struct text sent = {0};
    text_addf(&sent, "%s%s", near_misses[_i].first, near_misses[_i].second);
    rig_start("AP=0 DL=2", "AP=0");
    rig_type(A, near_misses[_i].first);
    rig_run_ms(near_misses[_i].pause_ms);
    rig_type(A, near_misses[_i].second);
    rig_run_ms(3000);
    ck_assert_str_eq(rig_text(A), "");
    ck_assert_str_eq(rig_text(B), text_string(&sent));
    text_free(&sent);
}
END_TEST

START_TEST(gt_and_cc_can_be_changed_and_earlier_data_is_sent)
{
    rig_start("AP=0 DL=2 GT=A CC=2D RO=FF", "AP=0");
    rig_type(A, "x");
    rig_run_ms(12);
    rig_type(A, "---");
    rig_run_ms(20);
    ck_assert_str_eq(rig_text(A), "OK\r");
    ck_assert_str_eq(rig_text(B), "x");
}
END_TEST

START_TEST(an_overlong_line_is_refused_whole)
{
    rig_start("");
    enter_command_mode();
    rig_type(A, "ATID1");
    for (int i = 0; i < 100; i++)
        rig_type(A, ",AC");
    ck_assert_str_eq(answer_to("\rATID\r"), "ERROR\r3332\r");
    assert_logged("input_overflow", 1);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_command_is_checked_against_its_range, 0, COUNT_OF(commands));
    tcase_add_loop_test(tests, a_queued_value_waits_for_ac_or_an_immediate_command, 0, 2);
    tcase_add_loop_test(tests, only_written_values_outlast_a_reset, 0, 2);
    tcase_add_test(tests, re_restores_the_factory_values_without_saving_them);
    tcase_add_test(tests, a_change_of_mode_holds_for_the_very_next_byte);
    tcase_add_test(tests, db_and_channel_changes_take_effect);
    tcase_add_test(tests, what_is_not_modelled_is_stored_with_one_warning);
    tcase_add_test(tests, a_saved_setting_is_refused_with_its_range);
    tcase_add_loop_test(tests, command_mode_answers_each_command_of_a_line, 0, COUNT_OF(lines));
    tcase_add_test(tests, cn_applies_changes_and_what_follows_is_data);
    tcase_add_test(tests, ct_ends_command_mode_unless_a_valid_command_comes);
    tcase_add_loop_test(tests, a_sequence_without_its_guard_times_is_data, 0,
                        COUNT_OF(near_misses));
    tcase_add_test(tests, gt_and_cc_can_be_changed_and_earlier_data_is_sent);
    tcase_add_test(tests, an_overlong_line_is_refused_whole);
}
