#include "field/me218c_2014/me218c_2014.h"
#include "tests/support/stage.h"
#include "tests/support/stage_json.h"

#define PROTOCOL "me218c-2014"

#define SOUND "'with': {'jersey': 7}"
#define PUPPET SOUND ", 'puppet': true"
#define DEFECT(name) "'with': {'jersey': 7, 'defect': '" name "'}"
#define NODES(coach, player)                                                                       \
    CAST("8s", NODE("field", "2000", "field", "'with': {}"),                                       \
         NODE("coach", "2081", "coach", coach), NODE("player", "2181", "player", player),          \
         NODE("rival", "2082", "coach", SOUND), STRANGER)

#define PAIR PRESS("1s", "coach")
#define CUT "{'at': '3s', 'do': 'cut', 'nodes': ['coach', 'player']}"
#define ANSWER(bytes)                                                                              \
    "{'on': {'event': 'rx', 'node': 'player', 'peer': 'coach', 'message': 'REQ_PAIR'},"            \
    " 'node': 'player', 'do': 'send', 'to': 'coach', 'hex': '" bytes "'}"
#define ASK SEND("1s", "coach", "broadcast", HEX("03 07"))
#define DRIVE(until)                                                                               \
    SEND("1.1s", "coach", "player", HEX("01 00 00 00 00 00"), "'every': '200ms'",                  \
         "'until': '" until "'")

