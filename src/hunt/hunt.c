#include "src/hunt/hunt.h"

#include "src/exec/child.h"
#include "src/exec/exec_host.h"

#include <stdlib.h>
#include <string.h>

enum { FEW_RETRIES = 2, MANY_RETRIES = 20 };

#define NO_FINDING SIZE_MAX

/* Many runs meet the same hang. Each new one is confirmed with the usual limit. */
#define HASTY_HANG_LIMIT_MS "100"

static void set_haste(struct hunt *hunt, bool is_hasty)
{
    if (is_hasty)
        setenv(HANG_LIMIT_VARIABLE, HASTY_HANG_LIMIT_MS, 1);
    else if (hunt->is_hasty)
        unsetenv(HANG_LIMIT_VARIABLE);
    hunt->is_hasty = is_hasty;
}

/* Where a last partner is refused for ever, staying apart is what the protocol asks. And once the
 * scenario's own resets and cuts are knocked out of step, they may part a couple for good; only a
 * comparison with conforming stand-ins can then tell who is to blame. */
static uint64_t couples_to_watch(const struct survey *survey)
{
    uint64_t couples = 0;
    for (size_t i = 0; i < survey->couple_count && survey->outline.lockout_us != NEVER_US; i++) {
        if (survey->has_suspects || !survey->couples[i].is_parted)
            couples |= couple_bit(&survey->couples[i], survey);
    }
    return couples;
}

void hunt_begin(struct hunt *hunt, const struct scenario *scenario, uint64_t seed)
{
    *hunt = (struct hunt){.seed = seed};
    rng_init(&hunt->rng, rng_derive(seed, "hunt"));
    survey_take(&hunt->survey, scenario, seed);
    hunt->ideas = ideas_list(&hunt->survey);
    set_haste(hunt, !getenv(HANG_LIMIT_VARIABLE));
    hunt->watched_couples = couples_to_watch(&hunt->survey);
}

void hunt_free(struct hunt *hunt)
{
    set_haste(hunt, false);
    for (size_t i = 0; i < hunt->finding_count; i++)
        finding_free(&hunt->findings[i]);
    free(hunt->findings);
    free(hunt->aliases);
    free(hunt->ideas.items);
    attempt_free(&hunt->clean);
    survey_free(&hunt->survey);
}

uint64_t hunt_systematic_runs(const struct hunt *hunt)
{
    return 1 + hunt->ideas.count;
}

static struct plan next_plan(struct hunt *hunt)
{
    if (hunt->run_count >= hunt_systematic_runs(hunt))
        return ideas_mix(&hunt->ideas, &hunt->survey, &hunt->rng);
    struct plan plan = {.seed = hunt->seed, .rival_of = NO_RIVAL};
    if (hunt->run_count > 0)
        idea_add_to(&hunt->ideas.items[hunt->run_count - 1], &plan);
    return plan;
}

/* One bug breaks several rules, in an order that varies. So a symptom belongs to a finding whose
 * own scenario shows it, first or not. */
static size_t find_cause(const struct hunt *hunt, const struct symptom *symptom)
{
    for (size_t i = 0; i < hunt->finding_count; i++) {
        if (symptoms_agree(&hunt->findings[i].symptom, symptom, &hunt->survey))
            return i;
    }
    for (size_t i = 0; i < hunt->finding_count; i++) {
        if (attempt_find(&hunt->findings[i].attempt, symptom, &hunt->survey))
            return i;
    }
    for (size_t i = 0; i < hunt->alias_count; i++) {
        if (symptoms_agree(&hunt->aliases[i].symptom, symptom, &hunt->survey))
            return hunt->aliases[i].finding;
    }
    return NO_FINDING;
}

static bool is_hang(const struct symptom *symptom)
{
    return strcmp(symptom->rule, RULE_FIRMWARE_HANG) == 0;
}

static bool has_new_hang(struct hunt *hunt, const struct attempt *attempt)
{
    for (size_t i = 0; i < attempt->symptom_count; i++) {
        if (is_hang(&attempt->symptoms[i]) && find_cause(hunt, &attempt->symptoms[i]) == NO_FINDING)
            return true;
    }
    return false;
}

/* Firmware that proves to be only slow gets the usual limit from then on. */
static int play(struct hunt *hunt, struct attempt *attempt, const struct plan *plan)
{
    if (attempt_play(attempt, plan, &hunt->survey) < 0)
        return -1;
    if (hunt->is_hasty && has_new_hang(hunt, attempt)) {
        attempt_free(attempt);
        set_haste(hunt, false);
        attempt_play(attempt, plan, &hunt->survey);
        set_haste(hunt, has_new_hang(hunt, attempt));
    }
    return 0;
}

/* The earlier finding whose symptom stays in this one even once it is shrunk, if any. A bug that
 * needs no fault is in every run, and so says nothing. */
