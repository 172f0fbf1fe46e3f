/* Whole radios. The input is a series of steps: a byte for what to do and to which radio, a count,
 * and that many bytes. */
#include "tests/fuzz/radios.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum step { STEP_FRAME, STEP_BYTES, STEP_WAIT, STEP_POWER, STEP_PIN, STEP_BAUD, STEP_FAULT, STEPS };

static void take_step(struct radios *radios, enum step step, int node, const uint8_t *bytes,
                      size_t length)
{
    struct network *network = radios->network;
    uint8_t wire[FRAME_WIRE_MAX], number = length ? bytes[0] : 0;
    if (step == STEP_FRAME)
        radios_write(radios, node, wire,
                     frame_encode(network_api_mode(network, node), bytes, length, wire));
    else if (step == STEP_BYTES)
        radios_write(radios, node, bytes, length);
    else if (step == STEP_WAIT)
        queue_run_until(&radios->queue, radios->queue.now_us + (uint64_t)number * number * 4);
    else if (step == STEP_POWER)
        network_set_power(network, node, number % 2);
    else if (step == STEP_PIN)
        network_set_pin(network, node, number % 9, number / 9);
    else if (step == STEP_BAUD)
        uart_set_host_line(network_uart(network, node), number * number * 4, number % 3);
    else
        network_add_fault(network, &(struct fault){number % 5, node, NODE_ANY, 2,
                                                   .delay_us = MS_US(number), .offset = -1});
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct radios radios;
    radios_start(&radios);
    for (size_t at = 0; at + 2 <= size && at + 2 + data[at + 1] <= size; at += 2 + data[at + 1])
        take_step(&radios, (data[at] >> 4) % STEPS, (data[at] & 15) % RADIOS, data + at + 2,
                  data[at + 1]);
    radios_finish(&radios);
    return 0;
}
