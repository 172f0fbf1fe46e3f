#include "field/me218c_2008/me218c_2008.h"
#include "tests/support/stage_json.h"
#include "tests/support/storm.h"

#define PROTOCOL "me218c-2008"

#define SOUND "'with': {'ibutton': '4A17'}"
#define PUPPET SOUND ", 'puppet': true"
#define DEFECT(name) "'with': {'ibutton': '4A17', 'defect': '" name "'}"
#define EAGER(name) "'with': {'ibutton': '4A17', 'speed': 15, 'water': 5, 'defect': '" name "'}"
#define STAND_IN "'with': {}"
#define FLEET(duration, admiral, helm, craft)                                                      \
    CAST(duration, NODE("admiral", "BCFF", "admiral", admiral),                                    \
         NODE("helm", "BC03", "helm", helm), NODE("craft", "AF03", "craft", craft),                \
         NODE("rival", "BC04", "helm", STAND_IN), STRANGER)
#define NODES(helm, craft) FLEET("9s", STAND_IN, helm, craft)

#define DO(at, verb) "{'at': '" at "', 'do': '" verb "'}"
#define ORDER(at, verb, to) "{'at': '" at "', 'do': '" verb "', 'to': '" to "'}"
#define TOUCH(at, node, ibutton)                                                                   \
    "{'at': '" at "', 'node': '" node "', 'do': 'touch', 'ibutton': '" ibutton "'}"
#define DROP(message, count)                                                                       \
    "{'at': '0s', 'do': 'drop', 'message': '" message "', 'count': " #count "}"
#define CUT(at, from, to, span)                                                                    \
    "{'at': '" at "', 'do': 'cut', 'from': '" from "', 'to': '" to "', 'for': '" span "'}"
#define ON(node, message, delay, to, bytes)                                                        \
    "{'on': {'event': 'rx', 'node': '" node "', 'message': '" message "'}, 'delay': '" delay       \
    "', 'node': '" node "', 'do': 'send', 'to': '" to "', 'hex': '" bytes "'}"
#define EVERY(until) "'every': '200ms', 'until': '" until "'"
#define SEEN(keys) "{'event': " keys "}"

/* What a puppet does to pair, and to stay so. */
#define ASK SEND("0.5s", "helm", "broadcast", HEX("01 4A 17"))
#define DRIVE(from, until, bytes) SEND(from, "helm", "craft", HEX("02 " bytes), EVERY(until))
#define ACCEPT ON("craft", "IBUTTON", "0s", "helm", "08 00 01")
#define ANSWER_PING(node, bytes) ORDER("3s", "ping", node), ON(node, "PING", "0s", "admiral", bytes)

