/* The file behind `serve --log`. It is never overwritten: it is new, or it is resumed. */
#ifndef SRC_SERVE_LOG_FILE_H
#define SRC_SERVE_LOG_FILE_H

#include "src/log/log_reader.h"

/* Zeroed, there is none. */
struct log_file {
    const char *path;
    FILE *file;                /* locked; write to its descriptor */
    struct log_reader *reader; /* of the match to resume, or NULL if it holds none */
    bool is_new, resumes;
};

/* "-" is standard output. `path` outlives it. Even after a failure it must be closed. */
int log_file_open(struct log_file *log, const char *path, bool resumes, struct problem *problem);
/* A file that was made and never written to is removed. */
void log_file_close(struct log_file *log);

/* Fail unless `scenario` has the protocol and the nodes of the match to resume. */
int log_file_check_scenario(const struct log_file *log, const struct scenario *scenario,
                            struct problem *problem);

/* Give each event of the match to resume to `restorer`, cut off any torn last line, and set
 * `*resume_us` to what that match's clock would show at `unix_ms`. With no match, that is 0. */
int log_file_replay(struct log_file *log, const struct event_sink *restorer, uint64_t unix_ms,
                    uint64_t *resume_us, struct problem *problem);

#endif
