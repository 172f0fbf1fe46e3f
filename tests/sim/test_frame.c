#include "sim/api.h"
#include "sim/memory.h"
#include "src/text/text.h"
#include "tests/support/suite.h"

#include <stdio.h>

static void on_frame(void *context, const uint8_t *body, size_t length)
{
    text_add(context, "[");
    text_add_hex(context, body, length, 0);
    text_add(context, "]");
}

static void on_fault(void *context, enum frame_fault fault, const uint8_t *bytes, size_t length)
{
    static const char *const names[] = {"length", "checksum", "short"};
    text_addf(context, "<%s ", names[fault]);
    text_add_hex(context, bytes, length, 0);
    text_add(context, ">");
}

static void on_noise(void *context, const uint8_t *bytes, size_t length)
{
    text_add_hex(context, bytes, length, 0);
}

static const struct frame_handler handler = {on_frame, on_fault, on_noise};

static const struct {
    enum api_mode mode;
    const char *wire, *reading;
} streams[] = {
    /* Without escaping only the length delimits a frame. */
    {API_PLAIN, "7E 00 08 81 00 7E 28 00 7E 7D 11 CC", "[81007E28007E7D11]"},
    /* The length, a frame ID and a checksum, each escaped. */
    {API_ESCAPED, "7E 00 7D 31 81 00 02 28 00 41 41 41 41 41 41 41 41 41 41 41 41 48",
     "[8100022800414141414141414141414141]"},
    {API_ESCAPED, "7E 00 03 89 7D 5D 00 F9", "[897D00]"},
    {API_ESCAPED, "7E 00 03 89 F8 00 7D 5E", "[89F800]"},
    {API_ESCAPED, "7E 00 06 81 00 02 28 00 7D 33 41 7E 00 06 81 00 02 28 00 7D 33 41",
     "[810002280013][810002280013]"},
    {API_PLAIN, "7E 00 03 89 01 00 75 1E 00 7E 00 03 89 02 00 00 7E 00 03 89 03 00 73",
     "[890100]1E00<checksum 7E000389020000>[890300]"},
    /* Good frames inside a bad one are found again. */
    {API_PLAIN, "7E 00 05 88 7E 00 02 8A 00 75", "<checksum 7E0005887E00028A00>[8A00]"},
    {API_PLAIN, "7E 00 40 7E 00 02 8A 00 75 7E 00 02 8A 01 74 7E",
     "<short 7E00407E00028A00757E00028A01747E>[8A00][8A01]<short 7E>"},
    {API_PLAIN, "7E 7E 00 02 8A 00 75", "<length 7E7E00>[8A00]"},
    {API_PLAIN, "7E 00 00 FF", "<length 7E0000>FF"},
    {API_ESCAPED, "7E 00 05 88 7D 7E 00 02 8A 00 75", "<short 7E000588>[8A00]"},
    {API_ESCAPED, "7E 00 02 7D 5E 00 00 55", "<checksum 7E00027E0000>55"},
};

START_TEST(a_stream_reads_the_same_however_it_is_cut)
{
    uint8_t wire[64];
    size_t length = bytes_from_hex(streams[_i].wire, wire, sizeof wire);
    for (size_t first = 0; first <= length; first++) {
        for (size_t second = first; second <= length; second++) {
            struct text reading = {0};
            struct frame_parser parser;
            frame_parser_init(&parser, streams[_i].mode, &handler, &reading);
            frame_parser_feed(&parser, wire, first);
            frame_parser_feed(&parser, wire + first, second - first);
            frame_parser_feed(&parser, wire + second, length - second);
            frame_parser_give_up(&parser);
            ck_assert(!frame_parser_is_midway(&parser));
            ck_assert_str_eq(text_string(&reading), streams[_i].reading);
            text_free(&reading);
        }
    }
}
END_TEST

START_TEST(good_frames_are_encoded_and_measured_exactly)
{
    uint8_t body[32], wire[FRAME_WIRE_MAX];
    char hex[80] = "";
    ck_assert_int_eq(sscanf(streams[_i].reading, "[%79[0-9A-F]", hex), 1);
    size_t length = bytes_from_hex(hex, body, sizeof body);
    length = frame_encode(streams[_i].mode, body, length, wire);
    assert_bytes(wire, length, streams[_i].wire);
    wire[length] = FRAME_START;
    ck_assert_uint_eq(frame_measure(streams[_i].mode, wire, length + 1), length);
    for (size_t part = 0; part < length; part++)
        ck_assert_uint_eq(frame_measure(streams[_i].mode, wire, part), 0);
}
END_TEST

static const struct {
    struct api_packet packet;
    const char *wire;
} packets[] = {
    {{.type = API_TX16, .address = 2, .frame_id = 0x63}, "7E 00 06 01 63 00 02 00 41 58"},
    {{.type = API_RX16, .address = 2, .rssi = 0x28}, "7E 00 06 81 00 02 28 00 41 13"},
    {{.type = API_TX64, .address = 0xFFFF, .frame_id = 1, .options = 4},
     "7E 00 0C 00 01 00 00 00 00 00 00 FF FF 04 41 BB"},
    {{.type = API_RX64, .address = 0x0013A20040000002, .rssi = 0x28, .options = 2},
     "7E 00 0C 80 00 13 A2 00 40 00 00 02 28 02 41 1D"},
};

START_TEST(packets_are_laid_out_as_in_the_manual)
{
    struct api_packet packet = packets[_i].packet, parsed;
    uint8_t wire[FRAME_WIRE_MAX];
    packet.data = (const uint8_t *)"A";
    packet.length = 1;
    assert_bytes(wire, api_packet_encode(API_OFF, &packet, wire), "41");
    size_t length = api_packet_encode(API_PLAIN, &packet, wire);
    assert_bytes(wire, length, packets[_i].wire);
    ck_assert(!api_packet_parse(wire + 3, 0, &parsed));
    ck_assert(!api_packet_parse(wire + 3, length - 6, &parsed));
    ck_assert(api_packet_parse(wire + 3, length - 4, &parsed));
    ck_assert(parsed.type == packet.type && parsed.address == packet.address);
    ck_assert(parsed.frame_id == packet.frame_id && parsed.rssi == packet.rssi);
    ck_assert_int_eq(parsed.options, packet.options);
    assert_bytes(parsed.data, parsed.length, "41");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_stream_reads_the_same_however_it_is_cut, 0, COUNT_OF(streams));
    tcase_add_loop_test(tests, good_frames_are_encoded_and_measured_exactly, 0, 4);
    tcase_add_loop_test(tests, packets_are_laid_out_as_in_the_manual, 0, COUNT_OF(packets));
}