static const struct rule_case cases[] = {
    {"framing", "helm", "threw away", GAME(NODES(DEFECT("restarts_frame"), SOUND), SCRIPT(""))},
    {"unknown_message", "admiral", "sent 04 00 12, which is none",
     GAME(FLEET("3s", "'puppet': true", SOUND, SOUND),
          SCRIPT(SEND("2s", "admiral", "broadcast", HEX("04 00 12"))))},
    {"length", "craft", "MATCHED as 4 bytes (08 00 01 00), not 3",
     GAME(NODES(SOUND, DEFECT("wrong_length")), SCRIPT(""))},
    {"wrong_sender", "helm", "STAND_DOWN, which no helm sends",
     GAME(NODES(PUPPET, SOUND), SCRIPT(SEND("1s", "helm", "craft", HEX("04 00 01"))))},
    {"addressing", "helm", "IBUTTON to one address",
     GAME(NODES(PUPPET, SOUND), SCRIPT(SEND("1s", "helm", "craft", HEX("01 4A 17"))))},
    {"command_addressing", "admiral", "STAND_DOWN as a broadcast",
     GAME(FLEET("3s", "'puppet': true", SOUND, SOUND),
          SCRIPT(SEND("2s", "admiral", "broadcast", HEX("04 00 01"))))},
    {"options", "craft", "options 0x01, not 0x00",
     GAME(NODES(SOUND, DEFECT("wrong_options")), SCRIPT(""))},
    {"broadcast_options", "helm", "options 0x04, not 0x00",
     GAME("'settings': {'rules': {'broadcast_options': 'warning'}}, ", NODES(PUPPET, SOUND),
          SCRIPT(SEND("1s", "helm", "broadcast", HEX("01 4A 17"), "'options': 4")))},
    {"reserved_bits", "helm", "02 88 C0",
     GAME(NODES(DEFECT("reserved_bits"), SOUND), SCRIPT(""),
          EXPECT(SEEN("'violation', 'count': 0")))},
    {"handshake_order", "helm", "NO_ACTION to craft without having paired",
     GAME(NODES(PUPPET, SOUND), SCRIPT(DRIVE("1s", "2s", "88 00")))},
    {"handshake_order", "craft", "no IBUTTON waiting",
     GAME(NODES(SOUND, PUPPET), SCRIPT(SEND("1s", "craft", "rival", HEX("08 00 01"))))},
    {"handshake_repeat", "helm", "had sent no IBUTTON since",
     GAME(NODES(DEFECT("asks_once"), SOUND), SCRIPT(DROP("IBUTTON", 1)))},
    {"matching", "craft", "for ibutton 0x174A, though it has ibutton 0x4A17",
     GAME(NODES("'with': {'ibutton': '174A'}", DEFECT("accepts_any")), SCRIPT(""))},
    {"unsound_request", "craft", "its length was wrong",
     GAME(NODES(STAND_IN, PUPPET), SCRIPT(SEND("1s", "stranger", "broadcast", HEX("01 4A 17 00")),
                                          SEND("1.1s", "craft", "stranger", HEX("08 00 01"))))},
    {"no_answer", "craft", "had not answered the IBUTTON that helm sent it",
     GAME(NODES(SOUND, PUPPET), SCRIPT(ORDER("0.5s", "ping", "craft"),
                                       ON("craft", "PING", "0s", "admiral", "10 02 00")))},
    {"matched_once", "craft", "that its helm, helm, repeated",
     GAME(NODES(SOUND, DEFECT("accepts_once")), SCRIPT(DROP("MATCHED", 1)),
          EXPECT(SEEN("'paired', 'count': 1")))},
    {"already_paired", "craft", "accepted rival while paired with helm",
     GAME(NODES(SOUND, DEFECT("changes_partner")), SCRIPT(TOUCH("3s", "rival", "4A17")))},
    {"already_paired", "helm", "it was still paired when it sent IBUTTON",
     GAME(NODES(PUPPET, SOUND),
          SCRIPT(ASK, DRIVE("0.6s", "4s", "88 00"), CUT("2s", "craft", "helm", "3s"),
                 SEND("2.1s", "helm", "broadcast", HEX("01 4A 17"))))},
    {"stranger", "helm", "NO_ACTION to stranger while paired with craft",
     GAME(NODES(DEFECT("answers_last_speaker"), SOUND),
          SCRIPT(SEND("2s", "stranger", "helm", HEX("08 00 01"))))},
    {"after_unpairing", "helm", "their pairing had ended at 3.0",
     GAME(NODES(DEFECT("ignores_hard_reset"), SOUND), SCRIPT(ORDER("3s", "hard_reset", "helm")))},
    {"no_ibutton", "craft", "no iButton was touched since HARD_RESET reached it at 3.0",
     GAME(NODES(SOUND, DEFECT("ignores_hard_reset")),
          SCRIPT(ORDER("3s", "hard_reset", "craft"), ORDER("3.5s", "hard_reset", "helm"),
                 TOUCH("5s", "helm", "4A17")))},
    {"heartbeat", "helm", "too slowly", GAME(NODES(DEFECT("slow"), SOUND), SCRIPT(""))},
    {"rate", "helm", "where 200 ms is the least", GAME(NODES(DEFECT("fast"), SOUND), SCRIPT(""))},
    {"resends", "helm", "11 times more",
     GAME(NODES(DEFECT("endless_resend"), SOUND), SCRIPT(CUT("2s", "helm", "craft", "3s")))},
    {"acknowledgement", "helm", "the START_GAME that admiral sent it",
     GAME(NODES(DEFECT("no_acknowledgement"), SOUND), SCRIPT(DO("3s", "start_game")))},
    {"acknowledgement", "helm", "the STAND_DOWN_RECEIVED that craft sent it",
     GAME(NODES(DEFECT("no_acknowledgement"), SOUND), SCRIPT(ORDER("3s", "stand_down", "craft")))},
    {"acknowledgement", "craft", "the SOFT_RESET that admiral sent it",
     GAME(NODES(SOUND, DEFECT("wrong_admiral")), SCRIPT(ORDER("3s", "soft_reset", "craft")))},
    {"unasked_reply", "craft", "ACK (80 88 00) to helm, which had not asked",
     GAME(NODES(SOUND, PUPPET),
          SCRIPT(ACCEPT, ON("craft", "NO_ACTION", "0s", "helm", "80 88 00")))},
    {"false_admiral", "craft", "from stranger, which is not the admiral",
     GAME(NODES(SOUND, DEFECT("no_source_check")),
          SCRIPT(SEND("3s", "stranger", "craft", HEX("04 00 20"))))},
    {"false_admiral", "craft", "answered the PING",
     GAME(NODES(SOUND, PUPPET), SCRIPT(ACCEPT, SEND("3s", "stranger", "craft", HEX("04 00 80")),
                                       ON("craft", "PING", "0s", "admiral", "10 04 03")))},
    {"ping_reply", "helm", "the PING that admiral sent it",
     GAME(NODES(DEFECT("wrong_admiral"), SOUND), SCRIPT(ORDER("3s", "ping", "helm")))},
    {"ping_state", "helm", "gave 0xAF as its partner in PING_RESPONSE, but is paired with craft",
     GAME(NODES(DEFECT("wrong_ping"), SOUND), SCRIPT(ORDER("3s", "ping", "helm")))},
    {"ping_state", "craft", "PING_RESPONSE as 10 03 00",
     GAME(NODES(STAND_IN, PUPPET), SCRIPT(ANSWER_PING("craft", "10 03 00")))},
    {"ping_state", "craft", "though it had never paired",
     GAME(NODES(STAND_IN, PUPPET), SCRIPT(ANSWER_PING("craft", "10 04 03")))},
    {"ping_state", "craft", "no HARD_RESET had reached it",
     GAME(NODES(SOUND, DEFECT("unpairs_on_silence")),
          SCRIPT(CUT("2s", "helm", "craft", "4s"), ORDER("7s", "ping", "craft")))},
    {"ping_state", "craft", "though it was unpaired at 2.0",
     GAME(NODES(SOUND, DEFECT("ignores_hard_reset")),
          SCRIPT(ORDER("2s", "hard_reset", "craft"), ORDER("4s", "ping", "craft")))},
    {"ping_state", "craft", "that it had an iButton",
     GAME(NODES(STAND_IN, DEFECT("ignores_hard_reset")),
          SCRIPT(ORDER("2s", "hard_reset", "craft"), ORDER("4s", "ping", "craft")))},
    {"ping_state", "helm", "that it had no iButton, though it sent IBUTTON",
     GAME(NODES(PUPPET, STAND_IN),
          SCRIPT(SEND("1.1s", "helm", "broadcast", HEX("01 4A 17"), EVERY("9s")),
                 ANSWER_PING("helm", "10 01 00")))},
    {"early_command", "helm",
     "(02 8F 05), though no START_GAME had reached it since it was switched on",
     GAME(NODES(EAGER("starts_early"), SOUND), SCRIPT(""))},
    {"early_command", "helm", "since it was reset",
     GAME(NODES(PUPPET, SOUND),
          SCRIPT(SEND("1s", "admiral", "helm", HEX("04 00 02")), ORDER("2s", "hard_reset", "helm"),
                 TOUCH("3s", "helm", "4A17"), SEND("3.1s", "helm", "broadcast", HEX("01 4A 17")),
                 DRIVE("3.3s", "9s", "8F 00")))},
    {"after_end", "helm", "special actions 0x05, though END_GAME reached it",
     GAME(NODES(EAGER("ignores_end"), SOUND),
          SCRIPT(DO("2s", "start_game"), DO("5s", "end_game")))},
    {"stand_down", "helm", "(02 8F 05) only 5.",
     GAME(NODES(EAGER("short_stand_down"), SOUND),
          SCRIPT(DO("1s", "start_game"), ORDER("3s", "stand_down", "craft")))},
    {"stand_down", "helm", "only 9.4",
     GAME(FLEET("14s", STAND_IN, PUPPET, SOUND),
          SCRIPT(ASK, DO("1s", "start_game"), ON("helm", "START_GAME", "0s", "admiral", "80 00 02"),
                 ORDER("3s", "stand_down", "craft"),
                 ON("helm", "STAND_DOWN_RECEIVED", "0s", "craft", "80 00 02"),
                 DRIVE("0.7s", "12.3s", "88 00"), DRIVE("12.5s", "14s", "8F 00")))},
    {"stand_down_relay", "craft", "had not repeated STAND_DOWN_RECEIVED",
     GAME(NODES(SOUND, DEFECT("relays_once")),
          SCRIPT(DROP("STAND_DOWN_RECEIVED", 1), ORDER("3s", "stand_down", "craft")))},
    {"stand_down_relay", "craft", "had sent helm no STAND_DOWN_RECEIVED",
     GAME(NODES(SOUND, PUPPET), SCRIPT(ACCEPT, ORDER("3s", "stand_down", "craft"),
                                       ON("craft", "STAND_DOWN", "0s", "admiral", "80 00 01")))},
    {"false_stand_down", "craft", "its helm had acknowledged it",
     GAME(NODES(SOUND, DEFECT("relays_for_ever")), SCRIPT(ORDER("3s", "stand_down", "craft")))},
    {"false_stand_down", "craft", "the admiral had sent it no STAND_DOWN",
     GAME(NODES(SOUND, PUPPET), SCRIPT(ACCEPT, SEND("3s", "craft", "helm", HEX("08 00 02"))))},
    {"goal_follows", "admiral", "had named no goal since its START_GAME at 2.0",
     GAME(FLEET("9s", "'puppet': true", SOUND, SOUND),
          SCRIPT(SEND("2s", "admiral", "broadcast", HEX("04 00 02"))))},
};

