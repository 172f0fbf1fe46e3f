#include "tests/support/stage.h"
#include "tests/support/stage_json.h"

extern const struct protocol me218c_2017_protocol;
#define PROTOCOL "me218c-2017"

#define SOUND "'with': {'tag': 2}"
#define PUPPET SOUND ", 'puppet': true"
#define DEFECT(name) "'with': {'tag': 2, 'defect': '" name "'}"
#define NODES_FOR(duration, farmer, dog)                                                           \
    CAST(duration, NODE("farmer", "2081", "farmer", farmer), NODE("dog", "2181", "dog", dog),      \
         NODE("rival", "2082", "farmer", SOUND), STRANGER)
#define NODES(farmer, dog) NODES_FOR("8s", farmer, dog)

#define PAIR PRESS("1s", "farmer")
#define CUT "{'at': '3s', 'do': 'cut', 'nodes': ['farmer', 'dog']}"
#define FAULT(at, kind, message) "{'at': '" at "', 'do': '" kind "', 'message': '" message "'}"
#define ON(message, bytes)                                                                         \
    "{'on': {'event': 'rx', 'node': 'dog', 'message': '" message "'}, 'node': 'dog',"              \
    " 'do': 'send', 'to': 'farmer', 'hex': '" bytes "'}"
#define STATUS "00 00 00 00 00 00 00 00 00 00 00 00 00"
#define ASK SEND("1s", "farmer", "broadcast", HEX("01 02"))
/* Key byte i is 0x10 + i, so the plain 04 7F 7F 00 is 14 6E 6D 13 at index 0, and so on. */
#define KEY_END "18191A1B 1C1D1E1F 20212223 24252627 28292A2B 2C2D2E2F"
#define KEY SEND("1.1s", "farmer", "dog", HEX("03 10111213 14151617 " KEY_END))
#define CTRL(at, bytes) SEND(at, "farmer", "dog", HEX(bytes))
#define AT_0 "14 6E 6D 13"
#define AT_4 "10 6A 69 17"
#define AT_8 "1C 66 65 1B"

