#include "field/outline.h"
#include "field/play.h"
#include "tests/support/stage.h"

static const struct field_name gears[] = {{0, "stop"}, {5, "go"}, {0, NULL}};

enum { NIBBLE = 1, LITTLE, SPANNING, WHO, BLOB, GEAR, SUM, INVERTED, XOR, COMPLEMENT };
static const struct field fields[] = {
    {HEADER_BYTE(0xA5)},
    [NIBBLE] = {.name = "nibble", BITS_AT(1, 4, 4), .is_signed = true, .least = -8, .most = 7},
    [LITTLE] = {UNSIGNED_WORD("little", 2), .is_little_endian = true},
    [SPANNING] = {.name = "spanning", .offset = 4, .size = 2, .shift = 4, .bits = 8, .most = 200},
    [WHO] = {UNSIGNED_WORD("who", 6), .kind = FIELD_ADDRESS, .holds = HOLDS_SENDER},
    [BLOB] = {.name = "blob", .kind = FIELD_BYTES, .offset = 8, .size = 2},
    [GEAR] = {UNSIGNED_BITS("gear", 10, 0, 4), .names = gears, .is_only_named = true},
    [SUM] = {UNSIGNED_BYTE("sum", 11), .kind = FIELD_CHECK, .check_length = 4},
    [INVERTED] = {UNSIGNED_BYTE("inverted", 12), .kind = FIELD_CHECK, .check = CHECK_INVERTED_SUM,
                  .check_length = 4},
    [XOR] = {UNSIGNED_BYTE("xor", 13), .kind = FIELD_CHECK, .check = CHECK_XOR, .check_offset = 2,
             .check_length = 2},
    [COMPLEMENT] = {UNSIGNED_BITS("complement", 10, 4, 4), .kind = FIELD_CHECK,
                    .check = CHECK_COMPLEMENT, .check_of = &fields[GEAR]},
    {RESERVED_BITS(1, 0, 4)},
};
static const struct message sample = {"SAMPLE", 1, 2, 14, FIELDS(fields)};
static const char sample_hex[] = "A5 D0 34 12 0C 80 21 69 00 00 A5 BB 44 26";

START_TEST(fields_are_put_and_sealed)
{
    uint8_t plain[PACKET_MAX];
    message_begin(&sample, plain);
    field_put(&fields[NIBBLE], plain, -3);
    field_put(&fields[LITTLE], plain, 0x1234);
    field_put(&fields[SPANNING], plain, 0x1C8);
    field_put(&fields[WHO], plain, 0x2169);
    field_put(&fields[GEAR], plain, 5);
    message_seal(&sample, plain);
    assert_bytes(plain, sample.length, sample_hex);
}
END_TEST

START_TEST(fields_are_shown_as_the_log_wants_them)
{
    uint8_t plain[PACKET_MAX];
    size_t length = bytes_from_hex(sample_hex, plain, sizeof plain);
    struct value value;
    char scratch[16];
    ck_assert(field_value(&fields[NIBBLE], plain, length, &value, scratch));
    ck_assert(value.kind == VALUE_NUMBER && value.number == -3);
    ck_assert(field_value(&fields[WHO], plain, length, &value, scratch));
    ck_assert_str_eq(value.text, "0x2169");
    ck_assert(field_value(&fields[GEAR], plain, length, &value, scratch));
    ck_assert_str_eq(value.text, "go");
    ck_assert(field_value(&fields[BLOB], plain, length, &value, scratch));
    ck_assert(value.kind == VALUE_BYTES && value.bytes == plain + 8 && value.length == 2);
    ck_assert(!field_value(&fields[0], plain, length, &value, scratch));
    ck_assert(!field_value(&fields[WHO], plain, 7, &value, scratch));
    ck_assert(!field_value(&fields[WHO], NULL, length, &value, scratch));
    ck_assert_ptr_null(message_field(&sample, "absent"));
}
END_TEST

