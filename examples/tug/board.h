/* All that the firmware asks of the hardware. Porting it means writing these again:
 * board_xbeesim.c does so for virtual time, and board.avr.c for an ATmega328P. */
#ifndef BOARD_H
#define BOARD_H

#include <stdbool.h>
#include <stdint.h>

void board_init(void);

/* The 16-bit address that its XBee has been given. */
uint16_t board_address(void);

/* Ticks of 1 ms since power-on. */
uint32_t board_millis(void);
/* Sleep through at most this many ticks. Any interrupt ends it sooner. */
void board_idle(uint16_t ticks);

/* The next byte from the XBee, or -1. */
int board_uart_read(void);
void board_uart_write(uint8_t byte);

/* True once for each press. */
bool board_pair_button(void);
/* From -127 to 127. */
void board_set_motors(int8_t left, int8_t right);

#endif
