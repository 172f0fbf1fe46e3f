#include "src/control/offer.h"

#include "field/play.h"
#include "src/catalogue/catalogue.h"
#include "src/json/edit.h"
#include "src/scenario/action.h"

#include <string.h>

/* A key means the same in every general action that has it. Their readers check the values. */
static const struct general_key {
    const char *name, *kind, *help;
} general_keys[] = {
    {"node", "node", "the node"},
    {"nodes", "text", "two nodes, as a,b, for both ways between them"},
    {"from", "node", "the sender"},
    {"to", "node", "the receiver"},
    {"hex", "hex", "the bytes, in hex"},
    {"message", "text", "a message of the protocol"},
    {"fields", "text", "its fields, each as fields.NAME=VALUE"},
    {"options", "number", "the transmit options"},
    {"frame_id", "number", "the frame ID"},
    {"for", "time", "how long it lasts, such as 2s"},
    {"count", "number", "how many packets"},
    {"by", "time", "how much later, such as 500ms"},
    {"offset", "number", "which byte"},
    {"mask", "number", "the bits to flip"},
    {"position", "text", "x,y in metres"},
    {"channel", "hex", "the channel, in hex like CH"},
    {"level", "real", "the noise in dBm"},
    {"packet_loss", "real", "the chance, 0 to 1, of losing a packet and its retries"},
    {"frame_loss", "real", "the chance, 0 to 1, of losing one frame on the air"},
    {"burst", "real", "the mean number of frames lost in a row"},
    {"latency", "time", "the extra delay, such as 20ms"},
    {"jitter", "time", "how much that delay varies"},
    {"rssi", "real", "the signal in dBm"},
    {"path_loss", "text", "path_loss.at_1m in dB, and path_loss.exponent"},
};

static void add_general_key(cJSON *params, enum action_kind kind, const char *name)
{
    struct general_key key = {name, "text", name};
    for (size_t i = 0; i < COUNT_OF(general_keys); i++)
        if (strcmp(general_keys[i].name, name) == 0)
            key = general_keys[i];
    if (kind == ACTION_SEND && strcmp(name, "to") == 0)
        key.kind = "party";
    cJSON *json = json_append_object(params);
    json_set_text(json, "name", key.name);
    json_set_text(json, "help", key.help);
    json_set_flag(json, "required", false);
    json_set_text(json, "kind", key.kind);
}

/* Whom an official's command can be sent to. */
static void add_receivers(cJSON *action, const struct protocol *protocol)
{
    const struct play *play = protocol ? protocol->play : NULL;
    const struct call *call = play ? play_call(play, json_text(action, "do")) : NULL;
    cJSON *param;
    cJSON_ArrayForEach (param, json_get(action, "params")) {
        if (call && call->cue.message && json_text_is(param, "kind", "party"))
            json_set(param, "roles", catalogue_roles(protocol, call->cue.message->to));
    }
}

static void add_action(cJSON *list, cJSON *action, const struct member *member)
{
    json_set_text(action, "node", member ? member->name : NULL);
    json_set_text(action, "role", member ? member->role->name : NULL);
    json_set_flag(action, "officiates", member && member->role->officiates);
    cJSON_AddItemToArray(list, action);
}

cJSON *offer_json(const struct scenario *scenario)
{
    cJSON *list = cJSON_CreateArray();
    for (int i = 0; i < scenario->node_count; i++) {
        const struct member *member = &scenario->game.members[i];
        /* A port or a puppet has no buttons that could be pressed from here. */
        enum host_kind host = scenario->wiring[i].host;
        bool obeys = member->role && (host == HOST_STAND_IN || host == HOST_EXEC);
        for (size_t j = 0; obeys && j < member->role->verb_count; j++) {
            cJSON *action = catalogue_verb(&member->role->verbs[j]);
            if (member->role->officiates)
                add_receivers(action, scenario->game.protocol);
            add_action(list, action, member);
        }
    }
    for (size_t i = 0; general_action(i); i++) {
        const struct general_action *general = general_action(i);
        cJSON *action =
            catalogue_verb(&(struct verb){.name = general->name,
                                          .asks_first = general->kind == ACTION_POWER_OFF,
                                          .help = general->help});
        for (const char *const *key = general->keys; *key; key++)
            add_general_key(cJSON_GetObjectItemCaseSensitive(action, "params"), general->kind,
                            *key);
        add_action(list, action, NULL);
    }
    return list;
}
