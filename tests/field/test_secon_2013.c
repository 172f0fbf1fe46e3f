#include "field/secon_2013/secon_2013.h"
#include "tests/support/stage_json.h"
#include "tests/support/storm.h"

#define PROTOCOL "secon-2013"
#define VERSION_2 "'settings': {'version': '2.1'}, "

#define WITH(values) "'with': {" values "}"
#define SOUND WITH("")
/* Its ORIENTATION follows a GREETING at once, and so cannot cross one. */
#define PROMPT WITH("'vision_time': '0s'")
#define PUPPET "'puppet': true"
#define DEFECT(name) WITH("'defect': '" name "'")
#define PAIR_OF(base, mobile)                                                                      \
    JOIN(", ", NODE("base", "0001", "base", base), NODE("mobile", "0002", "mobile", mobile))
#define API_STRANGER "{'name': 'stranger', 'address': '3000', 'radio': {'AP': '1'}}"
#define NODES_FOR(duration, base, mobile) CAST(duration, PAIR_OF(base, mobile), API_STRANGER)
#define NODES(base, mobile) NODES_FOR("12s", base, mobile)

#define SAY(at, node, bytes)                                                                       \
    "{'at': '" at "', 'node': '" node "', 'do': 'write', 'hex': '" bytes "'}"
#define ON(node, message, delay, bytes)                                                            \
    "{'on': {'event': 'rx', 'node': '" node "', 'message': '" message                              \
    "'}, 'times': 1, 'delay': '" delay "', 'node': '" node "', 'do': 'write', 'hex': '" bytes "'}"
#define DROP(message, count)                                                                       \
    "{'at': '0s', 'do': 'drop', 'message': '" message "', 'count': " #count "}"
#define CORRUPT(message)                                                                           \
    "{'at': '0s', 'do': 'corrupt', 'message': '" message "', 'offset': 2, 'mask': 1}"
#define CUT(at, span) "{'at': '" at "', 'do': 'cut', 'node': 'mobile', 'for': '" span "'}"
#define SEEN(keys) "{'event': " keys "}"

/* A Report that a real Mobile Unit sent. The rest are worked out by hand. */
#define REAL_REPORT "00 0D AC 0D AC 7A A8 D2"
#define FIRST_COMMAND "00 0DAC 0DAC 7AA8 27FF 17FE 0000 00 00 E3"
#define EMPTY_COURSE "FC 0000000000000000000000000000 000000 000000 00 00 FC"
#define FIVE_ACKS "FD FD FD FD FD"

/* What a puppet does to get through the handshake. */
#define GREET SAY("1s", "mobile", "FF")
#define REPORT_ON_ORIENTATION(bytes) GREET, ON("mobile", "ORIENTATION", "10ms", bytes)
#define ANSWER_COMMAND(bytes)                                                                      \
    REPORT_ON_ORIENTATION(REAL_REPORT), ON("mobile", "COMMAND", "10ms", bytes)
#define ORIENT ON("base", "GREETING", "100ms", EMPTY_COURSE)
#define ANSWER_REPORT(bytes) ORIENT, ON("base", "REPORT", "10ms", bytes)

#define LATE_MOBILE "{'at': '0s', 'do': 'power_off', 'node': 'mobile', 'for': '1s'}"
#define CUT_ON_REPORT "{'on': {'event': 'rx', 'message': 'REPORT'}, 'do': 'cut', 'node': 'base'}"
/* A transparent radio does not say that these ten bytes, in place of a COMMAND, are a stranger's.
 */
#define TRUNCATE                                                                                   \
    DROP("COMMAND", 1),                                                                            \
        "{'on': {'event': 'rx', 'message': 'REPORT'}, 'times': 1, 'delay': '100ms', 'node': "      \
        "'stranger', 'do': 'send', 'to': 'mobile', 'hex': '00 0DAC 0DAC 7AA8 27FF 17'}"

