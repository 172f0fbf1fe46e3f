#include "src/world/checklist.h"

#include "src/view/timeline.h"
#include "src/view/wanted.h"

#include <stdlib.h>

void checklist_init(struct checklist *checklist, const struct scenario *scenario)
{
    *checklist = (struct checklist){
        .scenario = scenario,
        .standings = memory_new(scenario->expectation_count, sizeof *checklist->standings),
    };
}

void checklist_free(struct checklist *checklist)
{
    for (size_t i = 0; i < checklist->scenario->expectation_count; i++) {
        struct standing *standing = &checklist->standings[i];
        for (size_t j = 0; j < EXAMPLES_KEPT; j++) {
            text_free(&standing->matches.items[j].words);
            text_free(&standing->nearest.items[j].words);
        }
        free(standing->anchors_us);
    }
    free(checklist->standings);
}

/* What may have happened instead: a denial for a pairing, or a loss for a packet. */
static unsigned kinds_akin_to(unsigned kinds)
{
    static const unsigned families[] = {
        EVENTS_OF_PAIRING,
        EVENTS_OF_PACKETS | EVENT_BIT(EVENT_BAD_FRAME),
        EVENTS_OF_RULES,
    };
    for (size_t i = 0; i < COUNT_OF(families); i++)
        kinds |= kinds & families[i] ? families[i] : 0;
    return kinds;
}

unsigned checklist_wanted(const struct checklist *checklist)
{
    unsigned wanted = 0;
    for (size_t i = 0; i < checklist->scenario->expectation_count; i++) {
        const struct expectation *expectation = &checklist->scenario->expectations[i];
        unsigned kinds = expectation->pattern.kinds;
        wanted |=
            expectation->after.kinds | (checklist->keeps_examples ? kinds_akin_to(kinds) : kinds);
    }
    return wanted;
}

static uint64_t distance_from(struct span span, uint64_t t_us)
{
    return t_us < span.from_us ? span.from_us - t_us : t_us > span.to_us ? t_us - span.to_us : 0;
}

/* How far `t_us` lies outside the times that the expectation allows. */
static uint64_t time_distance_us(const struct expectation *expectation,
                                 const struct standing *standing, uint64_t t_us)
{
    uint64_t between_us = distance_from(expectation->between, t_us);
    uint64_t within_us = expectation->after.kinds ? TIME_MAX_US : 0;
    for (size_t i = standing->first_anchor; i < standing->anchor_count && within_us; i++) {
        uint64_t distance_us = distance_from(expectation->within, t_us - standing->anchors_us[i]);
        within_us = distance_us < within_us ? distance_us : within_us;
        if (t_us - standing->anchors_us[i] <= expectation->within.to_us)
            break;
    }
    return between_us + within_us;
}

/* Of the anchors that are old enough, only the newest matters. */
static void add_anchor(struct standing *standing, struct span within, uint64_t t_us)
{
    while (standing->first_anchor + 1 < standing->anchor_count &&
           t_us - standing->anchors_us[standing->first_anchor + 1] >= within.from_us)
        standing->first_anchor++;
    if (standing->first_anchor > standing->anchor_count / 2) {
        standing->anchor_count -= standing->first_anchor;
        memmove(standing->anchors_us, standing->anchors_us + standing->first_anchor,
                standing->anchor_count * sizeof(uint64_t));
        standing->first_anchor = 0;
    }
    standing->anchors_us = memory_grow(standing->anchors_us, &standing->anchor_capacity,
                                       standing->anchor_count + 1, sizeof(uint64_t));
    standing->anchors_us[standing->anchor_count++] = t_us;
}

static bool is_nearer(const struct example *a, const struct example *b)
{
    return a->misses != b->misses ? a->misses < b->misses : a->distance_us < b->distance_us;
}

/* Keep the nearest few, in order of time. */
static void offer_example(const struct checklist *checklist, struct examples *examples,
                          struct example example, const struct event *event)
{
    struct example *items = examples->items;
    if (examples->count == EXAMPLES_KEPT) {
        size_t farthest = 0;
        for (size_t i = 1; i < EXAMPLES_KEPT; i++)
            farthest = is_nearer(&items[i], &items[farthest]) ? farthest : i;
        if (!is_nearer(&example, &items[farthest]))
            return;
        example.words = items[farthest].words;
        text_clear(&example.words);
        memmove(items + farthest, items + farthest + 1,
                (--examples->count - farthest) * sizeof *items);
    }
    timeline_add_plainly(&example.words, checklist->scenario, event);
    items[examples->count++] = example;
}

