#include "field/outline.h"
#include "field/timing.h"
#include "src/catalogue/catalogue.h"
#include "src/json/edit.h"
#include "src/json/read.h"
#include "src/status/model.h"

#include <string.h>

#define TEAM_KEYS KEYS("team", "color", "colour")

static const struct member *member_of(const struct status *status, const struct status_node *node)
{
    return node->party.kind == PARTY_NODE ? &status->scenario->game.members[node->party.node]
                                          : NULL;
}

static cJSON *name_json(const struct status *status, int index)
{
    char scratch[20];
    if (index == NO_NODE)
        return cJSON_CreateString("broadcast");
    return cJSON_CreateString(
        scenario_party_name(status->scenario, &status->nodes[index].party, scratch));
}

static void set_if(cJSON *object, const char *key, bool is_known, double number)
{
    json_set(object, key, is_known ? cJSON_CreateNumber(number) : cJSON_CreateNull());
}

/* The index of the message that the node sent next after `order`, or -1. */
static int next_message(const struct status_node *node, uint64_t order)
{
    int next = -1;
    for (size_t i = 0; i < node->message_count; i++)
        if (node->messages[i].order > order &&
            (next < 0 || node->messages[i].order < node->messages[next].order))
            next = (int)i;
    return next;
}

static cJSON *fields_json(const struct status *status, const struct status_node *node)
{
    cJSON *fields = cJSON_CreateObject();
    const struct protocol *protocol = status->scenario->game.protocol;
    for (int i = next_message(node, 0); protocol && i >= 0;
         i = next_message(node, node->messages[i].order)) {
        const struct message *message = &protocol->messages[i];
        for (size_t j = 0; j < message->field_count; j++) {
            const struct field *field = &message->fields[j];
            struct value value;
            char scratch[16];
            if (field->kind == FIELD_CHECK || field->kind == FIELD_BYTES ||
                !field_value(field, node->messages[i].plain, node->messages[i].length, &value,
                             scratch))
                continue;
            if (value.kind == VALUE_TEXT)
                json_set_text(fields, field->name, value.text);
            else
                json_set_number(fields, field->name, (double)value.number);
        }
    }
    return fields;
}

static const char *last_heartbeat(const struct protocol *protocol, const struct status_node *node)
{
    const char *name = NULL;
    for (int i = next_message(node, 0); protocol && i >= 0;
         i = next_message(node, node->messages[i].order))
        name = protocol->messages[i].is_heartbeat ? protocol->messages[i].name : name;
    return name;
}

/* A stranger's role is told by a roster, or by a message that only one role sends. */
static const char *role_of(const struct status *status, const struct status_node *node)
{
    const struct member *member = member_of(status, node);
    if (member)
        return member->role ? member->role->name : NULL;
    const struct protocol *protocol = status->scenario->game.protocol;
    for (size_t i = 0; protocol && !*node->role && i < node->message_count; i++) {
        unsigned from = protocol->messages[i].from;
        if (node->messages[i].order && __builtin_popcount(from) == 1)
            return protocol->roles[__builtin_ctz(from)].name;
    }
    return node->role;
}

/* Nobody knows how the switches of a board stand. */
static cJSON *with_json(const struct status *status, const struct status_node *node)
{
    const struct member *member = member_of(status, node);
    cJSON *with = cJSON_CreateObject();
    if (!member || !member->role)
        return with;
    const cJSON *written =
        cJSON_GetArrayItem(json_get(status->scenario->json, "nodes"), node->party.node);
    cJSON *params = catalogue_params(member->role->with), *param;
    cJSON_ArrayForEach (param, params) {
        const char *name = json_text(param, "name");
        const cJSON *value = json_get(node->settings, name);
        value = value ? value : json_get(json_get(written, "with"), name);
        value = value || member->is_firmware ? value : json_get(param, "default");
        if (value)
            json_set_copy(with, name, value);
    }
    cJSON_Delete(params);
    return with;
}

/* An event's word comes first, then the node's own, then the scenario's. An official's messages
 * speak of others' colours. */
static void set_team(cJSON *json, const struct member *member, const struct status_node *node)
{
    const struct role *role = member ? member->role : NULL;
    const char *team = node->team;
    for (const char *const *key = TEAM_KEYS; *key && !*team && !(role && role->officiates); key++) {
        team = json_text(json_get(json, "fields"), *key);
        team = *team ? team : json_text(json_get(json, "with"), *key);
    }
    json_set_text(json, "team", team);
}

static void add_node(cJSON *list, const struct status *status, int index)
{
    const struct status_node *node = &status->nodes[index];
    const struct member *member = member_of(status, node);
    struct party address = node->party;
    if (member)
        address = (struct party){.kind = PARTY_STRANGER, .address = member->address};
    char scratch[20];
    cJSON *json = json_append_object(list);
    json_set(json, "name", name_json(status, index));
    json_set_text(json, "address", scenario_party_name(status->scenario, &address, scratch));
    json_set_text(json, "role", role_of(status, node));
    json_set_flag(json, "officiates", member && member->role && member->role->officiates);
    json_set_text(json, "host",
                  member ? status_host_name(status->scenario->wiring[index].host) : "stranger");
    json_set_flag(json, "powered", !json_text_is(node->states, "power", "off"));
    bool has_partner = node->tie == TIE_PAIRED && node->partner != NO_NODE;
    json_set(json, "partner", has_partner ? name_json(status, node->partner) : cJSON_CreateNull());
    json_set_text(json, "state", node->roster_state);
    json_set_copy(json, "states", node->states);
    set_if(json, "rssi_dbm", node->rssi_dbm != 0, node->rssi_dbm);
    set_if(json, "loss", node->tries > 0,
           (double)__builtin_popcountll(node->losses) / (node->tries ? node->tries : 1));
    json_set_number(json, "sent", (double)node->sent);
    json_set_number(json, "received", (double)node->received);
    set_if(json, "heard_us", node->heard_us != NEVER_US, (double)node->heard_us);
    set_if(json, "heartbeat_us", node->heartbeat_us != NEVER_US, (double)node->heartbeat_us);
    json_set_text(json, "heartbeat", last_heartbeat(status->scenario->game.protocol, node));
    json_set(json, "fields", fields_json(status, node));
    json_set(json, "with", with_json(status, node));
    set_team(json, member, node);
    json_set_number(json, "violations", node->violations);
    json_set_number(json, "warnings", node->warnings);
}

