/* Run microcontroller firmware on a PC, in lockstep with xbeesim's virtual clock.
 *
 * Time stands still while the firmware computes, and passes only when it sleeps. Call these from
 * one thread. There is nothing to set up or shut down, and no call fails: a program that xbeesim
 * did not start says so and exits. See xbeesim(3) and xbeesim-firmware(7). */
#ifndef XBEESIM_H
#define XBEESIM_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* For xbeesim_sleep_until(): no deadline. */
#define XBEESIM_NEVER (~(uint64_t)0)

/* Microseconds since the firmware started. */
uint64_t xbeesim_now_us(void);

/* Sleep until that time, or sooner if a byte or an action arrives. Each that is unread ends one
 * sleep, so none is slept through, and none that is ignored keeps the firmware awake. */
void xbeesim_sleep_until(uint64_t time_us);

/* Sleep for exactly this long, whatever arrives. */
void xbeesim_delay_us(uint64_t duration_us);

/* The next byte from the radio, or -1 if none has arrived. */
int xbeesim_uart_read(void);

/* How many bytes have arrived and are unread. */
size_t xbeesim_uart_available(void);

/* Queue bytes for the radio, and return at once. They cross at the baud rate. */
void xbeesim_uart_write(const void *bytes, size_t length);

/* Say what rate, in bit/s, the firmware's UART is set to; bytes are garbled unless the radio
 * agrees. Without this call it always does. */
void xbeesim_uart_set_baud(uint32_t baud);

/* The name of the script's next action for this node, such as "pair", or NULL if none is waiting.
 * It and its values last until the next call. */
const char *xbeesim_next_action(void);

/* A parameter of that action as text, or NULL if it was not given. */
const char *xbeesim_action_value(const char *key);

/* The node's name and 16-bit address in the scenario. */
const char *xbeesim_name(void);
uint16_t xbeesim_address(void);

/* One of the node's `with` values as text, or NULL if it has none. Numbers are decimal, flags 0 or
 * 1, times in microseconds, and addresses and bytes hex after "0x". */
const char *xbeesim_with(const char *key);

/* For srand(): it depends only on the run's seed, the node, and how often it has been restarted. */
uint32_t xbeesim_seed(void);

/* Put a line, formatted as by printf() and cut at 255 bytes, in the timeline and the log. */
#ifdef __GNUC__
__attribute__((format(printf, 1, 2)))
#endif
void xbeesim_note(const char *format, ...);

#ifdef __cplusplus
}
#endif

#endif
