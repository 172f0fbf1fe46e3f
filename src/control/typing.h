/* Words and forms give every value as a string. The log should hold an action as a script would
 * write it, so that expectations match it and a replay can repeat it. */
#ifndef SRC_CONTROL_TYPING_H
#define SRC_CONTROL_TYPING_H

#include "src/scenario/scenario.h"

/* A copy of `action`, which the caller deletes, in which each string that stands for a number, a
 * flag or a list has become one. */
cJSON *typing_restore(const struct scenario *scenario, const cJSON *action);

#endif
