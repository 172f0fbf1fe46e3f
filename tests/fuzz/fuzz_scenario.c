/* Any bytes as a scenario; and if they are one, a short while of playing it. */
#include "src/log/log_writer.h"
#include "src/view/summary.h"
#include "src/view/timeline.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum { EVENTS_MAX = 1000 };

struct watcher {
    struct world *world;
    struct text text;
    size_t events;
};

static void watch(void *context, const struct event *event)
{
    struct watcher *watcher = context;
    text_clear(&watcher->text);
    log_add_event(&watcher->text, world_scenario(watcher->world), event);
    timeline_add_plainly(&watcher->text, world_scenario(watcher->world), event);
    if (++watcher->events >= EVENTS_MAX)
        queue_stop(world_queue(watcher->world));
}

/* It must never start a program or open a port. */
static bool is_self_contained(const struct scenario *scenario)
{
    for (int i = 0; i < scenario->node_count; i++) {
        if (scenario->game.members[i].is_firmware || scenario->wiring[i].dongle)
            return false;
    }
    return true;
}

static void play(const struct scenario *scenario)
{
    struct watcher watcher = {.world = world_create(scenario, scenario->seed)};
    world_listen(watcher.world, &(struct event_sink){EVENT_ALL, watch, &watcher});
    world_start(watcher.world);
    queue_run_until(world_queue(watcher.world), SECONDS_US(2));
    world_finish(watcher.world);
    summary_add_findings(&watcher.text, watcher.world, false);
    summary_add_failed_expectations(&watcher.text, watcher.world, false);
    world_destroy(watcher.world);
    text_free(&watcher.text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* A protocol named by its path would have the fuzzer read files. */
    if (memchr(data, '/', size) && memmem(data, size, "protocol", 8))
        return 0;
    struct text bytes = {0};
    struct problem problem;
    text_add_bytes(&bytes, data, size);
    struct scenario *scenario = scenario_parse(&bytes, "fuzz.json", &problem);
    if (scenario && is_self_contained(scenario))
        play(scenario);
    scenario_free(scenario);
    text_free(&bytes);
    return 0;
}
