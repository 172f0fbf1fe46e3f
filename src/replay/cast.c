/* Who plays whom in a replay, and on what air. */
#include "sim/api.h"
#include "sim/at_table.h"
#include "sim/bytes.h"
#include "src/json/edit.h"
#include "src/json/read.h"
#include "src/replay/stage.h"
#include "src/status/status.h"

#include <stdlib.h>
#include <string.h>

struct actor *stage_actor(const struct stage *stage, const struct party *party)
{
    if (party->kind != PARTY_STRANGER)
        return party->kind == PARTY_NODE ? &stage->actors[party->node] : NULL;
    for (size_t i = (size_t)stage->recording->scenario->node_count; i < stage->actor_count; i++)
        if (stage->actors[i].party.address == party->address &&
            stage->actors[i].party.is_long == party->is_long)
            return &stage->actors[i];
    return NULL;
}

void actor_set_radio(struct actor *actor, const char *name, const char *value)
{
    /* A scenario may spell a setting in either case. */
    cJSON_DeleteItemFromObject(cJSON_GetObjectItemCaseSensitive(actor->json, "radio"), name);
    if (strcmp(name, "MY") == 0)
        json_set_text(actor->json, "address", value);
    else
        json_set_text(json_part(actor->json, "radio", cJSON_CreateObject), name, value);
}

static void make_puppet(struct actor *actor)
{
    for (const char *const *key = KEYS("pty", "tcp", "serial", "exec", "command"); *key; key++)
        cJSON_DeleteItemFromObjectCaseSensitive(actor->json, *key);
    json_set_flag(actor->json, "puppet", true);
    actor->is_recorded = true;
}

static struct actor *add_actor(struct stage *stage, struct party party, cJSON *json)
{
    const struct protocol *protocol = stage->recording->scenario->game.protocol;
    struct actor *actor = &stage->actors[stage->actor_count++];
    *actor = (struct actor){.party = party,
                            .json = json,
                            .name = json_text(json, "name"),
                            .api_mode = protocol ? protocol->api_mode : API_PLAIN,
                            .bd = at_factory.of[AT_BD],
                            .ro = at_factory.of[AT_RO],
                            .garbled_us = NEVER_US};
    return actor;
}

/* The referee holds a puppet to its `with`, but nobody knows how firmware's switches stood. */
static void forget_switches(cJSON *json, const struct role *role)
{
    cJSON *with = cJSON_GetObjectItemCaseSensitive(json, "with");
    for (size_t i = 0; role && i < role->with.count; i++)
        if (!role->with.items[i].required)
            cJSON_DeleteItemFromObjectCaseSensitive(with, role->with.items[i].name);
    if (with && !with->child)
        cJSON_DeleteItemFromObjectCaseSensitive(json, "with");
}

static void cast_node(struct stage *stage, int node, cJSON *json)
{
    const struct scenario *scenario = stage->recording->scenario;
    const struct node_config *config = &scenario->network.nodes[node];
    struct actor *actor = add_actor(stage, party_of_node(node), json);
    actor->api_mode = config->api_mode;
    for (size_t i = 0; i < config->setting_count; i++) {
        const struct radio_setting *setting = &config->settings[i];
        if (strcmp(setting->name, "BD") == 0)
            actor->bd = bytes_get(setting->value, setting->length);
        if (strcmp(setting->name, "RO") == 0)
            actor->ro = bytes_get(setting->value, setting->length);
    }
    actor->is_on_real_air = scenario->wiring[node].dongle != NULL;
    cJSON_DeleteItemFromObjectCaseSensitive(json, "dongle");
    if (scenario->game.members[node].is_firmware)
        forget_switches(json, scenario->game.members[node].role);
    if (scenario->game.members[node].is_firmware ||
        (stage->staging == STAGING_ALL_PUPPETS && scenario->wiring[node].host == HOST_STAND_IN))
        make_puppet(actor);
}

/* A stranger is given its role only where the referee must judge it for a fault to repeat. */
static const char *role_of_stranger(const struct recording *recording, const char *name)
{
    const struct protocol *protocol = recording->scenario->game.protocol;
    const cJSON *node;
    cJSON_ArrayForEach (node, json_get(recording->status, "nodes")) {
        if (protocol && json_text_is(node, "name", name) &&
            json_number(node, "violations") + json_number(node, "warnings") > 0)
            return *json_text(node, "role") ? json_text(node, "role") : protocol->roles[0].name;
    }
    return NULL;
}

