/* The table that ends an acceptance suite. */
#include "src/run/results.h"
#include "src/view/colour.h"

#include <inttypes.h>

enum standing_of_rule { RULE_PASSED, RULE_BROKEN, RULE_WARNED, RULE_NOT_EXERCISED, STANDINGS };

static bool plays(const struct entry *entry, const struct protocol *protocol)
{
    const struct protocol *own = entry->scenario->game.protocol;
    return entry->cast_count && own && strcmp(own->name, protocol->name) == 0;
}

struct rule_row {
    bool binds_device, is_violation;
    struct score_of_rule sum;
};

/* Versions of one protocol may number their rules differently, so they are matched by id. */
static struct rule_row row_of(const struct suite *suite, const struct protocol *protocol,
                              const char *id)
{
    struct rule_row row = {0};
    for (const struct entry *entry = suite->entries; entry < suite->entries + suite->count;
         entry++) {
        const struct game *game = &entry->scenario->game;
        const struct rule *rule = NULL;
        size_t index = 0;
        while (plays(entry, protocol) && (rule = protocol_rule(game->protocol, index)) &&
               strcmp(rule->id, id) != 0)
            index++;
        if (!rule || index >= SUITE_RULES_MAX)
            continue;
        for (size_t i = 0; i < entry->cast_count; i++) {
            const struct role *role = game->members[entry->cast_nodes[i]].role;
            row.binds_device |= (rule->roles & protocol_role_bit(game->protocol, role)) != 0;
        }
        const struct score_of_rule *tally = &entry->score->rules[index];
        row.is_violation |= tally->broken && game->severities[index] == SEVERITY_VIOLATION;
        row.sum.tested += tally->tested;
        row.sum.broken += tally->broken;
    }
    return row;
}

static enum standing_of_rule standing_of(const struct rule_row *row)
{
    if (row->sum.broken)
        return row->is_violation ? RULE_BROKEN : RULE_WARNED;
    return row->sum.tested ? RULE_PASSED : RULE_NOT_EXERCISED;
}

static void add_table(struct text *text, const struct suite *suite, const struct protocol *protocol,
                      bool has_colour)
{
    static const char *const labels[] = {"passed       ", "BROKEN       ", "warned       ",
                                         "not exercised"};
    static const enum colour colours[] = {COLOUR_GOOD, COLOUR_BAD, COLOUR_CAUTION, COLOUR_FAINT};
    size_t counts[STANDINGS] = {0};
    const struct rule *rule;
    text_addf(text, "\nRules of %s for your device:\n", protocol->name);
    for (size_t i = 0; (rule = protocol_rule(protocol, i)); i++) {
        struct rule_row row = row_of(suite, protocol, rule->id);
        if (!row.binds_device && !row.sum.broken)
            continue;
        enum standing_of_rule standing = standing_of(&row);
        counts[standing]++;
        text_add(text, "  ");
        colour_add(text, has_colour, colours[standing], labels[standing]);
        text_addf(text, "  %-*s", standing == RULE_NOT_EXERCISED ? 0 : 24, rule->id);
        if (row.sum.broken) {
            text_addf(text, " %" PRIu64 " time%s. ", row.sum.broken, plural(row.sum.broken));
            text_add_printable(text, rule->requires);
        } else if (row.sum.tested) {
            text_addf(text, " %" PRIu64 " check%s", row.sum.tested, plural(row.sum.tested));
        }
        text_add(text, "\n");
    }
    text_addf(text, "Rules: %zu passed, %zu broken, %zu with warnings, %zu not exercised\n",
              counts[RULE_PASSED], counts[RULE_BROKEN], counts[RULE_WARNED],
              counts[RULE_NOT_EXERCISED]);
}

void results_add_rules(struct text *text, const struct suite *suite, bool has_colour)
{
    for (size_t i = 0; i < suite->count; i++) {
        const struct protocol *protocol = suite->entries[i].scenario->game.protocol;
        size_t first = 0;
        while (protocol && first <= i && !plays(&suite->entries[first], protocol))
            first++;
        if (protocol && first == i)
            add_table(text, suite, protocol, has_colour);
    }
}
