#include "sim/frame.h"

#include <string.h>

enum { HEAD = FRAME_HEAD, OVERHEAD = FRAME_OVERHEAD, ESCAPE_MASK = 0x20, XON = 0x11, XOFF = 0x13 };

static size_t stated_length(const uint8_t *frame)
{
    return (size_t)frame[1] << 8 | frame[2];
}

static bool is_possible(size_t body_length)
{
    return body_length > 0 && body_length <= FRAME_BODY_MAX;
}

bool frame_escapes(uint8_t byte)
{
    return byte == FRAME_START || byte == FRAME_ESCAPE || byte == XON || byte == XOFF;
}

uint8_t frame_checksum(const uint8_t *body, size_t length)
{
    unsigned sum = 0;
    for (size_t i = 0; i < length; i++)
        sum += body[i];
    return (uint8_t)~sum;
}

static uint8_t *put_escaped(uint8_t *wire, const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        bool escapes = frame_escapes(bytes[i]);
        if (escapes)
            *wire++ = FRAME_ESCAPE;
        *wire++ = escapes ? bytes[i] ^ ESCAPE_MASK : bytes[i];
    }
    return wire;
}

size_t frame_encode(enum api_mode mode, const uint8_t *body, size_t length, uint8_t *wire)
{
    const uint8_t size[] = {(uint8_t)(length >> 8), (uint8_t)length};
    const uint8_t checksum = frame_checksum(body, length);
    wire[0] = FRAME_START;
    if (mode == API_ESCAPED) {
        uint8_t *end = put_escaped(put_escaped(wire + 1, size, sizeof size), body, length);
        return (size_t)(put_escaped(end, &checksum, 1) - wire);
    }
    memcpy(wire + 1, size, sizeof size);
    if (body != wire + HEAD)
        memcpy(wire + HEAD, body, length);
    wire[HEAD + length] = checksum;
    return length + OVERHEAD;
}

static size_t measure_escaped(const uint8_t *bytes, size_t length)
{
    uint8_t head[HEAD] = {FRAME_START};
    for (size_t at = 1, count = 1; at < length; at++) {
        uint8_t mask = 0;
        if (bytes[at] == FRAME_ESCAPE) {
            mask = ESCAPE_MASK;
            at++;
        }
        if (at == length || bytes[at] == FRAME_START)
            return 0;
        if (count < HEAD)
            head[count] = bytes[at] ^ mask;
        if (++count == HEAD && !is_possible(stated_length(head)))
            return 0;
        if (count == stated_length(head) + OVERHEAD)
            return at + 1;
    }
    return 0;
}

size_t frame_measure(enum api_mode mode, const uint8_t *bytes, size_t length)
{
    if (length < OVERHEAD || bytes[0] != FRAME_START)
        return 0;
    if (mode == API_ESCAPED)
        return measure_escaped(bytes, length);
    size_t stated = stated_length(bytes);
    return is_possible(stated) && stated + OVERHEAD <= length ? stated + OVERHEAD : 0;
}

void frame_parser_init(struct frame_parser *parser, enum api_mode mode,
                       const struct frame_handler *handler, void *context)
{
    parser->mode = mode;
    parser->handler = handler;
    parser->context = context;
    parser->length = 0;
    parser->after_escape = false;
}

size_t frame_parser_held(const struct frame_parser *parser)
{
    return parser->length;
}

bool frame_parser_is_midway(const struct frame_parser *parser)
{
    return parser->length > 0;
}

static bool has_good_checksum(const uint8_t *frame)
{
    size_t length = stated_length(frame);
    return frame_checksum(frame + HEAD, length) == frame[HEAD + length];
}

/* Forget `count` bytes, and then all up to the next 0x7E. */
static void skip(struct frame_parser *parser, size_t count)
{
    /* With escaping, a 0x7E among the unescaped bytes was data. */
    if (parser->mode == API_ESCAPED || count >= parser->length) {
        parser->length = 0;
        parser->after_escape = false;
        return;
    }
    while (count < parser->length && parser->bytes[count] != FRAME_START)
        count++;
    parser->length -= count;
    memmove(parser->bytes, parser->bytes + count, parser->length);
}

static void reject(struct frame_parser *parser, enum frame_fault fault, size_t length)
{
    if (parser->handler->fault)
        parser->handler->fault(parser->context, fault, parser->bytes, length);
    skip(parser, 1);
}

/* Deal with every frame that is held whole. There may be several, inside one that proved bad. */
static void settle(struct frame_parser *parser)
{
    while (parser->length >= HEAD) {
        size_t stated = stated_length(parser->bytes);
        if (!is_possible(stated)) {
            reject(parser, FRAME_BAD_LENGTH, HEAD);
        } else if (parser->length < stated + OVERHEAD) {
            return;
        } else if (!has_good_checksum(parser->bytes)) {
            reject(parser, FRAME_BAD_CHECKSUM, stated + OVERHEAD);
        } else {
            parser->handler->frame(parser->context, parser->bytes + HEAD, stated);
            skip(parser, stated + OVERHEAD);
        }
    }
}

static void take_byte(struct frame_parser *parser, uint8_t byte)
{
    if (parser->mode == API_ESCAPED && parser->length > 0) {
        if (byte == FRAME_START) {
            reject(parser, FRAME_CUT_SHORT, parser->length);
        } else if (parser->after_escape) {
            parser->after_escape = false;
            byte ^= ESCAPE_MASK;
        } else if (byte == FRAME_ESCAPE) {
            parser->after_escape = true;
            return;
        }
    }
    parser->bytes[parser->length++] = byte;
    settle(parser);
}

/* Between frames, take noise or a whole good frame without copying it. Returns the bytes used. */
static size_t take_in_place(struct frame_parser *parser, const uint8_t *bytes, size_t length)
{
    if (bytes[0] != FRAME_START) {
        const uint8_t *start = memchr(bytes, FRAME_START, length);
        size_t count = start ? (size_t)(start - bytes) : length;
        if (parser->handler->noise)
            parser->handler->noise(parser->context, bytes, count);
        return count;
    }
    size_t size = parser->mode == API_ESCAPED ? 0 : frame_measure(API_PLAIN, bytes, length);
    if (!size || !has_good_checksum(bytes))
        return 0;
    parser->handler->frame(parser->context, bytes + HEAD, size - OVERHEAD);
    return size;
}

void frame_parser_feed(struct frame_parser *parser, const uint8_t *bytes, size_t length)
{
    for (size_t at = 0; at < length;) {
        size_t used = parser->length ? 0 : take_in_place(parser, bytes + at, length - at);
        if (used)
            at += used;
        else
            take_byte(parser, bytes[at++]);
    }
}

void frame_parser_give_up(struct frame_parser *parser)
{
    while (parser->length > 0) {
        reject(parser, FRAME_CUT_SHORT, parser->length);
        settle(parser);
    }
}
