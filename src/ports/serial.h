/* A board whose XBee socket is wired to a serial adapter. The port follows its radio's baud, and is
 * opened again whenever it comes back. */
#ifndef SRC_PORTS_SERIAL_H
#define SRC_PORTS_SERIAL_H

#include "src/ports/port.h"

/* `name` is a path or usb:SERIAL, and outlives the port. NULL on failure. */
struct port *serial_open(const struct port_site *site, const char *name, struct problem *problem);

#endif
