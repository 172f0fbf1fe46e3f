/* The scenarios that `serve` makes for itself. Each is NULL on failure. */
#ifndef SRC_SERVE_READY_MADE_H
#define SRC_SERVE_READY_MADE_H

#include "src/scenario/scenario.h"

/* Ptys node1, node2... with addresses 0x0001, 0x0002... `protocol` may be NULL. */
struct scenario *scenario_of_ptys(int count, const char *protocol, struct problem *problem);

/* One node on `dongle`, in the role that officiates in `protocol`, or else as `referee`. */
struct scenario *scenario_of_base_station(const char *protocol, const char *dongle,
                                          struct problem *problem);

#endif
