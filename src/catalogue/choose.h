/* A protocol named on a command line, with no scenario to give its settings. */
#ifndef SRC_CATALOGUE_CHOOSE_H
#define SRC_CATALOGUE_CHOOSE_H

#include "src/scenario/scenario.h"

/* As protocol_load(), and then its tables for `variant`, a value of its `version` setting; NULL
 * stands for the default. */
const struct protocol *protocol_choose(const char *name, const char *variant, struct arena *arena,
                                       struct problem *problem);

#endif
