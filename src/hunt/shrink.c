#include "src/hunt/shrink.h"

#include <stdlib.h>

/* A fix may move the moment of truth, so the scenario goes on a little past it. */
#define AFTERMATH_US SECONDS_US(1)

struct shrinker {
    struct finding *finding;
    const struct survey *survey;
    bool has_shrunk;
};

static bool shows(const struct finding *finding, const struct attempt *attempt,
                  const struct plan *plan, const struct survey *survey)
{
    const struct couple *couple = finding->symptom.couple;
    if (couple)
        return couples_at_fault(attempt->apart & couple_bit(couple, survey), plan, survey) != 0;
    return attempt_find(attempt, &finding->symptom, survey) != NULL;
}

/* Make `plan` the finding's own if it still shows the symptom. */
static bool try_plan(struct shrinker *shrinker, const struct plan *plan)
{
    struct finding *finding = shrinker->finding;
    struct attempt attempt;
    if (attempt_play(&attempt, plan, shrinker->survey) < 0 ||
        !shows(finding, &attempt, plan, shrinker->survey)) {
        attempt_free(&attempt);
        return false;
    }
    attempt_free(&finding->attempt);
    finding->attempt = attempt;
    finding->plan = *plan;
    const struct symptom *seen = attempt_find(&attempt, &finding->symptom, shrinker->survey);
    if (seen) {
        finding->symptom = *seen;
        text_clear(&finding->text);
        text_add(&finding->text, text_string(&attempt.texts[seen - attempt.symptoms]));
    }
    shrinker->has_shrunk = true;
    return true;
}

static void remove_upsets(struct shrinker *shrinker)
{
    for (size_t i = shrinker->finding->plan.upset_count; i-- > 0;) {
        struct plan plan = shrinker->finding->plan;
        plan.upset_count--;
        for (size_t j = i; j < plan.upset_count; j++)
            plan.upsets[j] = plan.upsets[j + 1];
        try_plan(shrinker, &plan);
    }
    struct plan plan = shrinker->finding->plan;
    if (plan.rival_of != NO_RIVAL) {
        plan.rival_of = NO_RIVAL;
        try_plan(shrinker, &plan);
    }
}

/* With no conforming twin to compare, only a patient user proves that a couple cannot recover. */
static void reduce_retries(struct shrinker *shrinker)
{
    const struct finding *finding = shrinker->finding;
    if (finding->symptom.couple && !shrinker->survey->has_suspects)
        return;
    struct plan plan = finding->plan;
    for (size_t i = 0; plan.retries && i < shrinker->survey->couple_count; i++) {
        plan.only_couple = &shrinker->survey->couples[i];
        if (!finding->plan.only_couple)
            try_plan(shrinker, &plan);
    }
    plan = finding->plan;
    plan.responder_retries = false;
    if (finding->plan.responder_retries)
        try_plan(shrinker, &plan);
    plan = finding->plan;
    for (plan.retries = 0; plan.retries < finding->plan.retries && plan.retries <= 2;
         plan.retries++)
        try_plan(shrinker, &plan);
}

static void simplify_upset(struct shrinker *shrinker, size_t index)
{
    const struct upset *kept = &shrinker->finding->plan.upsets[index];
    struct plan plan = shrinker->finding->plan;
    struct upset *upset = &plan.upsets[index];
    for (uint32_t too_few = 0; kept->count > too_few + 1;) {
        upset->count = too_few ? (too_few + kept->count) / 2 : 1;
        if (!try_plan(shrinker, &plan))
            too_few = upset->count;
    }
    *upset = *kept;
    if (upset->span_us && (upset->kind == UPSET_SEND || upset->kind == UPSET_DUPLICATE)) {
        upset->span_us = 0;
        try_plan(shrinker, &plan);
    }
}

/* Leave out runs of the scenario's own items, long ones first, so that a long script is quick. */
static void omit_items(struct shrinker *shrinker, bool *omitted, size_t count)
{
    bool *before = memory_new(count, sizeof *before);
    for (size_t run = count; run > 0; run /= 2) {
        for (size_t first = 0; first < count; first += run) {
            size_t end = first + run < count ? first + run : count;
            bool is_new = false;
            for (size_t i = first; i < end; i++) {
                before[i] = omitted[i];
                is_new |= !omitted[i];
                omitted[i] = true;
            }
            struct plan plan = shrinker->finding->plan;
            if (!is_new || try_plan(shrinker, &plan))
                continue;
            for (size_t i = first; i < end; i++)
                omitted[i] = before[i];
        }
    }
    free(before);
}

static void shorten(struct shrinker *shrinker)
{
    const struct finding *finding = shrinker->finding;
    struct plan plan = finding->plan;
    uint64_t end_us = finding->symptom.t_us + 2 * AFTERMATH_US - 1;
    plan.duration_us = finding->symptom.couple ? plan_recovery_window(&plan, shrinker->survey).to_us
                                               : end_us - end_us % AFTERMATH_US;
    if (!finding->plan.duration_us || plan.duration_us < finding->plan.duration_us)
        try_plan(shrinker, &plan);
}

void finding_shrink(struct finding *finding, const struct survey *survey)
{
    const struct scenario *scenario = survey->scenario;
    size_t step_count = scenario->step_count + scenario->trigger_count;
    struct shrinker shrinker = {.finding = finding, .survey = survey};
    struct plan plan = finding->plan;
    plan.omitted_steps = finding->omitted_steps = memory_new(step_count, sizeof(bool));
    plan.omitted_nodes = finding->omitted_nodes =
        memory_new((size_t)scenario->node_count, sizeof(bool));
    plan.only_couple = finding->symptom.couple;
    finding->repeats = try_plan(&shrinker, &plan);

    while (shrinker.has_shrunk) {
        shrinker.has_shrunk = false;
        shorten(&shrinker);
        remove_upsets(&shrinker);
        reduce_retries(&shrinker);
        for (size_t i = 0; i < finding->plan.upset_count; i++)
            simplify_upset(&shrinker, i);
        omit_items(&shrinker, finding->omitted_steps, step_count);
        plan = finding->plan;
        plan.omits_air = true;
        if (!finding->plan.omits_air)
            try_plan(&shrinker, &plan);
        omit_items(&shrinker, finding->omitted_nodes, (size_t)scenario->node_count);
    }
}

void finding_free(struct finding *finding)
{
    attempt_free(&finding->attempt);
    text_free(&finding->text);
    free(finding->omitted_steps);
    free(finding->omitted_nodes);
}
