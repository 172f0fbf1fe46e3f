#include "src/scenario/scenario.h"

#include "src/scenario/parts.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

const char *path_beside(struct arena *arena, const char *beside, const char *path)
{
    const char *slash = beside && path[0] != '/' ? strrchr(beside, '/') : NULL;
    int folder_length = slash ? (int)(slash + 1 - beside) : 0;
    size_t size = (size_t)folder_length + strlen(path) + 1;
    char *joined = arena_new(arena, size, 1);
    snprintf(joined, size, "%.*s%s", folder_length, slash ? beside : "", path);
    return joined;
}

static const char *folder_of(struct arena *arena, const char *path)
{
    char *real = realpath(path_beside(arena, path, "."), NULL);
    const char *folder = arena_copy_text(arena, real ? real : ".");
    free(real);
    return folder;
}

static int read_format(const struct reader *reader, const cJSON *item)
{
    int64_t format = SCENARIO_FORMAT;
    if (read_whole(reader, item, 1, INT32_MAX, &format))
        return -1;
    if (format > SCENARIO_FORMAT)
        return reader_fail(reader, item, "this xbeesim reads format %d; install a newer one",
                           SCENARIO_FORMAT);
    return 0;
}

bool json_is_description(const cJSON *json)
{
    return !json_get(json, "nodes") && (json_get(json, "messages") || json_get(json, "roles"));
}

static int read_scenario(const struct reader *reader, struct scenario *scenario)
{
    const cJSON *root = scenario->json;
    const char *slash = strrchr(scenario->path, '/');
    int64_t seed = 1;
    scenario->name = slash ? slash + 1 : scenario->path;
    if (json_is_description(root))
        return reader_fail(reader, root,
                           "this describes a protocol; name it as the \"protocol\" of a scenario");
    if (read_format(reader, json_get(root, "format")) ||
        read_object(reader, root,
                    KEYS("format", "name", "protocol", "settings", "duration", "seed", "air",
                         "nodes", "script", "expect", "$schema")) ||
        read_text(reader, json_get(root, "name"), &scenario->name) ||
        read_time(reader, json_get(root, "duration"), 1, TIME_MAX_US, &scenario->duration_us) ||
        read_whole(reader, json_get(root, "seed"), 0, SEED_MAX, &seed))
        return -1;
    scenario->seed = (uint64_t)seed;
    return read_game(reader, scenario) || read_nodes(reader, scenario) ||
           read_air(reader, scenario) || read_script(reader, scenario) ||
           read_expectations(reader, scenario);
}

/* Takes over the document and `description`. */
static struct scenario *from_document(struct document *document, cJSON *description,
                                      struct problem *problem)
{
    struct scenario *scenario = memory_new(1, sizeof *scenario);
    scenario->path = arena_copy_text(&scenario->arena, document->path);
    scenario->folder = folder_of(&scenario->arena, scenario->path);
    scenario->json = document->root;
    scenario->description = description;

    struct reader reader = {document, &scenario->arena, problem, false};
    int has_failed = read_scenario(&reader, scenario);
    document->root = NULL;
    document_free(document);
    if (!has_failed)
        return scenario;
    scenario_free(scenario);
    return NULL;
}

struct scenario *scenario_load(const char *path, struct problem *problem)
{
    struct document document;
    return document_load(&document, path, problem) ? NULL : from_document(&document, NULL, problem);
}

struct scenario *scenario_parse(struct text *bytes, const char *path, struct problem *problem)
{
    struct document document;
    if (document_parse(&document, bytes, path, problem))
        return NULL;
    return from_document(&document, NULL, problem);
}

struct scenario *scenario_from_log(const cJSON *json, const cJSON *description, const char *path,
                                   struct problem *problem)
{
    struct document document = {.path = path, .root = cJSON_Duplicate(json, true)};
    return from_document(&document, cJSON_Duplicate(description, true), problem);
}

struct scenario *scenario_from_json(const cJSON *json, const char *path, struct problem *problem)
{
    return scenario_from_log(json, NULL, path, problem);
}

void scenario_free(struct scenario *scenario)
{
    if (!scenario)
        return;
    cJSON_Delete(scenario->json);
    cJSON_Delete(scenario->description);
    arena_free(&scenario->arena);
    free(scenario);
}

void scenario_add_twin_warning(struct text *text, const struct scenario *scenario, int node)
{
    const struct member *members = scenario->game.members;
    text_addf(text,
              "%s and %s have the same address, 0x%04X, so both get what is sent to it; give "
              "each its own unless that is the point",
              members[scenario->address_twins[node]].name, members[node].name,
              members[node].address);
}

static int compare_loosely(const void *name, const void *member)
{
    return strcasecmp(name, (*(const struct member *const *)member)->name);
}

static int compare_exactly(const void *name, const void *member)
{
    int order = compare_loosely(name, member);
    return order ? order : strcmp(name, (*(const struct member *const *)member)->name);
}

int scenario_find_node(const struct scenario *scenario, const char *name)
{
    const struct member **first = scenario->members_by_name, **found;
    size_t count = (size_t)scenario->node_count, size = sizeof(const struct member *);
    if ((found = bsearch(name, first, count, size, compare_exactly)))
        return (int)(*found - scenario->game.members);
    found = bsearch(name, first, count, size, compare_loosely);
    if (!found || (found > first && compare_loosely(name, found - 1) == 0) ||
        (found + 1 < first + count && compare_loosely(name, found + 1) == 0))
        return -1;
    return (int)(*found - scenario->game.members);
}

const char *scenario_party_name(const struct scenario *scenario, const struct party *party,
                                char scratch[20])
{
    switch (party->kind) {
    case PARTY_NODE:
        return scenario->game.members[party->node].name;
    case PARTY_STRANGER:
        snprintf(scratch, 20, "0x%0*" PRIX64, party->is_long ? 16 : 4, party->address);
        return scratch;
    case PARTY_BROADCAST:
        return "broadcast";
    default:
        return "";
    }
}
