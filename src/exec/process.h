/* A program of the user's. Neither it nor anything that it starts outlives us, however we die. */
#ifndef SRC_EXEC_PROCESS_H
#define SRC_EXEC_PROCESS_H

#include "src/text/text.h"

#include <stdbool.h>
#include <sys/types.h>

enum { PROCESS_GIFTS_MAX = 2 };

/* Zeroed, there is none. */
struct process {
    pid_t pid;
    int printed; /* the non-blocking read end of its standard output and error */
    int lifeline;
};

/* A descriptor of ours for the program, which finds its number (3, 4...) in `variable`. */
struct process_gift {
    const char *variable;
    int fd;
};

/* Start `command` in `folder`, looking in PATH unless it has a slash. Returns 0, or a negative
 * errno if no process could be made. A program that cannot be run prints why and exits 127. */
int process_start(struct process *process, char *const *command, const char *folder,
                  const struct process_gift *gifts, size_t gift_count);
/* Kill it and all that it started, reap it, and close `printed`. Harmless if there is none. */
void process_stop(struct process *process);

/* These do not wait, and leave it to be reaped by process_stop(). */
bool process_has_ended(const struct process *process);
/* False while it runs. Else add words such as "was killed by SIGSEGV (Segmentation fault)", and say
 * in `*is_clean`, unless that is NULL, whether it exited with status 0. */
bool process_add_fate(const struct process *process, struct text *text, bool *is_clean);

#endif
