/* The ADMIRAL: an official that also follows START_GAME with a goal, polls, and keeps a roster. */
#ifndef FIELD_ME218C_2008_ADMIRAL_H
#define FIELD_ME218C_2008_ADMIRAL_H

#include "field/me218c_2008/me218c_2008.h"

/* A role.create. */
struct host *admiral_create(const struct game *game, const struct host_place *place);

#endif
