/* Plays a scenario's script: its timed steps, and its triggers. */
#ifndef SRC_WORLD_DIRECTOR_H
#define SRC_WORLD_DIRECTOR_H

#include "src/world/world.h"

struct director;

/* Arms the steps that are due from the queue's present time on. */
struct director *director_create(struct world *world);
void director_destroy(struct director *director);

/* The EVENT_BITs that triggers wait for. */
unsigned director_wanted(const struct scenario *scenario);
/* Arm the triggers that match. They act later, from the queue. */
void director_take(struct director *director, const struct event *event);

#endif
