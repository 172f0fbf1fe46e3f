#include "src/ports/port.h"

#include "src/ports/line.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    /* Reading stops at this many bytes ahead of the line. A flood then waits in the kernel and
     * blocks its writer, as on a real port, and costs no more than traffic at the baud rate. */
    AHEAD_MAX = 512,
};

/* Longer than a radio takes from finding the channel clear to being heard on it. */
#define TOGETHER_US 400U
/* Room for a short packet and its acknowledgement. */
#define PACKET_US MS_US(2)
#define PAUSE_US MS_US(10)

static uint64_t radio_time_us(const struct port *port, size_t bytes)
{
    return line_time_us((struct line){uart_baud(port->site.place.uart), 1}, bytes);
}

/* Returns what read() did. */
static ssize_t read_once(struct port *port)
{
    uint8_t bytes[AHEAD_MAX / 2];
    ssize_t length = read(port->fd, bytes, sizeof bytes);
    if (length <= 0)
        return length;
    port->heard_at_us = port->site.pacer->wall.now_us;
    pacer_release(port->site.pacer);
    if (port->ops->use_line && port->is_started)
        port->ops->use_line(port, UART_HOST, (size_t)length);
    uart_write(port->site.place.uart, UART_HOST, bytes, (size_t)length);
    return length;
}

static void watch_as_room_allows(void *context)
{
    struct port *port = context;
    const struct host_place *place = &port->site.place;
    bool has_room = uart_backlog(place->uart, UART_HOST) < AHEAD_MAX;
    watch_start(&port->watch, port->fd,
                UV_DISCONNECT | (has_room && port->is_started ? UV_READABLE : 0));
    if (!has_room)
        timer_arm(&port->read_again, place->queue->now_us + radio_time_us(port, AHEAD_MAX / 4));
}

void port_hang_up(struct port *port)
{
    /* Past what the line can hold, so that it logs the loss. */
    for (ssize_t total = 0, length = 1; length > 0 && total <= UART_BACKLOG_MAX; total += length)
        length = read_once(port);
    watch_stop(&port->watch);
    timer_cancel(&port->read_again);
    timer_cancel(&port->turn);
    port->ops->lose(port);
}

static void take_turn(void *context)
{
    struct port *port = context;
    ssize_t length = read_once(port);
    if (length > 0 || (length < 0 && (errno == EAGAIN || errno == EINTR)))
        watch_as_room_allows(port);
    else
        port_hang_up(port);
}

/* The scheduler and USB hand over at once what devices sent at different moments. Radios that
 * started in step would collide on every retry, so input that sets a packet's timing is spread out:
 * on a paced line its start, and on a real one any of it. Returns when this may be read. */
static uint64_t book_turn_us(const struct port *port)
{
    struct pacer *pacer = port->site.pacer;
    uint64_t now_us = pacer->wall.now_us;
    if (port->is_paced && port->heard_at_us != NEVER_US && now_us - port->heard_at_us < PAUSE_US)
        return now_us;
    bool is_together = now_us < pacer->turn_us + TOGETHER_US;
    pacer->turn_us =
        is_together ? pacer->turn_us + (port->is_paced ? PACKET_US : TOGETHER_US) : now_us;
    return pacer->turn_us;
}

static void take_readiness(void *context, int events)
{
    struct port *port = context;
    if (!(events & UV_READABLE)) {
        port_hang_up(port);
        return;
    }
    uint64_t turn_us = book_turn_us(port);
    if (turn_us == port->turn.queue->now_us) {
        take_turn(port);
        return;
    }
    watch_start(&port->watch, port->fd, 0);
    timer_arm(&port->turn, turn_us);
}

static void pass_to_host(void *context, const uint8_t *bytes, size_t length)
{
    struct port *port = context;
    if (port->fd >= 0 && port->ops->use_line)
        port->ops->use_line(port, UART_RADIO, length);
    if (port->fd < 0)
        return;
    ssize_t written = write(port->fd, bytes, length);
    bool overflows = written < 0 ? errno == EAGAIN : (size_t)written < length;
    const struct host_place *place = &port->site.place;
    if (overflows && !port->is_overflowing)
        event_emit(place->events,
                   &(struct event){.kind = EVENT_DROP,
                                   .t_us = place->queue->now_us,
                                   .node = party_of_node(place->node),
                                   .reason = "not_reading",
                                   .text = "its program is not reading the port, so bytes are "
                                           "lost until it does"});
    port->is_overflowing = overflows;
}

static void expect_bytes(void *context, const uint8_t *bytes, size_t length, uint64_t first_us,
                         uint64_t last_us)
{
    (void)bytes, (void)length, (void)first_us, (void)last_us;
    struct port *port = context;
    wakes_allow_for(&port->site.pacer->wakes, radio_time_us(port, 1));
    wakes_list(&port->site.pacer->wakes, &port->outlet);
}

void port_init(struct port *port, const struct port_ops *ops, const struct port_site *site)
{
    *port = (struct port){
        .ops = ops,
        .site = *site,
        .status = {.place = site->place, .kind = ops->kind, .is_behind_dongle = site->has_dongle},
        .fd = -1,
        .heard_at_us = NEVER_US,
        .outlet = {.uart = site->place.uart},
    };
    watch_init(&port->watch, site->pacer, take_readiness, port);
    timer_init(&port->read_again, site->place.queue, watch_as_room_allows, port);
    timer_init(&port->turn, &site->pacer->wall, take_turn, port);
    uart_connect(site->place.uart, UART_HOST, pass_to_host, port);
    uart_connect_forecast(site->place.uart, expect_bytes, port);
}

void port_attach(struct port *port, int fd, bool is_paced)
{
    struct uart *uart = port->site.place.uart;
    port->fd = fd;
    port->is_paced = is_paced;
    port->has_connected = true;
    port->is_overflowing = false;
    wakes_allow_for(&port->site.pacer->wakes, is_paced ? radio_time_us(port, 1) : 0);
    uart_set_pace(uart, UART_HOST, is_paced ? UART_PACE_BYTES : UART_PACE_NONE);
    /* A simulated radio cuts a write at each frame's end by itself, which saves many wakes. */
    enum uart_pace inward = port->site.has_dongle ? UART_PACE_BYTES : UART_PACE_WRITES;
    uart_set_pace(uart, UART_RADIO, is_paced ? inward : UART_PACE_NONE);
    watch_as_room_allows(port);
}

void port_start(struct port *port)
{
    if (port->ops->start)
        port->ops->start(port);
    port->is_started = true;
    port_status_announce(&port->status);
    if (port->watch.handle)
        watch_as_room_allows(port);
}

void port_close(struct port *port)
{
    if (!port)
        return;
    uart_connect(port->site.place.uart, UART_HOST, NULL, NULL);
    uart_connect_forecast(port->site.place.uart, NULL, NULL);
    wakes_unlist(&port->site.pacer->wakes, &port->outlet);
    watch_stop(&port->watch);
    timer_cancel(&port->read_again);
    timer_cancel(&port->turn);
    port->ops->close(port);
    port_status_free(&port->status);
    text_free(&port->address);
    free(port);
}
