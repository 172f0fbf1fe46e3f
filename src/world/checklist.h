/* Holds a run's events against its scenario's `expect`. */
#ifndef SRC_WORLD_CHECKLIST_H
#define SRC_WORLD_CHECKLIST_H

#include "src/scenario/script.h"

enum { EXAMPLES_KEPT = 3 };

struct example {
    uint64_t t_us;
    uint64_t misses, distance_us; /* how far it is from matching */
    struct text words;
};

struct examples {
    struct example items[EXAMPLES_KEPT];
    size_t count;
};

/* How one expectation stands. */
struct standing {
    uint64_t count;
    struct examples matches, nearest;
    /* The times of the events that matched `after` and may still count, oldest first. */
    uint64_t *anchors_us;
    size_t first_anchor, anchor_count, anchor_capacity;
};

struct checklist {
    const struct scenario *scenario;
    struct standing *standings; /* by expectation */
    bool keeps_examples;        /* which costs time, so it is for runs that somebody reads */
};

void checklist_init(struct checklist *checklist, const struct scenario *scenario);
void checklist_free(struct checklist *checklist);

/* The EVENT_BITs that it must be given. */
unsigned checklist_wanted(const struct checklist *checklist);

/* Whether an entry that allows any such events at all matches this one. */
bool checklist_expects(const struct checklist *checklist, const struct event *event);

/* `counted` is NULL, or has a flag for each expectation by which an event and its repeats count as
 * one. */
void checklist_take(struct checklist *checklist, const struct event *event, bool *counted);

bool checklist_is_met(const struct checklist *checklist, size_t expectation);

/* Add a JSON list of how each expectation stands, for the `end` event. */
void checklist_add_json(struct text *text, const struct checklist *checklist);

#endif
