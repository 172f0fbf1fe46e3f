/* A scenario's `nodes`: their names, addresses, roles and radios. */
#include "sim/api.h"
#include "src/scenario/arguments.h"
#include "src/scenario/links.h"
#include "src/scenario/parts.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define FIRST_LONG_ADDRESS 0x0013A20040000001U
#define NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-"
enum { NAME_LENGTH_MAX = 64 };

/* The scenario's arrays, while they may still be written. */
struct roster {
    struct node_config *configs;
    struct member *members;
    struct wiring *wiring;
};

static int read_name(const struct reader *reader, const cJSON *node, const char **name)
{
    const cJSON *item = json_get(node, "name");
    *name = "";
    if (read_required(reader, node, "name", "\"coach\"") || read_text(reader, item, name))
        return -1;
    size_t length = strspn(*name, NAME_CHARACTERS);
    if (!length || (*name)[length] || length > NAME_LENGTH_MAX)
        return reader_fail(reader, item,
                           "\"%.70s\" cannot name a node; use 1 to %d letters, digits, _ and -",
                           *name, NAME_LENGTH_MAX);
    if (same_name(*name, "broadcast"))
        return reader_fail(reader, item, "\"broadcast\" means every node; choose another name");
    return 0;
}

static int read_role(const struct reader *reader, const struct protocol *protocol,
                     const cJSON *item, const struct role **role)
{
    const char *name = NULL;
    if (read_text(reader, item, &name))
        return -1;
    if (!name)
        return 0;
    struct suggestion suggestion;
    suggestion_init(&suggestion, name);
    for (size_t i = 0; (*role = protocol_role(protocol, i)); i++) {
        if (same_name(name, (*role)->name))
            return 0;
        suggestion_offer(&suggestion, (*role)->name);
    }
    return reader_fail(reader, item, "unknown role \"%.60s\"%s%s", name,
                       suggestion_cure(&suggestion),
                       protocol ? "" : "; for a game's roles, add \"protocol\"");
}

static int fail_unknown_setting(const struct reader *reader, const cJSON *item)
{
    struct suggestion suggestion;
    suggestion_init(&suggestion, item->string);
    for (size_t i = 0; radio_setting_name(i); i++)
        suggestion_offer(&suggestion, radio_setting_name(i));
    return reader_fail_unknown(reader, item, "AT setting", &suggestion);
}

static int read_radio_setting(const struct reader *reader, const cJSON *item,
                              struct radio_setting *setting)
{
    if (strlen(item->string) != 2)
        return fail_unknown_setting(reader, item);
    setting->name[0] = (char)toupper((unsigned char)item->string[0]);
    setting->name[1] = (char)toupper((unsigned char)item->string[1]);

    const char *text = "";
    const uint8_t *bytes = NULL;
    size_t length = 0;
    bool is_text = strcmp(setting->name, "NI") == 0;
    if (is_text ? read_text(reader, item, &text)
                : read_hex_value(reader, item, sizeof setting->value, &bytes, &length))
        return -1;
    length = is_text ? strlen(text) : length;
    if (length > sizeof setting->value)
        return reader_fail(reader, item, "NI takes at most %zu characters", sizeof setting->value);
    setting->length = (uint8_t)length;
    memcpy(setting->value, bytes ? bytes : (const uint8_t *)text, length);

    char why[160] = "";
    int error = radio_setting_check(setting, why, sizeof why);
    if (error == -ENOENT)
        return fail_unknown_setting(reader, item);
    return error ? reader_fail(reader, item, "%s", why) : 0;
}

static const struct radio_setting *find_setting(const struct node_config *config, const char *name)
{
    for (size_t i = 0; i < config->setting_count; i++) {
        if (strcmp(config->settings[i].name, name) == 0)
            return &config->settings[i];
    }
    return NULL;
}

static int read_radio(const struct reader *reader, const cJSON *node, struct node_config *config)
{
    const cJSON *radio = json_get(node, "radio"), *item;
    if (read_object(reader, radio, NULL))
        return -1;
    /* With room for a DL that a transparent protocol may add. */
    struct radio_setting *settings =
        arena_new(reader->arena, (size_t)cJSON_GetArraySize(radio) + 1, sizeof *settings);
    config->settings = settings;
    cJSON_ArrayForEach (item, radio) {
        if (json_is_comment(item))
            continue;
        struct radio_setting *setting = &settings[config->setting_count];
        if (read_radio_setting(reader, item, setting))
            return -1;
        if (find_setting(config, setting->name))
            return reader_fail(reader, item, "%s is given twice; keep one", setting->name);
        config->setting_count++;

        uint64_t value = number_of_bytes(setting->value, setting->length);
        if (strcmp(setting->name, "AP") == 0)
            config->api_mode = (enum api_mode)value;
        if (strcmp(setting->name, "MY") != 0)
            continue;
        if (json_get(node, "address") && value != config->address)
            return reader_fail(reader, item, "MY differs from \"address\"; keep one of the two");
        config->address = (uint16_t)value;
    }
    return 0;
}