static const struct rule_case cases[] = {
    {"unknown_message", "base", "sent 99 01, which begins as no message does",
     GAME(NODES(PUPPET, SOUND), SCRIPT(SAY("1s", "base", "99 01")))},
    {"length", "base", "after 10 of the 16 bytes of COMMAND",
     GAME(NODES(DEFECT("truncates"), SOUND), SCRIPT(""))},
    {"length", "base", "after 8 of the 16 bytes of COMMAND",
     GAME(NODES(WITH("'pause': '25ms'"), SOUND), SCRIPT(""))},
    {"length", "mobile", "after 8 of the 14 bytes of REPORT",
     GAME(NODES(SOUND, PUPPET), SCRIPT(REPORT_ON_ORIENTATION("08 0DAC 0DAC 7AA8 DA")))},
    {"wrong_sender", "base", "GREETING, which no base sends",
     GAME(NODES(PUPPET, SOUND), SCRIPT(SAY("1s", "base", "FF")))},
    {"wrong_sender", "mobile", "GREETING, which no mobile sends",
     GAME(VERSION_2, NODES(SOUND, PUPPET), SCRIPT(GREET))},
    {"check_byte", "mobile", "check 0xD3, where 0xD2 belongs",
     GAME(NODES(SOUND, DEFECT("bad_check")), SCRIPT(""))},
    {"range", "mobile", "theta 31417, where -31415 to 31416",
     GAME(NODES(SOUND, PUPPET), SCRIPT(REPORT_ON_ORIENTATION("00 0000 0000 7AB9 C3")))},
    {"range", "base", "end_action 7",
     GAME(NODES(WITH("'plan': '00 0000 0000 0000 E0'"), SOUND), SCRIPT(""))},
    {"range", "mobile", "theta 65535, where 0 to 62832",
     GAME(VERSION_2, NODES(SOUND, PUPPET),
          SCRIPT(ON("mobile", "ORIENTATION", "10ms", "00 0000 0000 FFFF 00")))},
    {"status_code", "mobile", "status 32", GAME(NODES(SOUND, WITH("'status': 32")), SCRIPT(""))},
    {"status_code", "mobile", "status 100",
     GAME(VERSION_2, NODES(SOUND, WITH("'status': 100")), SCRIPT(""))},
    {"reserved_bits", "base", "unused bits of byte 0",
     GAME(NODES(WITH("'plan': '01 0000 0000 0000 00'"), SOUND), SCRIPT(""))},
    {"reserved_bits", "base", "unused bits of byte 0",
     GAME(VERSION_2, NODES(WITH("'plan': '40 0000 0000 0000 00'"), SOUND), SCRIPT(""))},
    {"handshake_order", "base", "no GREETING had reached it",
     GAME(NODES(PUPPET, SOUND), SCRIPT(DROP("GREETING", 9), SAY("1s", "base", EMPTY_COURSE)))},
    {"handshake_order", "base", "it had sent no ORIENTATION",
     GAME(NODES(PUPPET, SOUND), SCRIPT(SAY("1s", "base", FIRST_COMMAND)))},
    {"handshake_order", "mobile", "it had sent no GREETING",
     GAME(NODES(SOUND, PUPPET), SCRIPT(SAY("1s", "mobile", REAL_REPORT)))},
    {"handshake_order", "mobile", "it had waited only 5",
     GAME(NODES(SOUND, PUPPET), SCRIPT(GREET, SAY("1.5s", "mobile", REAL_REPORT)))},
    {"after_handshake", "mobile", "a good ORIENTATION had reached it",
     GAME(NODES(SOUND, PUPPET), SCRIPT(GREET, ON("mobile", "ORIENTATION", "450ms", "FF")))},
    {"after_handshake", "mobile", "GREETING after it had sent a REPORT",
     GAME(NODES(SOUND, PUPPET), SCRIPT(ANSWER_COMMAND(FIVE_ACKS), SAY("8s", "mobile", "FF")))},
    {"after_handshake", "base", "a good REPORT had reached it",
     GAME(NODES(PUPPET, SOUND),
          SCRIPT(ANSWER_REPORT(FIRST_COMMAND), SAY("2s", "base", EMPTY_COURSE)))},
    {"after_handshake", "base", "ORIENTATION a second time",
     GAME(VERSION_2, NODES(PUPPET, SOUND),
          SCRIPT(SAY("1s", "base", EMPTY_COURSE), SAY("2s", "base", EMPTY_COURSE)))},
    {"after_handshake", "base", "GREETING after its ORIENTATION",
     GAME(VERSION_2, NODES(PUPPET, SOUND),
          SCRIPT(SAY("1s", "base", EMPTY_COURSE), SAY("2s", "base", "FF")))},
    {"no_repeat", "mobile", "had not repeated its GREETING",
     GAME(NODES(SOUND, DEFECT("never_repeats")), SCRIPT(DROP("GREETING", 1)))},
    {"no_repeat", "base", "had not repeated its ORIENTATION",
     GAME(NODES(DEFECT("never_repeats"), SOUND), SCRIPT(DROP("ORIENTATION", 1)))},
    {"no_repeat", "mobile", "had not repeated its REPORT",
     GAME(NODES(PROMPT, DEFECT("never_repeats")), SCRIPT(DROP("COMMAND", 99), LATE_MOBILE))},
    {"no_repeat", "base", "had not repeated its COMMAND",
     GAME(NODES(DEFECT("never_repeats"), SOUND), SCRIPT(CUT_ON_REPORT))},
    {"no_report", "mobile", "had not answered the ORIENTATION",
     GAME(NODES(SOUND, PUPPET), SCRIPT(GREET))},
    {"no_report", "mobile", "had not answered the AGAIN",
     GAME(NODES(PROMPT, DEFECT("ignores_again")), SCRIPT(CORRUPT("REPORT")))},
    {"no_command", "base", "had not answered the REPORT",
     GAME(NODES_FOR("25s", PUPPET, SOUND), SCRIPT(ORIENT))},
    {"no_command", "base", "had not answered the ERROR_ACK",
     GAME(NODES(PUPPET, PUPPET),
          SCRIPT(CORRUPT("COMMAND"), ANSWER_REPORT(FIRST_COMMAND), ANSWER_COMMAND("FB")))},
    {"no_ack", "mobile", "had not answered the COMMAND",
     GAME(NODES(PROMPT, DEFECT("no_acknowledgement")), SCRIPT(""))},
    {"wrong_ack", "mobile", "had only 10 bytes",
     GAME(NODES(SOUND, DEFECT("accepts_truncated")), SCRIPT(TRUNCATE))},
    {"wrong_ack", "mobile", "had a wrong check byte",
     GAME(NODES(SOUND, DEFECT("no_check")), SCRIPT(CORRUPT("COMMAND")))},
    {"wrong_ack", "mobile", "no COMMAND was waiting",
     GAME(NODES(SOUND, PUPPET), SCRIPT(ANSWER_COMMAND(FIVE_ACKS), SAY("8s", "mobile", FIVE_ACKS)))},
    {"wrong_ack", "mobile", "had reached it whole and right",
     GAME(NODES(SOUND, PUPPET), SCRIPT(ANSWER_COMMAND("FB")))},
    {"ack_count", "mobile", "had sent ACK only 1 time,",
     GAME(NODES(SOUND, DEFECT("acks_once")), SCRIPT(""))},
    {"ack_count", "mobile", "only 4 times",
     GAME(NODES(SOUND, PUPPET), SCRIPT(ANSWER_COMMAND("FD FD FD FD" REAL_REPORT)))},
    {"ack_count", "mobile", "already sent five",
     GAME(NODES(SOUND, PUPPET), SCRIPT(ANSWER_COMMAND(FIVE_ACKS " FD")))},
    {"ack_count", "mobile", "already sent one",
     GAME(NODES(SOUND, PUPPET), SCRIPT(CORRUPT("COMMAND"), ANSWER_COMMAND("FB FB")))},
    {"unasked_again", "base", "nothing damaged",
     GAME(NODES(PUPPET, SOUND), SCRIPT(ANSWER_REPORT("FE")))},
    {"unasked_again", "base", "nothing damaged",
     GAME(NODES(PUPPET, SOUND),
          SCRIPT(ANSWER_REPORT(FIRST_COMMAND), ON("base", "ACK", "200ms", "FE")))},
    {"unasked_command", "base", "no REPORT had come since",
     GAME(NODES(DEFECT("ignores_ack"), SOUND), SCRIPT(""))},
    {"early_timeout", "mobile", "it had waited only 10.",
     GAME(NODES(SOUND, DEFECT("early_timeout")), SCRIPT(CUT("0s", "12s")))},
    {"early_timeout", "mobile", "it had waited only 10.",
     GAME(VERSION_2, NODES(SOUND, DEFECT("early_timeout")), SCRIPT(CUT("0s", "12s")))},
    {"early_timeout", "base", "after trying for only 9.",
     GAME(NODES_FOR("20s", DEFECT("early_timeout"), SOUND), SCRIPT(CUT_ON_REPORT))},
    {"late_timeout", "mobile", "repeating that for 23.",
     GAME(NODES_FOR("30s", SOUND, DEFECT("late_timeout")), SCRIPT(CUT("0s", "30s")))},
    {"late_timeout", "base", "repeating that for 23.",
     GAME(NODES_FOR("30s", DEFECT("late_timeout"), SOUND), SCRIPT(CUT_ON_REPORT))},
};