static const struct rule_case cases[] = {
    {"framing", "coach", "threw away",
     GAME(NODES(DEFECT("restarts_frame"), SOUND),
          SCRIPT("{'at': '1s', 'every': '1.5s', 'node': 'coach', 'do': 'pair'}"))},
    {"unknown_message", "coach", "sent 09 01, which is none",
     GAME(NODES(PUPPET, SOUND), SCRIPT(SEND("1s", "coach", "player", HEX("09 01"))))},
    {"length", "coach", "REQ_PAIR as 3 bytes (03 07 00), not 2",
     GAME(NODES(DEFECT("wrong_length"), SOUND), SCRIPT(PAIR))},
    {"wrong_sender", "player", "TAG_DETECTED, which no player sends",
     GAME(NODES(SOUND, PUPPET), SCRIPT(SEND("1s", "player", "broadcast", HEX("07 00"))))},
    {"addressing", "coach", "REQ_PAIR to one address",
     GAME(NODES(PUPPET, SOUND), SCRIPT(SEND("1s", "coach", "player", HEX("03 07"))))},
    {"options", "player", "options 0x01, not 0x00",
     GAME(NODES(SOUND, DEFECT("wrong_options")), SCRIPT(PAIR))},
    {"broadcast_options", "coach", "options 0x00, not 0x04",
     GAME(NODES(PUPPET, SOUND),
          SCRIPT(SEND("1s", "coach", "broadcast", HEX("03 01"), "'options': 0")),
          EXPECT("{'event': 'violation', 'count': 0}"))},
    {"frame_id", "coach", "frame ID 0x00",
     GAME(NODES(PUPPET, SOUND),
          SCRIPT(SEND("1s", "coach", "broadcast", HEX("03 01"), "'frame_id': 0")))},
    {"range", "coach", "jersey 14, where 1 to 13",
     GAME(NODES(DEFECT("out_of_range"), SOUND), SCRIPT(PAIR))},
    {"range", "player", "energy 0", GAME(NODES(SOUND, DEFECT("out_of_range")), SCRIPT(PAIR))},
    {"reserved_bits", "player", "05 F9", GAME(NODES(SOUND, DEFECT("reserved_bits")), SCRIPT(PAIR))},
    {"handshake_order", "coach", "CTRL to player without having paired",
     GAME(NODES(PUPPET, SOUND), SCRIPT(DRIVE("2s")))},
    {"handshake_order", "player", "no REQ_PAIR waiting",
     GAME(NODES(SOUND, PUPPET), SCRIPT(SEND("1s", "player", "coach", HEX("05 01"))))},
    {"handshake_order", "coach", "without having paired",
     GAME(NODES(PUPPET, SOUND),
          SCRIPT("{'at': '0s', 'do': 'delay', 'message': 'PAIR_RESP', 'by': '1.2s'}", ASK,
                 SEND("2.4s", "coach", "player", HEX("01 00 00 00 00 00"))))},
    {"matching", "player", "for jersey 8, though it has jersey 7",
     GAME(NODES("'with': {'jersey': 8}", DEFECT("accepts_any")), SCRIPT(PAIR))},
    {"unsound_request", "player", "its length was wrong",
     GAME(NODES(SOUND, PUPPET), SCRIPT(SEND("1s", "stranger", "broadcast", HEX("03 07 00")),
                                       SEND("1.1s", "player", "stranger", HEX("05 01"))))},
    {"wrong_answer", "player", "accepted a REQ_PAIR from coach for color green",
     GAME(NODES("'with': {'jersey': 7, 'color': 'green'}",
                "'puppet': true, 'with': {'color': 'red'}"),
          SCRIPT(PAIR, ANSWER("05 01")))},
    {"wrong_answer", "player", "denied a REQ_PAIR from coach for color red",
     GAME(NODES(SOUND, "'puppet': true, 'with': {'color': 'red'}"), SCRIPT(PAIR, ANSWER("05 02")))},
    {"wrong_answer", "player", "already paired, which it was not",
     GAME(NODES(SOUND, PUPPET), SCRIPT(PAIR, ANSWER("05 04")))},
    {"wrong_answer", "player", "neither accepts nor",
     GAME(NODES(SOUND, PUPPET), SCRIPT(PAIR, ANSWER("05 00")))},
    {"wrong_answer", "player", "should have said that it was paired with coach",
     GAME(NODES(SOUND, PUPPET),
          SCRIPT(PAIR, ANSWER("05 01"), SEND("1.2s", "player", "coach", HEX("06 87")),
                 SEND("1.25s", "stranger", "broadcast", HEX("03 17")),
                 SEND("1.3s", "player", "stranger", HEX("05 02"))))},
    {"error_bits", "player", "ACC 1, CERR 1 and PERR 0",
     GAME(NODES(SOUND, PUPPET), SCRIPT(PAIR, ANSWER("05 03")))},
    {"no_answer", "player", "the REQ_PAIR that rival sent it at 3.0",
     GAME(NODES(SOUND, PUPPET), SCRIPT(PAIR, ANSWER("05 01"), PRESS("3s", "rival")))},
    {"already_paired", "player", "accepted rival while paired with coach",
     GAME(NODES(SOUND, DEFECT("changes_partner")), SCRIPT(PAIR, PRESS("3s", "rival")))},
    {"already_paired", "coach", "REQ_PAIR while paired with player",
     GAME(NODES(PUPPET, SOUND),
          SCRIPT(ASK, DRIVE("3s"), SEND("2s", "coach", "broadcast", HEX("03 07"))))},
    {"repeated_request", "coach", "no press",
     GAME(NODES(DEFECT("repeats_request"), SOUND), SCRIPT(PAIR))},
    {"repeated_request", "coach", "10 times in a row, 200 ms apart",
     GAME(NODES(PUPPET, SOUND),
          SCRIPT(SEND("1s", "coach", "broadcast", HEX("03 01"), "'every': '200ms'")))},
    {"stranger", "player", "STATUS to rival while paired with coach",
     GAME(NODES(SOUND, DEFECT("answers_last_speaker")),
          SCRIPT(PAIR, "{'at': '2s', 'do': 'cut', 'from': 'coach', 'to': 'player'}",
                 PRESS("2.1s", "rival")))},
    {"after_unpairing", "coach", "RESET to player, though their pairing had ended at 2.0",
     GAME(NODES(DEFECT("repeats_ending"), SOUND),
          SCRIPT(PAIR, "{'at': '2s', 'node': 'coach', 'do': 'reset'}"))},
    {"after_unpairing", "player", "(reset)",
     GAME(NODES(SOUND, PUPPET),
          SCRIPT(PAIR, ANSWER("05 01"), "{'at': '2s', 'node': 'coach', 'do': 'reset'}",
                 SEND("1.2s", "player", "coach", HEX("06 87"), "'every': '200ms'")))},
    {"late_timeout", "player", "heard nothing to keep the pairing alive for 1.",
     GAME(NODES(SOUND, DEFECT("late_timeout")), SCRIPT(PAIR, CUT))},
    {"late_timeout", "player", "sent STATUS to coach",
     GAME(NODES(SOUND, DEFECT("no_source_check")),
          SCRIPT(PAIR, CUT,
                 SEND("2s", "stranger", "player", HEX("01 7F 00 00 00 00"), "'every': '200ms'")))},
    {"late_timeout", "player", "told rival that it was still paired",
     GAME(NODES(SOUND, PUPPET), SCRIPT(PAIR, ANSWER("05 01"), PRESS("4s", "rival"),
                                       SEND("4.1s", "player", "rival", HEX("05 04"))))},
    {"early_timeout", "coach", "gave up on player",
     GAME(NODES(DEFECT("early_timeout"), SOUND), SCRIPT(PAIR, CUT))},
    {"heartbeat", "player", "had sent coach no STATUS",
     GAME(NODES(SOUND, DEFECT("no_heartbeat")), SCRIPT(PAIR))},
    {"heartbeat", "coach", "too slowly", GAME(NODES(DEFECT("slow"), SOUND), SCRIPT(PAIR))},
    {"rate", "coach", "where 200 ms is the least",
     GAME(NODES(DEFECT("fast"), SOUND), SCRIPT(PAIR))},
    {"resends", "coach", "the same CTRL 11 times more",
     GAME(NODES(DEFECT("endless_resend"), SOUND), SCRIPT(PAIR, CUT))},
};

