/* A capture cut into frames, damaged frames and noise, each with its place. */
#ifndef SRC_DECODE_SCAN_H
#define SRC_DECODE_SCAN_H

#include "sim/frame.h"

enum piece_kind { PIECE_FRAME, PIECE_FAULT, PIECE_NOISE };

struct piece {
    enum piece_kind kind;
    enum frame_fault fault;
    /* As captured. A damaged frame may overlap the pieces after it. */
    size_t offset;
    const uint8_t *wire;
    size_t wire_length;
    /* Unescaped, from the type byte, as far as it was read. */
    uint8_t body[FRAME_BODY_MAX];
    size_t length;
    bool has_stated_length;
    size_t stated_length;
    uint8_t checksum; /* of a frame, or of FRAME_BAD_CHECKSUM */
    /* Of a fault: the length that the bytes up to the next 0x7E have, if they check out; or 0. */
    size_t likely_length;
};

struct scan {
    enum api_mode mode;
    const uint8_t *bytes;
    size_t length;
    /* Private, and zero at first. */
    size_t at, damaged_until;
};

/* False at the end. It finds the frames that a radio would. */
bool scan_next(struct scan *scan, struct piece *piece);

struct scan_tally {
    size_t frames, faults, noise_bytes;
};

struct scan_tally scan_count(enum api_mode mode, const uint8_t *bytes, size_t length);

#endif