START_TEST(a_rule_fires_on_the_guilty_node_alone)
{
    assert_rule_fires(PROTOCOL, &cases[_i]);
}
END_TEST

START_TEST(every_rule_has_a_case)
{
    assert_every_rule_has_a_case(&secon_2013_protocol, cases, COUNT_OF(cases));
}
END_TEST

#define WHEN(pattern, step) "{'on': {'event': " pattern "}, 'times': 1, " step "}"
#define AT_STEP(number, step) WHEN("'state', 'state': 'step', 'value': '" number "'", step)

/* A fault for each step of the plan, and then a reboot with the link down. */
START_TEST(every_defect_is_caught)
{
    assert_defects_are_caught(
        &secon_2013_protocol,
        GAME(NODES_FOR("80s", WITH("'vision_time': '0s', 'defect': 'DEFECT_base'"),
                       DEFECT("DEFECT_mobile")),
             SCRIPT(TRUNCATE,
                    AT_STEP("3", "'do': 'corrupt', 'message': 'COMMAND', 'offset': 2, 'mask': 1"),
                    AT_STEP("2", "'do': 'corrupt', 'message': 'REPORT', 'offset': 2, 'mask': 1"),
                    AT_STEP("4", "'do': 'cut', 'node': 'base'"),
                    "{'at': '45s', 'do': 'power_off', 'node': 'mobile', 'for': '1s'}")));
}
END_TEST

