/* The search: play plan after plan, and keep one shrunk finding for each cause. */
#ifndef SRC_HUNT_HUNT_H
#define SRC_HUNT_HUNT_H

#include "src/hunt/ideas.h"
#include "src/hunt/shrink.h"

struct hunt {
    struct survey survey;
    struct ideas ideas;
    uint64_t seed;
    struct rng rng;
    uint64_t run_count;
    uint64_t unplayable_count; /* plans that this scenario cannot take, as for a limit on time */
    uint64_t watched_couples;  /* a bit for each that can recover at all */
    bool is_hasty;             /* it has shortened the wait for a hang */
    struct attempt clean;
    struct finding *findings;
    size_t finding_count, finding_capacity;
    /* Symptoms that proved to be another face of a finding. */
    struct alias {
        struct symptom symptom;
        size_t finding;
    } * aliases;
    size_t alias_count, alias_capacity;
};

/* Survey the scenario, which outlives the hunt and runs in virtual time. */
void hunt_begin(struct hunt *hunt, const struct scenario *scenario, uint64_t seed);
void hunt_free(struct hunt *hunt);

/* The clean run, and one for each idea. */
uint64_t hunt_systematic_runs(const struct hunt *hunt);

/* Make the next run. Whatever it finds that is new is shrunk, and added to `findings`. */
void hunt_run(struct hunt *hunt);

#endif
