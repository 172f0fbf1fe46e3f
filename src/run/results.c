#include "src/run/results.h"

#include "src/view/colour.h"

#include <inttypes.h>

static const char *skip_reason(const struct entry *entry)
{
    return entry->is_skipped ? "it has no part for --as" : "its runs are in other shards";
}

static void add_failure_count(struct text *text, const struct score *score)
{
    if (score->runs > 1)
        text_addf(text, "%" PRIu64 " of %" PRIu64 " seeds failed, first ", score->failed,
                  score->runs);
    text_addf(text, "seed %" PRIu64 ": %s", score->first_failed_seed, score->reason);
}

/* The explanation and the command that repeats the run, each line behind `prefix`. */
static void add_failure(struct text *text, const struct suite *suite, const struct entry *entry,
                        const char *prefix)
{
    text_add(text, prefix);
    add_failure_count(text, entry->score);
    text_add(text, "\n");
    for (const char *line = entry->score->explanation; *line;) {
        size_t length = strcspn(line, "\n");
        text_addf(text, "%s%.*s\n", prefix, (int)length, line);
        line += length + (line[length] != 0);
    }
    text_addf(text, "%sRepeat it with: ", prefix);
    suite_add_rerun(text, suite, entry, entry->score->first_failed_seed);
    text_add(text, "\n");
}

void results_add_words(struct text *text, const struct suite *suite, const struct entry *entry,
                       bool has_colour)
{
    const struct score *score = entry->score;
    if (!score->runs && !entry->is_skipped)
        return;
    if (score->runs)
        colour_add(text, has_colour, score->failed ? COLOUR_BAD : COLOUR_GOOD,
                   score->failed ? "FAIL" : "pass");
    else
        colour_add(text, has_colour, COLOUR_FAINT, "skip");
    text_add(text, "  ");
    text_add_printable(text, entry->scenario->path);
    if (!score->runs)
        text_addf(text, " (%s)", skip_reason(entry));
    if (score->runs > 1 && !score->failed)
        text_addf(text, ", %" PRIu64 " seeds", score->runs);
    if (score->warnings && !score->failed)
        text_addf(text, ", %" PRIu64 " warning%s", score->warnings, plural(score->warnings));
    text_add(text, "\n");
    if (!score->failed)
        return;
    text_add(text, "      ");
    text_add_printable(text, entry->scenario->name);
    text_add(text, "\n");
    add_failure(text, suite, entry, "      ");
}

void results_add_json(struct text *text, const struct entry *entry)
{
    const struct score *score = entry->score;
    const struct histogram *latency = &score->mac_latency;
    text_add(text, "{\"scenario\":");
    text_add_json(text, entry->scenario->path);
    text_add(text, ",\"name\":");
    text_add_json(text, entry->scenario->name);
    text_addf(text,
              ",\"runs\":%" PRIu64 ",\"failed\":%" PRIu64 ",\"first_failed_seed\":", score->runs,
              score->failed);
    if (score->failed)
        text_add_number(text, (int64_t)score->first_failed_seed);
    else
        text_add(text, "null");
    text_addf(text,
              ",\"violations\":%" PRIu64 ",\"warnings\":%" PRIu64 ",\"sent\":%" PRIu64
              ",\"acked\":%" PRIu64 ",\"no_ack\":%" PRIu64 ",\"cca_failed\":%" PRIu64
              ",\"delivered\":%" PRIu64 ",\"mac_latency_us\":{\"mean\":%.7g,\"p99\":%" PRIu64
              "}}\n",
              score->violations, score->warnings, score->counters.sent, score->counters.acked,
              score->counters.no_ack, score->counters.cca_failed, score->counters.delivered,
              latency->count ? (double)latency->sum_us / (double)latency->count : 0,
              histogram_quantile_us(latency, 0.99));
}

void results_add_tap(struct text *text, const struct suite *suite, const struct entry *entry)
{
    if (entry == suite->entries)
        text_addf(text, "TAP version 13\n1..%zu\n", suite->count);
    text_addf(text, "%sok %zu - ", entry->score->failed ? "not " : "",
              (size_t)(entry - suite->entries) + 1);
    /* A bare # would begin a directive, and could turn a failure into a TODO. */
    struct text path = {0};
    text_add_printable(&path, entry->scenario->path);
    for (const char *at = text_string(&path); *at; at++) {
        text_add(text, *at == '#' || *at == '\\' ? "\\" : "");
        text_add_char(text, *at);
    }
    text_free(&path);
    if (!entry->score->runs)
        text_addf(text, " # SKIP %s", skip_reason(entry));
    text_add(text, "\n");
    if (entry->score->failed)
        add_failure(text, suite, entry, "# ");
}

struct totals {
    size_t passed, failed, skipped;
    uint64_t runs;
    double seconds;
};

static struct totals totals_of(const struct suite *suite)
{
    struct totals totals = {0};
    for (size_t i = 0; i < suite->count; i++) {
        const struct score *score = suite->entries[i].score;
        totals.skipped += !score->runs;
        totals.failed += score->failed != 0;
        totals.runs += score->runs;
        totals.seconds += score->seconds;
    }
    totals.passed = suite->count - totals.skipped - totals.failed;
    return totals;
}

void results_add_totals(struct text *text, const struct suite *suite, bool has_colour)
{
    struct totals totals = totals_of(suite);
    text_add(text, "\n");
    colour_add(text, has_colour, totals.failed ? COLOUR_BAD : COLOUR_GOOD,
               totals.failed ? "FAIL" : "PASS");
    text_addf(text, ": %zu scenario%s passed and %zu failed, in %" PRIu64 " run%s", totals.passed,
              plural(totals.passed), totals.failed, totals.runs, plural(totals.runs));
    if (totals.skipped)
        text_addf(text, "; %zu skipped", totals.skipped);
    text_add(text, "\n");
}

static void add_junit_case(struct text *text, const struct suite *suite, const struct entry *entry)
{
    const struct score *score = entry->score;
    struct text words = {0};
    text_add(text, "    <testcase classname=\"");
    text_add_markup(text, entry->scenario->path);
    text_add(text, "\" name=\"");
    text_add_markup(text, entry->scenario->name);
    text_addf(text, "\" time=\"%.3f\">", score->seconds);
    if (!score->runs)
        text_addf(text, "<skipped message=\"%s\"/>", skip_reason(entry));
    if (score->failed) {
        add_failure_count(&words, score);
        text_add(text, "\n      <failure message=\"");
        text_add_markup(text, text_string(&words));
        text_add(text, "\">");
        text_clear(&words);
        add_failure(&words, suite, entry, "");
        text_add_markup(text, text_string(&words));
        text_add(text, "</failure>\n    ");
    }
    text_add(text, "</testcase>\n");
    text_free(&words);
}

void results_add_junit(struct text *text, const struct suite *suite)
{
    struct totals totals = totals_of(suite);
    text_addf(text,
              "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n"
              "  <testsuite name=\"xbeesim\" tests=\"%zu\" failures=\"%zu\" errors=\"0\" "
              "skipped=\"%zu\" time=\"%.3f\">\n",
              suite->count, totals.failed, totals.skipped, totals.seconds);
    for (size_t i = 0; i < suite->count; i++)
        add_junit_case(text, suite, &suite->entries[i]);
    text_add(text, "  </testsuite>\n</testsuites>\n");
}
