/* The seeded part of a hunt: bugs that need two things to go wrong, or one at just the wrong time.
 */
#include "src/hunt/ideas.h"

enum { IDEAS_PER_PLAN_MAX = 3, KIND_TRIES = 200, RUN_SEED_MAX = 999999 };

void idea_add_to(const struct idea *idea, struct plan *plan)
{
    bool needs_rival = idea->rival_of != NO_RIVAL;
    if (plan->upset_count + idea->upset_count > PLAN_UPSETS_MAX ||
        (needs_rival && plan->rival_of != NO_RIVAL))
        return;
    if (needs_rival)
        plan->rival_of = idea->rival_of;
    for (size_t i = 0; i < idea->upset_count; i++)
        plan->upsets[plan->upset_count++] = idea->upsets[i];
}

/* By kind first, or the many ways to corrupt a packet would crowd out the few reboots. */
static struct idea pick(const struct ideas *ideas, struct rng *rng)
{
    enum upset_kind kind = (enum upset_kind)rng_between(rng, 0, UPSET_KINDS - 1);
    const struct idea *idea;
    int tries = 0;
    do
        idea = &ideas->items[rng_between(rng, 0, ideas->count - 1)];
    while (idea->upsets[0].kind != kind && ++tries < KIND_TRIES);
    return *idea;
}

static uint64_t whole_ms_between(struct rng *rng, uint64_t least_us, uint64_t most_us)
{
    return MS_US(rng_between(rng, least_us / 1000, most_us / 1000));
}

static void vary_size(struct upset *upset, struct rng *rng)
{
    if (upset->span_us && rng_chance(rng, 0.5))
        upset->span_us = MS_US(1) + whole_ms_between(rng, 0, upset->span_us * 5 / 4);
    if (upset_befalls_packets(upset) && rng_chance(rng, 0.3))
        upset->count = (uint32_t)rng_between(rng, 1, upset->count + 4);
    if (upset->kind == UPSET_CORRUPT)
        upset->mask = (uint8_t)rng_between(rng, 1, UINT8_MAX);
    if (upset->param && upset->param->kind == PARAM_NUMBER) {
        uint64_t range = (uint64_t)upset->param->most - (uint64_t)upset->param->least;
        upset->value = upset->param->least + (int64_t)rng_between(rng, 0, range);
    }
}

/* Trouble bites hardest while the last is being got over, so half of it is aimed there. */
static uint64_t pick_time_us(const struct plan *plan, const struct survey *survey, struct rng *rng)
{
    uint64_t near_us = 3 * survey->outline.period_us;
    if (!plan->upset_count || rng_chance(rng, 0.5)) {
        uint64_t busy_us = survey->steady_us;
        if (survey->script_end_us > busy_us && rng_chance(rng, 0.5))
            busy_us = survey->script_end_us;
        return whole_ms_between(rng, 0, busy_us + survey->longest_timeout_us);
    }
    uint64_t end_us = upset_end_us(&plan->upsets[plan->upset_count - 1], survey);
    return whole_ms_between(rng, end_us > near_us ? end_us - near_us : 0, end_us + near_us);
}

static void vary_time(struct idea *idea, const struct plan *plan, const struct survey *survey,
                      struct rng *rng)
{
    struct upset *first = &idea->upsets[0];
    if (first->cue) {
        first->at_us = whole_ms_between(rng, 0, survey->outline.period_us);
        return;
    }
    if (!first->at_us && rng_chance(rng, 0.5))
        return;
    uint64_t was_us = first->at_us, at_us = MS_US(1) + pick_time_us(plan, survey, rng);
    for (size_t i = 0; i < idea->upset_count; i++)
        idea->upsets[i].at_us += at_us - was_us;
}

struct plan ideas_mix(const struct ideas *ideas, const struct survey *survey, struct rng *rng)
{
    struct plan plan = {.seed = rng_between(rng, 1, RUN_SEED_MAX), .rival_of = NO_RIVAL};
    for (uint64_t left = rng_between(rng, 1, IDEAS_PER_PLAN_MAX); left > 0; left--) {
        struct idea idea = pick(ideas, rng);
        vary_time(&idea, &plan, survey, rng);
        for (size_t i = 0; i < idea.upset_count; i++)
            vary_size(&idea.upsets[i], rng);
        idea_add_to(&idea, &plan);
    }
    return plan;
}
