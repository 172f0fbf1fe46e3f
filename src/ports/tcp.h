/* A loopback TCP port that carries a UART's bytes as they are, for one client at a time. */
#ifndef SRC_PORTS_TCP_H
#define SRC_PORTS_TCP_H

#include "src/ports/port.h"

/* NULL on failure. */
struct port *tcp_open(const struct port_site *site, uint16_t number, struct problem *problem);

#endif
