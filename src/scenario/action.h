/* Something to do to a world. Scripts, `ctl` and the console all read theirs here. */
#ifndef SRC_SCENARIO_ACTION_H
#define SRC_SCENARIO_ACTION_H

#include "src/scenario/scenario.h"

struct action;

/* Read an object with `do` and its parameters, such as {"do": "ping", "to": "helm"}. Since it may
 * have been typed as key=value words, a string also serves for a number, a flag or (with commas) a
 * list. The action lives in `arena`. NULL on failure. */
const struct action *action_from_json(const struct scenario *scenario, const cJSON *json,
                                      struct arena *arena, struct problem *problem);

#endif
