/* Who was paired with whom. The log tells of each side; here a pairing lasts from when the first
 * side takes it up until the first side gives it up. */
#ifndef SRC_REPORT_PAIRINGS_H
#define SRC_REPORT_PAIRINGS_H

#include "src/scenario/scenario.h"

struct pairing {
    /* The one whose role the protocol lists first, then the other. */
    const char *names[2];
    uint64_t start_us, end_us;
    const char *ended_by; /* NULL if it outlasted the log; `end_us` is then the log's last time */
    const char *reason;   /* why it ended; "" if the log does not say */
    const char *evidence; /* likewise, how its start was known */
};

/* Zero it and set `scenario`, which outlives it. `items` are in the order that they began. */
struct pairings {
    const struct scenario *scenario;
    struct pairing *items;
    size_t count;
    /* The rest is private. */
    size_t capacity;
    size_t *open;
    size_t open_count, open_capacity;
    struct arena arena;
};

/* Take every event of a log, in order. */
void pairings_take(struct pairings *pairings, const struct event *event);
/* After the last event, whose time is `end_us`. */
void pairings_finish(struct pairings *pairings, uint64_t end_us);
void pairings_free(struct pairings *pairings);

#endif
