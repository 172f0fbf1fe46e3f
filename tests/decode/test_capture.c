#include "sim/memory.h"
#include "src/decode/capture.h"
#include "tests/support/suite.h"

#define QUERY "7E 00 04 08 01 4E 49 5F"
#define LONG_FRAME "7E 00 0F 97 01 00 00 00 00 00 00 00 00 00 02 44 34 04 E9"

static struct capture capture;
static struct problem problem;

static int read_bytes(const void *bytes, size_t length)
{
    struct text input = {0};
    text_add_bytes(&input, bytes, length);
    capture_free(&capture);
    int result = capture_read(&capture, &input, "in", &problem);
    text_free(&input);
    return result;
}

static void expect(const char *text, const char *hex)
{
    ck_assert_msg(read_bytes(text, strlen(text)) == 0, "%s\n%s", text, problem.text);
    assert_bytes(capture_bytes(&capture), capture.bytes.length, hex);
}

static const char *const spellings[] = {
    QUERY,
    "7e0004 08014e495f\n",
    "7e00\n0408\n014e\n495f\n",
    "0x7E,0x00,0x04,0x08,0x01,0x4E,0x49,0x5F",
    "0X7E 00 04 08 01 4E 49 5F",
    "0x7E0x000x040x080x010x4E0x490x5F",
    "7E:00:04:08:01:4E:49:5F",
    "7E-00-04-08-01-4E-49-5F",
    "7E - 00 - 04 - 08 - 01 - 4E - 49 - 5F.",
    "7E\t00\t04\t08\r\n01\t4E\t49\t5F\r\n",
    "7E 0 4 8 1 4E 49 5F",
    "7E\n0\n4\n8\n1\n4E\n49\n5F\n",
    "7Eh 00h 04h 08h 01h 4Eh 49h 5Fh",
    "$7E $00 $04 $08 $01 $4E $49 $5F",
    "[7E][00][04][08][01][4E][49][5F]",
    "\\x7e\\x00\\x04\\x08\\x01\\x4e\\x49\\x5f",
    "b'~\\x00\\x04\\x08\\x01NI_'",
    "ser.write(bytearray(b\"\\x7e\\0\\4\\b\\x01\" b'NI_'))  # it's a query",
    "['0x7e', '0x0', '0x4', '0x8', '0x1', '0x4e', '0x49', '0x5f']",
    "[126, 0, 4, 8, 1, 78, 73, 95]",
    "got: 126 0 4 8 1 78 73 95",
    "<Buffer 7e 00 04 08 01 4e 49 5f>",
    "static const uint8_t face[8] = {0x7E, 0, 4, 0x08, 1, 'N', 73, 0x5FU};",
    "byte a[] = {\n  0x7E, // start: 7E\n  0x00, 0x04, /* length\n 12 */ 0x08, 0x01,\n"
    "  0x4E, 0x49, 0x5F\n};\n",
    "# a query\n" QUERY " # for NI, 5F last\n",
    "\xEF\xBB\xBF"
    "7E\xC2\xA0"
    "00\xA0"
    "04 08 01 4E 49 5F",
    "\x1B[32m" QUERY "\x1B[0m",
    "TX: " QUERY,
    "Sending a frame " QUERY,
    "Frame 12 sent: " QUERY,
    "Paired with jersey 12\nspeed: 40\nlen=8\n" QUERY "\nDone\n",
    "12:34:56.789 -> 7E 00 04 08\n12:34:56.823 -> 01\n12:34:56.823 -> 4E 49 5F\n",
    "[12:34:56] " QUERY,
    "2026-12-20 12:34:56 " QUERY,
    "12-20-2026 12:34:56.789,3,SENT,7E000408014E495F",
    "Time [s],Value,Parity Error,Framing Error\n0.1,0x7E,,\n0.2,0x00,,\n0.3,0x04,,\n0.4,0x08,,\n"
    "0.5,0x01,,\n0.6,0x4E,,\n0.7,0x49,,\n0.8,0x5F,,\n",
    "name,type,start_time,duration,data\n\"Async Serial\",\"data\",0.1,9.9e-04,0x7E\n"
    "\"Async Serial\",\"data\",0.2,0.001,0x00\n04 08 01 4E 49 5F",
    "Zeit;Wert\n0,10;0x7E\n1.1E-01,0x00\n0,12;0x04\n08 01 4E 49 5F",
    "> 2026/12/20 12:34:56.000789  length=8 from=0 to=7\n 7e 00 04 08 01 4e 49 5f\n",
};

START_TEST(every_spelling_gives_the_same_bytes)
{
    expect(spellings[_i], QUERY);
    capture_free(&capture);
}
END_TEST

