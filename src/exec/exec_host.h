/* Firmware as a child process that runs in lockstep with the queue. */
#ifndef SRC_EXEC_EXEC_HOST_H
#define SRC_EXEC_EXEC_HOST_H

#include "src/scenario/scenario.h"

/* The rules of its violations, which belong to no protocol. */
#define RULE_FIRMWARE_CRASH "firmware_crash"
#define RULE_FIRMWARE_HANG "firmware_hang"

/* The process starts at each power-on. If it cannot start, crashes or hangs, the node falls silent
 * and a violation says why, with what the process wrote to standard error on further lines. */
struct host *exec_host_create(const struct scenario *scenario, const struct host_place *place);

/* Optional, for speed: tell a new host of another that shares its queue, or NULL if it is the
 * first. The queue must not run once either has been destroyed. */
void exec_host_join(struct host *host, struct host *earlier_host);

#endif
