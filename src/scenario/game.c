/* A scenario's `protocol` and `settings`. */
#include "src/description/description.h"
#include "src/description/named.h"
#include "src/description/values.h"
#include "src/scenario/arguments.h"
#include "src/scenario/parts.h"

#include <errno.h>
#include <strings.h>
#include <sys/stat.h>

static const struct protocol *find_named(const char *name, struct arena *arena)
{
    for (size_t i = 0; protocol_name(i); i++) {
        if (same_name(name, protocol_name(i)))
            return protocol_named(i, arena);
    }
    return NULL;
}

static bool looks_like_path(const char *name)
{
    const char *ending = strrchr(name, '.');
    return strchr(name, '/') || (ending && strcasecmp(ending, ".json") == 0);
}

/* The path of the description that `name` stands for, or NULL with a problem that has no place. */
static const char *find_file(const char *name, const char *beside, struct arena *arena,
                             struct problem *problem)
{
    const char *path = path_beside(arena, beside, name);
    struct stat status;
    int error = stat(path, &status) ? errno : S_ISDIR(status.st_mode) ? EISDIR : 0;
    if (!error)
        return path;
    struct suggestion suggestion;
    suggestion_init(&suggestion, name);
    for (size_t i = 0; protocol_name(i); i++)
        suggestion_offer(&suggestion, protocol_name(i));
    if (looks_like_path(name))
        problem_input(problem, "cannot open the description %.300s: %s; give its path%s", path,
                      strerror(error), beside ? " from the scenario's folder" : "");
    else
        problem_input(problem, "unknown protocol \"%.60s\"%s", name, suggestion_cure(&suggestion));
    return NULL;
}

const struct protocol *protocol_load(const char *name, const char *beside, struct arena *arena,
                                     struct problem *problem)
{
    const struct protocol *protocol = find_named(name, arena);
    const char *path = protocol ? NULL : find_file(name, beside, arena, problem);
    return path ? description_load(path, NULL, arena, problem) : protocol;
}

/* NULL on failure. What is wrong inside a description is told by its own file and line. */
static const struct protocol *read_protocol(const struct reader *reader, struct scenario *scenario,
                                            const cJSON *item)
{
    const char *name = item->valuestring;
    if (scenario->description) {
        struct document document = {.path = name, .root = scenario->description};
        return description_read(&document, reader->arena, reader->problem);
    }
    const struct protocol *protocol = find_named(name, reader->arena);
    if (protocol)
        return protocol;
    const char *path = find_file(name, scenario->path, reader->arena, reader->problem);
    if (path)
        return description_load(path, &scenario->description, reader->arena, reader->problem);
    reader_fail(reader, item, "%s", reader->problem->text);
    return NULL;
}

/* Each version of a described protocol has settings of its own, so it is chosen before them. */
static int choose_version(const struct reader *reader, const cJSON *settings, struct game *game)
{
    const struct protocol *protocol = game->protocol;
    int64_t index = 0;
    if (!protocol->versions)
        return 0;
    int result = read_choice(reader, json_get(settings, "version"),
                             protocol->settings.items[0].choices, &index);
    game->protocol = &protocol->versions[index];
    return result;
}

static int read_severities(const struct reader *reader, const cJSON *rules, struct game *game)
{
    const struct protocol *protocol = game->protocol;
    enum severity *severities = arena_new(reader->arena, protocol->rule_count, sizeof *severities);
    for (size_t i = 0; i < protocol->rule_count; i++)
        severities[i] = protocol->rules[i].severity;
    game->severities = severities;

    if (read_object(reader, rules, NULL))
        return -1;
    FOR_EACH_MEMBER (item, rules) {
        size_t index = 0;
        if (read_rule_id(reader, protocol, item, &index) ||
            read_severity(reader, item, &severities[index]))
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

    game->protocol = read_protocol(reader, scenario, item);
    if (!game->protocol || choose_version(reader, settings, game) ||
        read_arguments(reader, scenario, settings, game->protocol->settings, KEYS("rules"),
                       &game->settings))
        return -1;
    game->protocol = protocol_variant(game->protocol, game->settings);
    return read_severities(reader, json_get(settings, "rules"), game);
}
