/* One run: a scenario with a seed, played and scored. */
#ifndef SRC_RUN_TRIAL_H
#define SRC_RUN_TRIAL_H

#include "src/run/recorder.h"
#include "src/run/suite.h"

struct trial {
    const struct suite *suite;
    const struct entry *entry;
    uint64_t seed;
    struct recorder *recorder; /* or NULL */
    /* If not NULL, the timeline is printed, and the table and verdict are added here. */
    struct text *ending;
    bool is_verbose;
};

/* Play it and add it to `score`. Fails only in real time, when a port does or a signal comes. */
int trial_play(const struct trial *trial, struct score *score, struct problem *problem);

#endif
