/* The serial line between a host and its radio. Either end can be swapped, since each sees only
 * bytes. Bytes are always delivered from the queue, never from within uart_write(). */
#ifndef SIM_UART_H
#define SIM_UART_H

#include <stddef.h>
#include <stdint.h>

enum uart_end { UART_HOST, UART_RADIO };

/* How the bytes that travel towards an end arrive there. */
enum uart_pace {
    UART_PACE_WRITES, /* each write whole, when its last byte is due: the default, and cheapest */
    UART_PACE_BYTES,  /* each byte when it is due, for firmware that can tell the difference */
    UART_PACE_NONE,   /* at once, because a real port has a baud time of its own */
};

struct uart;

typedef void uart_receiver(void *context, const uint8_t *bytes, size_t length);

/* Bytes for an end with no receiver vanish, as on a bare wire. A receiver may write from its own
 * end, but not towards it. */
void uart_connect(struct uart *uart, enum uart_end end, uart_receiver *receive, void *context);
void uart_set_pace(struct uart *uart, enum uart_end towards, enum uart_pace pace);

/* Tell the host of each write by the radio as it is made, with when its first and last bytes will
 * arrive (the rest evenly between). The bytes are as the host will get them, garbled or not. It may
 * arm timers and do nothing else. `rx` events and the output buffer keep their usual timing. */
typedef void uart_forecast(void *context, const uint8_t *bytes, size_t length, uint64_t first_us,
                           uint64_t last_us);
void uart_connect_forecast(struct uart *uart, uart_forecast *forecast, void *context);

/* Queue a copy of `bytes` behind those that `from` is already sending. A host that writes more
 * than UART_BACKLOG_MAX ahead of the line loses the excess, and a `drop` says so. */
void uart_write(struct uart *uart, enum uart_end from, const uint8_t *bytes, size_t length);
enum { UART_BACKLOG_MAX = 65536 };

/* Bytes that `from` has written and the other end has not yet been given. */
size_t uart_backlog(const struct uart *uart, enum uart_end from);
/* When the next of them are delivered, or NEVER_US. */
uint64_t uart_next_us(const struct uart *uart, enum uart_end from);
/* Forget them, as when that end loses power. */
void uart_discard(struct uart *uart, enum uart_end from);

/* The radio's rate in bit/s, which sets the pace in both directions. At BD=7 it is the 115200 that
 * a port is set to, though the bytes go at the radio's true 111111. */
uint32_t uart_baud(const struct uart *uart);

/* Say how the host's own port is set; a baud of 0, the default, follows the radio. While the two
 * disagree, bytes are garbled both ways as on a real line, and one warning names the cause. */
void uart_set_host_line(struct uart *uart, uint32_t baud, int stop_bits);

#endif