static const char *const dumps[] = {
    "00000000: 7e00 0f97 0100 0000 0000 0000 0000 0244  ~..............D\n"
    "00000010: 3404 e9                                  4..\n",
    "00000000  7e 00 0f 97 01 00 00 00  00 00 00 00 00 00 02 44  |~..............D|\n"
    "00000010  34 04 e9                                          |4..|\n00000013\n",
    "0000000 007e 970f 0001 0000 0000 0000 0000 4402\n0000010 0434 00e9\n0000013\n",
    "0000000 007e 970f 0001 0000 0000 0000 0000 4402\n0000020 0434 00e9\n0000023\n",
    "0000000 7e 00 0f 97 01 00 00 00 00 00 00 00 00 00 02 44\n0000020 34 04 e9\n0000023\n",
    "000000 7e 00 0f 97 01 00 00 00 00 00 00 00 00 00 02 44  >~..............D<\n"
    "000010 34 04 e9                                         >4..<\n000013\n",
    "0000   7e 00 0f 97 01 00 00 00 00 00 00 00 00 00 02 44   ~..............D\n"
    "0010   34 04 e9                                          4..\n",
    "00000000  7e 00 0f 97 01\n00000005  00 00 00\n*\n0000000e  02 44 34 04 e9\n",
};

START_TEST(offsets_and_letters_of_a_dump_are_not_bytes)
{
    expect(dumps[_i], LONG_FRAME);
    expect("00000000: 6162 6364                                abcd\n", "61 62 63 64");
    expect("0013A200 40000001", "00 13 A2 00 40 00 00 01");
    capture_free(&capture);
}
END_TEST

START_TEST(raw_bytes_are_left_alone)
{
    static const char *const raws[] = {QUERY,
                                       "FF FF FD",
                                       "7E 00 02 8A 00 75",
                                       "41 00 7E 00 02 8A 00 75",
                                       "7E",
                                       "00 0D AC 0D AC 7A A8 D2",
                                       "7E 00 0D 0A 0D"};
    for (size_t i = 0; i < COUNT_OF(raws); i++) {
        uint8_t bytes[32];
        ck_assert_int_eq(read_bytes(bytes, bytes_from_hex(raws[i], bytes, sizeof bytes)), 0);
        assert_bytes(capture_bytes(&capture), capture.bytes.length, raws[i]);
    }
    capture_free(&capture);
}
END_TEST

START_TEST(utf16_is_text)
{
    static const char *const files[] = {"FF FE 37 00 45 00 20 00 30 00 30 00 0D 00 0A 00",
                                        "00 37 00 45 00 20 00 30 00 30"};
    uint8_t bytes[32];
    ck_assert_int_eq(read_bytes(bytes, bytes_from_hex(files[_i], bytes, sizeof bytes)), 0);
    assert_bytes(capture_bytes(&capture), capture.bytes.length, "7E 00");
    capture_free(&capture);
}
END_TEST

static const struct {
    const char *text, *complaint;
} mistakes[] = {
    {"7E 00\n04 0G 01", "in:2:4: \"0G\" is not hex"},
    {"7G 00 04 08", "in:1:1: \"7G\" is not hex"},
    {"TX: 7E OO 04", "in:1:8: \"OO\" is not hex"},
    {"7E000408014E495", "odd number of hex digits"},
    {"0x7E, 0x100", "\"0x100\" is not hex"},
    {"7E 00 04 (the length)", "remarks after #"},
    {"0000000 000176 004004\n", "od -t x1"},
    {"00000000  00 00\n*\n7fffff00  01\n", "with -v"},
};

START_TEST(a_slip_is_named_and_never_passed_over)
{
    ck_assert_int_eq(read_bytes(mistakes[_i].text, strlen(mistakes[_i].text)), -1);
    assert_contains(problem.text, mistakes[_i].complaint);
    capture_free(&capture);
}
END_TEST

START_TEST(lines_and_skipped_words_are_noted)
{
    expect("01 02\n\nhello there\n03\nbye\n", "01 02 03");
    ck_assert_uint_eq(capture.line_count, 2);
    ck_assert_uint_eq(capture.line_ends[0], 2);
    ck_assert_uint_eq(capture.skipped_lines, 2);
    ck_assert_uint_eq(capture.first_skipped_line, 3);
    capture_free(&capture);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_spelling_gives_the_same_bytes, 0, COUNT_OF(spellings));
    tcase_add_loop_test(tests, offsets_and_letters_of_a_dump_are_not_bytes, 0, COUNT_OF(dumps));
    tcase_add_test(tests, raw_bytes_are_left_alone);
    tcase_add_loop_test(tests, utf16_is_text, 0, 2);
    tcase_add_loop_test(tests, a_slip_is_named_and_never_passed_over, 0, COUNT_OF(mistakes));
    tcase_add_test(tests, lines_and_skipped_words_are_noted);
}
