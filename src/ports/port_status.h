/* Whether a node's port has anything at its far end, told as `port` events. */
#ifndef SRC_PORTS_PORT_STATUS_H
#define SRC_PORTS_PORT_STATUS_H

#include "sim/host.h"
#include "src/text/text.h"

enum port_state { PORT_WAITING, PORT_CONNECTED, PORT_DISCONNECTED };

/* Zeroed but for its first three members, it is waiting. */
struct port_status {
    struct host_place place;
    const char *kind;
    bool is_behind_dongle; /* so the plain names of the states are the dongle's */

    enum port_state state;
    bool is_announced;
    struct text path, text;
};

void port_status_free(struct port_status *status);

void port_status_set(struct port_status *status, enum port_state state, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Nothing may be logged before `start`, so the first event waits for this. */
void port_status_announce(struct port_status *status);

#endif