START_TEST(a_rule_fires_on_the_guilty_node_alone)
{
    assert_rule_fires(PROTOCOL, &cases[_i]);
}
END_TEST

START_TEST(every_rule_has_a_case)
{
    assert_every_rule_has_a_case(&me218c_2008_protocol, cases, COUNT_OF(cases));
}
END_TEST

#define TRIALS_OF_PAIRING                                                                          \
    DROP("MATCHED", 4), SEND("0s", "stranger", "broadcast", HEX("01 00 00")),                      \
        TOUCH("3s", "rival", "4A17"), SEND("3.5s", "stranger", "helm", HEX("08 00 01")),           \
        SEND("4s", "stranger", "broadcast", HEX("04 00 80"), EVERY("4.5s"))
#define TRIALS_OF_THE_GAME                                                                         \
    DO("5s", "start_game"), CUT("6s", "craft", "helm", "0.5s"),                                    \
        ORDER("6s", "stand_down", "craft"), CUT("8s", "helm", "craft", "4s"), DO("13s", "ping"),   \
        DO("18s", "end_game"), ORDER("21s", "hard_reset", "helm"),                                 \
        ORDER("21.5s", "hard_reset", "craft"), DO("23s", "ping")

START_TEST(every_defect_is_caught)
{
    assert_defects_are_caught(
        &me218c_2008_protocol,
        GAME(FLEET("25s", STAND_IN, EAGER("DEFECT_helm"), DEFECT("DEFECT_craft")),
             SCRIPT(JOIN(", ", TRIALS_OF_PAIRING), JOIN(", ", TRIALS_OF_THE_GAME))));
}
END_TEST

