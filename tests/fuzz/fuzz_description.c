/* Any bytes as a description; and if they are one, its listings and a short while of playing it. */
#include "src/catalogue/catalogue.h"
#include "src/catalogue/dissector.h"
#include "src/description/description.h"
#include "src/log/log_writer.h"
#include "src/world/world.h"

#include <assert.h>
#include <stdio.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void add_step(cJSON *script, const struct role *role, const struct verb *verb)
{
    char at[16];
    snprintf(at, sizeof at, "%dms", 100 + 300 * cJSON_GetArraySize(script));
    cJSON *step = cJSON_CreateObject();
    cJSON_AddItemToArray(script, step);
    cJSON_AddStringToObject(step, "at", at);
    cJSON_AddStringToObject(step, "node", role->name);
    cJSON_AddStringToObject(step, "do", verb->name);
    if (verb->params.count && verb->params.items[0].required)
        cJSON_AddStringToObject(step, "to", "broadcast");
}

/* A node of each role, with the defect that `pick` chooses; each does all that it can. */
static cJSON *cast(const struct protocol *protocol, size_t pick)
{
    cJSON *json = cJSON_Parse("{\"protocol\": \"p.json\", \"air\": {\"packet_loss\": 0.05}}");
    cJSON *nodes = cJSON_AddArrayToObject(json, "nodes");
    cJSON *script = cJSON_AddArrayToObject(json, "script");
    for (size_t i = 0; i < protocol->role_count; i++) {
        const struct role *role = &protocol->roles[i];
        cJSON *node = cJSON_CreateObject();
        cJSON_AddItemToArray(nodes, node);
        cJSON_AddStringToObject(node, "name", role->name);
        cJSON_AddStringToObject(node, "role", role->name);
        for (size_t j = 0; j < role->verb_count; j++)
            add_step(script, role, &role->verbs[j]);
        if (!role->with.count || i != pick % 3)
            continue;
        const char *const *defects = role->with.items[role->with.count - 1].choices;
        size_t count = 1;
        while (defects[count])
            count++;
        cJSON_AddStringToObject(cJSON_AddObjectToObject(node, "with"), "defect",
                                defects[pick / 3 % count]);
    }
    return json;
}

/* Names go into the log unescaped. */
static void watch(void *context, const struct event *event)
{
    struct text line = {0};
    log_add_event(&line, context, event);
    cJSON *json = cJSON_Parse(text_string(&line));
    assert(json);
    cJSON_Delete(json);
    text_free(&line);
}

static void play(const struct protocol *protocol, const cJSON *description, size_t pick)
{
    struct problem problem;
    cJSON *json = cast(protocol, pick);
    struct scenario *scenario = scenario_from_log(json, description, "fuzz.json", &problem);
    assert(scenario);
    struct world *world = world_create(scenario, pick);
    world_listen(world, &(struct event_sink){EVENT_ALL, watch, scenario});
    world_start(world);
    queue_run_until(world_queue(world), SECONDS_US(4));
    world_finish(world);
    world_destroy(world);
    scenario_free(scenario);
    cJSON_Delete(json);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct text text = {0};
    struct document document;
    struct arena arena = {0};
    struct problem problem;
    text_add_bytes(&text, data, size);
    const struct protocol *protocol = document_parse(&document, &text, "p.json", &problem)
                                          ? NULL
                                          : description_read(&document, &arena, &problem);
    if (protocol) {
        catalogue_add_listing(&text, protocol);
        dissector_add(&text, protocol);
        play(protocol, document.root, size);
    }
    arena_free(&arena);
    document_free(&document);
    text_free(&text);
    return 0;
}
