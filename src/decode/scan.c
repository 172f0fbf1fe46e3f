#include "src/decode/scan.h"

#include "sim/bytes.h"

#include <string.h>

enum { HEAD = 3, ESCAPE_MASK = 0x20 };

/* Only the first thing that the parser reports counts: the scan itself goes on from there. */
struct attempt {
    struct piece *piece;
    bool is_over;
};

static void keep_body(struct piece *piece, const uint8_t *body, size_t length)
{
    memcpy(piece->body, body, length);
    piece->length = length;
}

static void take_frame(void *context, const uint8_t *body, size_t length)
{
    struct attempt *attempt = context;
    if (attempt->is_over)
        return;
    attempt->is_over = true;
    attempt->piece->kind = PIECE_FRAME;
    attempt->piece->has_stated_length = true;
    attempt->piece->stated_length = length;
    attempt->piece->checksum = frame_checksum(body, length);
    keep_body(attempt->piece, body, length);
}

static void take_fault(void *context, enum frame_fault fault, const uint8_t *bytes, size_t length)
{
    struct attempt *attempt = context;
    struct piece *piece = attempt->piece;
    if (attempt->is_over)
        return;
    attempt->is_over = true;
    piece->kind = PIECE_FAULT;
    piece->fault = fault;
    if (length < HEAD)
        return;
    piece->has_stated_length = true;
    piece->stated_length = bytes_get(bytes + 1, 2);
    piece->checksum = bytes[length - 1];
    keep_body(piece, bytes + HEAD, length - HEAD - (fault == FRAME_BAD_CHECKSUM));
}

static size_t until_next_start(const struct scan *scan, size_t from)
{
    const uint8_t *next = memchr(scan->bytes + from, FRAME_START, scan->length - from);
    return next ? (size_t)(next - scan->bytes) : scan->length;
}

/* The checksum does not cover the length, so a frame whose length alone is wrong still adds up. */
static size_t find_likely_length(enum api_mode mode, const uint8_t *wire, size_t wire_length)
{
    size_t count = 1;
    uint8_t sum = 0;
    for (size_t at = 1; at < wire_length; at++) {
        bool is_escape = mode == API_ESCAPED && wire[at] == FRAME_ESCAPE && at + 1 < wire_length;
        uint8_t byte = is_escape ? wire[++at] ^ ESCAPE_MASK : wire[at];
        sum += count++ >= HEAD ? byte : 0;
    }
    bool adds_up = sum == 0xFF && count > HEAD + 1 && count <= HEAD + FRAME_BODY_MAX + 1;
    return adds_up ? count - HEAD - 1 : 0;
}

static void read_frame(const struct scan *scan, struct piece *piece)
{
    static const struct frame_handler handler = {.frame = take_frame, .fault = take_fault};
    struct attempt attempt = {.piece = piece};
    struct frame_parser parser;
    frame_parser_init(&parser, scan->mode, &handler, &attempt);
    while (!attempt.is_over && scan->at + piece->wire_length < scan->length)
        frame_parser_feed(&parser, piece->wire + piece->wire_length++, 1);
    if (!attempt.is_over)
        frame_parser_give_up(&parser);
    else if (piece->kind == PIECE_FAULT && piece->fault == FRAME_CUT_SHORT)
        piece->wire_length--; /* the 0x7E that cut it short */
}

bool scan_next(struct scan *scan, struct piece *piece)
{
    while (scan->at < scan->length) {
        *piece = (struct piece){.offset = scan->at, .wire = scan->bytes + scan->at};
        size_t next = until_next_start(scan, scan->at + 1);
        if (*piece->wire != FRAME_START) {
            piece->kind = PIECE_NOISE;
            piece->wire_length = next - scan->at;
            scan->at = next;
            return true;
        }
        read_frame(scan, piece);
        if (piece->kind == PIECE_FRAME) {
            scan->at += piece->wire_length;
            scan->damaged_until = 0;
            return true;
        }
        /* A 0x7E within a damaged frame is most likely its data, unless a frame's head follows. */
        bool is_data = scan->at < scan->damaged_until &&
                       (piece->fault == FRAME_BAD_LENGTH || !piece->has_stated_length);
        size_t end = scan->at + piece->wire_length;
        piece->likely_length = find_likely_length(scan->mode, piece->wire, next - scan->at);
        if (piece->likely_length || piece->fault == FRAME_BAD_LENGTH)
            piece->wire_length = next - scan->at;
        if (!is_data)
            scan->damaged_until = piece->likely_length ? 0 : end;
        bool runs_on = !piece->likely_length && piece->fault != FRAME_BAD_LENGTH;
        scan->at = runs_on && end < next ? end : next;
        if (!is_data)
            return true;
    }
    return false;
}

struct scan_tally scan_count(enum api_mode mode, const uint8_t *bytes, size_t length)
{
    struct scan scan = {.mode = mode, .bytes = bytes, .length = length};
    struct scan_tally tally = {0};
    for (struct piece piece; scan_next(&scan, &piece);) {
        tally.frames += piece.kind == PIECE_FRAME;
        tally.faults += piece.kind == PIECE_FAULT;
        tally.noise_bytes += piece.kind == PIECE_NOISE ? piece.wire_length : 0;
    }
    return tally;
}
