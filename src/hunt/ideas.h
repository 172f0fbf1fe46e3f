/* What a hunt tries: first each plan of a systematic list, then seeded mixtures of them. */
#ifndef SRC_HUNT_IDEAS_H
#define SRC_HUNT_IDEAS_H

#include "sim/rng.h"
#include "src/hunt/plan.h"

struct idea {
    struct upset upsets[2];
    size_t upset_count;
    int rival_of;
};

struct ideas {
    struct idea *items;
    size_t count, capacity;
};

/* The list for this survey, simplest first. The caller frees `items`. */
struct ideas ideas_list(const struct survey *survey);

/* Add the idea's steps to a plan, unless they do not fit or need another rival. */
void idea_add_to(const struct idea *idea, struct plan *plan);

/* A plan of a few ideas at random, each with its times and sizes changed. There must be some. */
struct plan ideas_mix(const struct ideas *ideas, const struct survey *survey, struct rng *rng);

#endif