#define SENT(node, message, bytes)                                                                 \
    SEEN("'tx', 'node': '" node "', 'message': '" message "', 'hex': '" bytes "'")

/* The bytes are those of the document's table of commands, or worked out by hand from its bits. */
START_TEST(the_admirals_commands_and_their_answers_have_the_documents_bytes)
{
    assert_plays(
        PROTOCOL,
        GAME(NODES(SOUND, SOUND),
             SCRIPT(DO("1s", "start_game"), DO("2s", "blue_goal"),
                    ORDER("3s", "stand_down", "craft"), ORDER("4s", "soft_reset", "craft"),
                    ORDER("5s", "ping", "craft"), DO("6s", "end_game"), DO("8.5s", "hard_reset")),
             EXPECT(JOIN(", ", SENT("admiral", "STAND_DOWN", "04 00 01"),
                         SENT("admiral", "START_GAME", "04 00 02"),
                         SENT("admiral", "END_GAME", "04 00 04"),
                         SENT("admiral", "BLUE_GOAL", "04 00 08"),
                         SENT("admiral", "RED_GOAL", "04 00 10"),
                         SENT("admiral", "SOFT_RESET", "04 00 20"),
                         SENT("admiral", "HARD_RESET", "04 00 40"),
                         SENT("admiral", "PING", "04 00 80")),
                    SENT("craft", "ACK", "80 00 01"), SENT("helm", "ACK", "80 00 02"),
                    SENT("helm", "ACK", "80 00 04"), SENT("craft", "ACK", "80 00 20"),
                    SENT("craft", "STAND_DOWN_RECEIVED", "08 00 02"),
                    SENT("craft", "PING_RESPONSE", "10 04 03"))));
}
END_TEST

