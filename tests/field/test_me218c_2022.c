#include "sim/api.h"
#include "tests/support/stage.h"
#include "tests/support/stage_json.h"

extern const struct protocol me218c_2022_protocol;
#define PROTOCOL "me218c-2022"

#define SOUND "'with': {}"
#define PUPPET "'puppet': true"
#define DEFECT(name) "'with': {'defect': '" name "'}"
#define FULL_AHEAD "'with': {'x': 127}"
#define NODES_FOR(duration, pilot, tug)                                                            \
    CAST(duration, NODE("pilot", "2142", "pilot", pilot), NODE("tug", "2169", "tug", tug),         \
         NODE("spare", "2170", "tug", SOUND), STRANGER)
#define NODES(pilot, tug) NODES_FOR("12s", pilot, tug)

#define CUT "{'at': '2s', 'do': 'cut', 'nodes': ['pilot', 'tug']}"
#define EVERY "'every': '200ms'"
#define UNTIL(time) EVERY ", 'until': '" time "'"
#define ON(node, message, to, bytes)                                                               \
    "{'on': {'event': 'rx', 'node': '" node "', 'message': '" message "'}, 'node': '" node "',"    \
    " 'do': 'send', 'to': '" to "', 'hex': '" bytes "'}"
#define ACKNOWLEDGE ON("tug", "REQUEST_TO_PAIR", "pilot", "04 21 69 21 42 55")
#define REPORT(from, until, fuel)                                                                  \
    SEND(from, "tug", "pilot", HEX("02 " fuel " 00 00 00 00"), UNTIL(until))
#define ASK SEND("0.5s", "pilot", "tug", HEX("03 21 69 21 42 AA"))
#define DRIVE(from, until, bytes) SEND(from, "pilot", "tug", HEX("01 " bytes), UNTIL(until))
#define INTRUDE SEND("3s", "stranger", "tug", HEX("03 21 69 30 00 AA"), UNTIL("4s"))
#define SET(at, node, values) "{'at': '" at "', 'node': '" node "', 'do': 'set', " values "}"