START_TEST(a_rule_fires_on_the_guilty_node_alone)
{
    assert_rule_fires(PROTOCOL, &cases[_i]);
}
END_TEST

#define REPORTS(from, every, until)                                                                \
    SEND(from, "player", "coach", HEX("06 87"), "'every': '" every "'", "'until': '" until "'")
#define SUSPECTED "{'event': 'warning', 'node': 'player', 'rule': 'heartbeat'}"

START_TEST(no_reset_explains_three_late_heartbeats_in_a_row)
{
    assert_plays(PROTOCOL, GAME(NODES(SOUND, PUPPET),
                                SCRIPT(PAIR, ANSWER("05 01"), REPORTS("1.1s", "600ms", "2.3s"),
                                       REPORTS("2.5s", "200ms", "8s")),
                                EXPECT(SUSPECTED)));
    assert_plays(
        PROTOCOL,
        GAME(NODES(SOUND, PUPPET),
             SCRIPT(PAIR, ANSWER("05 01"), REPORTS("1.1s", "600ms", "2.9s"),
                    REPORTS("3.1s", "200ms", "8s")),
             EXPECT(SUSPECTED, "{'event': 'violation', 'node': 'player', 'rule': 'heartbeat',"
                               " 'text': 'came 600 ms after', 'between': ['2.9s', '2.92s']}")));
}
END_TEST

START_TEST(every_rule_has_a_case)
{
    assert_every_rule_has_a_case(&me218c_2014_protocol, cases, COUNT_OF(cases));
}
END_TEST

START_TEST(every_defect_is_caught)
{
    assert_defects_are_caught(&me218c_2014_protocol,
                              GAME(NODES(DEFECT("DEFECT_coach"), DEFECT("DEFECT_player")),
                                   SCRIPT(SEND("0.5s", "stranger", "broadcast", HEX("03 08")),
                                          PRESS("2s", "coach"), PRESS("2.5s", "rival"), CUT,
                                          SEND("3s", "stranger", "player", HEX("01 00 00 00 00 00"),
                                               "'every': '200ms'", "'until': '5s'"),
                                          SEND("3.1s", "stranger", "coach", HEX("06 87"),
                                               "'every': '200ms'", "'until': '5s'"),
                                          "{'at': '6s', 'do': 'restore'}", PRESS("6.2s", "coach"),
                                          "{'at': '7s', 'node': 'coach', 'do': 'reset'}")));
}
END_TEST

