/* What a radio does with its host's bytes: API frames, transparent data, and the input buffer. */
#ifndef SIM_INPUT_H
#define SIM_INPUT_H

#include "sim/jobs.h"

enum { INPUT_BUFFER_BYTES = 202 };

struct input {
    struct job *forming;   /* the packet that transparent data is going into */
    uint64_t last_byte_us; /* NEVER_US before the first */
    bool is_losing;        /* since the last byte that it kept */
    bool has_good_frame;   /* among the bytes in hand */
    struct timer quiet;    /* ends a transparent packet, or a partial frame */
    struct frame_parser parser;
};

void input_init(struct radio *radio);
void input_reset(struct radio *radio);
/* AP has changed. */
void input_change_mode(struct radio *radio);
/* Nothing is in the way of sending, so at RO=0 the data that has gathered goes. */
void input_radio_is_free(struct radio *radio);

/* Send any transparent data that has gathered. */
void input_flush(struct radio *radio);

/* Whether a frame is one that a host may send. */
bool input_is_request(const uint8_t *body, size_t length);
/* Bytes that are no concern of command mode's. */
void input_take_data(struct radio *radio, const uint8_t *bytes, size_t length);
/* Report the first of a run of bytes that a full buffer loses. */
void input_overflow(struct radio *radio);

/* For the UART. */
size_t input_measure(void *context, const uint8_t *bytes, size_t length);
void input_take(void *context, const uint8_t *bytes, size_t length);

#endif
