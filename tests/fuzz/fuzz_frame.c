/* The frame parser, in both modes: it reads a stream the same whole as in pieces, and each frame
 * that it finds survives being encoded again. */
#include "sim/api.h"
#include "src/text/text.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void on_frame(void *context, const uint8_t *body, size_t length)
{
    uint8_t wire[FRAME_WIRE_MAX], again[FRAME_WIRE_MAX];
    struct api_packet packet;
    size_t size = frame_encode(API_ESCAPED, body, length, wire);
    if (frame_measure(API_ESCAPED, wire, size) != size)
        abort();
    if (api_packet_parse(body, length, &packet) &&
        (api_packet_encode(API_ESCAPED, &packet, again) != size || memcmp(wire, again, size) != 0))
        abort();
    text_add_bytes(context, wire, size);
}

static void on_fault(void *context, enum frame_fault fault, const uint8_t *bytes, size_t length)
{
    text_add_number(context, fault);
    text_add_bytes(context, bytes, length);
}

static void on_noise(void *context, const uint8_t *bytes, size_t length)
{
    text_add_bytes(context, bytes, length);
}

static struct text read_in_pieces(enum api_mode mode, const uint8_t *data, size_t size,
                                  size_t piece)
{
    static const struct frame_handler handler = {on_frame, on_fault, on_noise};
    struct text reading = {0};
    struct frame_parser parser;
    frame_parser_init(&parser, mode, &handler, &reading);
    for (size_t at = 0; at < size; at += piece)
        frame_parser_feed(&parser, data + at, piece < size - at ? piece : size - at);
    frame_parser_give_up(&parser);
    return reading;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    for (enum api_mode mode = API_PLAIN; mode <= API_ESCAPED; mode++) {
        struct text whole = read_in_pieces(mode, data, size, size);
        struct text cut = read_in_pieces(mode, data, size, size % 7 + 1);
        if (frame_measure(mode, data, size) > size || whole.length != cut.length ||
            memcmp(text_string(&whole), text_string(&cut), whole.length) != 0)
            abort();
        text_free(&whole);
        text_free(&cut);
    }
    return 0;
}
