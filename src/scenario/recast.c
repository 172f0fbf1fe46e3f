#include "src/scenario/recast.h"

#include "src/json/read.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* The scenario resolves paths against its own folder, so those typed here are made absolute. */
static cJSON *create_path(const char *word)
{
    char *folder = word[0] != '/' && access(word, F_OK) == 0 ? getcwd(NULL, 0) : NULL;
    struct text path = {0};
    if (folder)
        text_addf(&path, "%s/", folder);
    text_add(&path, folder && strncmp(word, "./", 2) == 0 ? word + 2 : word);
    cJSON *item = cJSON_CreateString(text_string(&path));
    text_free(&path);
    free(folder);
    return item;
}

/* One file's name, even with spaces in it; or else words. */
static cJSON *create_command(const char *line)
{
    cJSON *list = cJSON_CreateArray();
    char *words = memory_copy_text(line), *rest = NULL;
    const char *separators = access(line, F_OK) == 0 ? "" : " ";
    for (char *word = strtok_r(words, separators, &rest); word;
         word = strtok_r(NULL, separators, &rest))
        cJSON_AddItemToArray(list, create_path(word));
    free(words);
    return list;
}

static const char *after_prefix(const char *text, const char *prefix)
{
    size_t length = strlen(prefix);
    return strncmp(text, prefix, length) == 0 && text[length] ? text + length : NULL;
}

/* Add the node keys that `host` stands for. False if it stands for none. */
static bool add_host(cJSON *keys, const char *host)
{
    const char *program = after_prefix(host, "exec:"), *command = after_prefix(host, "pty:");
    const char *device = after_prefix(host, "serial:"), *port = after_prefix(host, "tcp:");
    char *end = NULL;
    long number = port ? strtol(port, &end, 10) : 0;
    if (program)
        cJSON_AddItemToObject(keys, "exec", create_command(program));
    if (command || strcmp(host, "pty") == 0)
        cJSON_AddTrueToObject(keys, "pty");
    if (command)
        cJSON_AddItemToObject(keys, "command", create_command(command));
    if (device)
        cJSON_AddItemToObject(keys, "serial", create_path(device));
    if (port && !*end && number > 0 && number <= UINT16_MAX)
        cJSON_AddNumberToObject(keys, "tcp", (double)number);
    return keys->child != NULL;
}

static int find_part(const struct scenario *scenario, const char *who)
{
    int index = 0, firmware = -1;
    bool is_role = false;
    const struct role *role;
    for (size_t i = 0; (role = protocol_role(scenario->game.protocol, i)); i++)
        is_role |= same_name(who, role->name);
    if (!is_role)
        return scenario_find_node(scenario, who);
    const cJSON *node;
    cJSON_ArrayForEach (node, json_get(scenario->json, "nodes")) {
        role = scenario->game.members[index].role;
        bool has_role = role && same_name(who, role->name);
        if (has_role && scenario->wiring[index].host == HOST_STAND_IN &&
            !json_get(json_get(node, "with"), "defect"))
            return index;
        if (has_role && firmware < 0 && scenario->game.members[index].is_firmware)
            firmware = index;
        index++;
    }
    return firmware;
}

static int rewire(struct scenario **scenario, int index, const cJSON *keys, struct problem *problem)
{
    cJSON *json = cJSON_Duplicate((*scenario)->json, true);
    cJSON *node = cJSON_GetArrayItem(json_get(json, "nodes"), index);
    static const char *const old_keys[] = {"puppet", "pty", "tcp", "serial", "exec", "command"};
    for (size_t i = 0; i < COUNT_OF(old_keys); i++)
        cJSON_DeleteItemFromObjectCaseSensitive(node, old_keys[i]);
    for (const cJSON *key = keys->child; key; key = key->next)
        cJSON_AddItemToObject(node, key->string, cJSON_Duplicate(key, true));
    struct scenario *recast =
        scenario_from_log(json, (*scenario)->description, (*scenario)->path, problem);
    cJSON_Delete(json);
    if (!recast)
        return -1;
    scenario_free(*scenario);
    *scenario = recast;
    return 0;
}

int scenario_recast(struct scenario **scenario, const char *casting, int *node,
                    struct problem *problem)
{
    char *who = memory_copy_text(casting), *equals = strchr(who, '=');
    cJSON *keys = cJSON_CreateObject();
    int result = 0;
    *node = -1;
    if (equals && add_host(keys, equals + 1)) {
        *equals = 0;
        *node = find_part(*scenario, who);
    } else {
        result = problem_input(problem,
                               "--as takes ROLE=HOST, where HOST is exec:PROGRAM, pty, "
                               "pty:COMMAND, tcp:PORT or serial:DEVICE; not \"%s\"",
                               casting);
    }
    if (*node >= 0)
        result = rewire(scenario, *node, keys, problem);
    cJSON_Delete(keys);
    free(who);
    return result;
}

int scenario_fail_casting(const struct scenario *scenario, const char *casting,
                          struct problem *problem)
{
    char who[80];
    snprintf(who, sizeof who, "%.*s", (int)strcspn(casting, "="), casting);
    struct suggestion suggestion;
    suggestion_init(&suggestion, who);
    for (int i = 0; i < scenario->node_count; i++) {
        const struct member *member = &scenario->game.members[i];
        if (member->role && !same_name(who, member->role->name))
            suggestion_offer(&suggestion, member->role->name);
        suggestion_offer(&suggestion, member->name);
    }
    return problem_input(problem, "--as: no sound stand-in has the role or name \"%s\"%s", who,
                         suggestion_cure(&suggestion));
}
