/* What is shown when a run ends: a table of nodes, the faults found, and the verdict. */
#ifndef SRC_VIEW_SUMMARY_H
#define SRC_VIEW_SUMMARY_H

#include "src/text/text.h"
#include "src/world/world.h"

/* These add lines to `text`, after world_finish(). */
void summary_add_nodes(struct text *text, struct world *world);
/* Each violation and warning once, with its count. */
void summary_add_findings(struct text *text, const struct world *world, bool has_colour);

/* Each failed expectation: what was wanted, and the nearest that happened. */
void summary_add_failed_expectations(struct text *text, const struct world *world, bool has_colour);
/* Why the run passed or failed, as a phrase with no newline. */
void summary_add_reason(struct text *text, const struct world *world, bool is_strict);

#endif
