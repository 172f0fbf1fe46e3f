/* What a replay needs of a log, held in memory. */
#ifndef SRC_REPLAY_RECORDING_H
#define SRC_REPLAY_RECORDING_H

#include "src/log/log_reader.h"

struct moment {
    /* Of what it points to, only `data`, `message` and `reason` are kept. */
    struct event event;
    const cJSON *json; /* its line, unless it is traffic; then NULL */
    uint64_t sent_us;  /* of a drop or a status: when its `tx` was, or NEVER_US */
    bool is_joined;    /* several messages that went as one packet */
    /* Of a fragment, which is logged only with the packet after it: the length of that one. */
    size_t bytes_after;
};

struct recording {
    struct log_reader *reader;
    const struct scenario *scenario;
    struct moment *moments;
    size_t count, capacity;
    uint64_t end_us;
    cJSON *status; /* the match as it ended, which knows the strangers' roles */
    cJSON *lines;
    struct arena arena;
};

/* Read the events up to `until_us`. Free the recording whether or not this fails. */
int recording_read(struct recording *recording, FILE *file, const char *path, uint64_t until_us,
                   struct problem *problem);
void recording_free(struct recording *recording);

#endif
