#include "src/hunt/attempt.h"

#include "sim/rng.h"
#include "src/exec/exec_host.h"
#include "src/json/document.h"
#include "src/world/world.h"

#include <stdio.h>
#include <stdlib.h>

enum { NOBODY = -1, SOMEBODY = -2 };

struct watcher {
    struct attempt *attempt;
    const struct survey *survey;
    const struct scenario *played;
    struct window window;
    int *numbers;  /* the survey's number for each node played */
    int *partners; /* by the survey's numbers */
    uint64_t beating[2], taken;
};

static int number_of(const struct watcher *watcher, const struct party *party)
{
    return party->kind == PARTY_NODE ? watcher->numbers[party->node] : SOMEBODY;
}

bool symptom_is_fatal(const struct symptom *symptom)
{
    return strcmp(symptom->rule, RULE_FIRMWARE_CRASH) == 0 ||
           strcmp(symptom->rule, RULE_FIRMWARE_HANG) == 0;
}

bool symptoms_agree(const struct symptom *a, const struct symptom *b, const struct survey *survey)
{
    return strcmp(a->rule, b->rule) == 0 && a->manner == b->manner &&
           survey_finds_alike(survey, a->node, b->node);
}

const struct symptom *attempt_find(const struct attempt *attempt, const struct symptom *symptom,
                                   const struct survey *survey)
{
    for (size_t i = 0; i < attempt->symptom_count; i++) {
        if (symptoms_agree(&attempt->symptoms[i], symptom, survey))
            return &attempt->symptoms[i];
    }
    return NULL;
}

/* Fold in the text from `start` to `end`. */
static uint64_t fold_text(uint64_t hash, const char *start, const char *end)
{
    struct text part = {0};
    text_add_bytes(&part, start, (size_t)(end - start));
    hash = rng_derive(hash, text_string(&part));
    text_free(&part);
    return hash;
}

/* How the process ended, and where, if a sanitizer or assert() named the place. The rest of what it
 * printed holds values that differ between runs of one bug. */
static uint64_t crash_manner(const char *text)
{
    uint64_t manner = fold_text(0, text, text + strcspn(text, ";\""));
    const char *mark = strstr(text, ": runtime error");
    mark = mark ? mark : strstr(text, ": Assertion ");
    const char *line = mark ? memrchr(text, '\n', (size_t)(mark - text)) : NULL;
    if (line)
        return fold_text(manner, line, mark);
    line = strstr(text, "\nSUMMARY: ");
    return line ? fold_text(manner, line, strchrnul(line + 1, '\n')) : manner;
}

static void see_violation(struct watcher *watcher, const struct event *event)
{
    struct attempt *attempt = watcher->attempt;
    if (watcher->played->wiring[event->node.node].host == HOST_PUPPET ||
        attempt->symptom_count == SYMPTOMS_MAX)
        return;
    struct symptom symptom = {.node = number_of(watcher, &event->node), .t_us = event->t_us};
    snprintf(symptom.rule, sizeof symptom.rule, "%s", event->rule);
    if (strcmp(event->rule, RULE_FIRMWARE_CRASH) == 0)
        symptom.manner = crash_manner(event->text);
    if (attempt_find(attempt, &symptom, watcher->survey))
        return;
    text_add(&attempt->texts[attempt->symptom_count], event->text);
    attempt->symptoms[attempt->symptom_count++] = symptom;
}

/* It must agree with the expectations that a finding is written with. */
static void see_packet(struct watcher *watcher, const struct event *event)
{
    if (event->t_us < watcher->window.from_us || event->t_us > watcher->window.to_us)
        return;
    int from = number_of(watcher, &event->node), to = number_of(watcher, &event->peer);
    for (size_t i = 0; i < watcher->survey->couple_count; i++) {
        const struct couple *couple = &watcher->survey->couples[i];
        for (int end = 0; end < 2; end++) {
            if (couple->ends[end] == from && couple->ends[!end] == to &&
                (!couple->heartbeats[end] || couple->heartbeats[end] == event->message))
                watcher->beating[end] |= couple_bit(couple, watcher->survey);
        }
    }
}

/* Note the couples of which either end now has another partner. */
static void note_taken(struct watcher *watcher)
{
    for (size_t i = 0; i < watcher->survey->couple_count; i++) {
        const struct couple *couple = &watcher->survey->couples[i];
        for (int end = 0; end < 2; end++) {
            int partner = watcher->partners[couple->ends[end]];
            if (partner != NOBODY && partner != couple->ends[!end])
                watcher->taken |= couple_bit(couple, watcher->survey);
        }
    }
}

