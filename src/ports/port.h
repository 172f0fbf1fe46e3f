/* Firmware outside the process: bytes carried between a descriptor and the host's end of a UART.
 * A pty, a TCP port and a serial port each embed `struct port` as their first member, and tell it
 * when a descriptor comes; it tells them when it has gone. */
#ifndef SRC_PORTS_PORT_H
#define SRC_PORTS_PORT_H

#include "sim/network.h"
#include "src/live/pacer.h"
#include "src/ports/port_status.h"

/* All that a port is given. What it points to outlives the port. */
struct port_site {
    struct pacer *pacer;
    struct network *network;
    struct host_place place;
    bool has_dongle;
};

struct port;

struct port_ops {
    const char *kind;
    /* The far end has gone, and all that it sent has been taken. */
    void (*lose)(struct port *port);
    /* Optional: bytes are about to cross, either way. */
    void (*use_line)(struct port *port, enum uart_end from, size_t length);
    /* Optional: the match is starting. */
    void (*start)(struct port *port);
    /* Release all but the `struct port` and the memory that holds it. */
    void (*close)(struct port *port);
};

struct port {
    const struct port_ops *ops;
    struct port_site site;
    struct port_status status;
    struct text address;  /* what a program opens: a device, or a TCP port's number */
    int fd;               /* where bytes go, or -1 */
    bool has_connected;   /* ever */
    uint64_t heard_at_us; /* when it last sent a byte, on the wall queue; or NEVER_US */
    /* The rest is private. */
    bool is_paced, is_started, is_overflowing;
    struct watch watch;
    struct timer read_again, turn;
    struct outlet outlet;
};

/* Log its state and begin to carry bytes, just after world_start(). */
void port_start(struct port *port);
/* Frees it too. Takes NULL. */
void port_close(struct port *port);

/* For the kinds of port: */
void port_init(struct port *port, const struct port_ops *ops, const struct port_site *site);
/* `fd` stays the caller's. `is_paced` unless the line has a baud time of its own. */
void port_attach(struct port *port, int fd, bool is_paced);
/* Take what is left to read, stop watching, and call `lose`. */
void port_hang_up(struct port *port);

#endif
