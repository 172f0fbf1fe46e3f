/* Events in words: the timeline that `run`, `serve` and `ctl watch` show. */
#ifndef SRC_VIEW_TIMELINE_H
#define SRC_VIEW_TIMELINE_H

#include "src/scenario/scenario.h"
#include "src/view/colour.h"

struct timeline {
    const struct scenario *scenario;
    bool is_verbose; /* every packet too */
    bool has_colour;
    unsigned losses_shown; /* private; of the air's losses it shows the first of each kind */
};

/* The EVENT_BITs that it shows. */
unsigned timeline_wanted(const struct timeline *timeline);
/* Add the event's line, safe for a terminal, to `text`; or nothing, if it is not one to show. */
void timeline_add_event(struct text *text, struct timeline *timeline, const struct event *event);

/* Add the line of any event, with no colour. */
void timeline_add_plainly(struct text *text, const struct scenario *scenario,
                          const struct event *event);

#endif