START_TEST(a_helm_steers_only_when_it_may)
{
    assert_plays(
        PROTOCOL,
        GAME(FLEET("22s", STAND_IN,
                   "'with': {'ibutton': '00 00 12 34 4A 17', 'direction': 3, 'speed': 15, 'water': "
                   "10, 'special_1': 1}",
                   SOUND),
             SCRIPT(DO("2s", "start_game"),
                    "{'at': '4s', 'node': 'helm', 'do': 'set', 'special_1': 0, 'special_2': 1}",
                    ORDER("6s", "stand_down", "craft"), DO("18s", "end_game")),
             EXPECT(SENT("helm", "IBUTTON", "01 4A 17"), SENT("craft", "MATCHED", "08 00 01"),
                    SENT("helm", "NO_ACTION", "02 88 00"),
                    SEEN("'state', 'state': 'team', 'value': 'red', 'count': 2"),
                    SEEN("'tx', 'message': 'COMMAND', 'between': ['0s', '2s'], 'count': 0"),
                    SENT("helm", "COMMAND", "02 3F 2A"),
                    SEEN("'tx', 'message': 'COMMAND', 'between': ['6.1s', '16.07s'], 'count': 0"),
                    SEEN("'tx', 'hex': '02 3F 1A', 'between': ['16.07s', '16.35s']"),
                    SEEN("'tx', 'hex': '02 3F 00', 'between': ['18s', '22s'], 'min': 15"))));
}
END_TEST

#define MODE(node, value, more)                                                                    \
    SEEN("'state', 'node': '" node "', 'state': 'mode', 'value': '" value "', " more)
#define AFTER_NO_ACTION(within)                                                                    \
    "'after': {'event': 'rx', 'node': 'craft', 'message': 'NO_ACTION'}, 'between': ['2s', '9s'], " \
    "'within': '" within "'"

