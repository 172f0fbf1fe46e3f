/* Keeps a real XBee set up for a node through resets, silences and replugging, and says in `port`
 * events whether it is ready. */
#ifndef SRC_DONGLE_DRIVER_H
#define SRC_DONGLE_DRIVER_H

#include "src/dongle/relay.h"
#include "src/ports/port_status.h"

enum driver_state {
    DRIVER_UNPLUGGED,
    DRIVER_SETTING_UP,
    DRIVER_READY,
    DRIVER_FAILED, /* `status` says why; it tries again by itself */
    DRIVER_PUTTING_BACK,
    DRIVER_DONE,
};

struct driver {
    enum driver_state state;
    struct port_status status;
    struct text put_back_trouble; /* at DRIVER_DONE: why it is not as it was found, or empty */
    /* The rest is private. */
    struct link link;
    struct setup setup;
    struct relay relay;
    struct timer check;
    bool is_leaving;
};

/* `wall` times the XBee, and may run before the match does. `name` is the port's. */
void driver_init(struct driver *driver, const struct host_place *place, struct network *network,
                 const struct node_config *node, struct queue *wall, const struct wire *wire,
                 const char *name);
void driver_free(struct driver *driver);

/* Its port has opened, or has gone. */
void driver_plug(struct driver *driver);
void driver_unplug(struct driver *driver);
void driver_feed(struct driver *driver, const uint8_t *bytes, size_t length);

/* Just after world_start(). Until then it reports nothing, and what the XBee hears is dropped. */
void driver_start(struct driver *driver);
/* Report nothing more, and put the XBee back as it was found: DRIVER_DONE follows within seconds.
 */
void driver_leave(struct driver *driver);

#endif
