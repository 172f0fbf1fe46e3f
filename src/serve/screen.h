/* What `serve` prints. It never waits for its reader: what a slow one has no room for is left out,
 * and a line says how much. */
#ifndef SRC_SERVE_SCREEN_H
#define SRC_SERVE_SCREEN_H

#include "src/world/world.h"

#include <stdio.h>

struct screen;

/* Print the world's timeline on `stream`, which nothing else may use meanwhile. NULL on failure. */
struct screen *screen_open(FILE *stream, struct world *world, bool is_verbose,
                           struct problem *problem);
/* Once the world has finished. Fails if the stream did. Takes NULL. */
int screen_close(struct screen *screen, struct problem *problem);

/* One line, made safe for a terminal. */
void screen_say(struct screen *screen, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
/* While it is corked, lines are kept back. */
void screen_cork(struct screen *screen, bool is_corked);
/* After world_finish(): the table of nodes, and the faults found. */
void screen_sum_up(struct screen *screen);

#endif
