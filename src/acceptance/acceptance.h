/* An acceptance suite, worked out from a protocol's tables: scenarios that the stand-ins pass with
 * any seed, and that any conforming firmware passes in either one's place. */
#ifndef SRC_ACCEPTANCE_ACCEPTANCE_H
#define SRC_ACCEPTANCE_ACCEPTANCE_H

#include "field/protocol.h"
#include "src/cli/problem.h"
#include "src/text/text.h"

struct acceptance_order {
    const struct protocol *protocol;
    const char *word;    /* its name, or its path from the working folder */
    const char *version; /* or NULL */
    const char *folder;  /* made if it is not there */
};

/* Write the scenarios, and add to `report` what was written and how to run it. It replaces those
 * that it wrote before, but refuses to touch any other file. */
int acceptance_write(const struct acceptance_order *order, struct text *report,
                     struct problem *problem);

#endif
