/* The actions that need no role, and the reading of their parameters. */
#include "src/scenario/action.h"
#include "src/scenario/arguments.h"

enum { SEND_BYTES_MAX = FRAME_BODY_MAX - 11, FIRST_CHANNEL = 0x0B, LAST_CHANNEL = 0x1A };

static int read_lone_node(const struct reader *reader, const struct scenario *scenario,
                          struct action *action)
{
    if (scenario->node_count == 1)
        action->node = 0;
    if (action->node != NODE_ANY)
        return 0;
    return reader_fail(reader, action->json, "%s needs a \"node\", such as \"%s\"", action->name,
                       scenario->game.members[0].name);
}

static int read_field(const struct reader *reader, const struct scenario *scenario,
                      const struct message *message, const cJSON *item, uint8_t *plain)
{
    struct suggestion suggestion;
    suggestion_init(&suggestion, item->string);
    const struct field *field = message_find_field(message, item->string, &suggestion);
    if (!field)
        return reader_fail_unknown(reader, item, "field", &suggestion);
    if (field->kind == FIELD_CHECK)
        return reader_fail(reader, item, "is worked out for you; to send a wrong one, use \"hex\"");
    struct value value;
    if (read_field_value(reader, scenario, item, field, &value))
        return -1;
    if (value.kind == VALUE_BYTES)
        memcpy(plain + field->offset, value.bytes, value.length);
    else
        field_put(field, plain, value.number);
    return 0;
}

static int read_payload(const struct reader *reader, const struct scenario *scenario,
                        struct action *action)
{
    const cJSON *hex = json_get(action->json, "hex"), *name = json_get(action->json, "message");
    const cJSON *fields = json_get(action->json, "fields"), *item;
    struct api_packet *packet = &action->packet;
    if (hex ? name || fields : !name)
        return reader_fail(reader, action->json,
                           "send takes either \"hex\", or \"message\" with its \"fields\"");
    if (hex)
        return read_hex(reader, hex, 0, SEND_BYTES_MAX, &packet->data, &packet->length);

    const struct message *message = NULL;
    if (read_message(reader, scenario, name, scenario->game.members[action->node].role, &message) ||
        read_object(reader, fields, NULL))
        return -1;
    uint8_t *plain = arena_new(reader->arena, PACKET_MAX, 1);
    message_begin(message, plain);
    for (size_t i = 0; i < message->field_count; i++) {
        const struct field *field = &message->fields[i];
        if (field->holds == HOLDS_SENDER)
            field_put(field, plain, scenario->game.members[action->node].address);
        else if (field->holds == HOLDS_RECEIVER)
            field_put(field, plain, (int64_t)packet->address);
    }
    cJSON_ArrayForEach (item, fields) {
        if (!json_is_comment(item) && read_field(reader, scenario, message, item, plain))
            return -1;
    }
    message_seal(message, plain);
    packet->data = plain;
    packet->length = message->length;
    return 0;
}

/* A number, or hex as the XBee's manual writes it. */
static int read_byte(const struct reader *reader, const cJSON *item, uint8_t *byte)
{
    int64_t number = *byte;
    uint64_t hex = 0;
    bool is_hex = cJSON_IsString(item) && (!reader->is_loose || strpbrk(item->valuestring, "xX"));
    if (is_hex ? read_hex_number(reader, item, 1, &hex)
               : read_whole(reader, item, 0, UINT8_MAX, &number))
        return -1;
    *byte = is_hex ? (uint8_t)hex : (uint8_t)number;
    return 0;
}

static int read_send(const struct reader *reader, const struct scenario *scenario,
                     struct action *action)
{
    struct api_packet *packet = &action->packet;
    struct party to = {0};
    if (read_lone_node(reader, scenario, action) ||
        (scenario->network.nodes[action->node].api_mode != API_OFF &&
         read_required(reader, action->json, "to", "\"broadcast\"")) ||
        read_party(reader, scenario, json_get(action->json, "to"), &to))
        return -1;
    packet->type = to.is_long ? API_TX64 : API_TX16;
    packet->address = to.address;
    packet->frame_id = 1;
    if (scenario->game.protocol)
        protocol_tx_defaults(scenario->game.protocol, to.kind == PARTY_BROADCAST, &packet->frame_id,
                             &packet->options);
    return read_byte(reader, json_get(action->json, "frame_id"), &packet->frame_id) ||
           read_byte(reader, json_get(action->json, "options"), &packet->options) ||
           read_payload(reader, scenario, action);
}

static int read_write(const struct reader *reader, const struct scenario *scenario,
                      struct action *action)
{
    return read_lone_node(reader, scenario, action) ||
           read_required(reader, action->json, "hex", "\"7E 00 04 08 01 4D 59 50\"") ||
           read_hex(reader, json_get(action->json, "hex"), 1, UART_BACKLOG_MAX,
                    &action->packet.data, &action->packet.length);
}

static int read_cut(const struct reader *reader, const struct scenario *scenario,
                    struct action *action)
{
    if (read_link_ends(reader, scenario, action->json, &action->ends))
        return -1;
    if (action->kind == ACTION_CUT && action->ends.from == NODE_ANY && action->ends.to == NODE_ANY)
        return reader_fail(reader, action->json,
                           "cut needs \"nodes\" (both ways), \"from\" and \"to\" (one way), or "
                           "\"node\" (all its links)");
    return 0;
}

