/* The state of a match, folded from its events alone, so that a log gives the same as the match
 * did. Its memory is bounded however long the match runs. */
#ifndef SRC_STATUS_STATUS_H
#define SRC_STATUS_STATUS_H

#include "src/scenario/scenario.h"

enum {
    STATUS_FORMAT = 1,
    STATUS_STRANGERS_MAX = 256, /* further ones are in the log only */
    STATUS_FINDINGS_MAX = 256,  /* beyond which the one seen longest ago makes way */
    STATUS_OUTCOMES_MAX = 20,
    STATUS_LOSS_WINDOW = 50,
};

struct status;

/* `scenario` outlives it. */
struct status *status_create(const struct scenario *scenario);
void status_destroy(struct status *status);

/* An event, as a world's listener or a reader of its log gets it. */
void status_take(struct status *status, const struct event *event);
/* What world_act() said of an action, which is more than its event does. */
void status_take_outcome(struct status *status, const struct outcome *outcome);

/* As src/control/service.h describes. The caller deletes it. */
cJSON *status_json(const struct status *status, uint64_t now_us);
/* One of its "outcomes", until the next event; or NULL if that action is not among them. */
const cJSON *status_outcome(const struct status *status, uint64_t action_id);

#endif
