/* Playing one plan, and what went wrong in it. */
#ifndef SRC_HUNT_ATTEMPT_H
#define SRC_HUNT_ATTEMPT_H

#include "src/hunt/plan.h"

/* The rule of a couple that does not recover, which no referee reports. */
#define RULE_NO_RECOVERY "no_recovery"

enum { SYMPTOMS_MAX = 16, SYMPTOM_NAME_MAX = 96 };

struct symptom {
    int node; /* as the survey numbers them */
    char rule[SYMPTOM_NAME_MAX];
    uint64_t manner;             /* tells one kind of crash from another; else 0 */
    const struct couple *couple; /* for RULE_NO_RECOVERY; else NULL */
    uint64_t t_us;
};

struct attempt {
    /* The first violation of each rule by each node but a puppet, in order. */
    struct symptom symptoms[SYMPTOMS_MAX];
    struct text texts[SYMPTOMS_MAX];
    size_t symptom_count;
    /* A bit for each couple that ends unpaired, with its heartbeats not back, though neither end
     * had another partner. */
    uint64_t apart;
};

/* Returns 0; or -1, with an empty attempt, if the plan makes no valid scenario. */
int attempt_play(struct attempt *attempt, const struct plan *plan, const struct survey *survey);
void attempt_free(struct attempt *attempt);

/* Whether it is a crash or a hang. */
bool symptom_is_fatal(const struct symptom *symptom);
/* Whether the two have one cause, as far as can be told: the same rule, broken in the same manner
 * by nodes that run the same program in the same role. */
bool symptoms_agree(const struct symptom *a, const struct symptom *b, const struct survey *survey);
/* The attempt's symptom that agrees with this one, or NULL. */
const struct symptom *attempt_find(const struct attempt *attempt, const struct symptom *symptom,
                                   const struct survey *survey);

static inline uint64_t couple_bit(const struct couple *couple, const struct survey *survey)
{
    return UINT64_C(1) << (couple - survey->couples);
}

/* The couples that stay apart under the plan, though they recover when all conform; or, where all
 * do conform, when nothing is added. Else the scenario or the protocol is to blame. */
uint64_t couples_at_fault(uint64_t apart, const struct plan *plan, const struct survey *survey);

#endif
