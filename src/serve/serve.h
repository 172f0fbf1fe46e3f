/* One match under `serve`: the daemon with its log, screen, capture and services wired to it. */
#ifndef SRC_SERVE_SERVE_H
#define SRC_SERVE_SERVE_H

#include "src/serve/log_file.h"

struct serve_plan {
    const struct scenario *scenario;
    uint64_t seed;
    struct log_file *log;
    const char *directory, *pcap, *http; /* as given, or NULL */
    bool is_verbose;
};

/* Returns once it has been stopped: 0, or -1 if it could not start or a file failed. */
int serve_match(const struct serve_plan *plan, struct problem *problem);

#endif