START_TEST(a_craft_stops_after_exactly_three_seconds_and_stays_paired)
{
    assert_plays(PROTOCOL,
                 GAME(NODES(SOUND, SOUND), SCRIPT(CUT("2s", "helm", "craft", "5s")),
                      EXPECT(MODE("craft", "stopped", AFTER_NO_ACTION("3s") ", 'count': 1"),
                             MODE("craft", "stopped", AFTER_NO_ACTION("2999.999ms") ", 'count': 0"),
                             MODE("craft", "playing", "'between': ['7s', '7.3s']"),
                             SEEN("'unpaired', 'count': 0"))));
}
END_TEST

START_TEST(an_ibutton_is_needed_once_and_again_after_a_reset)
{
    assert_plays(
        PROTOCOL,
        GAME(NODES(STAND_IN, STAND_IN),
             SCRIPT("{'at': '0.5s', 'node': 'helm', 'do': 'touch'}", TOUCH("1s", "helm", "0000"),
                    TOUCH("2s", "craft", "0000"), TOUCH("3s", "helm", "0001"),
                    ORDER("4s", "hard_reset", "helm"),
                    "{'at': '5s', 'node': 'helm', 'do': 'touch'}",
                    "{'at': '6s', 'node': 'helm', 'do': 'power_off', 'for': '0.1s'}"),
             EXPECT(SEEN("'outcome', 'ok': false, 'text': 'helm has never read an iButton'"),
                    SEEN("'outcome', 'ok': false, 'text': 'helm is already paired'"),
                    SEEN("'paired', 'between': ['0s', '2s'], 'count': 0"),
                    SEEN("'paired', 'between': ['2s', '3s'], 'count': 2"),
                    SEEN("'state', 'state': 'team', 'value': 'blue'"),
                    SEEN("'paired', 'node': 'helm', 'between': ['5s', '6s']"),
                    SEEN("'tx', 'node': 'helm', 'between': ['6s', '9s'], 'count': 0"))));
}
END_TEST

/* Each of these is what firmware may do, and the document allows. */
static const char *const allowed[] = {
    /* An acknowledgement one period late, and a stand-down that is counted as 49 periods. */
    GAME(FLEET("14s", STAND_IN, PUPPET, SOUND),
         SCRIPT(ASK, DO("1s", "start_game"),
                ON("helm", "START_GAME", "210ms", "admiral", "80 00 02"),
                ORDER("3s", "stand_down", "craft"),
                ON("helm", "STAND_DOWN_RECEIVED", "210ms", "craft", "80 00 02"),
                DRIVE("0.7s", "12.7s", "88 00"), DRIVE("12.9s", "14s", "8F 00"))),
    /* MATCHED three times over, for safety. */
    GAME(NODES(SOUND, PUPPET),
         SCRIPT(ACCEPT, SEND("1s", "craft", "helm", HEX("08 00 01"), EVERY("1.2s")))),
    /* A helm that heeds the admiral's other commands only once it is paired. */
    GAME(NODES(PUPPET, STAND_IN),
         SCRIPT(SEND("0.1s", "helm", "broadcast", HEX("01 4A 17"), EVERY("9s")),
                DO("3s", "start_game"))),
    /* A helm that tests the bits of a command one by one. */
    GAME(NODES(PUPPET, SOUND),
         SCRIPT(ASK,
                "{'at': '0s', 'do': 'corrupt', 'message': 'BLUE_GOAL', 'offset': 2, 'mask': 2}",
                DO("2s", "blue_goal"), DRIVE("0.7s", "2.1s", "88 00"), DRIVE("2.3s", "9s", "8F 00"),
                SEND("2.2s", "helm", "admiral", HEX("80 00 0A")))),
    /* Nodes that ignore an admiral who is not where the document says. */
    GAME(CAST("5s", NODE("admiral", "AFFF", "admiral", STAND_IN),
              NODE("helm", "BC03", "helm", SOUND), NODE("craft", "AF03", "craft", PUPPET)),
         SCRIPT(ACCEPT, ORDER("1s", "stand_down", "craft"), DO("1s", "start_game"),
                ORDER("4s", "hard_reset", "craft")),
         EXPECT(SEEN("'outcome', 'do': 'start_game', 'ok': true"))),
    /* A helm that was still booting when HARD_RESET came. */
    GAME(NODES(PUPPET, SOUND),
         SCRIPT(ORDER("0.01s", "hard_reset", "helm"), ASK, DRIVE("0.6s", "9s", "88 00"))),
    /* A START_GAME that never got on the air. */
    GAME(NODES(STAND_IN, STAND_IN),
         SCRIPT("{'at': '0s', 'do': 'jam', 'for': '5s'}", DO("1s", "start_game"))),
};

