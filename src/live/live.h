/* Real time: a world's queue paced by the wall clock on a libuv loop, with its ports open. */
#ifndef SRC_LIVE_LIVE_H
#define SRC_LIVE_LIVE_H

#include "src/world/world.h"

/* For `run`: open the world's ports, with their symlinks in `directory` (NULL for the default), and
 * start any `command`; then start the world, play it to its duration, finish it and close them.
 * Returns 0, or -1 if a port failed or a signal ended the run early. */
int live_play(struct world *world, const char *directory, struct problem *problem);

#endif