static struct actor *cast_stranger(struct stage *stage, const struct party *party,
                                   const struct actor *dongle)
{
    char scratch[20];
    const char *name = scenario_party_name(stage->recording->scenario, party, scratch);
    const char *role = role_of_stranger(stage->recording, name);
    cJSON *json = json_append_object(cJSON_GetObjectItemCaseSensitive(stage->json, "nodes"));
    json_set_text(json, "name", name);
    json_set_text(json, "address", party->is_long ? "0xFFFE" : name);
    if (party->is_long)
        json_set_text(json, "long_address", name);
    if (role)
        json_set_text(json, "role", role);
    struct actor *actor = add_actor(stage, *party, json);
    /* It needs frames to address its packets, whatever mode the real one was in. */
    if (actor->api_mode == API_OFF)
        actor_set_radio(actor, "AP", "1");
    actor->api_mode = actor->api_mode == API_OFF ? API_PLAIN : actor->api_mode;
    for (const char *const *key = KEYS("CH", "ID", "MM", "EE", "KY"); *key; key++) {
        const cJSON *value = cJSON_GetObjectItem(json_get(dongle->json, "radio"), *key);
        if (value)
            actor_set_radio(actor, *key, value->valuestring);
    }
    return actor;
}

/* Whoever a dongle heard, or was acknowledged by, was there. */
static void cast_overheard(struct stage *stage)
{
    const struct recording *recording = stage->recording;
    size_t room = (size_t)recording->scenario->node_count + STATUS_STRANGERS_MAX;
    for (size_t i = 0; i < recording->count; i++) {
        const struct event *event = &recording->moments[i].event;
        if ((event->kind != EVENT_RX && (event->kind != EVENT_TX_STATUS || event->status)) ||
            (event->peer.kind == PARTY_NODE &&
             recording->scenario->wiring[event->peer.node].dongle))
            continue;
        struct actor *actor = stage_actor(stage, &event->peer);
        if (!actor && event->peer.kind == PARTY_STRANGER && stage->actor_count < room)
            actor = cast_stranger(stage, &event->peer, &stage->actors[event->node.node]);
        if (!actor || actor->is_overheard)
            continue;
        make_puppet(actor);
        actor->is_overheard = actor->is_on_real_air = true;
    }
}

void stage_calm(cJSON *object)
{
    for (const char *const *key = KEYS("packet_loss", "frame_loss"); *key; key++)
        if (json_get(object, *key))
            json_set_number(object, *key, 0);
}

/* The real air and the simulated one knew nothing of each other, and `air` was only the latter. */
static void part_the_airs(struct stage *stage)
{
    cJSON *air = cJSON_GetObjectItemCaseSensitive(stage->json, "air");
    cJSON *links = air ? json_part(air, "links", cJSON_CreateArray) : NULL;
    for (size_t i = 0; i < stage->actor_count; i++) {
        if (!stage->actors[i].is_on_real_air)
            continue;
        actor_set_radio(&stage->actors[i], "CH", "1A");
        if (!links)
            continue;
        cJSON *link = json_append_object(links);
        json_set_text(link, "node", stage->actors[i].name);
        json_set_number(link, "packet_loss", 0);
        json_set_number(link, "frame_loss", 0);
        json_set_text(link, "latency", "0s");
        json_set_text(link, "jitter", "0s");
    }
}

static void set_air(struct stage *stage)
{
    size_t real = 0;
    for (size_t i = 0; i < stage->actor_count; i++) {
        real += stage->actors[i].is_on_real_air;
        if (stage->actors[i].is_on_real_air)
            cJSON_DeleteItemFromObjectCaseSensitive(stage->actors[i].json, "position");
    }
    if (real == stage->actor_count)
        cJSON_DeleteItemFromObjectCaseSensitive(stage->json, "air");
    else if (real)
        part_the_airs(stage);
    if (stage->staging == STAGING_BY_SEED)
        return;
    cJSON *air = cJSON_GetObjectItemCaseSensitive(stage->json, "air"), *link;
    stage_calm(air);
    cJSON_ArrayForEach (link, json_get(air, "links")) {
        stage_calm(link);
    }
}

void stage_cast(struct stage *stage)
{
    size_t room = (size_t)stage->recording->scenario->node_count + STATUS_STRANGERS_MAX;
    stage->actors = memory_new(room, sizeof *stage->actors);
    int node = 0;
    cJSON *json;
    cJSON_ArrayForEach (json, json_get(stage->json, "nodes")) {
        cast_node(stage, node++, json);
    }
    cast_overheard(stage);
    set_air(stage);
}
