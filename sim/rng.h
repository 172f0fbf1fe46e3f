/* Seeded random streams. A stream is named by its purpose and its owners' names rather than by
 * its position, so that adding a node does not reshuffle the others. */
#ifndef SIM_RNG_H
#define SIM_RNG_H

#include <stdbool.h>
#include <stdint.h>

struct rng {
    uint64_t state;
};

/* Fold a name into a seed. Chain it: rng_derive(rng_derive(seed, "mac"), node_name). */
uint64_t rng_derive(uint64_t seed, const char *name);
void rng_init(struct rng *rng, uint64_t seed);

uint64_t rng_next(struct rng *rng);
/* From `least` to `most`, both included. */
uint64_t rng_between(struct rng *rng, uint64_t least, uint64_t most);
/* In [0, 1). */
double rng_unit(struct rng *rng);
bool rng_chance(struct rng *rng, double probability);

#endif
