#include "sim/garble.h"
#include "sim/memory.h"
#include "sim/uart_port.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Half a bit in the nine and a half up to the stop bit's middle, less the error in finding an edge.
 */
#define BAUD_TOLERANCE 0.045

/* In a line's store, followed by its note and then its bytes. */
struct write {
    uint64_t start_ns;
    uint32_t byte_ns, length, note_size, size;
};

/* A store that is in the pool. */
struct uart_spare {
    struct uart_spare *next;
    uint32_t capacity;
};

enum { LEAST_STORE_BYTES = 512 };

static void borrow_store(struct uart_line *line)
{
    struct uart_pool *pool = line->uart->pool;
    struct uart_spare *spare = pool->spares;
    line->capacity = spare ? spare->capacity : LEAST_STORE_BYTES;
    line->store = spare ? (uint8_t *)spare : memory_new(LEAST_STORE_BYTES, 1);
    pool->spares = spare ? spare->next : NULL;
}

static void return_store(struct uart_line *line)
{
    struct uart_pool *pool = line->uart->pool;
    struct uart_spare *spare = (void *)line->store;
    line->store = NULL;
    line->head = line->tail = 0;
    if (!spare)
        return;
    *spare = (struct uart_spare){pool->spares, line->capacity};
    pool->spares = spare;
}

void uart_pool_free(struct uart_pool *pool)
{
    while (pool->spares) {
        struct uart_spare *spare = pool->spares;
        pool->spares = spare->next;
        free(spare);
    }
}

static uint32_t aligned(size_t size)
{
    return (uint32_t)(size + 7) / 8 * 8;
}

static struct write *write_at(const struct uart_line *line, uint32_t offset)
{
    return (void *)(line->store + offset);
}

static uint8_t *bytes_of(struct write *write)
{
    return (uint8_t *)(write + 1) + write->note_size;
}

static uint64_t due_us(const struct write *write, uint64_t count)
{
    return (write->start_ns + count * write->byte_ns + 999) / 1000;
}

static void arm(struct uart_line *line)
{
    const struct uart *uart = line->uart;
    struct write *write = write_at(line, line->head);
    line->step = line->pace == UART_PACE_BYTES ? 1 : write->length - line->given;
    if (line->step > 1 && line == &uart->from[UART_HOST] && uart->radio_ops)
        line->step =
            uart->radio_ops->measure(line->context, bytes_of(write) + line->given, line->step);
    timer_arm(&line->timer, due_us(write, line->given + line->step));
}

static void tell_radio(const struct uart *uart, struct write *write, bool has_crossed)
{
    if (write->note_size)
        uart->radio_ops->noted(uart->from[UART_HOST].context, write + 1, has_crossed);
}

static void deliver(void *context)
{
    struct uart_line *line = context;
    struct write *write = write_at(line, line->head);
    const uint8_t *bytes = bytes_of(write) + line->given;
    line->given += line->step;
    line->backlog -= line->step;
    if (line->given == write->length) {
        line->given = 0;
        line->head += write->size;
        tell_radio(line->uart, write, true);
    }
    if (line->receive)
        line->receive(line->context, bytes, line->step);
    if (line->head < line->tail)
        arm(line);
    else
        return_store(line);
}

static void make_room(struct uart_line *line, uint32_t size)
{
    uint32_t used = line->tail - line->head;
    size_t capacity = line->capacity;
    memmove(line->store, line->store + line->head, used);
    line->store = memory_grow(line->store, &capacity, 2 * (used + size), 1);
    line->capacity = capacity;
    line->head = 0;
    line->tail = used;
}

/* Queue bytes that arrive `byte_ns` apart. Returns their note. */
static void *append(struct uart_line *line, const uint8_t *bytes, size_t length, uint32_t byte_ns,
                    size_t note_size)
{
    const struct uart *uart = line->uart;
    uint64_t now_ns = line->timer.queue->now_us * 1000;
    uint64_t start_ns = line->idle_ns > now_ns ? line->idle_ns : now_ns;
    line->idle_ns = start_ns + length * byte_ns;

    uint32_t size = sizeof(struct write) + aligned(note_size) + aligned(length);
    if (!line->store)
        borrow_store(line);
    if (line->tail + size > line->capacity)
        make_room(line, size);
    struct write *write = write_at(line, line->tail);
    bool is_paced = line->pace != UART_PACE_NONE;
    *write = (struct write){.start_ns = is_paced ? start_ns : now_ns,
                            .byte_ns = is_paced ? byte_ns : 0,
                            .length = length,
                            .note_size = aligned(note_size),
                            .size = size};
    memcpy(bytes_of(write), bytes, length);
    line->tail += size;
    line->backlog += length;
    if (!timer_is_armed(&line->timer))
        arm(line);
    if (uart->forecast && line == &uart->from[UART_RADIO])
        uart->forecast(uart->forecast_context, bytes, length, due_us(write, 1),
                       due_us(write, length));
    return write + 1;
}

static void *append_garbled(struct uart *uart, enum uart_end from, const uint8_t *bytes,
                            size_t length, size_t note_size)
{
    if (uart->warned_baud != uart->baud || uart->warned_host_baud != uart->host_baud)
        reporter_warn(uart->reporter, RULE_BAUD_MISMATCH,
                      "the host's port is at %u baud and the radio at %u, so bytes are garbled "
                      "both ways; open the port at %u baud, or change the radio's BD",
                      uart->host_baud, uart->baud, uart->baud);
    uart->warned_baud = uart->baud;
    uart->warned_host_baud = uart->host_baud;

    struct uart_line *line = &uart->from[from];
    uint8_t *read = memory_new(length, GARBLE_GROWTH);
    size_t count = from == UART_HOST
                       ? garble(bytes, length, uart->host_baud, uart->true_baud, read)
                       : garble(bytes, length, uart->true_baud, uart->host_baud, read);
    void *note = append(line, read, count, length * line->byte_ns / count, note_size);
    free(read);
    return note;
}