#define SENT(message, bytes, more)                                                                 \
    SEEN("'tx', 'message': '" message "', 'hex': '" bytes "', 'fields': {" more "}")

START_TEST(the_real_report_is_what_a_stand_in_sends_and_is_read_field_by_field)
{
    assert_plays(
        PROTOCOL,
        GAME(NODES(SOUND, SOUND), SCRIPT(""),
             EXPECT(SENT("REPORT", REAL_REPORT,
                         "'status': 0, 'x': 3500, 'y': 3500, 'theta': 31400, 'check': 210"),
                    SEEN("'rx', 'node': 'base', 'message': 'REPORT', 'hex': '" REAL_REPORT
                         "', 'count': 1"),
                    SENT("COMMAND", FIRST_COMMAND,
                         "'to_x': 10239, 'to_y': 6142, 'end_action': 'waypoint'"))));
}
END_TEST

#define LAYOUT "'layout': '35 00 00 00 00 00 00 00 00 00 00 00 00 16  12 00 03  40 00 05  61'"
#define LAID_OUT "FC 35 000000000000000000000000 16 120003 400005 61 00 EA"

START_TEST(version_1_has_the_documents_bytes)
{
    assert_plays(
        PROTOCOL,
        GAME(NODES(WITH(LAYOUT ", 'plan': '54 0100 0200 FFFF 6B'"),
                   WITH("'x': 1, 'y': 2, 'theta': 62830, 'status': 107")),
             SCRIPT(CORRUPT("REPORT"), CORRUPT("COMMAND")),
             EXPECT(SENT("GREETING", "FF", ""), SENT("AGAIN", "FE", ""), SENT("ACK", "FD", ""),
                    SENT("ERROR_ACK", "FB", ""),
                    SENT("ORIENTATION", LAID_OUT,
                         "'block_1_length': '2in', 'block_1_color': 'red', 'block_2_color': "
                         "'unknown', 'block_14_length': '4in', 'block_14_color': 'blue', "
                         "'rail_1': 'yellow', 'rail_2': 'orange', 'rail_6': 'brown', 'sea_1': "
                         "'green', 'sea_6': 'red', 'air_1': 'blue', 'air_2': 'yellow'"),
                    SENT("REPORT", "00 0001 0002 FFFE 02", "'theta': -2"),
                    SENT("COMMAND", "54 0001 0002 FFFE 0100 0200 FFFF 6B 00 3E",
                         "'spin_at_start': 1, 'spin_at_end': 0, 'ramp': 1, 'platform': 0, "
                         "'expect_line': 1, 'to_theta': -1, "
                         "'end_action': 'drop_off_stacked', 'color': 'orange', 'length': '2in'"),
                    SENT("REPORT", "6B 0001 0002 FFFE 000000000000 69",
                         "'status': 107, 'extra': '000000000000'"))));
}
END_TEST

