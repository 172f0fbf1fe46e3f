#include "src/run/suite.h"

#include "src/json/document.h"
#include "src/scenario/recast.h"

#include <dirent.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/stat.h>

enum { FOLDER_DEPTH_MAX = 16 };

static int add_file(struct suite *suite, const char *path, struct problem *problem)
{
    struct scenario *scenario = scenario_load(path, problem);
    if (!scenario)
        return -1;
    suite->entries =
        memory_grow(suite->entries, &suite->capacity, suite->count + 1, sizeof *suite->entries);
    suite->entries[suite->count++] = (struct entry){.scenario = scenario};
    return 0;
}

static bool is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

/* A folder of scenarios may well hold the description of their protocol. */
static bool is_description_file(const char *path)
{
    struct document document;
    struct problem ignored;
    if (document_load(&document, path, &ignored))
        return false;
    bool result = json_is_description(document.root);
    document_free(&document);
    return result;
}

static int is_visible(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

static int walk(const char *folder, int depth, file_visitor *visit, void *context,
                struct problem *problem)
{
    struct dirent **names;
    if (depth > FOLDER_DEPTH_MAX)
        return problem_input(problem, "%s: folders go over %d deep; does a link lead back up?",
                             folder, FOLDER_DEPTH_MAX);
    int count = scandir(folder, &names, is_visible, alphasort), result = 0;
    if (count < 0)
        return problem_device(problem, "%s: cannot list it: %s", folder, strerror(errno));
    for (int i = 0; i < count; i++) {
        struct text joined = {0};
        text_addf(&joined, "%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/",
                  names[i]->d_name);
        const char *path = text_string(&joined), *ending = strrchr(names[i]->d_name, '.');
        if (result == 0 && is_folder(path))
            result = walk(path, depth + 1, visit, context, problem);
        else if (result == 0 && ending && strcasecmp(ending, ".json") == 0)
            result = visit(context, path, problem);
        text_free(&joined);
        free(names[i]);
    }
    free(names);
    return result;
}

int walk_json_files(const char *path, file_visitor *visit, void *context, struct problem *problem)
{
    return is_folder(path) ? walk(path, 0, visit, context, problem) : visit(context, path, problem);
}

static int add_unless_description(void *suite, const char *path, struct problem *problem)
{
    return add_file(suite, path, problem) && !is_description_file(path) ? -1 : 0;
}

int suite_add_path(struct suite *suite, const char *path, struct problem *problem)
{
    if (!is_folder(path))
        return add_file(suite, path, problem);
    size_t before = suite->count;
    if (walk_json_files(path, add_unless_description, suite, problem))
        return -1;
    if (suite->count == before)
        return problem_input(problem, "%s: this folder holds no scenario (*.json)", path);
    return 0;
}

void suite_free(struct suite *suite)
{
    for (size_t i = 0; i < suite->count; i++) {
        scenario_free(suite->entries[i].scenario);
        free(suite->entries[i].score);
    }
    free(suite->entries);
}

static int apply_casting(struct suite *suite, const char *casting, struct problem *problem)
{
    bool is_used = false;
    for (size_t i = 0; i < suite->count; i++) {
        struct entry *entry = &suite->entries[i];
        int node;
        if (scenario_recast(&entry->scenario, casting, &node, problem))
            return -1;
        size_t place = 0;
        while (place < entry->cast_count && entry->cast_nodes[place] != node)
            place++;
        if (node >= 0 && place == entry->cast_count)
            entry->cast_nodes[entry->cast_count++] = node;
        is_used |= node >= 0;
    }
    return is_used ? 0 : scenario_fail_casting(suite->entries[0].scenario, casting, problem);
}

int suite_prepare(struct suite *suite, struct problem *problem)
{
    for (size_t i = 0; i < suite->casting_count; i++) {
        if (apply_casting(suite, suite->castings[i], problem))
            return -1;
    }
    for (size_t i = 0; i < suite->count; i++) {
        struct entry *entry = &suite->entries[i];
        entry->is_skipped = suite->casting_count && !entry->cast_count;
        if (!entry->scenario->duration_us)
            return problem_input(problem,
                                 "%s: \"duration\" is missing; add it, such as \"duration\": "
                                 "\"10s\", or use \"xbeesim serve\"",
                                 entry->scenario->path);
        if (!entry->is_skipped && scenario_check_programs(entry->scenario, problem))
            return -1;
    }
    return 0;
}

uint64_t suite_deal(struct suite *suite, struct seeds seeds, uint64_t shard, uint64_t shards)
{
    uint64_t each = seeds.is_given ? seeds.last - seeds.first + 1 : 1, total = 0;
    uint64_t wait = shard; /* how many runs go to other shards before this one's next */
    suite->seed_step = shards;
    for (size_t i = 0; i < suite->count; i++) {
        struct entry *entry = &suite->entries[i];
        if (entry->is_skipped)
            continue;
        entry->first_seed = (seeds.is_given ? seeds.first : entry->scenario->seed) + wait;
        entry->run_count = wait < each ? (each - wait + shards - 1) / shards : 0;
        wait = wait + entry->run_count * shards - each;
        total += entry->run_count;
    }
    return total;
}

void score_add(struct score *into, const struct score *from)
{
    if (from->failed && (!into->failed || from->first_failed_seed < into->first_failed_seed)) {
        into->first_failed_seed = from->first_failed_seed;
        memcpy(into->reason, from->reason, sizeof into->reason);
        memcpy(into->explanation, from->explanation, sizeof into->explanation);
    }
    into->runs += from->runs;
    into->failed += from->failed;
    into->violations += from->violations;
    into->warnings += from->warnings;
    into->seconds += from->seconds;
    counters_add(&into->counters, &from->counters);
    for (size_t i = 0; i < SUITE_RULES_MAX; i++) {
        into->rules[i].tested += from->rules[i].tested;
        into->rules[i].broken += from->rules[i].broken;
    }
    histogram_merge(&into->mac_latency, &from->mac_latency);
}

void counters_add(struct node_counters *into, const struct node_counters *from)
{
    into->sent += from->sent;
    into->acked += from->acked;
    into->no_ack += from->no_ack;
    into->cca_failed += from->cca_failed;
    into->delivered += from->delivered;
}

struct score *entry_score(struct entry *entry)
{
    if (!entry->score)
        entry->score = memory_new(1, sizeof *entry->score);
    return entry->score;
}

void suite_add_rerun(struct text *text, const struct suite *suite, const struct entry *entry,
                     uint64_t seed)
{
    const char *path = entry->scenario->path;
    text_add_shell_word(text, suite->program);
    text_add(text, path[0] == '-' && path[1] ? " run ./" : " run ");
    text_add_shell_word(text, path);
    text_addf(text, " --seed %" PRIu64 "%s", seed, suite->is_strict ? " --strict" : "");
    for (size_t i = 0; i < suite->casting_count; i++) {
        text_add(text, " --as ");
        text_add_shell_word(text, suite->castings[i]);
    }
}