static const struct rule_case cases[] = {
    {"framing", "tug", "threw away", GAME(NODES(SOUND, DEFECT("restarts_frame")), SCRIPT(""))},
    {"unknown_message", "pilot", "05 00",
     GAME(NODES(PUPPET, SOUND), SCRIPT(SEND("1s", "pilot", "tug", HEX("05 00"))))},
    {"length", "tug", "as 7 bytes", GAME(NODES(SOUND, DEFECT("wrong_length")), SCRIPT(""))},
    {"wrong_sender", "pilot", "STATUS, which no pilot sends",
     GAME(NODES(PUPPET, SOUND), SCRIPT(SEND("1s", "pilot", "tug", HEX("02 FF 00 00 00 00"))))},
    {"addressing", "pilot", "as a broadcast",
     GAME(NODES(PUPPET, SOUND),
          SCRIPT(SEND("1s", "pilot", "broadcast", HEX("03 21 69 21 42 AA"))))},
    {"options", "pilot", "options 0x01", GAME(NODES(DEFECT("wrong_options"), SOUND), SCRIPT(""))},
    {"range", "pilot", "ack 171, where 170 belongs",
     GAME(NODES(DEFECT("out_of_range"), SOUND), SCRIPT(""))},
    {"advised_range", "pilot", "yaw -128",
     GAME(NODES(PUPPET, SOUND), SCRIPT(ASK, DRIVE("0.6s", "12s", "00 00 80 00 00")),
          EXPECT("{'event': 'violation', 'count': 0}"))},
    {"reserved_bits", "tug", "02 FF FF FF FF FF",
     GAME(NODES(SOUND, DEFECT("reserved_bits")), SCRIPT(""))},
    {"address_field", "pilot", "pilot 0x4221, where 0x2142 belongs",
     GAME(NODES(PUPPET, SOUND), SCRIPT(SEND("1s", "pilot", "tug", HEX("03 21 69 42 21 AA"))))},
    {"handshake_order", "tug", "before it had heard CONTROL",
     GAME(NODES(SOUND, PUPPET),
          SCRIPT(ACKNOWLEDGE, "{'at': '0s', 'do': 'drop', 'message': 'CONTROL', 'count': 9}",
                 REPORT("1s", "2s", "FF")))},
    {"handshake_order", "tug", "no REQUEST_TO_PAIR waiting",
     GAME(NODES(SOUND, PUPPET), SCRIPT(ACKNOWLEDGE, REPORT("0.4s", "12s", "FF"),
                                       SEND("3.1s", "tug", "pilot", HEX("04 21 69 21 42 55"))))},
    {"handshake_order", "pilot", "CONTROL to stranger without having paired",
     GAME(NODES(DEFECT("no_source_check"), PUPPET),
          SCRIPT(SEND("1s", "stranger", "pilot", HEX("04 30 00 21 42 55"))))},
    {"unsound_request", "tug", "its content was wrong",
     GAME(NODES(SOUND, PUPPET), SCRIPT("{'at': '0s', 'do': 'corrupt', 'offset': 5}", ACKNOWLEDGE))},
    {"no_answer", "tug", "had not answered the REQUEST_TO_PAIR",
     GAME(NODES(PUPPET, PUPPET), SCRIPT(SEND("0s", "tug", "pilot", HEX("09")), ASK))},
    {"already_paired", "tug", "accepted stranger while paired with pilot",
     GAME(NODES(SOUND, DEFECT("changes_partner")), SCRIPT(INTRUDE))},
    {"already_paired", "pilot", "so it was still paired",
     GAME(NODES(PUPPET, SOUND), SCRIPT(ASK, DRIVE("0.6s", "12s", "00 00 00 00 00"),
                                       SEND("2.1s", "pilot", "tug", HEX("03 21 69 21 42 AA"))))},
    {"handshake_repeat", "tug", "no PAIRING_ACKNOWLEDGED since",
     GAME(NODES(SOUND, DEFECT("accepts_once")),
          SCRIPT("{'at': '0s', 'do': 'drop', 'message': 'PAIRING_ACKNOWLEDGED'}"))},
    {"handshake_repeat", "pilot", "no REQUEST_TO_PAIR since",
     GAME(NODES(PUPPET, PUPPET), SCRIPT(ASK))},
    {"latched_target", "pilot", "to spare, having asked tug before",
     GAME(NODES(DEFECT("rereads_target"), SOUND),
          SCRIPT(SET("1s", "pilot", "'tug': 'spare'"), CUT))},
    {"stranger", "tug", "STATUS to stranger while paired with pilot",
     GAME(NODES(SOUND, DEFECT("answers_last_speaker")),
          SCRIPT(SEND("1s", "stranger", "tug", HEX("01 00 00 00 00 00"))))},
    {"late_timeout", "pilot", "sent CONTROL to tug",
     GAME(NODES(DEFECT("late_timeout"), SOUND), SCRIPT(CUT))},
    {"late_timeout", "tug", "as if still paired",
     GAME(NODES(SOUND, DEFECT("late_timeout")), SCRIPT(CUT, "{'at': '5.5s', 'do': 'restore'}"))},
    {"late_timeout", "tug", "was still sending PAIRING_ACKNOWLEDGED",
     GAME(NODES(PUPPET, DEFECT("late_timeout")), SCRIPT(ASK))},
    {"early_timeout", "pilot", "sent REQUEST_TO_PAIR again, only 1.5",
     GAME(NODES(DEFECT("early_timeout"), SOUND), SCRIPT(CUT))},
    {"early_timeout", "tug", "gave up on pilot",
     GAME(NODES(SOUND, DEFECT("early_timeout")), SCRIPT(CUT, "{'at': '4s', 'do': 'restore'}"))},
    {"heartbeat", "pilot", "no CONTROL", GAME(NODES(DEFECT("no_heartbeat"), SOUND), SCRIPT(""))},
    {"no_reply", "tug", "no STATUS for the CONTROL",
     GAME(NODES(SOUND, DEFECT("no_heartbeat")), SCRIPT(""))},
    {"rate", "pilot", "CONTROL", GAME(NODES(DEFECT("fast"), SOUND), SCRIPT(""))},
    {"rate", "pilot", "REQUEST_TO_PAIR", GAME(NODES(DEFECT("fast"), PUPPET), SCRIPT(""))},
    {"rate", "tug", "STATUS",
     GAME(NODES(SOUND, PUPPET),
          SCRIPT(ACKNOWLEDGE, REPORT("0.4s", "12s", "FF"), REPORT("0.5s", "12s", "FF")))},
    {"resends", "tug", "the same STATUS",
     GAME(NODES(SOUND, DEFECT("endless_resend")),
          SCRIPT("{'at': '2s', 'do': 'cut', 'from': 'tug', 'to': 'pilot'}"))},
    {"fuel_rise", "tug", "nothing had asked for a refill",
     GAME(NODES(FULL_AHEAD, DEFECT("free_fuel")), SCRIPT(""))},
    {"fuel_rise", "tug", "before it had run out",
     GAME(
         NODES(PUPPET, DEFECT("early_refuel")),
         SCRIPT(ASK, DRIVE("0.6s", "4s", "7F 00 00 00 00"), DRIVE("4.2s", "12s", "7F 00 00 01 00")),
         ", 'settings': {'rules': {'refuel_request': 'off'}}")},
    {"fuel_refill", "tug", "began a new pairing with fuel 128, not 255",
     GAME(NODES(SOUND, PUPPET), SCRIPT(ACKNOWLEDGE, REPORT("0.4s", "12s", "80")))},
    {"fuel_refill", "tug", "still reported fuel 0",
     GAME(NODES(FULL_AHEAD, PUPPET),
          SCRIPT(ACKNOWLEDGE, REPORT("0.4s", "1s", "FF"), REPORT("1.2s", "12s", "00"),
                 "{'at': '3s', 'do': 'refuel'}"),
          EXPECT("{'event': 'violation', 'rule': 'fuel_refill', 'min': 1}"))},
    {"fuel_refill", "tug", "only to 100, not 255",
     GAME(NODES(SOUND, PUPPET),
          SCRIPT(ACKNOWLEDGE, REPORT("0.4s", "1s", "FF"), REPORT("1.2s", "3.3s", "00"),
                 REPORT("3.4s", "12s", "64"), "{'at': '3s', 'do': 'refuel'}"))},
    {"fuel_drain", "tug", "had spent 0 fuel",
     GAME(NODES(FULL_AHEAD, PUPPET), SCRIPT(ACKNOWLEDGE, REPORT("0.4s", "12s", "FF")))},
    {"fuel_drain", "tug", "had spent 5 fuel",
     GAME(NODES(SOUND, PUPPET),
          SCRIPT(ACKNOWLEDGE, REPORT("0.4s", "1s", "FF"), REPORT("1.2s", "12s", "FA")))},
    {"refuel_request", "pilot", "was not fuel 0",
     GAME(NODES(DEFECT("early_refuel"), SOUND), SCRIPT(""))},
    {"refuel_dropped", "pilot", "stopped asking",
     GAME(NODES(PUPPET, SOUND),
          SCRIPT(ASK, DRIVE("0.6s", "2s", "00 00 00 00 00"), SET("1s", "tug", "'fuel': 0"),
                 "{'at': '2.1s', 'do': 'drop', 'message': 'CONTROL'}",
                 DRIVE("2.2s", "2.3s", "00 00 00 01 00"), DRIVE("2.4s", "12s", "00 00 00 00 00")))},
};