START_TEST(version_2_has_its_own_handshake_flags_and_reports)
{
    assert_plays(PROTOCOL,
                 GAME(VERSION_2,
                      NODES(WITH("'plan': '09 0100 0200 F570 00'"),
                            WITH("'x': 1, 'y': 2, 'theta': -2, 'status': 8")),
                      SCRIPT("{'at': '8s', 'node': 'mobile', 'do': 'set', 'status': 60, 'x': 7}"),
                      EXPECT(SEEN("'tx', 'node': 'base', 'message': 'GREETING', 'min': 5"),
                             SEEN("'tx', 'message': 'ORIENTATION', 'count': 1"),
                             SEEN("'tx', 'node': 'mobile', 'between': ['0s', '3s'], 'count': 0"),
                             SEEN("'paired', 'count': 2"),
                             SENT("REPORT", "08 0001 0002 F56E 90", "'theta': 62830"),
                             SENT("REPORT", "3C 0007 0002 F56E A2", "'status': 60"),
                             SENT("COMMAND", "09 0001 0002 F56E 0100 0200 F570 00 00 17",
                                  "'ramp': 1, 'expect_line': 0, 'keep_position': 0, 'back_up': 1, "
                                  "'to_theta': 62832"))));
}
END_TEST

#define COUNTED(kind, message, count) SEEN("'" kind "', 'message': '" message "', 'count': " #count)

START_TEST(each_message_is_logged_once_however_the_packets_fall)
{
    /* Five ACKs and a REPORT in one packet, and a COMMAND in two. */
    assert_plays(PROTOCOL, GAME(NODES_FOR("3.5s", WITH("'pause': '4ms'"), PUPPET),
                                SCRIPT(ANSWER_COMMAND(FIVE_ACKS "05 FDFD FBFF 00FE FF")),
                                EXPECT(COUNTED("tx", "ACK", 5), COUNTED("rx", "ACK", 5),
                                       COUNTED("tx", "REPORT", 2), COUNTED("rx", "REPORT", 2),
                                       COUNTED("tx", "COMMAND", 2), COUNTED("rx", "COMMAND", 2),
                                       COUNTED("rx", "ERROR_ACK", 0),
                                       SEEN("'rx', 'node': 'mobile', 'count': 3"))));
}
END_TEST

START_TEST(a_timeout_is_logged_at_its_deadline)
{
    assert_plays(
        PROTOCOL,
        GAME(NODES_FOR("30s", SOUND, SOUND), SCRIPT(CUT_ON_REPORT),
             EXPECT(SEEN("'unpaired', 'node': 'base', 'reason': 'timeout', 'after': {'event': "
                         "'paired', 'node': 'base'}, 'within': ['20.02s', '20.03s']"),
                    SEEN("'unpaired', 'node': 'mobile', 'reason': 'timeout', 'after': {'event': "
                         "'paired', 'node': 'mobile'}, 'within': ['20s', '20s']"),
                    SEEN("'tx', 'message': 'COMMAND', 'between': ['23.3s', '30s'], 'count': 0"),
                    SEEN("'tx', 'message': 'REPORT', 'between': ['23.9s', '25.1s'], 'count': 0"),
                    SEEN("'tx', 'message': 'REPORT', 'between': ['25.1s', '30s']"))));
}
END_TEST

