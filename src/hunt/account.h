/* A finding, told: for the terminal, and as a scenario that fails until the bug is fixed. */
#ifndef SRC_HUNT_ACCOUNT_H
#define SRC_HUNT_ACCOUNT_H

#include "src/hunt/shrink.h"

/* Add "tug: late_timeout", or the like. */
void account_add_title(struct text *text, const struct finding *finding,
                       const struct survey *survey);
/* Add indented lines, safe for a terminal: what was done, what happened and what should have. */
void account_add_lines(struct text *text, const struct finding *finding,
                       const struct survey *survey);

/* The scenario, with its paths as the surveyed one has them; the caller owns it. */
cJSON *account_to_json(const struct finding *finding, const struct survey *survey);

#endif
