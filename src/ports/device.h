/* A serial device that comes and goes: a real port, through libserialport, or another program's
 * pty, which libserialport cannot open. It is raw, 8 bits with no flow control, and locked. */
#ifndef SRC_PORTS_DEVICE_H
#define SRC_PORTS_DEVICE_H

#include "src/live/pacer.h"
#include "src/ports/line.h"

struct device {
    const char *name;     /* a path or usb:SERIAL */
    int fd;               /* -1 while it is closed */
    struct sp_port *port; /* NULL for a pty */
    struct line line;
    /* The rest is private. */
    int lock_fd;
    uint64_t pty_made_ns, link_made_ns;
    struct timer retry;
    uint64_t retry_after_us;
    void (*returned)(void *context);
    void *context;
};

/* `name` outlives the device. `returned` is called once device_await() has opened it again. */
void device_init(struct device *device, const char *name, struct line line, struct queue *wall,
                 void (*returned)(void *context), void *context);

/* The problem names `node`, and the cure. */
int device_open(struct device *device, const char *node, struct problem *problem);
/* Bytes that it has not yet sent are thrown away. It also stops waiting. */
void device_close(struct device *device);
/* Close it, and keep trying to open it again. */
void device_await(struct device *device);

void device_set_line(struct device *device, struct line line);

#endif