static const struct rule_case cases[] = {
    {"framing", "dog", "threw away",
     GAME(NODES(SOUND, DEFECT("restarts_frame")),
          SCRIPT("{'at': '1s', 'every': '1.5s', 'node': 'farmer', 'do': 'pair'}"))},
    {"unknown_message", "dog", "sent 06",
     GAME(NODES(SOUND, PUPPET), SCRIPT(SEND("1s", "dog", "farmer", HEX("06"))))},
    {"length", "dog", "PAIR_ACK as 2 bytes",
     GAME(NODES(SOUND, DEFECT("wrong_length")), SCRIPT(PAIR))},
    {"wrong_sender", "farmer", "PAIR_ACK, which no farmer sends",
     GAME(NODES(PUPPET, SOUND), SCRIPT(CTRL("1s", "02")))},
    {"addressing", "farmer", "to one address",
     GAME(NODES(PUPPET, SOUND), SCRIPT(CTRL("1s", "01 02")))},
    {"options", "farmer", "options 0x04, not 0x00",
     GAME(NODES(PUPPET, SOUND),
          SCRIPT(SEND("1s", "farmer", "broadcast", HEX("01 01"), "'options': 4")))},
    {"frame_id", "farmer", "frame ID 0x00",
     GAME(NODES(PUPPET, SOUND),
          SCRIPT(SEND("1s", "farmer", "broadcast", HEX("01 01"), "'frame_id': 0")))},
    {"range", "farmer", "tag 4, where 1 to 3",
     GAME(NODES(DEFECT("out_of_range"), SOUND), SCRIPT(PAIR))},
    {"reserved_bits", "farmer", "04 7F 7F FC",
     GAME(NODES(DEFECT("reserved_bits"), SOUND), SCRIPT(PAIR))},
    {"handshake_order", "farmer", "before it had sent ENCR_KEY",
     GAME(NODES(PUPPET, SOUND), SCRIPT(ASK, CTRL("1.2s", AT_0)))},
    {"handshake_order", "farmer", "ENCR_KEY to dog without having paired",
     GAME(NODES(PUPPET, SOUND), SCRIPT(KEY))},
    {"handshake_order", "dog", "before it had heard ENCR_KEY",
     GAME(NODES(SOUND, PUPPET),
          SCRIPT(PAIR, FAULT("0s", "drop", "ENCR_KEY"), ON("REQ_2_PAIR", "02"),
                 SEND("1.3s", "dog", "farmer", HEX(STATUS))))},
    {"matching", "dog", "for tag 1, though it has tag 2",
     GAME(NODES("'with': {'tag': 1}", DEFECT("accepts_any")), SCRIPT(PAIR))},
    {"unsound_request", "dog", "its content was wrong",
     GAME(NODES(SOUND, "'puppet': true"), SCRIPT(SEND("1s", "stranger", "broadcast", HEX("01 07")),
                                                 SEND("1.1s", "dog", "stranger", HEX("02"))))},
    {"no_answer", "dog", "the REQ_2_PAIR that farmer sent",
     GAME(NODES(SOUND, PUPPET), SCRIPT(SEND("0s", "dog", "farmer", HEX("06")), PAIR))},
    {"already_paired", "dog", "accepted rival while paired with farmer",
     GAME(NODES(SOUND, DEFECT("changes_partner")), SCRIPT(PAIR, PRESS("2.1s", "rival")))},
    {"stranger", "farmer", "CTRL to rival while paired with dog",
     GAME(NODES(DEFECT("answers_last_speaker"), SOUND), SCRIPT(PAIR, PRESS("2.1s", "rival")))},
    {"late_timeout", "farmer", "sent CTRL to dog",
     GAME(NODES(DEFECT("late_timeout"), SOUND), SCRIPT(PAIR, CUT))},
    {"late_timeout", "dog", "as if still paired",
     GAME(NODES(SOUND, DEFECT("late_timeout")), SCRIPT(PAIR, CUT, PRESS("4.5s", "rival")))},
    {"early_timeout", "dog", "gave up on farmer",
     GAME(NODES(SOUND, DEFECT("early_timeout")), SCRIPT(PAIR, FAULT("3s", "drop", "CTRL")))},
    {"heartbeat", "farmer", "no CTRL", GAME(NODES(DEFECT("no_heartbeat"), SOUND), SCRIPT(PAIR))},
    {"heartbeat", "farmer", "no ENCR_KEY", GAME(NODES(PUPPET, SOUND), SCRIPT(ASK))},
    {"no_reply", "dog", "no STATUS for the ENCR_KEY",
     GAME(NODES(SOUND, DEFECT("no_heartbeat")), SCRIPT(PAIR))},
    {"rate", "farmer", "CTRL", GAME(NODES(DEFECT("fast"), SOUND), SCRIPT(PAIR))},
    {"rate", "farmer", "REQ_2_PAIR", GAME(NODES(DEFECT("repeats_request"), SOUND), SCRIPT(PAIR))},
    {"resends", "farmer", "the same CTRL",
     GAME(NODES(DEFECT("endless_resend"), SOUND), SCRIPT(PAIR, CUT))},
    {"cipher_sync", "farmer", "deciphers only from key byte 8",
     GAME(NODES(PUPPET, SOUND), SCRIPT(ASK, KEY, CTRL("1.4s", AT_0), CTRL("1.7s", AT_8)))},
    {"cipher_sync", "farmer", "04 7F 7F 00, which does not decipher",
     GAME(NODES(PUPPET, SOUND), SCRIPT(ASK, KEY, CTRL("1.4s", "04 7F 7F 00")))},
    {"cipher_sync", "farmer", "deciphers",
     GAME(NODES(DEFECT("no_cipher_reset"), SOUND), SCRIPT(PAIR, FAULT("2s", "drop", "CTRL")))},
    {"cipher_reset", "dog", "had sent no ENCR_RESET",
     GAME(NODES(SOUND, DEFECT("no_cipher_reset")), SCRIPT(PAIR, FAULT("2s", "drop", "CTRL")))},
    {"cipher_reset", "dog", "all that it had heard from farmer deciphers",
     GAME(NODES(SOUND, PUPPET),
          SCRIPT(PAIR, ON("REQ_2_PAIR", "02"), ON("ENCR_KEY", STATUS), ON("CTRL", "05")))},
    {"cipher_collision", "dog", "read CTRL as 04 7B 7B 04 where farmer had sent 04 7F 7F 00",
     GAME(NODES(PUPPET, SOUND),
          SCRIPT(ASK, SEND("1.1s", "farmer", "dog", HEX("03 10111213 10151617 " KEY_END)),
                 FAULT("1.3s", "drop", "CTRL"), CTRL("1.4s", AT_0), CTRL("1.7s", "14 6A 69 17")),
          EXPECT("{'event': 'violation', 'count': 0}"))},
};

START_TEST(a_rule_fires_on_the_guilty_node_alone)
{
    assert_rule_fires(PROTOCOL, &cases[_i]);
}
END_TEST