/* Each of these is what firmware may do, and the document allows. */
static const char *const allowed[] = {
    /* A base that answers a damaged REPORT with a COMMAND. */
    GAME(NODES_FOR("2s", PUPPET, SOUND), SCRIPT(CORRUPT("REPORT"), ANSWER_REPORT(FIRST_COMMAND))),
    /* A mobile that reports a damaged ORIENTATION. */
    GAME(NODES_FOR("3.5s", SOUND, PUPPET),
         SCRIPT(CORRUPT("ORIENTATION"), REPORT_ON_ORIENTATION(REAL_REPORT))),
    /* One that finds a repeated COMMAND in its buffer after its work. */
    GAME(NODES_FOR("9s", SOUND, PUPPET),
         SCRIPT(DROP("ACK", 1), ANSWER_COMMAND(FIVE_ACKS), SAY("8s", "mobile", FIVE_ACKS))),
    /* One that waits longer than 20 ms for the rest of a COMMAND that the air held up. */
    GAME(NODES_FOR("3.9s", WITH("'pause': '4ms'"), PUPPET),
         SCRIPT(REPORT_ON_ORIENTATION(REAL_REPORT),
                "{'on': {'event': 'tx', 'message': 'COMMAND'}, 'times': 1, 'do': 'air', 'latency': "
                "'60ms'}",
                "{'on': {'event': 'tx', 'message': 'COMMAND'}, 'times': 1, 'delay': '100ms', "
                "'node': 'mobile', 'do': 'write', 'hex': '" FIVE_ACKS "'}"),
         EXPECT(COUNTED("rx", "COMMAND", 0))),
    /* Radios in API mode. */
    GAME(NODES("'radio': {'AP': '1'}", "'radio': {'AP': '2'}"), SCRIPT(""),
         EXPECT(SEEN("'state', 'state': 'step', 'value': '4'"))),
    /* A new plan in mid-run. */
    GAME(NODES(SOUND, SOUND),
         SCRIPT("{'at': '6s', 'node': 'base', 'do': 'set', 'plan': '00 0001 0002 0003 00  00 0004 "
                "0005 0006 C0'}"),
         EXPECT(SEEN("'rx', 'message': 'REPORT', 'fields': {'x': 1, 'theta': 3}"),
                SEEN("'rx', 'message': 'COMMAND', 'fields': {'x': 1, 'to_x': 4}"))),
};

START_TEST(what_the_document_allows_draws_nothing)
{
    assert_plays(PROTOCOL, allowed[_i]);
}
END_TEST

#define SET(node, values) "'node': '" node "', 'do': 'set', " values
/* The times are short, so that a storm of 20 s sees several timeouts. */
#define STORMY_CAST(version)                                                                       \
    "'settings': {'version': '" version                                                            \
    "', 'timeout': '5s', 'longest_wait': '1.5s'}, 'nodes': [" PAIR_OF(                             \
        WITH("'vision_time': '700ms'"), WITH("'work_time': '600ms'")) ", " API_STRANGER "]"

START_TEST(sound_stand_ins_are_never_accused)
{
    static const char *const casts[] = {STORMY_CAST("1.3"), STORMY_CAST("2.1")};
    static const char *const deeds[] = {SET("mobile", "'status': 0"),
                                        SET("mobile", "'status': 8"),
                                        SET("mobile", "'work_time': '0s'"),
                                        SET("mobile", "'work_time': '3s'"),
                                        SET("mobile", "'work_time': '300ms'"),
                                        SET("mobile", "'ack_gap': '15ms'"),
                                        SET("mobile", "'ack_gap': '0s'"),
                                        SET("mobile", "'x': 65021, 'y': 64511"),
                                        SET("base", "'pause': '4ms'"),
                                        SET("base", "'pause': '0s'"),
                                        NULL};
    assert_weathers(
        &(struct storm){.protocol = PROTOCOL, .cast = casts[_i], .deeds = deeds, .seeds = 200});
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_rule_fires_on_the_guilty_node_alone, 0, COUNT_OF(cases));
    tcase_add_test(tests, every_rule_has_a_case);
    tcase_add_test(tests, every_defect_is_caught);
    tcase_add_test(tests, the_real_report_is_what_a_stand_in_sends_and_is_read_field_by_field);
    tcase_add_test(tests, version_1_has_the_documents_bytes);
    tcase_add_test(tests, version_2_has_its_own_handshake_flags_and_reports);
    tcase_add_test(tests, each_message_is_logged_once_however_the_packets_fall);
    tcase_add_test(tests, a_timeout_is_logged_at_its_deadline);
    tcase_add_loop_test(tests, what_the_document_allows_draws_nothing, 0, COUNT_OF(allowed));
    tcase_add_loop_test(tests, sound_stand_ins_are_never_accused, 0, 2);
}
