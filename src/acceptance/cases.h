/* The kinds of scenario in an acceptance suite. */
#ifndef SRC_ACCEPTANCE_CASES_H
#define SRC_ACCEPTANCE_CASES_H

#include "src/acceptance/plot.h"

/* `write` is called with a new plot for each index below `count`, and leaves it alone where the
 * protocol has no such case. */
struct acceptance_case {
    void (*write)(struct plot *plot, size_t index);
    size_t count;
};

/* Each list ends with a NULL `write`. */
extern const struct acceptance_case handshake_cases[], link_cases[], action_cases[];

#endif