START_TEST(every_rule_has_a_case)
{
    assert_every_rule_has_a_case(&me218c_2017_protocol, cases, COUNT_OF(cases));
}
END_TEST

START_TEST(every_defect_is_caught)
{
    assert_defects_are_caught(
        &me218c_2017_protocol,
        GAME(NODES_FOR("10s", DEFECT("DEFECT_farmer"), DEFECT("DEFECT_dog")),
             SCRIPT(SEND("0.2s", "stranger", "broadcast", HEX("01 03")), PRESS("1.5s", "farmer"),
                    SEND("2s", "stranger", "dog", HEX("01 02"), "'every': '31ms'", "'until': '3s'"),
                    FAULT("4s", "drop", "CTRL"),
                    "{'at': '3.2s', 'do': 'delay', 'message': 'STATUS', 'by': '350ms'}",
                    "{'at': '5s', 'do': 'cut', 'from': 'dog', 'to': 'farmer'}",
                    SEND("5s", "stranger", "farmer", HEX(STATUS), "'every': '300ms'"),
                    SEND("5s", "stranger", "dog", HEX(AT_0), "'every': '300ms'"),
                    PRESS("8s", "rival"))));
}
END_TEST

static const char *const plays[] = {
    /* The index moves by 4 and wraps after 31; the log shows what was meant. */
    GAME(NODES_FOR("4.2s", PUPPET, "'with': {'tag': 2, 'accel_x': 258, 'gyro_z': 65534}"),
         SCRIPT(ASK, KEY, CTRL("1.4s", AT_0), CTRL("1.7s", AT_4), CTRL("2s", AT_8),
                CTRL("2.3s", "18 62 "
                             "61 1F"),
                CTRL("2.6s", "24 5E 5D 23"), CTRL("2.9s", "20 5A 59 27"),
                CTRL("3.2s", "2C 56 55 2B"), CTRL("3.5s", "28 52 51 2F"),
                CTRL("3.8s", "14 EE 12 10")),
         EXPECT("{'event': 'tx', 'message': 'PAIR_ACK', 'hex': '02', 'count': 1}",
                "{'event': 'tx', 'hex': '00 0102 0000 0000 0000 0000 FFFE', 'count': 10}",
                "{'event': 'rx', 'fields': {'forward': 127, 'left': 127, 'brake': 0}, 'count': 8}",
                "{'event': 'rx', 'fields': {'forward': 255, 'left': 0, 'brake': 1, 'peripheral': "
                "1}, 'count': 1}")),
    /* A resend repeats its ciphertext, which rightly draws ENCR_RESET. */
    GAME(NODES_FOR("2.3s", PUPPET, SOUND),
         SCRIPT(ASK, KEY, CTRL("1.4s", AT_0), FAULT("1.6s", "drop_ack", "CTRL"), CTRL("1.7s", AT_4),
                CTRL("1.76s", AT_4), CTRL("2s", AT_0)),
         EXPECT("{'event': 'tx', 'message': 'ENCR_RESET', 'hex': '05', 'count': 1}",
                "{'event': 'tx', 'message': 'STATUS', 'count': 4}")),
    /* A FARMER need not wait for the first STATUS. */
    GAME(NODES_FOR("1.8s", PUPPET, SOUND),
         SCRIPT(ASK, FAULT("0s", "drop", "STATUS"), KEY, CTRL("1.4s", AT_0))),
    /* A DOG may answer a stray packet from its FARMER with ENCR_RESET. */
    GAME(NODES_FOR("3s", SOUND, PUPPET),
         SCRIPT(PAIR, ON("REQ_2_PAIR", "02"), ON("CTRL", STATUS),
                "{'at': '0s', 'do': 'duplicate', 'message': 'ENCR_KEY'}",
                SEND("1.2s", "dog", "farmer", HEX(STATUS)),
                SEND("1.25s", "dog", "farmer", HEX("05")))),
    /* A DOG with no tag answers nobody. */
    GAME(NODES(SOUND, "'with': {'tag': 0}"),
         SCRIPT(PAIR, SEND("2s", "stranger", "broadcast", HEX("01 00"))),
         EXPECT("{'event': 'tx', 'node': 'dog', 'count': 0}")),
};

START_TEST(what_the_document_allows_draws_nothing)
{
    assert_plays(PROTOCOL, plays[_i]);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_rule_fires_on_the_guilty_node_alone, 0, COUNT_OF(cases));
    tcase_add_test(tests, every_rule_has_a_case);
    tcase_add_test(tests, every_defect_is_caught);
    tcase_add_loop_test(tests, what_the_document_allows_draws_nothing, 0, COUNT_OF(plays));
}