static const struct {
    const char *hex;
    enum grade grade;
} graded[] = {
    {sample_hex, GRADE_SOUND},
    {"A5 D1 34 12 0C 80 21 69 00 00 A5 BC 43 26", GRADE_USABLE},    /* a reserved bit */
    {"A5 D0 34 12 0C 90 21 69 00 00 A5 BB 44 26", GRADE_LEGIBLE},   /* 201 */
    {"A5 D0 34 12 0C 80 21 68 00 00 A5 BB 44 26", GRADE_LEGIBLE},   /* another's address */
    {"A5 D0 34 12 0C 80 21 69 00 00 B4 BB 44 26", GRADE_LEGIBLE},   /* a gear with no name */
    {"A5 D0 34 12 0C 80 21 69 00 00 B5 BB 44 26", GRADE_ILLEGIBLE}, /* the complement */
    {"A5 D0 34 12 0C 80 21 69 00 00 A5 BB 44 27", GRADE_ILLEGIBLE},
};

START_TEST(a_packet_is_graded_by_its_worst_field)
{
    uint8_t plain[PACKET_MAX];
    bytes_from_hex(graded[_i].hex, plain, sizeof plain);
    ck_assert_int_eq(message_grade(&sample, plain, 0x2169, 1), graded[_i].grade);
}
END_TEST

START_TEST(messages_are_told_apart_by_sentinel_length_and_direction)
{
    static const struct field any[] = {{UNSIGNED_BYTE("level", 0)}};
    static const struct field sentinel[] = {{HEADER_BYTE(0xFF)}};
    static const struct role roles[2] = {{.name = "a"}, {.name = "b"}};
    static const struct message messages[] = {{"LEVEL", 2, 1, 1, FIELDS(any)},
                                              {"YES", 2, 1, 1, FIELDS(sentinel)},
                                              {"ASK", 1, 2, 1, FIELDS(any)},
                                              {"LONG", 2, 1, 2, FIELDS(any)}};
    const struct protocol protocol = {
        .roles = roles, .role_count = 2, .messages = messages, .message_count = 4};
    static const uint8_t yes[] = {0xFF, 0, 0};
    static const uint8_t level[] = {0x10, 0, 0};
    ck_assert_ptr_eq(protocol_identify(&protocol, &roles[1], yes, 1), &messages[1]);
    ck_assert_ptr_eq(protocol_identify(&protocol, &roles[1], level, 1), &messages[0]);
    ck_assert_ptr_eq(protocol_identify(&protocol, &roles[0], yes, 1), &messages[2]);
    ck_assert_ptr_eq(protocol_identify_heard(&protocol, &roles[1], yes, 1), &messages[2]);
    ck_assert_ptr_eq(protocol_identify(&protocol, NULL, yes, 2), &messages[3]);
    ck_assert_ptr_null(protocol_identify(&protocol, &roles[0], yes, 2));
    ck_assert_ptr_null(protocol_identify(&protocol, NULL, yes, 3));
    ck_assert_ptr_eq(protocol_resemble(&protocol, yes, 3), &messages[1]);
    ck_assert_ptr_null(protocol_resemble(&protocol, level, 3));
}
END_TEST

START_TEST(an_outline_follows_the_settings)
{
    struct stage stage;
    stage_open(&stage, "me218c-2017",
               "'settings': {'timeout': '2s', 'tolerance': '10ms'}, 'nodes': [{'name': 'a'}]", 1);
    struct outline outline = game_outline(&stage.scenario->game);
    ck_assert_uint_eq(outline.timeout_count, 2);
    ck_assert_uint_eq(outline.timeouts_us[0], 2000000);
    ck_assert_uint_eq(outline.timeouts_us[1], 1000000);
    ck_assert_uint_eq(outline.tolerance_us, 10000);
    ck_assert_uint_eq(outline.handshake_count, 3);
    ck_assert_str_eq(outline.handshake[2]->name, "ENCR_KEY");
    ck_assert_str_eq(outline.initiator->name, "farmer");
    ck_assert_str_eq(outline.retry->name, "pair");
    stage_close(&stage);

    outline = game_outline(&(struct game){0});
    ck_assert(outline.timeout_count == 0 && !outline.retry);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, fields_are_put_and_sealed);
    tcase_add_test(tests, fields_are_shown_as_the_log_wants_them);
    tcase_add_loop_test(tests, a_packet_is_graded_by_its_worst_field, 0, COUNT_OF(graded));
    tcase_add_test(tests, messages_are_told_apart_by_sentinel_length_and_direction);
    tcase_add_test(tests, an_outline_follows_the_settings);
}