void *uart_write_noted(struct uart *uart, const uint8_t *bytes, size_t length, size_t note_size)
{
    struct uart_line *line = &uart->from[UART_RADIO];
    if (uart->is_garbling)
        return append_garbled(uart, UART_RADIO, bytes, length, note_size);
    return append(line, bytes, length, line->byte_ns, note_size);
}

void uart_write(struct uart *uart, enum uart_end from, const uint8_t *bytes, size_t length)
{
    struct uart_line *line = &uart->from[from];
    size_t room = line->backlog < UART_BACKLOG_MAX ? UART_BACKLOG_MAX - line->backlog : 0;
    if (length > room) {
        reporter_lose_bytes(uart->reporter, "backlog",
                            "bytes were written over 64 KiB ahead of the serial line");
        length = room;
    }
    if (length == 0)
        return;
    if (uart->lacks_stop_bit && from == UART_HOST && !uart->has_warned_of_stop_bit) {
        uart->has_warned_of_stop_bit = true;
        reporter_warn(uart->reporter, RULE_STOP_BITS,
                      "at BD=7 a real radio runs at 111111 baud, and may lose bytes sent at 115200 "
                      "with one stop bit; use two stop bits, or 57600 baud");
    }
    if (uart->is_garbling)
        append_garbled(uart, from, bytes, length, 0);
    else
        append(line, bytes, length, line->byte_ns, 0);
}

void uart_discard(struct uart *uart, enum uart_end from)
{
    struct uart_line *line = &uart->from[from];
    for (uint32_t at = line->head; at < line->tail; at += write_at(line, at)->size)
        tell_radio(uart, write_at(line, at), false);
    timer_cancel(&line->timer);
    return_store(line);
    line->given = line->backlog = 0;
    line->idle_ns = 0;
}

size_t uart_backlog(const struct uart *uart, enum uart_end from)
{
    return uart->from[from].backlog;
}

uint64_t uart_next_us(const struct uart *uart, enum uart_end from)
{
    return uart->from[from].timer.at_us;
}

uint64_t uart_drained_us(const struct uart *uart, size_t count)
{
    const struct uart_line *line = &uart->from[UART_RADIO];
    uint64_t span_ns = (uint64_t)count * line->byte_ns;
    return line->idle_ns > span_ns ? (line->idle_ns - span_ns + 999) / 1000 : 0;
}

static uint32_t byte_time_ns(unsigned bits, uint32_t baud)
{
    return (uint32_t)(bits * UINT64_C(1000000000) / baud);
}

static void retime(struct uart *uart)
{
    double error = fabs((double)uart->host_baud / uart->true_baud - 1);
    uart->is_garbling = uart->host_baud && error > BAUD_TOLERANCE;
    uart->lacks_stop_bit = uart->host_baud == uart->baud && uart->true_baud < uart->baud &&
                           uart->host_stop_bits < 2 && uart->radio_ops;
    uart->from[UART_RADIO].byte_ns = byte_time_ns(uart->bits_per_byte, uart->true_baud);
    uart->from[UART_HOST].byte_ns =
        byte_time_ns(uart->bits_per_byte + (uart->host_stop_bits > 1),
                     uart->is_garbling ? uart->host_baud : uart->true_baud);
}

void uart_set_radio_line(struct uart *uart, uint32_t baud, uint32_t true_baud, bool has_parity)
{
    uart->baud = baud;
    uart->true_baud = true_baud;
    uart->bits_per_byte = has_parity ? 11 : 10;
    retime(uart);
}

void uart_set_host_line(struct uart *uart, uint32_t baud, int stop_bits)
{
    enum { SLOWEST_BAUD = 50 };
    uart->host_baud = baud && baud < SLOWEST_BAUD ? SLOWEST_BAUD : baud;
    uart->host_stop_bits = stop_bits > 1 ? 2 : 1;
    retime(uart);
}

uint32_t uart_baud(const struct uart *uart)
{
    return uart->baud;
}

static struct uart_line *line_towards(struct uart *uart, enum uart_end end)
{
    return &uart->from[end == UART_HOST ? UART_RADIO : UART_HOST];
}

void uart_connect(struct uart *uart, enum uart_end end, uart_receiver *receive, void *context)
{
    line_towards(uart, end)->receive = receive;
    line_towards(uart, end)->context = context;
}

void uart_set_pace(struct uart *uart, enum uart_end towards, enum uart_pace pace)
{
    line_towards(uart, towards)->pace = pace;
}

void uart_connect_forecast(struct uart *uart, uart_forecast *forecast, void *context)
{
    uart->forecast = forecast;
    uart->forecast_context = context;
}

void uart_init(struct uart *uart, const struct reporter *reporter, struct uart_pool *pool)
{
    uart->pool = pool;
    uart->reporter = reporter;
    for (size_t end = 0; end < COUNT_OF(uart->from); end++) {
        struct uart_line *line = &uart->from[end];
        timer_init(&line->timer, reporter->queue, deliver, line);
        line->uart = uart;
    }
}

void uart_free(struct uart *uart)
{
    for (size_t end = 0; end < COUNT_OF(uart->from); end++)
        free(uart->from[end].store);
}
