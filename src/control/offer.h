/* The actions that a scenario's nodes and its network take. */
#ifndef SRC_CONTROL_OFFER_H
#define SRC_CONTROL_OFFER_H

#include "src/scenario/scenario.h"

/* As service_actions() describes. The caller deletes it. */
cJSON *offer_json(const struct scenario *scenario);

#endif
