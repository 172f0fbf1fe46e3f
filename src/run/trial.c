#include "src/run/trial.h"

#include "src/live/live.h"
#include "src/view/summary.h"
#include "src/view/timeline.h"

#include <inttypes.h>

struct screen {
    struct timeline timeline;
    struct text text;
};

static void print_text(struct text *text)
{
    fwrite(text_string(text), 1, text->length, stdout);
    text_clear(text);
}

static void show_event(void *context, const struct event *event)
{
    struct screen *screen = context;
    timeline_add_event(&screen->text, &screen->timeline, event);
    print_text(&screen->text);
    if (screen->timeline.scenario->game.is_real_time)
        fflush(stdout);
}

static void show_heading(const struct trial *trial, struct screen *screen)
{
    const struct scenario *scenario = trial->entry->scenario;
    struct text *text = &screen->text;
    text_add_printable(text, scenario->name);
    text_addf(text, "\n%s%s%d node%s, ",
              scenario->game.protocol ? scenario->game.protocol->name : "",
              scenario->game.protocol ? ", " : "", scenario->node_count,
              plural((uint64_t)scenario->node_count));
    text_add_time(text, scenario->duration_us);
    text_addf(text, " of %s time, seed %" PRIu64 "\n\n",
              scenario->game.is_real_time ? "real" : "virtual", trial->seed);
    print_text(text);
    fflush(stdout);
}

static bool has_passed(const struct trial *trial, const struct world *world)
{
    const struct verdict *verdict = world_verdict(world);
    return trial->suite->is_strict ? verdict->passed_strictly : verdict->passed;
}

static void add_ending(const struct trial *trial, struct world *world, bool has_colour)
{
    struct text *text = trial->ending;
    bool passed = has_passed(trial, world);
    text_add(text, "\n");
    summary_add_nodes(text, world);
    text_add(text, "\n");
    size_t before = text->length;
    summary_add_findings(text, world, has_colour);
    summary_add_failed_expectations(text, world, has_colour);
    text_add(text, text->length > before ? "\n" : "");
    colour_add(text, has_colour, passed ? COLOUR_GOOD : COLOUR_BAD, passed ? "PASS" : "FAIL");
    text_add(text, ": ");
    summary_add_reason(text, world, trial->suite->is_strict);
    if (!passed) {
        text_add(text, "\nRepeat it with: ");
        suite_add_rerun(text, trial->suite, trial->entry, trial->seed);
    }
    text_add(text, "\n");
}

static void ignore_event(void *context, const struct event *event)
{
    (void)context;
    (void)event;
}

/* Wanting `end` is what has the checklist keep the nearest events. */
static void keep_examples(struct world *world)
{
    world_listen(world, &(struct event_sink){EVENT_BIT(EVENT_END), ignore_event, NULL});
}

static void explain(const struct trial *trial, const struct world *world, struct score *score)
{
    struct text text = {0};
    summary_add_reason(&text, world, trial->suite->is_strict);
    snprintf(score->reason, sizeof score->reason, "%s", text_string(&text));
    text_clear(&text);
    summary_add_findings(&text, world, false);
    summary_add_failed_expectations(&text, world, false);
    if (text.length >= sizeof score->explanation) {
        const char *last = memrchr(text.bytes, '\n', sizeof score->explanation - 8);
        text.length = last ? (size_t)(last + 1 - text.bytes) : 0;
        text_add(&text, "...\n");
    }
    snprintf(score->explanation, sizeof score->explanation, "%s", text_string(&text));
    text_free(&text);
}

/* A sweep keeps no examples, for speed, so its first failure is played again to get them. */
static void explain_by_replaying(const struct trial *trial, struct score *score)
{
    struct world *world = world_create(trial->entry->scenario, trial->seed);
    keep_examples(world);
    world_play(world);
    if (!has_passed(trial, world))
        explain(trial, world, score);
    world_destroy(world);
}

static void score_rules(const struct entry *entry, const struct world *world, struct score *score)
{
    const struct protocol *protocol = entry->scenario->game.protocol;
    for (size_t i = 0; i < entry->cast_count && protocol; i++) {
        for (size_t rule = 0; rule < SUITE_RULES_MAX && protocol_rule(protocol, rule); rule++) {
            struct rule_tally tally =
                referee_tally(world_referee(world), entry->cast_nodes[i], rule);
            score->rules[rule].tested += tally.tested;
            score->rules[rule].broken += tally.broken;
        }
    }
}

static void score_run(const struct trial *trial, struct world *world, struct score *score)
{
    score->runs++;
    score->violations += world_verdict(world)->violations;
    score->warnings += world_verdict(world)->warnings;
    for (int node = 0; node < trial->entry->scenario->node_count; node++)
        counters_add(&score->counters, network_counters(world_network(world), node));
    score_rules(trial->entry, world, score);
    if (!has_passed(trial, world) && score->failed++ == 0) {
        score->first_failed_seed = trial->seed;
        explain(trial, world, score);
    }
}

int trial_play(const struct trial *trial, struct score *score, struct problem *problem)
{
    const struct scenario *scenario = trial->entry->scenario;
    bool is_real_time = scenario->game.is_real_time, had_failed = score->failed != 0;
    struct screen screen = {.timeline = {.scenario = scenario, .is_verbose = trial->is_verbose}};
    struct world *world = world_create(scenario, trial->seed);
    network_measure_latency(world_network(world), &score->mac_latency);
    if (trial->recorder)
        recorder_attach(trial->recorder, world);
    if (trial->ending || is_real_time)
        keep_examples(world);
    if (trial->ending) {
        screen.timeline.has_colour = colour_suits(stdout);
        world_listen(world,
                     &(struct event_sink){timeline_wanted(&screen.timeline), show_event, &screen});
        show_heading(trial, &screen);
    }

    int result = 0;
    if (is_real_time)
        result = live_play(world, trial->suite->directory, problem);
    else
        world_play(world);
    if (result == 0)
        score_run(trial, world, score);
    if (result == 0 && trial->ending)
        add_ending(trial, world, screen.timeline.has_colour);
    bool lacks_examples = result == 0 && !had_failed && score->failed && !trial->ending &&
                          !is_real_time && world_verdict(world)->failed_expectations;
    world_destroy(world);
    text_free(&screen.text);
    if (lacks_examples)
        explain_by_replaying(trial, score);
    return result;
}
