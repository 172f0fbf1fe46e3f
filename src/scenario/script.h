/* A scenario's `script` and `expect`. */
#ifndef SRC_SCENARIO_SCRIPT_H
#define SRC_SCENARIO_SCRIPT_H

#include "src/scenario/action.h"
#include "src/scenario/pattern.h"

struct step {
    size_t index; /* in the script as written */
    struct action action;
    uint64_t at_us, every_us, until_us; /* `every_us` is 0 for a step that does not repeat */
    struct pattern on;
    uint64_t delay_us, times;
};

struct span {
    uint64_t from_us, to_us; /* both included */
};

struct expectation {
    struct pattern pattern;
    struct span between;
    struct pattern after; /* with no kinds if there is none */
    struct span within;
    uint64_t least, most;
};

#endif
