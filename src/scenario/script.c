#include "src/scenario/script.h"

#include "src/scenario/parts.h"

#include <inttypes.h>
#include <stdlib.h>

enum { EVERY_MIN_US = 100, FIRINGS_MAX = 100000000 };

static int refuse_keys(const struct reader *reader, const cJSON *object, const char *const *keys,
                       const char *needed)
{
    for (; *keys; keys++) {
        if (json_get(object, *keys))
            return reader_fail(
                reader, json_get(object, *keys), "\"%s\" goes with \"%s\"%s", *keys, needed,
                strcmp(*keys, "delay") ? "; add that, or remove it"
                                       : "; to say how late packets come, use \"by\"");
    }
    return 0;
}

static int read_timing(const struct reader *reader, const cJSON *json, struct step *step)
{
    step->until_us = NEVER_US;
    if (refuse_keys(reader, json, KEYS("delay", "times"), "on") ||
        (!json_get(json, "every") && refuse_keys(reader, json, KEYS("until"), "every")) ||
        read_time(reader, json_get(json, "at"), 0, TIME_MAX_US, &step->at_us) ||
        read_time(reader, json_get(json, "every"), EVERY_MIN_US, TIME_MAX_US, &step->every_us) ||
        read_time(reader, json_get(json, "until"), 0, TIME_MAX_US, &step->until_us))
        return -1;
    if (step->until_us < step->at_us)
        return reader_fail(reader, json_get(json, "until"), "is before \"at\"; make it later");
    return 0;
}

static int read_trigger(const struct reader *reader, const struct scenario *scenario,
                        const cJSON *json, struct step *step)
{
    int64_t times = INT64_MAX;
    if (refuse_keys(reader, json, KEYS("every", "until"), "at") ||
        read_pattern(reader, scenario, json_get(json, "on"), NULL, &step->on) ||
        read_time(reader, json_get(json, "delay"), 0, TIME_MAX_US, &step->delay_us) ||
        read_whole(reader, json_get(json, "times"), 1, INT32_MAX, &times))
        return -1;
    step->times = (uint64_t)times;
    return 0;
}

static int read_step(const struct reader *reader, const struct scenario *scenario,
                     const cJSON *json, struct step *step)
{
    if (read_action(reader, scenario, json, &step->action))
        return -1;
    bool has_time = json_get(json, "at") != NULL;
    if (has_time == (json_get(json, "on") != NULL))
        return reader_fail(reader, json,
                           "a step needs either \"at\" (a time) or \"on\" (an event pattern)");
    return has_time ? read_timing(reader, json, step) : read_trigger(reader, scenario, json, step);
}

static uint64_t firings_of(const struct step *step, uint64_t duration_us)
{
    uint64_t end_us = step->until_us < duration_us ? step->until_us : duration_us;
    return step->every_us && end_us > step->at_us ? (end_us - step->at_us) / step->every_us : 0;
}

/* Timed steps by their times, and then triggers; as written where that is a tie. */
static int compare_steps(const void *left, const void *right)
{
    const struct step *a = left, *b = right;
    uint64_t a_us = a->on.kinds ? NEVER_US : a->at_us, b_us = b->on.kinds ? NEVER_US : b->at_us;
    if (a_us != b_us)
        return a_us < b_us ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

int read_script(const struct reader *reader, struct scenario *scenario)
{
    const cJSON *script = json_get(scenario->json, "script"), *json;
    size_t count = 0, index = 0;
    uint64_t firings = 0;
    if (read_list(reader, script, STEPS_MAX, &count))
        return -1;
    struct step *steps = arena_new(reader->arena, count, sizeof *steps);
    cJSON_ArrayForEach (json, script) {
        struct step *step = &steps[index];
        step->index = index++;
        if (read_step(reader, scenario, json, step))
            return -1;
        if (step->on.kinds && ++scenario->trigger_count > PATTERNS_MAX)
            return reader_fail(reader, json, "is over the limit of %d steps with \"on\"",
                               PATTERNS_MAX);
        firings += firings_of(step, scenario->duration_us);
        if (firings > FIRINGS_MAX)
            return reader_fail(reader, json_get(json, "every"),
                               "takes the script over the limit of %d repeats; make it longer, or "
                               "add \"until\"",
                               FIRINGS_MAX);
    }
    qsort(steps, count, sizeof *steps, compare_steps);
    scenario->steps = steps;
    scenario->step_count = count - scenario->trigger_count;
    scenario->triggers = steps + scenario->step_count;
    return 0;
}

static int read_span(const struct reader *reader, const cJSON *item, struct span *span)
{
    const cJSON *pair[2] = {NULL, NULL};
    if (read_pair(reader, item, "[\"1s\", \"1.5s\"]", pair) ||
        read_time(reader, pair[0], 0, TIME_MAX_US, &span->from_us) ||
        read_time(reader, pair[1], 0, TIME_MAX_US, &span->to_us))
        return -1;
    if (span->to_us < span->from_us)
        return reader_fail(reader, item, "ends before it begins; put the earlier time first");
    return 0;
}

static int read_after(const struct reader *reader, const struct scenario *scenario,
                      const cJSON *json, struct expectation *expectation)
{
    const cJSON *after = json_get(json, "after"), *within = json_get(json, "within");
    if (!after)
        return refuse_keys(reader, json, KEYS("within"), "after");
    if (read_pattern(reader, scenario, after, NULL, &expectation->after))
        return -1;
    return cJSON_IsArray(within)
               ? read_span(reader, within, &expectation->within)
               : read_time(reader, within, 0, TIME_MAX_US, &expectation->within.to_us);
}

static int read_counts(const struct reader *reader, const cJSON *json,
                       struct expectation *expectation)
{
    const cJSON *count = json_get(json, "count");
    const cJSON *min = json_get(json, "min"), *max = json_get(json, "max");
    int64_t least = max ? 0 : 1, most = INT64_MAX;
    if (count && (min || max))
        return reader_fail(reader, count, "give either \"count\", or \"min\" and \"max\"");
    if (read_whole(reader, count ? count : min, 0, INT32_MAX, &least) ||
        read_whole(reader, count ? count : max, 0, INT32_MAX, &most))
        return -1;
    if (most < least)
        return reader_fail(reader, max, "is less than \"min\", so this could never pass");
    expectation->least = (uint64_t)least;
    expectation->most = (uint64_t)most;
    return 0;
}

int read_expectations(const struct reader *reader, struct scenario *scenario)
{
    const cJSON *list = json_get(scenario->json, "expect"), *json;
    if (read_list(reader, list, PATTERNS_MAX, &scenario->expectation_count))
        return -1;
    struct expectation *expectation =
        arena_new(reader->arena, scenario->expectation_count, sizeof *expectation);
    scenario->expectations = expectation;
    cJSON_ArrayForEach (json, list) {
        expectation->between = expectation->within = (struct span){0, NEVER_US};
        if (read_pattern(reader, scenario, json,
                         KEYS("between", "after", "within", "count", "min", "max"),
                         &expectation->pattern) ||
            read_span(reader, json_get(json, "between"), &expectation->between) ||
            read_after(reader, scenario, json, expectation) ||
            read_counts(reader, json, expectation))
            return -1;
        expectation++;
    }
    return 0;
}
