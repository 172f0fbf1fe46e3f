#include "sim/memory.h"
#include "src/decode/decode.h"
#include "tests/support/suite.h"

static struct text output;

/* With each run of spaces as one, so that the tests do not depend on the columns. */
static bool gather(void *context, const struct text *text)
{
    (void)context;
    for (const char *at = text_string(text); *at; at++)
        if (*at != ' ' || at[1] != ' ')
            text_add_char(&output, *at);
    return true;
}

static bool decode(enum api_mode mode, const char *hex)
{
    uint8_t bytes[512];
    struct capture capture = {0};
    text_add_bytes(&capture.bytes, bytes, bytes_from_hex(hex, bytes, sizeof bytes));
    text_clear(&output);
    bool is_good = decode_capture(&(struct decoding){.mode = mode, .write = gather}, &capture);
    capture_free(&capture);
    return is_good;
}

struct example {
    const char *hex, *says;
};

static const struct example good_frames[] = {
    {"7E 00 0C 00 01 00 00 00 00 00 00 FF FF 01 41 BE",
     "destination 0x000000000000FFFF (broadcast)\n options 0x01 (no ACK)\n data 41\n"},
    {"7E 00 06 01 63 00 02 00 41 58",
     "transmit request, 16-bit (0x01)\n bytes 7E 00 06 01 63 00 02 00 41 58\n frame ID 0x63\n"
     " destination 0x0002\n options 0x00\n data 41\n checksum 0x58, good\n"},
    {"7E 00 07 01 00 FF FF 04 48 69 4B",
     "0x00 (asks for no reply)\n destination 0xFFFF (broadcast)\n"
     " options 0x04 (to every PAN)\n data 48 69\n as text \"Hi\""},
    {"7E 00 04 08 01 53 48 5B", "command SH (serial number, high half)\n value none (a query)\n"},
    {"7E 00 05 09 01 42 44 07 68", "command BD (baud rate)\n value 07 (115200 baud)\n"},
    {"7E 00 05 08 01 43 48 01 6A", "value 01 (which CH does not take)\n"},
    {"7E 00 04 08 01 1B 5A 81", "command \"\\x1BZ\" (not one that a Series 1 has)\n"},
    {"7E 00 10 17 01 00 00 00 00 00 00 00 00 00 02 02 44 34 05 66",
     "dest, 16-bit 0x0002\n options 0x02 (apply at once)\n command D4 (pin D4)\n value 05\n"},
    {"7E 00 0C 80 00 13 A2 00 40 00 00 02 28 06 41 19",
     "source 0x0013A20040000002\n signal -40 dBm\n options 0x06 (broadcast, to every PAN)\n"},
    {"7E 00 08 81 00 7E 28 00 7E 7D 11 CC", "source 0x007E\n signal -40 dBm\n options 0x00\n"
                                            " data 7E 7D 11\n"},
    {"7E 00 10 82 00 13 A2 00 40 00 00 02 28 00 01 02 00 01 00 5A", "sample 1 A0 256\n"},
    {"7E 00 10 83 00 02 28 00 02 05 01 00 01 03 FF 01 00 00 00 46",
     "sample 1 D0 high, D8 low, A1 1023\n sample 2 D0 low, D8 high, A1 0\n"},
    {"7E 00 09 88 01 53 48 00 00 13 A2 00 26", "status 0 (OK)\n value 00 13 A2 00\n"},
    {"7E 00 12 88 01 4E 44 00 00 02 00 13 A2 00 40 00 00 02 28 42 00 81",
     "node 0x0002\n 64-bit address 0x0013A20040000002\n signal -40 dBm\n name \"B\"\n"},
    {"7E 00 05 88 01 4E 44 00 E4", "the end of discovery"},
    {"7E 00 03 89 01 01 74", "frame ID 0x01\n status 1 (no ACK)\n"},
    {"7E 00 02 8A 00 75", "status 0 (hardware reset)\n"},
    {"7E 00 0F 97 01 00 00 00 00 00 00 00 00 00 02 44 34 04 E9", "status 4 (no response)\n"},
};

START_TEST(each_type_of_frame_is_explained)
{
    ck_assert_msg(decode(API_PLAIN, good_frames[_i].hex), "%s", output.bytes);
    assert_contains(output.bytes, good_frames[_i].says);
    assert_contains(output.bytes, "\n1 frame: 1 good, 0 with problems.\n");
    text_free(&output);
}
END_TEST

