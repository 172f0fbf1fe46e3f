/* When the script will next act on one node. */
#ifndef SRC_EXEC_SCHEDULE_H
#define SRC_EXEC_SCHEDULE_H

#include "src/scenario/scenario.h"

struct schedule {
    bool is_known; /* false if a trigger acts on the node, or too many steps do */
    const struct step **steps;
    size_t count;
};

/* `scenario` outlives the schedule. */
void schedule_init(struct schedule *schedule, const struct scenario *scenario, int node);
void schedule_free(struct schedule *schedule);

/* The first time from `now_us` on, that one included, or NEVER_US. It must be known. */
uint64_t schedule_next_us(const struct schedule *schedule, uint64_t now_us);

#endif
