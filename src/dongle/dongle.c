#include "src/dongle/dongle.h"

#include "sim/memory.h"
#include "src/ports/device.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

struct dongle {
    struct driver driver;
    struct device device;
    struct watch watch;
    struct timer stuck;
};

static void lose_device(void *context)
{
    struct dongle *dongle = context;
    timer_cancel(&dongle->stuck);
    watch_stop(&dongle->watch);
    device_await(&dongle->device);
    driver_unplug(&dongle->driver);
}

static void take_readiness(void *context, int events)
{
    struct dongle *dongle = context;
    uint8_t bytes[256];
    ssize_t length = events & UV_READABLE ? read(dongle->device.fd, bytes, sizeof bytes) : 0;
    if (length > 0)
        driver_feed(&dongle->driver, bytes, (size_t)length);
    else if (length == 0 || (errno != EAGAIN && errno != EINTR))
        lose_device(dongle);
}

/* The driver keeps at most a second ahead of the line, so a port with no room has stopped. Closing
 * it throws away what it holds, which would otherwise be sent whenever it woke. */
static void write_bytes(void *context, const uint8_t *bytes, size_t length)
{
    struct dongle *dongle = context;
    if (dongle->device.fd >= 0 && write(dongle->device.fd, bytes, length) != (ssize_t)length)
        timer_arm(&dongle->stuck, 0);
}

static void set_line(void *context, struct line line)
{
    device_set_line(&((struct dongle *)context)->device, line);
}

static void discard(void *context)
{
    const struct dongle *dongle = context;
    if (dongle->device.fd >= 0)
        tcflush(dongle->device.fd, TCOFLUSH);
}

static void take_device(void *context)
{
    struct dongle *dongle = context;
    watch_start(&dongle->watch, dongle->device.fd, UV_READABLE | UV_DISCONNECT);
    driver_plug(&dongle->driver);
}

struct dongle *dongle_open(const struct port_site *site, const struct node_config *node,
                           const char *name, struct problem *problem)
{
    struct dongle *dongle = memory_new(1, sizeof *dongle);
    struct queue *wall = &site->pacer->wall;
    driver_init(&dongle->driver, &site->place, site->network, node, wall,
                &(struct wire){write_bytes, set_line, discard, dongle}, name);
    device_init(&dongle->device, name, (struct line){9600, 1}, wall, take_device, dongle);
    wakes_allow_for(&site->pacer->wakes, 0);
    watch_init(&dongle->watch, site->pacer, take_readiness, dongle);
    timer_init(&dongle->stuck, wall, lose_device, dongle);
    if (device_open(&dongle->device, site->place.name, problem) != 0) {
        dongle_close(dongle);
        return NULL;
    }
    take_device(dongle);
    return dongle;
}

void dongle_close(struct dongle *dongle)
{
    if (!dongle)
        return;
    timer_cancel(&dongle->stuck);
    watch_stop(&dongle->watch);
    device_close(&dongle->device);
    driver_free(&dongle->driver);
    free(dongle);
}

struct driver *dongle_driver(struct dongle *dongle)
{
    return &dongle->driver;
}
