/* A suite's results, for people and for machines. Each function adds whole lines to `text`. */
#ifndef SRC_RUN_RESULTS_H
#define SRC_RUN_RESULTS_H

#include "src/run/suite.h"

/* For an entry that has its score. */
void results_add_words(struct text *text, const struct suite *suite, const struct entry *entry,
                       bool has_colour);
void results_add_json(struct text *text, const struct entry *entry);
void results_add_tap(struct text *text, const struct suite *suite, const struct entry *entry);

/* Once every entry has its score. */
void results_add_totals(struct text *text, const struct suite *suite, bool has_colour);
void results_add_junit(struct text *text, const struct suite *suite);
/* Which rules the devices of --as passed, broke and never met. */
void results_add_rules(struct text *text, const struct suite *suite, bool has_colour);

#endif
