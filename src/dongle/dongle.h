/* A real XBee on a serial port, in place of a node's simulated radio: a driver and its device. */
#ifndef SRC_DONGLE_DONGLE_H
#define SRC_DONGLE_DONGLE_H

#include "src/dongle/driver.h"
#include "src/ports/port.h"

struct dongle;

/* Open the port and begin to look for the XBee. `name` is a path or usb:SERIAL; it and `node`
 * outlive the dongle. NULL on failure. */
struct dongle *dongle_open(const struct port_site *site, const struct node_config *node,
                           const char *name, struct problem *problem);
/* Frees it too. Takes NULL. To leave the XBee as it was found, first await driver_leave(). */
void dongle_close(struct dongle *dongle);

struct driver *dongle_driver(struct dongle *dongle);

#endif