/* The lesser of the two nodes' values, or the greater; NULL if neither has one. */
static const cJSON *worse_of(const cJSON *const sides[2], const char *key, bool is_less_worse)
{
    const cJSON *a = json_get(sides[0], key), *b = json_get(sides[1], key);
    if (!cJSON_IsNumber(a) || !cJSON_IsNumber(b))
        return cJSON_IsNumber(a) ? a : cJSON_IsNumber(b) ? b : NULL;
    return (a->valuedouble < b->valuedouble) == is_less_worse ? a : b;
}

static void set_health(cJSON *pair, const cJSON *const sides[2], uint64_t now_us)
{
    const char *team = json_text(sides[0], "team");
    json_set_text(pair, "team", *team ? team : json_text(sides[1], "team"));
    json_set_copy(pair, "rssi_dbm", worse_of(sides, "rssi_dbm", true));
    json_set_copy(pair, "loss", worse_of(sides, "loss", false));
    const cJSON *heartbeat = worse_of(sides, "heartbeat_us", true);
    set_if(pair, "heartbeat_age_us", heartbeat != NULL,
           heartbeat ? (double)now_us - heartbeat->valuedouble : 0);
}

static bool holds(const struct status *status, int index, int partner)
{
    return index != NO_NODE && status->nodes[index].tie == TIE_PAIRED &&
           status->nodes[index].partner == partner;
}

static bool is_held(const struct status *status, int index)
{
    for (int other = 0; other < status->node_count; other++)
        if (holds(status, other, index))
            return true;
    return false;
}

static void add_pair(cJSON *json, const struct status *status, int index, uint64_t now_us)
{
    const struct status_node *node = &status->nodes[index];
    bool is_mutual = node->tie == TIE_PAIRED && holds(status, node->partner, index);
    if (node->tie == TIE_NONE || (is_mutual && node->partner < index) ||
        (node->tie == TIE_REQUESTED && is_held(status, index)))
        return;
    if (is_mutual && status->nodes[node->partner].tied_us > node->tied_us)
        node = &status->nodes[node->partner];
    int partner = status->nodes[index].partner;

    cJSON *pair = json_append_object(cJSON_GetObjectItemCaseSensitive(json, "pairs"));
    cJSON *names = cJSON_AddArrayToObject(pair, "nodes");
    cJSON_AddItemToArray(names, name_json(status, index));
    cJSON_AddItemToArray(names, name_json(status, partner));
    json_set_text(pair, "state",
                  is_mutual                 ? "paired"
                  : node->tie == TIE_PAIRED ? "one-sided"
                                            : "requested");
    json_set_text(pair, "evidence", node->evidence);
    json_set_number(pair, "since_us", (double)node->tied_us);
    const cJSON *nodes = json_get(json, "nodes");
    const cJSON *const sides[] = {cJSON_GetArrayItem(nodes, index),
                                  cJSON_GetArrayItem(nodes, partner)};
    set_health(pair, sides, now_us);
}

static cJSON *match_json(const struct status *status, uint64_t length_us, uint64_t now_us)
{
    bool is_running = status->playing_us != NEVER_US;
    uint64_t clock_us = is_running && now_us > status->playing_us ? now_us - status->playing_us : 0;
    cJSON *match = cJSON_CreateObject();
    json_set_text(match, "phase", status->phase);
    json_set_text(match, "goal", status->goal);
    json_set_number(match, "clock_us", (double)(is_running ? clock_us : status->played_us));
    json_set_flag(match, "running", is_running);
    set_if(match, "length_us", length_us != FOREVER_US, (double)length_us);
    return match;
}

cJSON *status_json(const struct status *status, uint64_t now_us)
{
    const struct game *game = &status->scenario->game;
    struct timing timing = game_timing(game);
    cJSON *json = cJSON_CreateObject();
    json_set_number(json, "format", STATUS_FORMAT);
    json_set_text(json, "name", status->scenario->name);
    json_set_text(json, "protocol", game->protocol ? game->protocol->name : NULL);
    json_set_number(json, "t_us", (double)now_us);
    struct outline outline = game_outline(game);
    set_if(json, "timeout_us", outline.timeout_count > 0, (double)outline.timeouts_us[0]);
    json_set(json, "match", match_json(status, timing.match_length_us, now_us));
    json_set_copy(json, "states", status->states);
    cJSON *nodes = cJSON_AddArrayToObject(json, "nodes");
    for (int i = 0; i < status->node_count; i++)
        add_node(nodes, status, i);
    json_set_copy(json, "ports", status->ports);
    cJSON_AddArrayToObject(json, "pairs");
    for (int i = 0; i < status->node_count; i++)
        add_pair(json, status, i, now_us);
    json_set_copy(json, "findings", status->findings);
    json_set_copy(json, "conditions", status->conditions);
    json_set_copy(json, "outcomes", status->outcomes);
    return json;
}
