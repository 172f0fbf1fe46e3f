/* A radio's pins, and the samples of them that IS, IR and IC ask for. */
#ifndef SIM_SAMPLES_H
#define SIM_SAMPLES_H

#include "sim/queue.h"

enum { PINS = 9, SAMPLE_BUFFER_BYTES = 93 };

struct radio;

struct sampler {
    uint16_t levels[PINS];
    uint16_t driven; /* a bit for each pin that has been set from outside */
    /* What is being gathered for the next packet. */
    uint16_t mask, period_ms;
    uint8_t count, length;
    uint8_t gathered[SAMPLE_BUFFER_BYTES];
    struct timer timer;
};

void samples_init(struct radio *radio);
/* The settings or the power have changed. */
void samples_configure(struct radio *radio);

void samples_set_pin(struct radio *radio, int pin, uint16_t level);
/* Drive the pins that are outputs, D0 from the lowest bit. */
void samples_set_outputs(struct radio *radio, unsigned levels);

/* Write a count, a mask and one sample, at most 17 bytes. Returns how many; 0 if no input is on. */
size_t samples_take_one(const struct radio *radio, uint8_t *bytes);
/* Give the radio's own host those bytes, as a frame. */
void samples_output_own(struct radio *radio, const uint8_t *bytes, size_t length);

#endif
