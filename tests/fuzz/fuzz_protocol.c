/* Any protocol's stand-ins and referee, under any traffic. The first byte picks the protocol, and
 * the second how its nodes are judged. Then come steps: a kind, a node, a number, and for some a
 * packet of that many bytes. */
#include "sim/api.h"
#include "src/description/named.h"
#include "src/log/log_writer.h"
#include "src/world/world.h"

#include <stdlib.h>
#include <string.h>

enum { STEP_WAIT, STEP_SEND, STEP_HEAR, STEP_VERB, STEP_POWER, STEP_CUT, STEP_PORT, STEP_KINDS };
enum { LONGEST_SCRIPT = 200 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

struct fuzz {
    struct scenario *scenario;
    struct world *world;
    struct text line;
};

static void format(void *context, const struct event *event)
{
    struct fuzz *fuzz = context;
    text_clear(&fuzz->line);
    log_add_event(&fuzz->line, fuzz->scenario, event);
}

/* A stand-in for each role, and then a puppet for each. */
static struct scenario *make_scenario(size_t index)
{
    struct arena arena = {0};
    struct text json = {0};
    const struct protocol *protocol = protocol_named(index, &arena);
    text_addf(&json, "{\"protocol\": \"%s\", \"nodes\": [", protocol_name(index));
    for (size_t i = 0; i < 2 * protocol->role_count; i++) {
        text_addf(&json, "%s{\"name\": \"n%zu\", \"role\": \"%s\"", i ? "," : "", i,
                  protocol->roles[i % protocol->role_count].name);
        if (i >= protocol->role_count)
            text_addf(&json, ", \"puppet\": true, \"address\": \"%04zX\"", i);
        text_add(&json, "}");
    }
    text_add(&json, "]}");
    cJSON *root = cJSON_Parse(json.bytes);
    struct problem problem;
    struct scenario *scenario = scenario_from_json(root, "fuzz.json", &problem);
    if (!scenario)
        abort();
    cJSON_Delete(root);
    text_free(&json);
    arena_free(&arena);
    return scenario;
}

static void act(struct fuzz *fuzz, int node, const char *verb)
{
    struct arena arena = {0};
    struct problem problem;
    struct outcome outcome;
    cJSON *json = cJSON_CreateObject();
    cJSON_AddStringToObject(json, "do", verb);
    cJSON_AddStringToObject(json, "node", fuzz->scenario->game.members[node].name);
    const struct action *action = action_from_json(fuzz->scenario, json, &arena, &problem);
    if (action)
        world_act(fuzz->world, action, &outcome);
    cJSON_Delete(json);
    arena_free(&arena);
}

/* One of the nodes, or past them everyone or a stranger. */
static uint16_t address_of(const struct fuzz *fuzz, uint8_t choice, bool is_source)
{
    if (choice < fuzz->scenario->node_count)
        return fuzz->scenario->game.members[choice].address;
    return is_source || choice % 2 ? choice << 8 : ADDRESS_BROADCAST;
}

static void send_packet(struct fuzz *fuzz, int node, uint8_t peer, const uint8_t *data,
                        size_t length)
{
    struct network *network = world_network(fuzz->world);
    struct api_packet packet = {API_TX16, address_of(fuzz, peer, false), 1, 0, 0, data, length};
    uint8_t wire[FRAME_WIRE_MAX];
    uart_write(network_uart(network, node), UART_HOST, wire,
               api_packet_encode(network_api_mode(network, node), &packet, wire));
}

/* As a real radio's driver reports it, to the referee and to the host. */
static void hear_packet(struct fuzz *fuzz, int node, uint8_t peer, const uint8_t *data,
                        size_t length)
{
    struct network *network = world_network(fuzz->world);
    struct api_packet packet = {
        API_RX16, address_of(fuzz, peer, true), 0, 40, peer & RX_OPTION_BROADCAST, data, length};
    uint8_t wire[FRAME_WIRE_MAX];
    event_emit(world_events(fuzz->world),
               &(struct event){.kind = EVENT_RX,
                               .t_us = world_queue(fuzz->world)->now_us,
                               .node = party_of_node(node),
                               .peer = network_party(network, node, packet.address, false),
                               .options = packet.options,
                               .data = data,
                               .length = length});
    uart_write(network_uart(network, node), UART_RADIO, wire,
               api_packet_encode(network_api_mode(network, node), &packet, wire));
}

/* Returns how many of the bytes after its first three it used. */
static size_t take_step(struct fuzz *fuzz, const uint8_t *step, size_t rest)
{
    int node = (step[1] & 0x0F) % fuzz->scenario->node_count;
    const struct role *role = fuzz->scenario->game.members[node].role;
    struct queue *queue = world_queue(fuzz->world);
    size_t length = step[2] % (PACKET_MAX + 1U);
    length = length < rest ? length : rest;
    switch (step[0] % STEP_KINDS) {
    case STEP_SEND:
        send_packet(fuzz, node, step[1] >> 4, step + 3, length);
        return length;
    case STEP_HEAR:
        hear_packet(fuzz, node, step[1] >> 4, step + 3, length);
        return length;
    case STEP_VERB:
        if (role->verb_count)
            act(fuzz, node, role->verbs[step[2] % role->verb_count].name);
        return 0;
    case STEP_POWER:
        act(fuzz, node, step[2] % 2 ? "power_on" : "power_off");
        return 0;
    case STEP_CUT:
        act(fuzz, node, step[2] % 2 ? "restore" : "cut");
        return 0;
    case STEP_PORT:
        event_emit(world_events(fuzz->world),
                   &(struct event){.kind = EVENT_PORT,
                                   .t_us = queue->now_us,
                                   .node = party_of_node(node),
                                   .state = step[2] % 2 ? "connected" : "disconnected"});
        return 0;
    default:
        queue_run_until(queue, queue->now_us + MS_US(step[2] * 10));
        return 0;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    size_t protocol_count = 1;
    while (protocol_name(protocol_count))
        protocol_count++;
    if (size < 2)
        return 0;
    /* Reading a scenario would take longer than the run. */
    static struct scenario *scenarios[UINT8_MAX + 1];
    size_t index = data[0] % protocol_count;
    if (!scenarios[index])
        scenarios[index] = make_scenario(index);
    struct fuzz fuzz = {.scenario = scenarios[index]};
    struct member *members = (struct member *)fuzz.scenario->game.members;
    fuzz.scenario->game.is_real_time = data[1] & 1;
    for (int node = 0; node < fuzz.scenario->node_count; node++) {
        members[node].is_firmware = data[1] & 2;
        members[node].has_real_radio = data[1] & 4;
    }
    fuzz.world = world_create(fuzz.scenario, 1);
    world_listen(fuzz.world,
                 &(struct event_sink){EVENT_ALL & ~EVENT_BIT(EVENT_START), format, &fuzz});
    world_start(fuzz.world);
    for (size_t at = 2, steps = 0; at + 3 <= size && steps < LONGEST_SCRIPT; steps++)
        at += 3 + take_step(&fuzz, data + at, size - at - 3);
    queue_run_until(world_queue(fuzz.world), world_queue(fuzz.world)->now_us + SECONDS_US(4));
    world_finish(fuzz.world);
    world_destroy(fuzz.world);

    text_free(&fuzz.line);
    return 0;
}
