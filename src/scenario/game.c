/* A scenario's `protocol` and `settings`. */
#include "src/scenario/arguments.h"
#include "src/scenario/parts.h"

static const struct protocol *find_builtin(const char *name, struct suggestion *suggestion)
{
    const struct protocol *protocol;
    suggestion_init(suggestion, name);
    for (size_t i = 0; (protocol = protocol_builtin(i)); i++) {
        if (same_name(name, protocol->name))
            break;
        suggestion_offer(suggestion, protocol->name);
    }
    return protocol;
}

const struct protocol *protocol_load(const char *name, const char *beside, struct arena *arena,
                                     struct problem *problem)
{
    (void)beside;
    (void)arena;
    struct suggestion suggestion;
    const struct protocol *protocol = find_builtin(name, &suggestion);
    if (!protocol)
        problem_input(problem, "unknown protocol \"%.60s\"%s", name, suggestion_cure(&suggestion));
    return protocol;
}

static int read_severity(const struct reader *reader, const struct protocol *protocol,
                         const cJSON *item, enum severity *severities)
{
    struct suggestion suggestion;
    suggestion_init(&suggestion, item->string);
    const struct rule *rule;
    for (size_t i = 0; (rule = protocol_rule(protocol, i)); i++) {
        suggestion_offer(&suggestion, rule->id);
        if (!same_name(item->string, rule->id))
            continue;
        int64_t severity = 0;
        int result = read_choice(reader, item, KEYS("off", "warning", "violation"), &severity);
        severities[i] = (enum severity)severity;
        return result;
    }
    return reader_fail_unknown(reader, item, "rule", &suggestion);
}

static int read_severities(const struct reader *reader, const cJSON *rules, struct game *game)
{
    size_t count = 0;
    while (protocol_rule(game->protocol, count))
        count++;
    enum severity *severities = arena_new(reader->arena, count, sizeof *severities);
    for (size_t i = 0; i < count; i++)
        severities[i] = protocol_rule(game->protocol, i)->severity;
    game->severities = severities;

    if (read_object(reader, rules, NULL))
        return -1;
    const cJSON *item;
    cJSON_ArrayForEach (item, rules) {
        if (!json_is_comment(item) && read_severity(reader, game->protocol, item, severities))
            return -1;
    }
    return 0;
}

int read_game(const struct reader *reader, struct scenario *scenario)
{
    const cJSON *item = json_get(scenario->json, "protocol");
    const cJSON *settings = json_get(scenario->json, "settings");
    struct game *game = &scenario->game;
    const char *name = NULL;
    if (read_text(reader, item, &name))
        return -1;
    if (!name && settings)
        return reader_fail(reader, settings, "settings belong to a protocol; add \"protocol\"");
    if (!name)
        return 0;

    game->protocol = protocol_load(name, scenario->path, reader->arena, reader->problem);
    if (!game->protocol)
        return reader_fail(reader, item, "%s", reader->problem->text);
    if (read_arguments(reader, scenario, settings, game->protocol->settings, KEYS("rules"),
                       &game->settings))
        return -1;
    game->protocol = protocol_variant(game->protocol, game->settings);
    return read_severities(reader, json_get(settings, "rules"), game);
}