/* The bytes are worked out by hand from the document's tables. */
START_TEST(all_seven_messages_have_the_documents_bytes)
{
    assert_plays(
        PROTOCOL,
        GAME(NODES("'with': {'jersey': 13, 'color': 'green', 'speed': -128, 'direction': 127, "
                   "'brake': 15,"
                   " 'kick': 3, 'whimsy': 170, 'translation': -1}",
                   "'with': {'jersey': 13, 'color': 'green', 'energy': 5, 'lift': 2}"),
             SCRIPT(PAIR, "{'at': '2s', 'node': 'coach', 'do': 'tag_out', 'position': 3}",
                    "{'at': '2.5s', 'do': 'tag_detected', 'color': 'green', 'position': 3}",
                    PRESS("4s", "coach"), "{'at': '5s', 'node': 'coach', 'do': 'set', 'speed': 1}",
                    "{'at': '6s', 'node': 'coach', 'do': 'reset'}"),
             EXPECT("{'event': 'tx', 'message': 'REQ_PAIR', 'hex': '03 1D', 'count': 2}",
                    "{'event': 'tx', 'message': 'PAIR_RESP', 'hex': '05 01', 'count': 2}",
                    "{'event': 'tx', 'message': 'CTRL', 'hex': '01 80 7F F3 AA FF', 'min': 10}",
                    "{'event': 'tx', 'message': 'CTRL', 'hex': '01 01 7F F3 AA FF', 'min': 4}",
                    "{'event': 'tx', 'message': 'STATUS', 'hex': '06 95', 'min': 10}",
                    "{'event': 'tx', 'message': 'TAG_OUT', 'hex': '02 07', 'count': 1}",
                    "{'event': 'tx', 'message': 'TAG_DETECTED', 'hex': '07 07', 'count': 1}",
                    "{'event': 'tx', 'message': 'STATUS', 'hex': '06 15', 'count': 1}",
                    "{'event': 'tx', 'message': 'RESET', 'hex': '04', 'count': 1}",
                    "{'event': 'paired', 'count': 4}",
                    "{'event': 'unpaired', 'reason': 'tag_out', 'count': 2}",
                    "{'event': 'unpaired', 'reason': 'reset', 'count': 2}")));
}
END_TEST

START_TEST(a_tag_must_agree_and_come_in_time)
{
    assert_plays(
        PROTOCOL,
        GAME(NODES(SOUND, SOUND), "'settings': {'tag_window': '500ms'},",
             SCRIPT(PAIR, "{'at': '2s', 'node': 'coach', 'do': 'tag_out', 'position': 1}",
                    "{'at': '2.15s', 'do': 'tag_detected', 'color': 'green', 'position': 1}",
                    "{'at': '2.35s', 'do': 'tag_detected', 'color': 'red', 'position': 2}",
                    "{'at': '2.75s', 'do': 'tag_detected', 'color': 'red', 'position': 1}",
                    "{'at': '4.15s', 'do': 'tag_detected', 'color': 'red', 'position': 0}",
                    "{'at': '4.5s', 'node': 'coach', 'do': 'tag_out'}"),
             EXPECT("{'event': 'unpaired', 'count': 2}",
                    "{'event': 'unpaired', 'reason': 'tag_out', 'between': ['4.5s', '4.6s'], "
                    "'count': 2}")));
}
END_TEST