START_TEST(a_rule_fires_on_the_guilty_node_alone)
{
    assert_rule_fires(PROTOCOL, &cases[_i]);
}
END_TEST

START_TEST(no_reset_explains_replies_that_keep_coming_late)
{
    assert_plays(PROTOCOL,
                 GAME(NODES(SOUND, PUPPET),
                      SCRIPT(ACKNOWLEDGE, SEND("0.6s", "tug", "pilot", HEX("02 FF 00 00 00 00"),
                                               "'every': '1s'")),
                      EXPECT("{'event': 'warning', 'node': 'tug', 'rule': 'no_reply'}",
                             "{'event': 'violation', 'node': 'tug', 'rule': 'no_reply', 'text': "
                             "'came 1 s after'}")));
}
END_TEST

START_TEST(every_rule_has_a_case)
{
    assert_every_rule_has_a_case(&me218c_2022_protocol, cases, COUNT_OF(cases));
}
END_TEST

START_TEST(every_defect_is_caught)
{
    assert_defects_are_caught(
        &me218c_2022_protocol,
        GAME(NODES_FOR("26s", "'with': {'x': 127, 'defect': 'DEFECT_pilot'}", DEFECT("DEFECT_tug")),
             SCRIPT("{'at': '0s', 'do': 'drop', 'message': 'PAIRING_ACKNOWLEDGED'}", INTRUDE,
                    SEND("1s", "stranger", "tug", HEX("01 00 00 00 01 00"), "'every': '45ms'",
                         "'until': '2s'"),
                    SEND("1s", "stranger", "pilot", HEX("02 00 00 00 00 00"), "'every': '250ms'",
                         "'until': '19s'"),
                    "{'at': '7s', 'do': 'corrupt', 'message': 'STATUS', 'offset': 1, 'mask': 255}",
                    "{'at': '7.4s', 'do': 'corrupt', 'message': 'CONTROL', 'offset': 4, 'mask': 1}",
                    "{'at': '9s', 'do': 'cut', 'nodes': ['pilot', 'tug'], 'for': '2s'}",
                    SET("14s", "pilot",
                        "'tug':"
                        " '"
                        "spare"
                        "'"),
                    "{'at': '15s', 'do': 'cut', 'from': 'tug', 'to': 'pilot', 'for': '4.5s'}",
                    "{'at': '16s', 'do': 'cut', 'from': 'pilot', 'to': 'tug', 'for': '3.5s'}")));
}
END_TEST

