/* Reads a log back, a line at a time, for reports, replays and resuming. */
#ifndef SRC_LOG_LOG_READER_H
#define SRC_LOG_LOG_READER_H

#include "src/scenario/scenario.h"

#include <stdio.h>

struct log_reader;

struct log_line {
    struct event event; /* with `message` and `plain` where the line has them */
    const cJSON *json;
};

/* Read the `start` line of `file`, which stays the caller's, and rebuild its scenario. `path` is
 * for messages. NULL on failure. */
struct log_reader *log_reader_open(FILE *file, const char *path, struct problem *problem);
void log_reader_close(struct log_reader *reader);

/* These last until the reader is closed. */
const struct scenario *log_reader_scenario(const struct log_reader *reader);
uint64_t log_reader_seed(const struct log_reader *reader);

/* The next line, from `start` on; it lasts until the next call. Returns 1, 0 at the end, or -1 for
 * a damaged line. A last line with no newline is torn: it is the end, and no error. Lines of a kind
 * that this release does not know are passed over. */
int log_reader_next(struct log_reader *reader, struct log_line *line, struct problem *problem);

/* The length of the whole lines read so far: where to cut a torn log before adding to it. */
uint64_t log_reader_whole_bytes(const struct log_reader *reader);

#endif
