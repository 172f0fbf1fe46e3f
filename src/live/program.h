/* A node's `command`: a program that knows nothing of us, started with its port's name. */
#ifndef SRC_LIVE_PROGRAM_H
#define SRC_LIVE_PROGRAM_H

#include "src/ports/port.h"
#include "src/scenario/scenario.h"

struct program;

/* `scenario` and `port` outlive it. Once the port has started, a crash is a violation. */
struct program *program_create(const struct scenario *scenario, const struct port *port);
/* Stops it first. Takes NULL. */
void program_destroy(struct program *program);

/* Each is harmless if it is so already. */
void program_start(struct program *program);
void program_stop(struct program *program);

/* Report an end that came before the match began. */
void program_announce(struct program *program);
/* NULL while it runs. Else how it ended, and the last that it printed. */
const char *program_fate(const struct program *program);

#endif