START_TEST(a_timeout_is_logged_at_the_documents_deadline)
{
    assert_plays(
        PROTOCOL,
        GAME(NODES(SOUND, SOUND), SCRIPT(PAIR, CUT),
             EXPECT("{'event': 'unpaired', 'node': 'player', 'reason': 'timeout', 'within': '1s', "
                    "'count': 1, 'after': {'event': 'rx', 'node': 'player', 'message': 'CTRL'}}",
                    "{'event': 'unpaired', 'node': 'player', 'within': '999.999ms', 'count': 0, "
                    "'after': {'event': 'rx', 'node': 'player', 'message': 'CTRL'}}")));
}
END_TEST

/* Each of these is what some real firmware does, and the document allows. */
static const char *const allowed[] = {
    /* A period of 210 ms. */
    GAME(NODES(PUPPET, SOUND), SCRIPT(ASK, SEND("1.1s", "coach", "player", HEX("01 00 00 00 00 00"),
                                                "'every': '210ms'"))),
    /* A timer that any message from the partner restarts. */
    GAME(NODES(SOUND, PUPPET),
         SCRIPT(
             PAIR, ANSWER("05 01"),
             SEND("1.2s", "player", "coach", HEX("06 87"), "'every': '200ms'", "'until': '3.45s'"),
             "{'at': '2s', 'do': 'drop', 'message': 'CTRL', 'count': 99}",
             "{'at': '2.5s', 'node': 'coach', 'do': 'tag_out'}"),
         EXPECT("{'event': 'unpaired', 'node': 'player', 'count': 1}")),
    /* A PLAYER that reports an inactive LiFKIM and stays paired. */
    GAME(NODES(PUPPET, PUPPET),
         SCRIPT(ASK, DRIVE("8s"), ANSWER("05 01"),
                SEND("1.2s", "player", "coach", HEX("06 07"), "'every': '200ms'")),
         EXPECT("{'event': 'unpaired', 'node': 'player', 'count': 1}",
                "{'event': 'paired', 'node': 'player', 'reason': 'carried_on', 'count': 1}")),
    /* A RESET that is sent again because TX status said that it had failed. */
    GAME(NODES(PUPPET, SOUND),
         SCRIPT(ASK, DRIVE("2s"), "{'at': '2s', 'do': 'drop', 'message': 'RESET', 'count': 3}",
                SEND("2.05s", "coach", "player", HEX("04")),
                "{'on': {'event': 'tx_status', 'node': 'coach', 'status': 1}, 'delay': '60ms', "
                "'node': 'coach', 'do': 'send', 'to': 'player', 'hex': '04'}"),
         EXPECT("{'event': 'tx', 'message': 'RESET', 'count': 4}")),
    /* A user who presses the button again and again. */
    GAME(NODES(SOUND, SOUND),
         SCRIPT("{'at': '0s', 'node': 'player', 'do': 'set', 'color': 'green'}",
                "{'at': '1s', 'every': '50ms', 'node': 'coach', 'do': 'pair'}"),
         EXPECT("{'event': 'pair_denied', 'reason': 'wrong_color', 'min': 100}")),
    /* A stranger who floods a paired PLAYER with requests. */
    GAME(NODES(SOUND, SOUND),
         SCRIPT(PAIR, SEND("2s", "stranger", "broadcast", HEX("03 07"), "'every': '13ms'"))),
};

START_TEST(what_the_document_allows_draws_nothing)
{
    assert_plays(PROTOCOL, allowed[_i]);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_rule_fires_on_the_guilty_node_alone, 0, COUNT_OF(cases));
    tcase_add_test(tests, no_reset_explains_three_late_heartbeats_in_a_row);
    tcase_add_test(tests, every_rule_has_a_case);
    tcase_add_test(tests, every_defect_is_caught);
    tcase_add_test(tests, all_seven_messages_have_the_documents_bytes);
    tcase_add_test(tests, a_tag_must_agree_and_come_in_time);
    tcase_add_test(tests, a_timeout_is_logged_at_the_documents_deadline);
    tcase_add_loop_test(tests, what_the_document_allows_draws_nothing, 0, COUNT_OF(allowed));
}
