/* XBee API framing: 0x7E, length, body, checksum, with the escaping of AP=2. */
#ifndef SIM_FRAME_H
#define SIM_FRAME_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    PACKET_MAX = 100, /* bytes of RF data */
    FRAME_BODY_MAX = 256,
    FRAME_WIRE_MAX = 1 + 2 * (2 + FRAME_BODY_MAX + 1),
};

enum { FRAME_START = 0x7E, FRAME_ESCAPE = 0x7D };
enum { FRAME_HEAD = 3, FRAME_OVERHEAD = FRAME_HEAD + 1 };

/* The values of AP. */
enum api_mode { API_OFF, API_PLAIN, API_ESCAPED };

enum frame_fault { FRAME_BAD_LENGTH, FRAME_BAD_CHECKSUM, FRAME_CUT_SHORT };

/* The pointers last for the call only. */
struct frame_handler {
    void (*frame)(void *context, const uint8_t *body, size_t length);
    /* Optional. `bytes` is the frame as far as it was read, unescaped, from its 0x7E. */
    void (*fault)(void *context, enum frame_fault fault, const uint8_t *bytes, size_t length);
    /* Optional: bytes outside any frame, good or bad. */
    void (*noise)(void *context, const uint8_t *bytes, size_t length);
};

/* Gives the same frames however its input is cut. After a fault it looks for the next 0x7E after
 * the one that began the bad frame. It owns no memory. */
struct frame_parser {
    enum api_mode mode;
    const struct frame_handler *handler;
    void *context;
    /* The rest is private. */
    size_t length;
    bool after_escape;
    uint8_t bytes[3 + FRAME_BODY_MAX + 1];
};

void frame_parser_init(struct frame_parser *parser, enum api_mode mode,
                       const struct frame_handler *handler, void *context);
void frame_parser_feed(struct frame_parser *parser, const uint8_t *bytes, size_t length);
/* How many bytes of a partial frame it holds. */
size_t frame_parser_held(const struct frame_parser *parser);
bool frame_parser_is_midway(const struct frame_parser *parser);
/* The input has ended or gone idle: give up on any partial frame, as FRAME_CUT_SHORT. */
void frame_parser_give_up(struct frame_parser *parser);

/* How many of these bytes make up the frame that they start with, whatever its checksum; 0 if they
 * do not start with a whole one. */
size_t frame_measure(enum api_mode mode, const uint8_t *bytes, size_t length);

/* Whether AP=2 escapes this byte. */
bool frame_escapes(uint8_t byte);
uint8_t frame_checksum(const uint8_t *body, size_t length);
/* Write the frame to `wire`, which holds FRAME_WIRE_MAX bytes, and return its length. Without
 * escaping, `body` may already be in place, FRAME_HEAD bytes into `wire`. */
size_t frame_encode(enum api_mode mode, const uint8_t *body, size_t length, uint8_t *wire);

#endif