START_TEST(what_the_document_allows_draws_nothing)
{
    assert_plays(PROTOCOL, allowed[_i]);
}
END_TEST

#define DEED(verb, to) "'do': '" verb "', 'to': '" to "'"
#define TOUCHING(node, ibutton) "'do': 'touch', 'node': '" node "', 'ibutton': '" ibutton "'"

/* Where the storm hides power cuts, the admiral's may explain a missing goal: so that only warns.
 */
START_TEST(sound_stand_ins_are_never_accused)
{
    static const char *const deeds[] = {"'do': 'start_game'",
                                        "'do': 'start_game'",
                                        "'do': 'end_game'",
                                        "'do': 'blue_goal'",
                                        "'do': 'ping'",
                                        "'do': 'hard_reset'",
                                        DEED("ping", "helm"),
                                        DEED("ping", "craft"),
                                        DEED("stand_down", "craft"),
                                        DEED("stand_down", "craft"),
                                        DEED("stand_down", "craft4"),
                                        DEED("soft_reset", "craft"),
                                        DEED("hard_reset", "helm"),
                                        DEED("hard_reset", "craft"),
                                        TOUCHING("helm", "4A17"),
                                        TOUCHING("craft", "4A17"),
                                        TOUCHING("helm", "4A17"),
                                        TOUCHING("craft", "4A17"),
                                        TOUCHING("helm", "0000"),
                                        TOUCHING("helm4", "4A17"),
                                        TOUCHING("helm4", "0000"),
                                        TOUCHING("craft4", "4A17"),
                                        TOUCHING("craft4", "0000"),
                                        "'do': 'set', 'node': 'helm', 'speed': 8, 'water': 0",
                                        "'do': 'set', 'node': 'helm', 'water': 1",
                                        NULL};
    assert_weathers(&(struct storm){
        .protocol = PROTOCOL,
        .cast =
            "'settings': {'stand_down': '4s', 'rules': {'goal_follows': 'warning'}}, 'nodes': "
            "[" JOIN(", ", NODE("admiral", "BCFF", "admiral", STAND_IN),
                     NODE("helm", "BC03", "helm", EAGER("none")),
                     NODE("craft", "AF03", "craft", SOUND), NODE("helm4", "BC04", "helm", STAND_IN),
                     NODE("craft4", "AF04", "craft", "'with': {'ibutton': '0000'}"), STRANGER) "]",
        .deeds = deeds,
        .seeds = 200});
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_rule_fires_on_the_guilty_node_alone, 0, COUNT_OF(cases));
    tcase_add_test(tests, every_rule_has_a_case);
    tcase_add_test(tests, every_defect_is_caught);
    tcase_add_test(tests, the_admirals_commands_and_their_answers_have_the_documents_bytes);
    tcase_add_test(tests, a_helm_steers_only_when_it_may);
    tcase_add_test(tests, a_craft_stops_after_exactly_three_seconds_and_stays_paired);
    tcase_add_test(tests, an_ibutton_is_needed_once_and_again_after_a_reset);
    tcase_add_loop_test(tests, what_the_document_allows_draws_nothing, 0, COUNT_OF(allowed));
    tcase_add_test(tests, sound_stand_ins_are_never_accused);
}