static int read_fault(const struct reader *reader, const struct scenario *scenario,
                      struct action *action)
{
    /* In the order of enum fault_kind. */
    static const char *const names[] = {"drop", "drop_ack", "duplicate", "delay", "corrupt", NULL};
    const cJSON *json = action->json;
    struct fault *fault = &action->fault.fault;
    int64_t kind = 0, count = 1, offset = -1;
    if (read_choice(reader, json_get(json, "do"), names, &kind) ||
        (kind == FAULT_DELAY && read_required(reader, json, "by", "\"500ms\"")) ||
        read_link_ends(reader, scenario, json, &action->ends) ||
        read_message(reader, scenario, json_get(json, "message"), NULL, &action->fault.message) ||
        read_whole(reader, json_get(json, "count"), 1, INT32_MAX, &count) ||
        read_time(reader, json_get(json, "by"), 0, DELAY_MAX_US, &fault->delay_us) ||
        read_whole(reader, json_get(json, "offset"), 0, PACKET_MAX - 1, &offset) ||
        read_byte(reader, json_get(json, "mask"), &fault->mask))
        return -1;
    fault->kind = (enum fault_kind)kind;
    fault->from = action->ends.from;
    fault->to = action->ends.to;
    fault->count = (uint32_t)count;
    fault->offset = (int)offset;
    return 0;
}

static int read_move(const struct reader *reader, const struct scenario *scenario,
                     struct action *action)
{
    return read_lone_node(reader, scenario, action) ||
           read_required(reader, action->json, "position", "[30, 0]") ||
           read_position(reader, json_get(action->json, "position"), &action->position.x_m,
                         &action->position.y_m);
}

static int read_jam(const struct reader *reader, const struct scenario *scenario,
                    struct action *action)
{
    (void)scenario;
    const cJSON *item = json_get(action->json, "channel");
    uint64_t channel = 0;
    action->jam = (struct jam){action->node, 0, -30, action->undo_us};
    if (read_required(reader, action->json, "for", "\"2s\"") ||
        read_real(reader, json_get(action->json, "level"), -120, 20, &action->jam.level_dbm) ||
        read_hex_number(reader, item, 1, &channel))
        return -1;
    if (item && (channel < FIRST_CHANNEL || channel > LAST_CHANNEL))
        return reader_fail(reader, item, "a channel is from \"0B\" to \"1A\", in hex like CH");
    action->jam.channel = (int)channel;
    return 0;
}

static int read_air_change(const struct reader *reader, const struct scenario *scenario,
                           struct action *action)
{
    const cJSON *path_loss = json_get(action->json, "path_loss");
    action->air.has_path_loss = path_loss != NULL;
    action->air.path_loss = scenario->network.path_loss;
    if (read_link_ends(reader, scenario, action->json, &action->ends) ||
        read_link_change(reader, action->json, &action->air.change) ||
        read_path_loss(reader, path_loss, &action->air.path_loss))
        return -1;
    if (!path_loss && !action->air.change.given)
        return reader_fail(reader, action->json,
                           "air changes nothing; add a key such as \"packet_loss\": 0.1");
    return 0;
}

#define END_KEYS "nodes", "from", "to", "node"
#define FAULT_KEYS "from", "to", "message", "count"

static const struct general_action actions[] = {
    {"send", ACTION_SEND, KEYS("node", "to", "hex", "message", "fields", "options", "frame_id"),
     "send one packet from a node", read_send},
    {"write", ACTION_WRITE, KEYS("node", "hex"), "write raw bytes into a node's radio", read_write},
    {"cut", ACTION_CUT, KEYS(END_KEYS, "for"), "cut a link", read_cut},
    {"restore", ACTION_RESTORE, KEYS(END_KEYS), "restore a link, or all of them", read_cut},
    {"drop", ACTION_FAULT, KEYS(FAULT_KEYS), "lose the next packets with all their retries",
     read_fault},
    {"drop_ack", ACTION_FAULT, KEYS(FAULT_KEYS), "deliver the next packets but report no ACK",
     read_fault},
    {"duplicate", ACTION_FAULT, KEYS(FAULT_KEYS, "by"), "deliver the next packets twice",
     read_fault},
    {"delay", ACTION_FAULT, KEYS(FAULT_KEYS, "by"), "deliver the next packets late", read_fault},
    {"corrupt", ACTION_FAULT, KEYS(FAULT_KEYS, "offset", "mask"),
     "change a byte of the next packets", read_fault},
    {"power_off", ACTION_POWER_OFF, KEYS("node", "for"), "switch a node off", read_lone_node},
    {"power_on", ACTION_POWER_ON, KEYS("node"), "switch a node on", read_lone_node},
    {"move", ACTION_MOVE, KEYS("node", "position"), "move a node", read_move},
    {"jam", ACTION_JAM, KEYS("for", "node", "channel", "level"), "fill the air with noise",
     read_jam},
    {"air", ACTION_AIR, KEYS(LINK_KEYS, "path_loss", END_KEYS),
     "change loss or delay, everywhere or on one link", read_air_change},
};

const struct general_action *general_action(size_t index)
{
    return index < COUNT_OF(actions) ? &actions[index] : NULL;
}
