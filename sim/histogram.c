#include "sim/histogram.h"

#include <math.h>
#include <stddef.h>

/* A bucket for each of the first 256 values, and then 128 for each doubling. */
enum { STEP_BITS = 7, STEPS = 1 << STEP_BITS };

static size_t bucket_of(uint64_t value_us)
{
    int shift = 63 - __builtin_clzll(value_us | STEPS) - STEP_BITS;
    size_t bucket = (size_t)shift * STEPS + (size_t)(value_us >> shift);
    return bucket < HISTOGRAM_BUCKETS ? bucket : HISTOGRAM_BUCKETS - 1;
}

/* Times on the air are multiples of 32 us, so the least value is most often the exact one. */
static uint64_t least_of(size_t bucket)
{
    return bucket < STEPS ? bucket : (uint64_t)(STEPS + bucket % STEPS) << (bucket / STEPS - 1);
}

void histogram_add(struct histogram *histogram, uint64_t value_us)
{
    histogram->count++;
    histogram->sum_us += value_us;
    histogram->buckets[bucket_of(value_us)]++;
}

void histogram_merge(struct histogram *into, const struct histogram *from)
{
    into->count += from->count;
    into->sum_us += from->sum_us;
    for (size_t i = 0; i < HISTOGRAM_BUCKETS; i++)
        into->buckets[i] += from->buckets[i];
}

uint64_t histogram_quantile_us(const struct histogram *histogram, double quantile)
{
    double rank = fmax(1, ceil(quantile * (double)histogram->count));
    uint64_t seen = 0;
    for (size_t i = 0; i < HISTOGRAM_BUCKETS; i++) {
        seen += histogram->buckets[i];
        if ((double)seen >= rank)
            return least_of(i);
    }
    return 0;
}
