/* An event pattern, as `expect`, `after` and `on` write them. */
#ifndef SRC_SCENARIO_PATTERN_H
#define SRC_SCENARIO_PATTERN_H

#include "src/json/read.h"
#include "src/log/event_keys.h"
#include "src/scenario/scenario.h"

struct condition {
    enum { CONDITION_KEY, CONDITION_FIELD, CONDITION_DETAIL } on;
    enum event_key key;
    const char *name; /* of a field or a detail */
    struct value value;
};

struct pattern {
    unsigned kinds; /* EVENT_BITs */
    const struct condition *conditions;
    size_t condition_count;
    const cJSON *json;
};

/* The object may also hold `other_keys`, which may be NULL. */
int read_pattern(const struct reader *reader, const struct scenario *scenario, const cJSON *object,
                 const char *const *other_keys, struct pattern *pattern);

bool pattern_matches(const struct pattern *pattern, const struct event *event);
/* How many of its conditions the event fails, whatever its kind. */
size_t pattern_misses(const struct pattern *pattern, const struct event *event);

#endif
