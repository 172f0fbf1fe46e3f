/* An expectation in words. */
#ifndef SRC_VIEW_WANTED_H
#define SRC_VIEW_WANTED_H

#include "src/scenario/script.h"

/* Such as "paired node=coach between 1s and 1.1s, at least once". It holds the user's own text. */
void wanted_add_words(struct text *text, const struct expectation *expectation);

/* "once", "2 times". */
void wanted_add_times(struct text *text, uint64_t count);

#endif
