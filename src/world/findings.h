/* Violations and warnings, with repeats folded. The first of a kind is passed on at once. Those
 * that follow closely are only counted, and a `repeats` event gives their number now and then. */
#ifndef SRC_WORLD_FINDINGS_H
#define SRC_WORLD_FINDINGS_H

#include "src/world/checklist.h"

#define REPEAT_WINDOW_US SECONDS_US(5)

/* One rule, broken by one node. */
struct finding {
    enum event_kind kind;
    struct party node;
    bool is_expected;
    char *rule, *text; /* the text of the first */
    uint64_t first_us, last_us;
    uint64_t count; /* repeats included */
    uint64_t lines; /* those that were passed on */
    struct finding *next;

    /* The rest is private. */
    struct findings *findings;
    struct finding *next_of_node;
    uint64_t unreported;
    struct timer report;
    bool *counted;
};

struct findings {
    struct finding *first; /* in the order found */

    /* The rest is private. */
    struct finding **end, **by_node;
    struct checklist *checklist;
    struct queue *queue;
    const struct event_sink *out;
};

/* `findings` must not move afterwards. */
void findings_init(struct findings *findings, struct checklist *checklist, struct queue *queue,
                   const struct event_sink *out);
void findings_free(struct findings *findings);

/* Give a violation or warning to the checklist, and to `out` unless it is a repeat. */
void findings_take(struct findings *findings, const struct event *event);
/* Report the repeats that are still uncounted. */
void findings_flush(struct findings *findings);

#endif
