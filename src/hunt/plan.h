/* One run of a hunt, as changes to the surveyed scenario. It is plain data, so it may be copied. */
#ifndef SRC_HUNT_PLAN_H
#define SRC_HUNT_PLAN_H

#include "src/hunt/upset.h"

enum { PLAN_UPSETS_MAX = 8, NO_RIVAL = -1 };

struct plan {
    uint64_t seed;
    struct upset upsets[PLAN_UPSETS_MAX];
    size_t upset_count;
    int rival_of; /* the node that the rival is a conforming twin of, or NO_RIVAL */

    /* Once all is calm, each initiator's user tries again this often, and the responder's too. */
    unsigned retries;
    bool responder_retries;
    const struct couple *only_couple; /* or NULL for all */

    /* Optional: the scenario's own steps and nodes to leave out, by index. */
    const bool *omitted_steps, *omitted_nodes;
    bool omits_air;
    bool is_reference;    /* conforming stand-ins take the place of the suspects */
    uint64_t duration_us; /* 0 to last as long as the scenario, or as recovery takes */
};

/* Within this, heartbeats show that a couple has recovered. */
struct window {
    uint64_t from_us, to_us;
};

struct window plan_recovery_window(const struct plan *plan, const struct survey *survey);

/* The whole scenario, without `expect`; the caller owns it. */
cJSON *plan_to_json(const struct plan *plan, const struct survey *survey);

/* Add what it does, as clauses with `separator` between them; or nothing if it adds no step. */
void plan_add_words(struct text *text, const struct plan *plan, const struct survey *survey,
                    const char *separator);

#endif
