/* SplitMix64: its whole state is one word, so a stream costs nothing to set up. */
#include "sim/rng.h"

#define GOLDEN_RATIO UINT64_C(0x9E3779B97F4A7C15)

static uint64_t mix(uint64_t bits)
{
    bits = (bits ^ bits >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94D049BB133111EB);
    return bits ^ bits >> 31;
}

uint64_t rng_derive(uint64_t seed, const char *name)
{
    uint64_t hash = mix(seed + GOLDEN_RATIO);
    for (; *name; name++)
        hash = (hash ^ (unsigned char)*name) * UINT64_C(0x100000001B3);
    return mix(hash);
}

void rng_init(struct rng *rng, uint64_t seed)
{
    rng->state = seed;
}

uint64_t rng_next(struct rng *rng)
{
    rng->state += GOLDEN_RATIO;
    return mix(rng->state);
}

uint64_t rng_between(struct rng *rng, uint64_t least, uint64_t most)
{
    uint64_t bits = rng_next(rng), span = most - least + 1;
    /* Scaling is quicker than dividing, and for a small span its bias cannot be seen. */
    if (span - 1 < 1U << 24)
        return least + ((bits >> 24) * span >> 40);
    return least + (span ? bits % span : bits);
}

double rng_unit(struct rng *rng)
{
    return (double)(rng_next(rng) >> 11) * 0x1p-53;
}

bool rng_chance(struct rng *rng, double probability)
{
    return rng_unit(rng) < probability;
}
