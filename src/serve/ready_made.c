#include "src/serve/ready_made.h"

#include <stdio.h>

/* What errors call it. As a path it lies in the working directory, and so do those that it holds.
 */
#define PLACE "the command line"

static cJSON *begin(const char *name, const char *protocol)
{
    cJSON *json = cJSON_CreateObject();
    cJSON_AddStringToObject(json, "name", name);
    if (protocol)
        cJSON_AddStringToObject(json, "protocol", protocol);
    cJSON_AddArrayToObject(json, "nodes");
    return json;
}

static cJSON *add_node(cJSON *json, const char *name)
{
    cJSON *node = cJSON_CreateObject();
    cJSON_AddItemToArray(cJSON_GetObjectItemCaseSensitive(json, "nodes"), node);
    cJSON_AddStringToObject(node, "name", name);
    return node;
}

static struct scenario *finish(cJSON *json, struct problem *problem)
{
    struct scenario *scenario = scenario_from_json(json, PLACE, problem);
    cJSON_Delete(json);
    return scenario;
}

struct scenario *scenario_of_ptys(int count, const char *protocol, struct problem *problem)
{
    cJSON *json = begin("Radios on ptys", protocol);
    for (int i = 1; i <= count; i++) {
        char text[24];
        snprintf(text, sizeof text, "node%d", i);
        cJSON *node = add_node(json, text);
        snprintf(text, sizeof text, "0x%04X", (unsigned)i);
        cJSON_AddStringToObject(node, "address", text);
        cJSON_AddTrueToObject(node, "pty");
    }
    return finish(json, problem);
}

static const char *official_of(const struct protocol *protocol)
{
    for (size_t i = 0; i < protocol->role_count; i++)
        if (protocol->roles[i].officiates)
            return protocol->roles[i].name;
    return "referee";
}

struct scenario *scenario_of_base_station(const char *protocol, const char *dongle,
                                          struct problem *problem)
{
    struct arena arena = {0};
    struct scenario *scenario = NULL;
    const struct protocol *loaded = protocol_load(protocol, NULL, &arena, problem);
    if (loaded) {
        cJSON *json = begin("Base station", protocol), *node = add_node(json, official_of(loaded));
        cJSON_AddStringToObject(node, "role", official_of(loaded));
        cJSON_AddStringToObject(node, "dongle", dongle);
        scenario = finish(json, problem);
    }
    arena_free(&arena);
    return scenario;
}
