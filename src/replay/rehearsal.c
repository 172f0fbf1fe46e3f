#include "src/replay/rehearsal.h"

#include "src/json/edit.h"
#include "src/log/event_keys.h"
#include "src/status/status.h"
#include "src/world/world.h"

#include <math.h>
#include <stdlib.h>

#define TURNS (EVENT_BIT(EVENT_PAIRED) | EVENT_BIT(EVENT_UNPAIRED))

/* Less than any protocol's timeout, and more than a heartbeat. */
enum { SAME_TIME_US = 300000 };

struct audience {
    const struct recording *recording;
    struct status *status;
    bool *is_seen; /* by moment */
    size_t first_near, turns_off;
};

/* The old scenario's nodes keep their places in the new one. */
static void match_turn(struct audience *audience, const struct event *event)
{
    const struct recording *recording = audience->recording;
    while (audience->first_near < recording->count &&
           recording->moments[audience->first_near].event.t_us + SAME_TIME_US < event->t_us)
        audience->first_near++;
    for (size_t i = audience->first_near;
         i < recording->count && recording->moments[i].event.t_us <= event->t_us + SAME_TIME_US;
         i++) {
        const struct event *old = &recording->moments[i].event;
        if (old->kind == event->kind && !audience->is_seen[i] && old->node.kind == PARTY_NODE &&
            old->node.node == event->node.node) {
            audience->is_seen[i] = true;
            return;
        }
    }
    audience->turns_off++;
}

static void take_event(void *context, const struct event *event)
{
    struct audience *audience = context;
    if (!(EVENT_BIT(event->kind) & TURNS))
        status_take(audience->status, event);
    else if (event->node.kind == PARTY_NODE &&
             event->node.node < audience->recording->scenario->node_count)
        match_turn(audience, event);
}

static const cJSON *find_like(const cJSON *status, const cJSON *finding)
{
    const cJSON *other;
    cJSON_ArrayForEach (other, json_get(status, "findings")) {
        if (json_text_is(other, "node", json_text(finding, "node")) &&
            json_text_is(other, "rule", json_text(finding, "rule")))
            break;
    }
    return other;
}

static void add_line(struct text *account, const char *verdict, const cJSON *finding)
{
    text_addf(account, "  %-16s %s ", verdict, json_text(finding, "severity"));
    text_add_printable(account, json_text(finding, "rule"));
    text_add(account, *json_text(finding, "node") ? " by " : "");
    text_add_printable(account, json_text(finding, "node"));
    text_addf(account, ", at %.3fs\n", floor(json_number(finding, "first_us") / 1e3) / 1e3);
}

/* `bound` is "min" to allow the finding, or "max" to fail on it. */
static void expect_finding(cJSON *expect, const cJSON *finding, const char *bound, const char *why)
{
    cJSON *entry = json_append_object(expect);
    json_set_text(entry, "event", json_text(finding, "severity"));
    json_set_text(entry, "node", json_text(finding, "node"));
    json_set_text(entry, "rule", json_text(finding, "rule"));
    json_set_number(entry, bound, 0);
    json_set_text(entry, "comment", why);
}

static void compare_findings(struct rehearsal *rehearsal, const struct recording *recording,
                             const cJSON *new, cJSON *amends)
{
    const cJSON *old = recording->status, *finding;
    cJSON_ArrayForEach (finding, json_get(old, "findings")) {
        const cJSON *again = find_like(new, finding);
        bool is_violation = json_text_is(finding, "severity", "violation");
        rehearsal->violations_missing += !again && is_violation;
        rehearsal->warnings_missing += !again && !is_violation;
        if (is_violation && json_text_is(again, "severity", "warning"))
            expect_finding(amends, again, "max",
                           "a violation in the log, but a puppet gets the benefit of the doubt");
        add_line(&rehearsal->account,
                 again ? "repeats:" : "does not repeat:", again ? again : finding);
    }
    cJSON_ArrayForEach (finding, json_get(new, "findings")) {
        if (find_like(old, finding))
            continue;
        const char *name = json_text(finding, "node");
        if (*name && scenario_find_node(recording->scenario, name) < 0) {
            expect_finding(amends, finding, "min",
                           "not in the log: a dongle hears only part of what it did");
            continue;
        }
        rehearsal->new_violations += json_text_is(finding, "severity", "violation");
        add_line(&rehearsal->account, "is new:", finding);
    }
}

void rehearsal_play(struct rehearsal *rehearsal, const struct recording *recording,
                    const struct scenario *scenario, cJSON *amends)
{
    struct audience audience = {.recording = recording,
                                .status = status_create(scenario),
                                .is_seen = memory_new(recording->count, sizeof(bool))};
    struct world *world = world_create(scenario, scenario->seed);
    world_listen(world, &(struct event_sink){TURNS | EVENTS_OF_RULES, take_event, &audience});
    world_play(world);
    *rehearsal = (struct rehearsal){.fails = !world_verdict(world)->passed,
                                    .pairings_off = audience.turns_off};
    world_destroy(world);

    for (size_t i = 0; i < recording->count; i++) {
        const struct event *old = &recording->moments[i].event;
        rehearsal->pairings_off +=
            EVENT_BIT(old->kind) & TURNS && old->node.kind == PARTY_NODE && !audience.is_seen[i];
    }
    cJSON *status = status_json(audience.status, scenario->duration_us);
    compare_findings(rehearsal, recording, status, amends);
    cJSON_Delete(status);
    status_destroy(audience.status);
    free(audience.is_seen);
}

bool rehearsal_is_closer(const struct rehearsal *a, const struct rehearsal *b)
{
    if (a->violations_missing != b->violations_missing)
        return a->violations_missing < b->violations_missing;
    if (a->new_violations != b->new_violations)
        return a->new_violations < b->new_violations;
    return a->warnings_missing + a->pairings_off < b->warnings_missing + b->pairings_off;
}