/* The document's samples, with the checksums that their bytes really have. */
static const struct {
    const char *frame, *message;
    const char *fields[5];
    int64_t values[5];
} samples[] = {
    {"7E 00 0B 01 01 21 42 00 04 21 69 21 42 55 54",
     "PAIRING_ACKNOWLEDGED",
     {"tug", "pilot", "ack"},
     {0x2169, 0x2142, 0x55}},
    {"7E 00 0B 01 01 21 69 00 01 7F 00 C0 00 01 32",
     "CONTROL",
     {"x", "y", "yaw", "refuel", "mode3"},
     {127, 0, -64, 0, 1}},
    {"7E 00 0B 01 01 21 42 00 02 88 00 00 00 00 10", "STATUS", {"fuel"}, {136}},
    {"7E 00 0B 81 21 69 A4 00 04 21 69 21 42 55 0A",
     "PAIRING_ACKNOWLEDGED",
     {"tug", "pilot", "ack"},
     {0x2169, 0x2142, 0x55}},
    {"7E 00 0B 81 21 42 10 00 01 7F 00 C0 00 01 CA",
     "CONTROL",
     {"x", "y", "yaw", "refuel", "mode3"},
     {127, 0, -64, 0, 1}},
    {"7E 00 0B 81 21 69 45 00 02 88 00 00 00 00 25", "STATUS", {"fuel"}, {136}},
};