static const struct example bad_frames[] = {
    {"7E 00 03 89 02 00 00",
     "status 0 (success)\n PROBLEM the checksum is 0x00, and should be 0x74\n"},
    {"7E 00 03 89 02 00 8B", "should be 0x74: that is the sum"},
    {"7E 00 03 89 02 00 71", "should be 0x74: leave the length out"},
    {"7E 00 03 89 02 00 F3", "should be 0x74: leave the 0x7E and the length out"},
    {"7E 00 03 89 02 00 FD", "should be 0x74: the sum starts at the frame's type"},
    {"7E 00 03 89 02 00", "the checksum is missing, and should be 0x74"},
    {"7E 00 08 81 00 7E 28 00 7E 7D 11 00", "should be 0xCC"},
    {"7E 00 05 01 63 00 02 00 41 58", "the length is 0x0005, and should be 0x0006"},
    {"7E 00 0A 01 63 00 02 00 41 58", "the length is 0x000A, and should be 0x0006"},
    {"7E 06 00 01 63 00 02 00 41 00", "its high byte comes first"},
    {"7E 00 05 88", "the length is 5, but only 1 follows"},
    {"7E 00", "cut short before its length"},
    {"7E 00 03 01 01 00 FD", "the frame ends before its destination"},
    {"7E 00 03 8A 00 00 75", "longer than its type allows"},
    {"7E 00 02 10 01 EE", "ZigBee's and DigiMesh's"},
    {"7E 00 09 83 00 02 28 00 02 00 01 00 4F", "ends before its last sample"},
};

START_TEST(each_fault_is_told_once_with_its_cure)
{
    ck_assert(!decode(API_PLAIN, bad_frames[_i].hex));
    assert_contains(output.bytes, bad_frames[_i].says);
    assert_contains(output.bytes, "\n1 frame: 0 good, 1 with problems.\n");
    text_free(&output);
}
END_TEST

START_TEST(good_frames_are_found_among_noise_and_wrecks)
{
    decode(API_PLAIN, "7E 00 03 89 01 00 75 1E 00 7E 00 03 89 02 00 00 7E 00 7E 00 03 89 03 00 73");
    assert_contains(output.bytes, "At byte 7: 2 bytes outside any frame\n bytes 1E 00\n");
    assert_contains(output.bytes, "Frame 3, at byte 16");
    assert_contains(output.bytes, "Frame 4, at byte 18: transmit status");
    assert_contains(output.bytes, "4 frames: 2 good, 2 with problems; 2 other bytes.\n");
    text_free(&output);
}
END_TEST

START_TEST(escapes_are_undone_everywhere)
{
    ck_assert(decode(API_ESCAPED,
                     "7E 00 7D 31 81 00 02 28 00 41 41 41 41 41 41 41 41 41 41 41 41 48"
                     " 7E 00 03 89 7D 5D 00 F9 7E 00 03 89 F8 00 7D 5E"));
    assert_contains(output.bytes, "as text \"AAAAAAAAAAAA\"");
    assert_contains(output.bytes, "frame ID 0x7D");
    assert_contains(output.bytes, "checksum 0x7E, good\n\n3 frames: 3 good, 0 with problems.\n");
    text_free(&output);
}
END_TEST

START_TEST(the_mode_that_fits_better_is_hinted)
{
    decode(API_PLAIN, "7E 00 09 88 01 53 48 00 00 7D 33 A2 00 26");
    assert_contains(output.bytes, "--api 2 finds 1 good frame, against 0");
    decode(API_ESCAPED, "7E 00 08 81 00 7E 28 00 7E 7D 11 CC");
    assert_contains(output.bytes, "--api 1 finds 1 good frame, against 0");
    decode(API_OFF, "7E 00 02 8A 00 75");
    assert_contains(output.bytes, "--api 1 finds 1 good frame");
    ck_assert(!decode(API_PLAIN, "01 02 03"));
    assert_contains(output.bytes, "--api 0");
    decode(API_PLAIN, "7E 00 03 89 02 00 00");
    ck_assert_ptr_null(strstr(output.bytes, "Hint"));
    text_free(&output);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_type_of_frame_is_explained, 0, COUNT_OF(good_frames));
    tcase_add_loop_test(tests, each_fault_is_told_once_with_its_cure, 0, COUNT_OF(bad_frames));
    tcase_add_test(tests, good_frames_are_found_among_noise_and_wrecks);
    tcase_add_test(tests, escapes_are_undone_everywhere);
    tcase_add_test(tests, the_mode_that_fits_better_is_hinted);
}