static int read_one_node(const struct reader *reader, struct scenario *scenario, const cJSON *node,
                         const struct roster *roster, int index)
{
    const struct protocol *protocol = scenario->game.protocol;
    struct node_config *config = &roster->configs[index];
    struct member *member = &roster->members[index];
    struct wiring *wiring = &roster->wiring[index];
    if (read_object(reader, node,
                    KEYS("name", "address", "long_address", "role", "with", "radio", "position",
                         "puppet", "pty", "tcp", "serial", "exec", "command", "dongle")) ||
        read_name(reader, node, &member->name) ||
        read_role(reader, protocol, json_get(node, "role"), &member->role))
        return -1;

    uint64_t address = member->role && member->role->usual_address ? member->role->usual_address
                                                                   : (uint64_t)index + 1;
    config->name = member->name;
    config->long_address = FIRST_LONG_ADDRESS + (uint64_t)index;
    config->api_mode = protocol ? protocol->api_mode : API_PLAIN;
    config->has_position = json_get(node, "position") != NULL;
    if (read_hex_number(reader, json_get(node, "address"), 2, &address))
        return -1;
    config->address = (uint16_t)address;
    if (read_hex_number(reader, json_get(node, "long_address"), 8, &config->long_address) ||
        read_radio(reader, node, config) ||
        read_position(reader, json_get(node, "position"), &config->x_m, &config->y_m) ||
        read_wiring(reader, scenario, node, wiring))
        return -1;

    member->address = config->address;
    member->is_firmware = wiring->host != HOST_STAND_IN && wiring->host != HOST_PUPPET;
    member->is_puppet = wiring->host == HOST_PUPPET;
    member->is_board = wiring->host == HOST_SERIAL;
    member->has_real_radio = config->has_real_radio = wiring->dongle != NULL;
    if (wiring->dongle || (member->is_firmware && wiring->host != HOST_EXEC))
        scenario->game.is_real_time = true;
    return 0;
}

static int compare_names(const void *left, const void *right)
{
    const struct member *a = *(const struct member *const *)left;
    const struct member *b = *(const struct member *const *)right;
    int order = strcasecmp(a->name, b->name);
    order = order ? order : strcmp(a->name, b->name);
    return order ? order : (a > b) - (a < b);
}

static int index_names(const struct reader *reader, struct scenario *scenario, const cJSON *nodes)
{
    size_t count = (size_t)scenario->node_count;
    const struct member *members = scenario->game.members;
    const struct member **sorted = arena_new(reader->arena, count, sizeof(const struct member *));
    for (size_t i = 0; i < count; i++)
        sorted[i] = &members[i];
    qsort(sorted, count, sizeof(const struct member *), compare_names);
    scenario->members_by_name = sorted;
    for (size_t i = 1; i < count; i++) {
        if (strcmp(sorted[i - 1]->name, sorted[i]->name) != 0)
            continue;
        const cJSON *node = cJSON_GetArrayItem(nodes, (int)(sorted[i] - members));
        return reader_fail(reader, json_get(node, "name"),
                           "duplicate name: nodes[%d] is already called \"%s\"; rename one",
                           (int)(sorted[i - 1] - members), sorted[i]->name);
    }
    return 0;
}

static void index_roles(struct scenario *scenario)
{
    size_t role_count = 0;
    while (protocol_role(scenario->game.protocol, role_count))
        role_count++;
    scenario->casts = arena_new(&scenario->arena, role_count, sizeof *scenario->casts);
    for (size_t i = 0; i < role_count; i++) {
        struct cast cast = {.role = protocol_role(scenario->game.protocol, i)};
        for (int node = scenario->node_count; node--;) {
            if (scenario->game.members[node].role == cast.role) {
                cast.first_node = node;
                cast.node_count++;
            }
        }
        if (cast.node_count)
            scenario->casts[scenario->cast_count++] = cast;
    }
}

/* Radios that are left at the factory's address for transparent use share it on purpose. */
static bool needs_own_address(const struct node_config *config)
{
    return config->address < ADDRESS_LONG_ONLY && (config->address || config->api_mode != API_OFF);
}

