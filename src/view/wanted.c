#include "src/view/wanted.h"

static void add_keys(struct text *text, const cJSON *object)
{
    for (const cJSON *item = object->child; item; item = item->next) {
        if (name_is_among(item->string, KEYS("event", "comment", "between", "after", "within",
                                             "count", "min", "max")))
            continue;
        if (cJSON_IsObject(item)) {
            add_keys(text, item);
            continue;
        }
        text_addf(text, " %s=", item->string);
        if (cJSON_IsString(item) && !strchr(item->valuestring, ' '))
            text_add(text, item->valuestring);
        else
            json_add(text, item);
    }
}

static void add_pattern(struct text *text, const struct pattern *pattern)
{
    const char *kind = cJSON_GetStringValue(json_get(pattern->json, "event"));
    text_add(text, kind ? kind : "any event");
    add_keys(text, pattern->json);
}

static void add_span(struct text *text, const char *before, struct span span, const char *middle)
{
    text_add(text, before);
    text_add_time(text, span.from_us);
    text_add(text, middle);
    text_add_time(text, span.to_us);
}

void wanted_add_times(struct text *text, uint64_t count)
{
    if (count == 1)
        text_add(text, "once");
    else
        text_addf(text, "%llu times", (unsigned long long)count);
}

static void add_count(struct text *text, uint64_t least, uint64_t most)
{
    if (most == 0) {
        text_add(text, ", never");
    } else if (most == INT64_MAX) {
        text_add(text, ", at least ");
        wanted_add_times(text, least);
    } else if (least == 0 || least == most) {
        text_add(text, least ? ", exactly " : ", at most ");
        wanted_add_times(text, most);
    } else {
        text_addf(text, ", %llu to ", (unsigned long long)least);
        wanted_add_times(text, most);
    }
}

void wanted_add_words(struct text *text, const struct expectation *expectation)
{
    add_pattern(text, &expectation->pattern);
    if (expectation->between.to_us != NEVER_US)
        add_span(text, " between ", expectation->between, " and ");
    if (expectation->within.from_us) {
        add_span(text, " from ", expectation->within, " to ");
    } else if (expectation->within.to_us != NEVER_US) {
        text_add(text, " within ");
        text_add_time(text, expectation->within.to_us);
    }
    if (expectation->after.kinds) {
        text_add(text, " after ");
        add_pattern(text, &expectation->after);
    }
    add_count(text, expectation->least, expectation->most);
}
