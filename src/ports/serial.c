#include "src/ports/serial.h"

#include "sim/memory.h"
#include "src/ports/device.h"

/* Time for the radio to act on what it was sent, and for the adapter to empty its own buffer. */
#define SETTLE_US MS_US(5)

struct serial {
    struct port port;
    struct device device;
    struct timer follow_baud;
};

static struct line radio_line(const struct uart *uart)
{
    return (struct line){uart_baud(uart), 1};
}

static void follow_baud(void *context)
{
    struct serial *serial = context;
    struct line line = radio_line(serial->port.site.place.uart);
    if (line.baud != serial->device.line.baud)
        device_set_line(&serial->device, line);
}

/* The reply to a new BD leaves at the old rate, so look only once the wire has fallen quiet. */
static void note_use(struct port *port, enum uart_end from, size_t length)
{
    struct serial *serial = (struct serial *)port;
    struct timer *timer = &serial->follow_baud;
    uint64_t quiet_us = timer->queue->now_us + SETTLE_US;
    if (timer_is_armed(timer) && timer->at_us > quiet_us)
        quiet_us = timer->at_us;
    if (from == UART_RADIO && serial->device.port)
        quiet_us += line_time_us(serial->device.line, length);
    timer_arm(timer, quiet_us);
}

static void attach(struct serial *serial, const char *news)
{
    follow_baud(serial);
    port_attach(&serial->port, serial->device.fd, !serial->device.port);
    port_status_set(&serial->port.status, PORT_CONNECTED, "%s is %s, at %u baud",
                    serial->device.name, news, (unsigned)serial->device.line.baud);
}

static void take_back(void *context)
{
    attach(context, "back");
}

static void lose_device(struct port *port)
{
    struct serial *serial = (struct serial *)port;
    port->fd = -1;
    device_await(&serial->device);
    port_status_set(&port->status, PORT_DISCONNECTED, "%s was unplugged; waiting for it to return",
                    serial->device.name);
}

/* What the board said while others were awaited is no part of the match. */
static void forget_early_bytes(struct port *port)
{
    if (port->fd >= 0 && ((struct serial *)port)->device.port)
        tcflush(port->fd, TCIFLUSH);
}

static void close_serial(struct port *port)
{
    struct serial *serial = (struct serial *)port;
    timer_cancel(&serial->follow_baud);
    device_close(&serial->device);
}

static const struct port_ops serial_ops = {.kind = "serial",
                                           .lose = lose_device,
                                           .use_line = note_use,
                                           .start = forget_early_bytes,
                                           .close = close_serial};

struct port *serial_open(const struct port_site *site, const char *name, struct problem *problem)
{
    struct serial *serial = memory_new(1, sizeof *serial);
    struct port *port = &serial->port;
    port_init(port, &serial_ops, site);
    text_add(&port->address, name);
    text_add(&port->status.path, name);
    timer_init(&serial->follow_baud, &site->pacer->wall, follow_baud, serial);
    device_init(&serial->device, name, radio_line(site->place.uart), &site->pacer->wall, take_back,
                serial);
    if (device_open(&serial->device, site->place.name, problem) != 0) {
        port_close(port);
        return NULL;
    }
    attach(serial, "open");
    return port;
}