START_TEST(the_sample_frames_decode_and_encode)
{
    uint8_t frame[15];
    struct api_packet packet;
    bytes_from_hex(samples[_i].frame, frame, sizeof frame);
    ck_assert(api_packet_parse(frame + 3, 11, &packet));
    const struct message *message =
        protocol_identify(&me218c_2022_protocol, NULL, packet.data, packet.length);
    ck_assert_str_eq(message->name, samples[_i].message);

    uint8_t plain[PACKET_MAX];
    message_begin(message, plain);
    for (size_t i = 0; i < 5 && samples[_i].fields[i]; i++) {
        const struct field *field = message_field(message, samples[_i].fields[i]);
        ck_assert_int_eq(field_get(field, packet.data), samples[_i].values[i]);
        field_put(field, plain, samples[_i].values[i]);
    }
    uint8_t wire[FRAME_WIRE_MAX];
    packet.data = plain;
    assert_bytes(wire, api_packet_encode(API_PLAIN, &packet, wire), samples[_i].frame);
}
END_TEST

static const char *const plays[] = {
    /* The stand-ins send the sample's bytes. */
    GAME(NODES("'with': {'x': 127, 'yaw': -64, 'mode3': 1}", SOUND), SCRIPT(""),
         EXPECT("{'event': 'tx', 'hex': '03 21 69 21 42 AA', 'count': 1}",
                "{'event': 'tx', 'hex': '04 21 69 21 42 55', 'count': 1}",
                "{'event': 'tx', 'hex': '01 7F 00 C0 00 01', 'min': 55}",
                "{'event': 'pair_request', 'count': 1}")),
    /* Full thrust empties the tank in 10 s; a refuel is refused until then. */
    GAME(NODES_FOR("14s", SOUND, SOUND),
         SCRIPT(SET("1s", "pilot", "'x': -127"), "{'at': '5s', 'do': 'refuel'}",
                "{'at': '12s', 'do': 'refuel'}"),
         EXPECT("{'event': 'outcome', 'ok': false, 'between': ['5s', '5s']}",
                "{'event': 'tx', 'fields': {'fuel': 0}, 'between': ['0s', '10.95s'], 'count': 0}",
                "{'event': 'tx', 'fields': {'fuel': 0}, 'between': ['11s', '11.45s']}",
                "{'event': 'tx', 'fields': {'refuel': 1}, 'count': 1}",
                "{'event': 'tx', 'fields': {'fuel': 255}, 'between': ['12s', '12.3s']}")),
    /* A TUG may report by its own clock, and truncate its fuel. */
    GAME(NODES(SOUND, PUPPET),
         SCRIPT(ACKNOWLEDGE, REPORT("0.4s", "2s", "FE"), REPORT("2.2s", "12s", "FF"))),
    /* A PILOT that only looks once a period sends one last request. */
    GAME(NODES(PUPPET, SOUND),
         SCRIPT(SEND("0.5s", "pilot", "tug", HEX("03 21 69 21 42 AA"), UNTIL("0.75s")),
                DRIVE("0.9s", "12s", "00 00 00 00 00")),
         EXPECT("{'event': 'paired', 'count': 2}", "{'event': 'unpaired', 'count': 0}")),
    /* Nobody sees a puppet's button, so it may turn to another TUG. */
    GAME(NODES(PUPPET, SOUND),
         SCRIPT(ASK, DRIVE("0.6s", "2s", "00 00 00 00 00"),
                SEND("2.1s", "pilot", "spare", HEX("03 21 70 21 42 AA")),
                SEND("2.2s", "pilot", "spare", HEX("01 00 00 00 00 00"), EVERY)),
         EXPECT("{'event': 'unpaired', 'node': 'pilot', 'peer': 'tug', 'reason': 'restart'}",
                "{'event': 'paired', 'node': 'pilot', 'peer': 'spare'}")),
};

START_TEST(what_the_document_allows_draws_nothing)
{
    assert_plays(PROTOCOL, plays[_i]);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_rule_fires_on_the_guilty_node_alone, 0, COUNT_OF(cases));
    tcase_add_test(tests, no_reset_explains_replies_that_keep_coming_late);
    tcase_add_test(tests, every_rule_has_a_case);
    tcase_add_test(tests, every_defect_is_caught);
    tcase_add_loop_test(tests, the_sample_frames_decode_and_encode, 0, COUNT_OF(samples));
    tcase_add_loop_test(tests, what_the_document_allows_draws_nothing, 0, COUNT_OF(plays));
}
