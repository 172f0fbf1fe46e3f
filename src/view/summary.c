#include "src/view/summary.h"

#include "src/view/colour.h"
#include "src/view/wanted.h"
#include "src/world/findings.h"

#include <inttypes.h>

static int wider(int width, const char *word)
{
    return (int)strlen(word) > width ? (int)strlen(word) : width;
}

static const char *role_name(const struct member *member)
{
    return member->role ? member->role->name : "-";
}

void summary_add_nodes(struct text *text, struct world *world)
{
    const struct scenario *scenario = world_scenario(world);
    int name_width = 4, role_width = 4;
    for (int i = 0; i < scenario->node_count; i++) {
        name_width = wider(name_width, scenario->game.members[i].name);
        role_width = wider(role_width, role_name(&scenario->game.members[i]));
    }
    text_addf(text, "%-*s  %-*s  address     sent    acked   no ack     busy  received\n",
              name_width, "node", role_width, "role");
    for (int i = 0; i < scenario->node_count; i++) {
        const struct member *member = &scenario->game.members[i];
        const struct node_counters *counters = network_counters(world_network(world), i);
        text_addf(text,
                  "%-*s  %-*s  0x%04X %9" PRIu64 "%9" PRIu64 "%9" PRIu64 "%9" PRIu64 "%10" PRIu64
                  "\n",
                  name_width, member->name, role_width, role_name(member), member->address,
                  counters->sent, counters->acked, counters->no_ack, counters->cca_failed,
                  counters->delivered);
    }
}

static void add_seconds(struct text *text, const char *before, uint64_t t_us)
{
    text_addf(text, "%s%" PRIu64 ".%03" PRIu64 "s", before, t_us / 1000000, t_us / 1000 % 1000);
}

/* Safe for a terminal, but keeping the lines of a firmware's own output. */
static void add_indented(struct text *text, const char *words)
{
    struct text line = {0};
    while (*words) {
        size_t length = strcspn(words, "\n");
        text_clear(&line);
        text_add_bytes(&line, words, length);
        text_add(text, "    ");
        text_add_printable(text, text_string(&line));
        text_add(text, "\n");
        words += length + (words[length] != 0);
    }
    text_free(&line);
}

void summary_add_findings(struct text *text, const struct world *world, bool has_colour)
{
    for (const struct finding *found = world_findings(world)->first; found; found = found->next) {
        char scratch[20];
        bool is_violation = found->kind == EVENT_VIOLATION;
        text_add(text, found->is_expected ? "expected " : "");
        colour_add(text, has_colour,
                   is_violation && !found->is_expected ? COLOUR_BAD : COLOUR_CAUTION,
                   log_event_name(found->kind));
        text_add(text, " ");
        text_add_printable(text, found->rule);
        if (found->node.kind != PARTY_NONE)
            text_addf(text, " by %s",
                      scenario_party_name(world_scenario(world), &found->node, scratch));
        text_add(text, ", ");
        wanted_add_times(text, found->count);
        add_seconds(text, found->count == 1 ? " at " : " from ", found->first_us);
        if (found->count > 1)
            add_seconds(text, " to ", found->last_us);
        text_add(text, ":\n");
        add_indented(text, found->text);
    }
}

static void add_examples(struct text *text, const char *label, const struct examples *examples)
{
    for (size_t i = 0; i < examples->count; i++)
        text_addf(text, "    %-8s%s", i ? "" : label, text_string(&examples->items[i].words));
}

static void add_failed_expectation(struct text *text, const struct checklist *checklist,
                                   size_t index, bool has_colour)
{
    const struct expectation *expectation = &checklist->scenario->expectations[index];
    const struct standing *standing = &checklist->standings[index];
    const char *comment = cJSON_GetStringValue(json_get(expectation->pattern.json, "comment"));
    struct text words = {0};
    text_addf(&words, "expect[%zu] failed", index);
    colour_add(text, has_colour, COLOUR_BAD, text_string(&words));
    text_add(text, comment ? ": " : "");
    text_add_printable(text, comment ? comment : "");

    text_clear(&words);
    wanted_add_words(&words, expectation);
    text_add(text, "\n    wanted:  ");
    text_add_printable(text, text_string(&words));
    text_add(text, standing->count ? "\n    found:   it happened " : "\n    found:   no match");
    if (standing->count)
        wanted_add_times(text, standing->count);
    if (expectation->after.kinds && !standing->anchor_count)
        text_add(text, ", since nothing matched \"after\"");
    else if (!standing->count && !standing->nearest.count && checklist->keeps_examples)
        text_add(text, ", and no event of that kind");
    text_add(text, "\n");
    add_examples(text, "matches:", &standing->matches);
    if (standing->count < expectation->least)
        add_examples(text, "nearest:", &standing->nearest);
    text_free(&words);
}

void summary_add_failed_expectations(struct text *text, const struct world *world, bool has_colour)
{
    for (size_t i = 0; i < world_scenario(world)->expectation_count; i++) {
        if (!checklist_is_met(world_checklist(world), i))
            add_failed_expectation(text, world_checklist(world), i, has_colour);
    }
}

static void add_rulings(struct text *text, const char *noun, uint64_t all, uint64_t unexpected)
{
    if (unexpected)
        text_addf(text, ", %" PRIu64 " %s%s", unexpected, noun, plural(unexpected));
    if (all > unexpected)
        text_addf(text, ", %" PRIu64 " expected %s%s", all - unexpected, noun,
                  plural(all - unexpected));
}

void summary_add_reason(struct text *text, const struct world *world, bool is_strict)
{
    const struct verdict *verdict = world_verdict(world);
    size_t count = world_scenario(world)->expectation_count;
    if (count)
        text_addf(text, "%zu of %zu expectation%s met", count - verdict->failed_expectations, count,
                  plural(count));
    else
        text_add(text, "no expectations");
    if (!verdict->violations)
        text_add(text, ", no violations");
    add_rulings(text, "violation", verdict->violations, verdict->unexpected_violations);
    add_rulings(text, "warning", verdict->warnings, verdict->unexpected_warnings);
    if (is_strict && verdict->unexpected_warnings)
        text_add(text, " under --strict");
}