static void see_pairing(struct watcher *watcher, const struct event *event)
{
    if (event->t_us >= watcher->window.from_us)
        note_taken(watcher);
    watcher->partners[number_of(watcher, &event->node)] =
        event->kind == EVENT_PAIRED ? number_of(watcher, &event->peer) : NOBODY;
}

static void see(void *context, const struct event *event)
{
    if (event->node.kind != PARTY_NODE)
        return;
    if (event->kind == EVENT_TX)
        see_packet(context, event);
    else if (event->kind == EVENT_VIOLATION)
        see_violation(context, event);
    else
        see_pairing(context, event);
}

static void number_nodes(struct watcher *watcher)
{
    const struct survey *survey = watcher->survey;
    watcher->numbers = memory_new((size_t)watcher->played->node_count, sizeof(int));
    watcher->partners = memory_new((size_t)survey->rival + 1, sizeof(int));
    for (int node = 0; node <= survey->rival; node++) {
        int played = scenario_find_node(watcher->played, survey_name(survey, node));
        watcher->partners[node] = NOBODY;
        if (played >= 0)
            watcher->numbers[played] = node;
    }
}

static uint64_t find_apart(const struct watcher *watcher)
{
    uint64_t apart = 0;
    for (size_t i = 0; i < watcher->survey->couple_count; i++) {
        const struct couple *couple = &watcher->survey->couples[i];
        for (int end = 0; end < 2; end++) {
            if (couple->beats[end])
                apart |= couple_bit(couple, watcher->survey) & ~watcher->beating[end];
        }
    }
    return apart;
}

/* While both ends are paired the referee holds them to their heartbeats. If it sees no fault, what
 * stops those is the protocol's own weakness, as when a cipher's key has been corrupted. */
static uint64_t find_together(const struct watcher *watcher)
{
    uint64_t together = 0;
    for (size_t i = 0; i < watcher->survey->couple_count; i++) {
        const int *ends = watcher->survey->couples[i].ends;
        if (watcher->partners[ends[0]] == ends[1] && watcher->partners[ends[1]] == ends[0])
            together |= couple_bit(&watcher->survey->couples[i], watcher->survey);
    }
    return together;
}

/* Returns the couples that are apart, with or without an excuse. */
static uint64_t watch(struct attempt *attempt, const struct scenario *played,
                      const struct plan *plan, const struct survey *survey)
{
    struct watcher watcher = {.attempt = attempt,
                              .survey = survey,
                              .played = played,
                              .window = plan_recovery_window(plan, survey)};
    number_nodes(&watcher);
    unsigned wanted = EVENT_BIT(EVENT_TX) | EVENT_BIT(EVENT_VIOLATION) | EVENT_BIT(EVENT_PAIRED) |
                      EVENT_BIT(EVENT_UNPAIRED);
    struct world *world = world_create(played, plan->seed);
    world_listen(world, &(struct event_sink){wanted, see, &watcher});
    world_play(world);
    world_destroy(world);
    note_taken(&watcher);
    attempt->apart = find_apart(&watcher) & ~watcher.taken & ~find_together(&watcher);
    free(watcher.numbers);
    free(watcher.partners);
    return find_apart(&watcher);
}

static int play(struct attempt *attempt, const struct plan *plan, const struct survey *survey,
                uint64_t *apart)
{
    struct problem problem;
    cJSON *json = plan_to_json(plan, survey);
    struct scenario *played =
        scenario_from_log(json, survey->scenario->description, survey->scenario->path, &problem);
    cJSON_Delete(json);
    *attempt = (struct attempt){0};
    if (!played)
        return -1;
    *apart = watch(attempt, played, plan, survey);
    scenario_free(played);
    return 0;
}

int attempt_play(struct attempt *attempt, const struct plan *plan, const struct survey *survey)
{
    uint64_t apart;
    return play(attempt, plan, survey, &apart);
}

void attempt_free(struct attempt *attempt)
{
    for (size_t i = 0; i < attempt->symptom_count; i++)
        text_free(&attempt->texts[i]);
    attempt->symptom_count = 0;
}

uint64_t couples_at_fault(uint64_t apart, const struct plan *plan, const struct survey *survey)
{
    struct plan control = *plan;
    control.is_reference = true;
    if (!survey->has_suspects) {
        control.upset_count = 0;
        control.rival_of = NO_RIVAL;
    }
    struct attempt attempt;
    uint64_t apart_anyway = UINT64_MAX;
    if (apart) {
        play(&attempt, &control, survey, &apart_anyway);
        attempt_free(&attempt);
    }
    return apart & ~apart_anyway;
}