static bool is_match(const struct checklist *checklist, size_t index, const struct event *event)
{
    const struct expectation *expectation = &checklist->scenario->expectations[index];
    return (expectation->pattern.kinds & EVENT_BIT(event->kind)) &&
           time_distance_us(expectation, &checklist->standings[index], event->t_us) == 0 &&
           pattern_matches(&expectation->pattern, event);
}

bool checklist_expects(const struct checklist *checklist, const struct event *event)
{
    for (size_t i = 0; i < checklist->scenario->expectation_count; i++) {
        const struct expectation *expectation = &checklist->scenario->expectations[i];
        /* An entry that names only a node is not meant to excuse whatever it does. */
        if (expectation->most && !(expectation->pattern.kinds & EVENT_BIT(EVENT_PAIRED)) &&
            is_match(checklist, i, event))
            return true;
    }
    return false;
}

static void keep_near_miss(const struct checklist *checklist, size_t index,
                           const struct event *event)
{
    const struct expectation *expectation = &checklist->scenario->expectations[index];
    const struct pattern *pattern = &expectation->pattern;
    struct standing *standing = &checklist->standings[index];
    if (standing->count >= expectation->least ||
        !(kinds_akin_to(pattern->kinds) & EVENT_BIT(event->kind)))
        return;
    struct example example = {
        .t_us = event->t_us,
        .misses = pattern_misses(pattern, event) + !(pattern->kinds & EVENT_BIT(event->kind)),
        .distance_us = time_distance_us(expectation, standing, event->t_us),
    };
    offer_example(checklist, &standing->nearest, example, event);
}

static void count_match(const struct checklist *checklist, size_t index, const struct event *event)
{
    struct standing *standing = &checklist->standings[index];
    standing->count++;
    /* The first few, and the first that was one too many. */
    bool is_first_excess = standing->count - 1 == checklist->scenario->expectations[index].most;
    struct example example = {.t_us = event->t_us, .misses = !is_first_excess};
    if (checklist->keeps_examples)
        offer_example(checklist, &standing->matches, example, event);
}

void checklist_take(struct checklist *checklist, const struct event *event, bool *counted)
{
    for (size_t i = 0; i < checklist->scenario->expectation_count; i++) {
        const struct expectation *expectation = &checklist->scenario->expectations[i];
        bool has_counted = counted && counted[i];
        if (!has_counted && is_match(checklist, i, event)) {
            count_match(checklist, i, event);
            if (counted)
                counted[i] = true;
        } else if (!has_counted && checklist->keeps_examples) {
            keep_near_miss(checklist, i, event);
        }
        if ((expectation->after.kinds & EVENT_BIT(event->kind)) &&
            pattern_matches(&expectation->after, event))
            add_anchor(&checklist->standings[i], expectation->within, event->t_us);
    }
}

bool checklist_is_met(const struct checklist *checklist, size_t expectation)
{
    const struct expectation *wanted = &checklist->scenario->expectations[expectation];
    uint64_t count = checklist->standings[expectation].count;
    return count >= wanted->least && count <= wanted->most;
}

void checklist_add_json(struct text *text, const struct checklist *checklist)
{
    struct text words = {0};
    text_add(text, "[");
    for (size_t i = 0; i < checklist->scenario->expectation_count; i++) {
        const struct expectation *expectation = &checklist->scenario->expectations[i];
        const struct standing *standing = &checklist->standings[i];
        text_add(text, i ? ",{\"entry\":" : "{\"entry\":");
        json_add(text, expectation->pattern.json);
        text_clear(&words);
        wanted_add_words(&words, expectation);
        text_add(text, ",\"text\":");
        text_add_json(text, text_string(&words));
        text_addf(text, ",\"passed\":%s,\"count\":%llu,\"at_us\":[",
                  checklist_is_met(checklist, i) ? "true" : "false",
                  (unsigned long long)standing->count);
        const struct examples *examples =
            standing->count || !expectation->least ? &standing->matches : &standing->nearest;
        for (size_t j = 0; j < examples->count; j++)
            text_addf(text, "%s%llu", j ? "," : "", (unsigned long long)examples->items[j].t_us);
        text_add(text, "]}");
    }
    text_add(text, "]");
    text_free(&words);
}
