/* Durations counted in buckets, so that memory stays flat and sums do not depend on their order.
 * Plain data: zeroed, it is empty, and it may be copied between processes. */
#ifndef SIM_HISTOGRAM_H
#define SIM_HISTOGRAM_H

#include <stdint.h>

enum { HISTOGRAM_BUCKETS = 4096 };

struct histogram {
    uint64_t count, sum_us;
    uint64_t buckets[HISTOGRAM_BUCKETS];
};

void histogram_add(struct histogram *histogram, uint64_t value_us);
void histogram_merge(struct histogram *into, const struct histogram *from);
/* By nearest rank, to within 1%; 0 when empty. */
uint64_t histogram_quantile_us(const struct histogram *histogram, double quantile);

#endif
