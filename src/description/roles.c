/* A description's `roles`, and its `radio`: who the nodes are, and how they use their XBees. */
#include "field/stand_in/official.h"
#include "src/description/describer.h"

static int read_address(const struct reader *reader, const cJSON *item, uint16_t *address)
{
    uint64_t number = *address;
    if (read_hex_number(reader, item, 2, &number))
        return -1;
    if (item && (number == 0 || number >= ADDRESS_LONG_ONLY))
        return reader_fail(reader, item, "give an address from \"0x0001\" to \"0xFFFD\"");
    *address = (uint16_t)number;
    return 0;
}

static int read_addresses(const struct reader *reader, const cJSON *item, struct role *role)
{
    const cJSON *range = json_get(item, "addresses"), *usual = json_get(item, "address");
    const cJSON *pair[2] = {NULL, NULL};
    if (read_pair(reader, range, "[\"0x2081\", \"0x2085\"]", pair) ||
        read_address(reader, pair[0], &role->least_address) ||
        read_address(reader, pair[1], &role->most_address))
        return -1;
    if (role->least_address > role->most_address)
        return reader_fail(reader, range, "ends before it begins; put the lower address first");
    role->usual_address = role->least_address;
    if (read_address(reader, usual, &role->usual_address))
        return -1;
    if (range &&
        (role->usual_address < role->least_address || role->usual_address > role->most_address))
        return reader_fail(reader, usual, "lies outside \"addresses\"; change one of the two");
    return 0;
}

static int read_role(const struct reader *reader, const cJSON *item, struct role *role)
{
    role->name = fold_name(reader->arena, item->string, NAME_KEY);
    role->help = "";
    if (name_is_among(role->name, KEYS("referee", "traffic", "broadcast")))
        return reader_fail(reader, item,
                           "every scenario already has \"%s\"; choose another name, such as "
                           "\"official\"",
                           role->name);
    if (read_object(reader, item, KEYS("addresses", "address", "officiates", "help")) ||
        read_addresses(reader, item, role) ||
        read_flag(reader, json_get(item, "officiates"), &role->officiates) ||
        read_line(reader, json_get(item, "help"), &role->help))
        return -1;
    role->create = role->officiates ? official_create : stand_in_create;
    return 0;
}

int read_roles(struct describer *self)
{
    const struct reader *reader = self->reader;
    const cJSON *roles = json_get(self->root, "roles");
    size_t count = 0, index = 0;
    if (read_members(reader, roles, NAME_KEY, ROLES_MAX, &count))
        return -1;
    if (!count)
        return reader_fail(reader, roles, "is empty; add a role, such as \"boat\": {}");
    self->protocol->roles = self->roles = arena_new(reader->arena, count, sizeof *self->roles);
    self->protocol->role_count = count;
    FOR_EACH_MEMBER (item, roles) {
        self->roles[index].verbs = self->verbs[index] =
            arena_new(reader->arena, VERBS_MAX, sizeof(struct verb));
        if (read_role(reader, item, &self->roles[index++]))
            return -1;
    }
    return 0;
}

static int read_frame_id(const struct reader *reader, const cJSON *item, struct radio_use *use)
{
    const char *word = cJSON_GetStringValue(item);
    uint64_t id = 1;
    if (!item || (word && same_name(word, "any")))
        use->frame_id_use = FRAME_ID_ANY;
    else if (word && same_name(word, "nonzero"))
        use->frame_id_use = FRAME_ID_NONZERO;
    else if (read_hex_number(reader, item, 1, &id) == 0)
        use->frame_id_use = FRAME_ID_FIXED;
    else
        return reader_fail(reader, item,
                           "should be \"any\", \"nonzero\", or one byte of hex such as \"0x01\"");
    use->frame_id = (uint8_t)id;
    return 0;
}

static int read_options(const struct reader *reader, const cJSON *item, uint8_t *options)
{
    uint64_t number = *options;
    if (read_hex_number(reader, item, 1, &number))
        return -1;
    if (number & ~(uint64_t)(TX_OPTION_NO_ACK | TX_OPTION_ALL_PANS))
        return reader_fail(reader, item,
                           "the XBee has only 0x01 (no ACK) and 0x04 (all PANs); give \"0x00\", "
                           "\"0x01\", \"0x04\" or \"0x05\"");
    *options = (uint8_t)number;
    return 0;
}

int read_radio_use(struct describer *self)
{
    const struct reader *reader = self->reader;
    const cJSON *radio = describer_section(self, "radio");
    struct protocol *protocol = self->protocol;
    int64_t api = API_PLAIN;
    if (read_object(reader, radio, KEYS("frame_id", "options", "broadcast_options", "api")) ||
        read_whole(reader, json_get(radio, "api"), API_PLAIN, API_ESCAPED, &api) ||
        read_frame_id(reader, json_get(radio, "frame_id"), &protocol->unicast) ||
        read_options(reader, json_get(radio, "options"), &protocol->unicast.options))
        return -1;
    protocol->api_mode = (enum api_mode)api;
    protocol->broadcast = protocol->unicast;
    self->judges_options = json_get(radio, "options") || json_get(radio, "broadcast_options");
    return read_options(reader, json_get(radio, "broadcast_options"), &protocol->broadcast.options);
}