static void find_address_twins(struct scenario *scenario)
{
    const struct node_config *configs = scenario->network.nodes;
    int *twins = arena_new(&scenario->arena, (size_t)scenario->node_count, sizeof *twins);
    scenario->address_twins = twins;
    for (int node = 0; node < scenario->node_count; node++) {
        int other = 0;
        while (configs[other].address != configs[node].address)
            other++;
        twins[node] = other < node && needs_own_address(&configs[node]) ? other : -1;
    }
}

/* A transparent radio sends to DL, which leaves the factory as 0. Where no partner has that
 * address and only one node could be meant, aim at that one. */
static void aim_transparent_radios(const struct scenario *scenario, struct node_config *configs)
{
    const struct protocol *protocol = scenario->game.protocol;
    if (!protocol || protocol->api_mode != API_OFF || scenario->cast_count < 2)
        return;
    for (int node = 0; node < scenario->node_count; node++) {
        struct node_config *config = &configs[node];
        const struct role *role = scenario->game.members[node].role;
        const struct cast *partner = &scenario->casts[role == scenario->casts[0].role];
        if ((role != scenario->casts[0].role && role != scenario->casts[1].role) ||
            partner->node_count != 1 || find_setting(config, "DL") || find_setting(config, "DH"))
            continue;
        uint16_t address = configs[partner->first_node].address;
        struct radio_setting *settings = (struct radio_setting *)config->settings;
        if (address < ADDRESS_LONG_ONLY)
            settings[config->setting_count++] =
                (struct radio_setting){"DL", 2, {(uint8_t)(address >> 8), (uint8_t)address}};
    }
}

static int read_with(const struct reader *reader, const struct scenario *scenario,
                     const cJSON *node, struct member *member)
{
    const cJSON *with = json_get(node, "with");
    if (!member->role)
        return with ? reader_fail(reader, with, "\"with\" belongs to a role; add \"role\"") : 0;
    struct params params = member->role->with;
    for (size_t i = 0; i < params.count && !with; i++) {
        if (params.items[i].required)
            return reader_fail(reader, node, "a %s needs \"with\": {\"%s\": ...}: %s",
                               member->role->name, params.items[i].name, params.items[i].help);
    }
    return read_arguments(reader, scenario, with, params, NULL, &member->with);
}

static bool same_text(const char *a, const char *b)
{
    return a && b && strcmp(a, b) == 0;
}

static int check_port_is_free(const struct reader *reader, const struct scenario *scenario,
                              const cJSON *node, int index)
{
    const struct wiring *own = &scenario->wiring[index];
    for (int i = 0; i < index && (own->tcp_port || own->serial || own->dongle); i++) {
        const struct wiring *other = &scenario->wiring[i];
        if ((own->tcp_port && own->tcp_port == other->tcp_port) ||
            same_text(own->serial, other->serial) || same_text(own->serial, other->dongle) ||
            same_text(own->dongle, other->serial) || same_text(own->dongle, other->dongle))
            return reader_fail(reader, node, "\"%s\" already uses this port; give each its own",
                               scenario->game.members[i].name);
    }
    return 0;
}

int read_nodes(const struct reader *reader, struct scenario *scenario)
{
    const cJSON *nodes = json_get(scenario->json, "nodes"), *node;
    size_t count = 0;
    if (read_required(reader, scenario->json, "nodes", "[{\"name\": \"a\"}, {\"name\": \"b\"}]") ||
        read_list(reader, nodes, NODES_MAX, &count))
        return -1;
    if (!count)
        return reader_fail(reader, nodes, "is empty; add a node, such as {\"name\": \"a\"}");
    struct roster roster = {
        .configs = arena_new(reader->arena, count, sizeof *roster.configs),
        .members = arena_new(reader->arena, count, sizeof *roster.members),
        .wiring = arena_new(reader->arena, count, sizeof *roster.wiring),
    };
    scenario->node_count = scenario->network.node_count = scenario->game.member_count = (int)count;
    scenario->network.nodes = roster.configs;
    scenario->game.members = roster.members;
    scenario->wiring = roster.wiring;

    int index = 0;
    cJSON_ArrayForEach (node, nodes) {
        if (read_one_node(reader, scenario, node, &roster, index) ||
            check_port_is_free(reader, scenario, node, index++))
            return -1;
    }
    if (index_names(reader, scenario, nodes))
        return -1;
    index_roles(scenario);
    find_address_twins(scenario);
    aim_transparent_radios(scenario, roster.configs);

    /* Last, since a role's parameters may name any node. */
    index = 0;
    cJSON_ArrayForEach (node, nodes) {
        if (read_with(reader, scenario, node, &roster.members[index++]))
            return -1;
    }
    return 0;
}
