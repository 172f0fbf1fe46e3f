/* A simulated AVR, run as firmware in xbeesim's lockstep with one of its UARTs on the radio. */
#ifndef SRC_AVR_CHIP_H
#define SRC_AVR_CHIP_H

#include "src/avr/pin.h"
#include "src/cli/problem.h"

/* Run until xbeesim ends the process. Returns -1 if the chip lacks that UART, or once it has
 * crashed or halted. */
int chip_run(avr_t *avr, int uart_number, struct pin *pins, size_t pin_count,
             struct problem *problem);

#endif
