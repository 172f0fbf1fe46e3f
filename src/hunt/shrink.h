/* A finding, and how it is made as small as it can be. */
#ifndef SRC_HUNT_SHRINK_H
#define SRC_HUNT_SHRINK_H

#include "src/hunt/attempt.h"

struct finding {
    struct symptom symptom;
    struct text text; /* of the violation */
    struct plan plan;
    struct attempt attempt; /* of `plan` */
    bool repeats;           /* false if the same plan did not show it again, so it is not shrunk */
    bool *omitted_steps, *omitted_nodes;
    uint64_t run_count; /* of the hunt's runs that showed it */
};

/* Shrink `finding->plan` until it shows the symptom no longer once any step or node is removed. */
void finding_shrink(struct finding *finding, const struct survey *survey);
void finding_free(struct finding *finding);

#endif
