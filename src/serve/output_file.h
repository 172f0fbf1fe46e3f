/* A file that a daemon adds to. Opening it changes nothing that it holds, so a daemon that then
 * fails to start has lost nothing. */
#ifndef SRC_SERVE_OUTPUT_FILE_H
#define SRC_SERVE_OUTPUT_FILE_H

#include "src/cli/problem.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

/* Zeroed, there is none. */
struct output_file {
    const char *path;
    FILE *file;      /* write to its descriptor */
    bool is_regular; /* and so is locked, and can be read */
    bool is_new;
};

/* "-" is standard output. `path` outlives it. Even after a failure it must be closed. */
int output_file_open(struct output_file *output, const char *path, struct problem *problem);
/* A file that was made and never written to is removed. */
void output_file_close(struct output_file *output);

/* Keep only the first `length` bytes of a regular file. */
int output_file_cut(struct output_file *output, uint64_t length, struct problem *problem);

#endif
