/* `--as`: a team's own device in place of a scenario's stand-in, with no file edited. */
#ifndef SRC_SCENARIO_RECAST_H
#define SRC_SCENARIO_RECAST_H

#include "src/scenario/scenario.h"

/* `casting` is WHO=HOST, where WHO is a role or a node, and HOST is exec:COMMAND, pty, pty:COMMAND,
 * tcp:PORT or serial:DEVICE. Paths in it are relative to the working directory.
 *
 * Replaces `*scenario` by one in which that node, or the first sound stand-in of that role or else
 * its first firmware, has that host, and sets `*node` to it. If there is none, `*node` is -1 and
 * nothing changes. */
int scenario_recast(struct scenario **scenario, const char *casting, int *node,
                    struct problem *problem);

/* Say that `casting` found no part, and which ones `scenario` has. Returns -1. */
int scenario_fail_casting(const struct scenario *scenario, const char *casting,
                          struct problem *problem);

#endif
