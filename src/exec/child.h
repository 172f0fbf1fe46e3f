/* A firmware process in lockstep: its turns, and the watch kept for crashes and hangs. */
#ifndef SRC_EXEC_CHILD_H
#define SRC_EXEC_CHILD_H

#include "src/exec/turn.h"

/* How much processor time firmware may spend at one virtual instant, in ms; 0 for no limit. */
#define HANG_LIMIT_VARIABLE "XBEESIM_HANG_MS"

enum child_answer {
    CHILD_ANSWERED, /* the turn is no longer open */
    CHILD_GONE,
    CHILD_SPINS,
    CHILD_BLOCKS,
};

struct child;

/* Start `command` in `folder`, looking in PATH unless it has a slash. `name` labels its output and
 * outlives it. NULL, with errno set, if no process could be made; a program that cannot be run is
 * a child that prints why and is gone. */
struct child *child_start(char *const *command, const char *folder, const char *name);
/* Kill it and all that it started, and free it. NULL is allowed. */
void child_stop(struct child *child);

/* Send `message`, which may be empty, and wait for the whole of the next turn. */
enum child_answer child_ask(struct child *child, const struct text *message, struct turn *turn);

/* The virtual time that it last said it had reached, or 0. */
uint64_t child_clock_us(const struct child *child);

/* After CHILD_GONE: add words such as "was killed by SIGSEGV (Segmentation fault)". */
void child_add_fate(struct child *child, struct text *text);
/* Add the last that it printed, on standard output or error, under a heading; or nothing. */
void child_add_output(struct child *child, struct text *text);

#endif
