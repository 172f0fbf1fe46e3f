/* Sorts nodes into groups that are out of each other's reach, so that a frame need only be weighed
 * against the frames of its own group. A group may hold nodes that cannot hear each other. */
#ifndef SIM_ISLANDS_H
#define SIM_ISLANDS_H

#include "sim/links.h"

/* Set `island_of` for each of `count` sites, which all have positions, numbering the islands from 0
 * in the order of their first nodes. Returns how many there are. */
int islands_find(const struct site *sites, int count, double reach_m, int *island_of);

#endif
