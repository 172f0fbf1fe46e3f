/* Plays all of a suite's runs, in this process or spread over several. */
#ifndef SRC_RUN_SWEEP_H
#define SRC_RUN_SWEEP_H

#include "src/run/suite.h"

enum { JOBS_MAX = 256 };

/* Fills in each entry's score, and calls `advanced` whenever one has grown. Runs in real time are
 * played last, one at a time, since they share ports and must not be starved. */
int sweep_play(struct suite *suite, size_t jobs, void (*advanced)(void *context), void *context,
               struct problem *problem);

#endif
