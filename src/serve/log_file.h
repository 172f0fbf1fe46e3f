/* The file behind `serve --log`. It is never overwritten: it is new, or it is resumed. */
#ifndef SRC_SERVE_LOG_FILE_H
#define SRC_SERVE_LOG_FILE_H

#include "src/log/log_reader.h"
#include "src/serve/output_file.h"

/* Zeroed, there is none. */
struct log_file {
    struct output_file output;
    struct log_reader *reader; /* of the match to resume, or NULL if it holds none */
};

/* As output_file_open() and output_file_close(). */
int log_file_open(struct log_file *log, const char *path, bool resumes, struct problem *problem);
void log_file_close(struct log_file *log);

/* Fail unless `scenario` has the protocol and the nodes of the match to resume. */
int log_file_check_scenario(const struct log_file *log, const struct scenario *scenario,
                            struct problem *problem);

/* Give each event of the match to resume to `restorer`, cut off any torn last line, and set
 * `*resume_us` to what that match's clock would show at `unix_ms`. With no match, that is 0. */
int log_file_replay(struct log_file *log, const struct event_sink *restorer, uint64_t unix_ms,
                    uint64_t *resume_us, struct problem *problem);

#endif
