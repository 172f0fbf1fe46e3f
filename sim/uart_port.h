/* The inside of a UART, and what only the simulated radio asks of it. */
#ifndef SIM_UART_PORT_H
#define SIM_UART_PORT_H

#include "sim/reporter.h"
#include "sim/uart.h"

/* Most lines are idle most of the time, so they take their stores from a pool while they need
 * them. That keeps the few in use in the processor's cache. Zeroed, it is empty. */
struct uart_pool {
    struct uart_spare *spares;
};

void uart_pool_free(struct uart_pool *pool);

/* One direction. `store` holds a record for each write that is still on its way. */
struct uart_line {
    struct timer timer;
    struct uart *uart;
    uart_receiver *receive;
    void *context;
    enum uart_pace pace;
    uint32_t byte_ns;
    uint64_t idle_ns; /* when the last byte written will have crossed */
    uint8_t *store;
    uint32_t head, tail, capacity;
    uint32_t given, step; /* of the first write: bytes delivered, and those that the timer is for */
    uint32_t backlog;
};

struct uart_radio_ops {
    /* How many of these bytes, at least one, the radio can be given together when the last is due
     * and behave just as if they had come one by one. */
    size_t (*measure)(void *context, const uint8_t *bytes, size_t length);
    /* The last byte of a write with a note has crossed, or else never will. */
    void (*noted)(void *context, const void *note, bool has_crossed);
};

struct uart {
    const struct reporter *reporter;
    struct uart_pool *pool;
    const struct uart_radio_ops *radio_ops; /* NULL with a real radio */
    uart_forecast *forecast;
    void *forecast_context;
    uint32_t baud, true_baud, host_baud;
    uint32_t warned_baud, warned_host_baud;
    uint8_t bits_per_byte, host_stop_bits;
    bool is_garbling, lacks_stop_bit, has_warned_of_stop_bit;
    struct uart_line from[2];
};

/* `uart` is zeroed, and must not move afterwards. */
void uart_init(struct uart *uart, const struct reporter *reporter, struct uart_pool *pool);
void uart_free(struct uart *uart);

/* For writes made from now on. */
void uart_set_radio_line(struct uart *uart, uint32_t baud, uint32_t true_baud, bool has_parity);

/* Write from the radio, and return room for a note of `note_size` bytes, aligned for 64 bits, to be
 * filled in at once. */
void *uart_write_noted(struct uart *uart, const uint8_t *bytes, size_t length, size_t note_size);

/* When no more than `count` of the bytes that the radio has written will be waiting for the line.
 */
uint64_t uart_drained_us(const struct uart *uart, size_t count);

#endif