static size_t find_companion(const struct hunt *hunt, const struct finding *shrunk)
{
    for (size_t i = 0; i < hunt->finding_count && !symptom_is_fatal(&shrunk->symptom); i++) {
        const struct symptom *known = &hunt->findings[i].symptom;
        if (known->node == shrunk->symptom.node &&
            attempt_find(&shrunk->attempt, known, &hunt->survey) &&
            !attempt_find(&hunt->clean, known, &hunt->survey))
            return i;
    }
    return NO_FINDING;
}

static size_t add_cause(struct hunt *hunt, const struct symptom *symptom, const char *text,
                        const struct plan *plan)
{
    struct finding shrunk = {.symptom = *symptom, .plan = *plan};
    text_add(&shrunk.text, text);
    finding_shrink(&shrunk, &hunt->survey);
    size_t companion = find_companion(hunt, &shrunk);
    if (companion != NO_FINDING) {
        hunt->aliases = memory_grow(hunt->aliases, &hunt->alias_capacity, hunt->alias_count + 1,
                                    sizeof *hunt->aliases);
        hunt->aliases[hunt->alias_count++] = (struct alias){*symptom, companion};
        finding_free(&shrunk);
        return companion;
    }
    hunt->findings = memory_grow(hunt->findings, &hunt->finding_capacity, hunt->finding_count + 1,
                                 sizeof shrunk);
    hunt->findings[hunt->finding_count] = shrunk;
    return hunt->finding_count++;
}

static void record(struct hunt *hunt, const struct symptom *symptom, const char *text,
                   const struct plan *plan)
{
    size_t index = find_cause(hunt, symptom);
    if (index == NO_FINDING)
        index = add_cause(hunt, symptom, text, plan);
    hunt->findings[index].run_count++;
}

/* After a node's first violation, others may only follow from it; but a crash or a hang is always a
 * bug of its own. Those of the clean run are passed over, or they would hide all the rest. */
static bool record_violations(struct hunt *hunt, const struct attempt *attempt,
                              const struct plan *plan)
{
    bool has_news = false;
    for (size_t i = 0; i < attempt->symptom_count; i++) {
        const struct symptom *symptom = &attempt->symptoms[i];
        if (attempt_find(&hunt->clean, symptom, &hunt->survey) ||
            (has_news && !symptom_is_fatal(symptom)))
            continue;
        has_news = true;
        record(hunt, symptom, text_string(&attempt->texts[i]), plan);
    }
    return has_news;
}

static void record_deadlocks(struct hunt *hunt, uint64_t couples, const struct plan *plan)
{
    const struct survey *survey = &hunt->survey;
    for (size_t i = 0; i < survey->couple_count; i++) {
        const struct couple *couple = &survey->couples[i];
        struct symptom symptom = {.node = couple->ends[survey_suspects(survey, couple->ends[1])],
                                  .rule = RULE_NO_RECOVERY,
                                  .couple = couple};
        if (couples & couple_bit(couple, survey))
            record(hunt, &symptom, "", plan);
    }
}

/* Most couples recover unaided or at once, so the user's patience grows only as it is needed. It
 * ends beyond any run of bad luck on a lossy air, and any faults still waiting for a packet. */
static bool add_patience(struct plan *plan)
{
    if (plan->retries >= MANY_RETRIES)
        return false;
    plan->responder_retries = plan->retries > 0;
    plan->retries = plan->retries ? MANY_RETRIES : FEW_RETRIES;
    for (size_t i = 0; plan->responder_retries && i < plan->upset_count; i++)
        plan->retries += plan->upsets[i].count;
    return true;
}

/* Then the user is asking for another partner. */
static bool moves_a_selector(const struct plan *plan)
{
    for (size_t i = 0; i < plan->upset_count; i++) {
        if (plan->upsets[i].param && plan->upsets[i].param->kind == PARAM_PARTY)
            return true;
    }
    return false;
}

/* Returns the couples that stay apart however often the user tries, if no rule is broken. */
static uint64_t play_patiently(struct hunt *hunt, struct plan *plan)
{
    for (;;) {
        struct attempt attempt;
        if (play(hunt, &attempt, plan) < 0) {
            hunt->unplayable_count++;
            return 0;
        }
        uint64_t apart = record_violations(hunt, &attempt, plan) ? 0 : attempt.apart;
        apart &= moves_a_selector(plan) ? 0 : hunt->watched_couples;
        if (!hunt->run_count && !plan->retries)
            hunt->clean = attempt;
        else
            attempt_free(&attempt);
        if (!apart || !add_patience(plan))
            return apart;
    }
}

void hunt_run(struct hunt *hunt)
{
    struct plan plan = next_plan(hunt);
    uint64_t apart = play_patiently(hunt, &plan);
    record_deadlocks(hunt, couples_at_fault(apart, &plan, &hunt->survey), &plan);
    if (hunt->run_count++ == 0)
        hunt->watched_couples &= hunt->clean.symptom_count ? ~hunt->clean.apart : ~apart;
}
