/* Carrying out an action. */
#include "src/world/world_parts.h"

#include <stdio.h>

/* The other half of an action with `for`. */
struct undo {
    struct timer timer;
    struct world *world;
    struct undo *next_spare;
    struct action action;
};

/* What a fault needs to pick out one message. */
struct message_filter {
    const struct game *game;
    const struct message *message;
};

static const char *node_name(const struct world *world, int node)
{
    return world->scenario->game.members[node].name;
}

static struct party party_or_none(int node)
{
    return (struct party){.kind = node == NODE_ANY ? PARTY_NONE : PARTY_NODE, .node = node};
}

static size_t add_written_details(const cJSON *json, struct detail *details, struct arena *arena)
{
    size_t count = 0;
    for (const cJSON *item = json->child; item; item = item->next) {
        if (!name_is_among(item->string, KEYS("node", STEP_KEYS)))
            details[count++] = (struct detail){item->string, json_to_value(item, arena)};
    }
    return count;
}

/* An undoing was never written, so its ends are spelt out. */
static size_t add_end_details(const struct action *action, struct detail *details,
                              struct arena *arena)
{
    struct party *ends = arena_new(arena, 2, sizeof *ends);
    size_t count = 0;
    ends[0] = party_or_none(action->ends.from);
    ends[1] = party_or_none(action->ends.to);
    if (action->kind != ACTION_RESTORE || action->node != NODE_ANY)
        return 0;
    if (action->ends.is_both_ways) {
        details[0] =
            (struct detail){"nodes", {.kind = VALUE_PARTIES, .parties = ends, .length = 2}};
        return 1;
    }
    for (size_t i = 0; i < 2; i++) {
        if (ends[i].kind != PARTY_NONE)
            details[count++] =
                (struct detail){i ? "to" : "from", {.kind = VALUE_PARTY, .parties = &ends[i]}};
    }
    return count;
}

static void log_action(struct world *world, const struct action *action, uint64_t id)
{
    struct event event = {
        .kind = EVENT_ACTION,
        .t_us = world->queue.now_us,
        .node = party_or_none(action->node),
        .action = action->name,
        .action_id = id,
    };
    struct arena arena = {0};
    if (event_is_wanted(&world->ruled, EVENT_ACTION)) {
        struct detail *details =
            arena_new(&arena, (size_t)cJSON_GetArraySize(action->json) + 2, sizeof *details);
        event.details = details;
        event.detail_count = action->json ? add_written_details(action->json, details, &arena)
                                          : add_end_details(action, details, &arena);
    }
    event_emit(&world->intake, &event);
    arena_free(&arena);
}

static void run_undo(void *context)
{
    struct undo *undo = context;
    struct outcome outcome;
    world_act(undo->world, &undo->action, &outcome);
    undo->next_spare = undo->world->spare_undos;
    undo->world->spare_undos = undo;
}

static void plan_undo(struct world *world, const struct action *action, enum action_kind kind,
                      const char *name)
{
    if (!action->undo_us)
        return;
    struct undo *undo = world->spare_undos;
    if (undo)
        world->spare_undos = undo->next_spare;
    else
        undo = arena_new(&world->arena, 1, sizeof *undo);
    undo->world = world;
    undo->action =
        (struct action){.kind = kind, .name = name, .node = action->node, .ends = action->ends};
    timer_init(&undo->timer, &world->queue, run_undo, undo);
    timer_arm(&undo->timer, world->queue.now_us + action->undo_us);
}

static void set_cut(struct world *world, struct link_ends ends, bool is_cut)
{
    network_set_cut(world->network, ends.from, ends.to, is_cut);
    if (ends.is_both_ways)
        network_set_cut(world->network, ends.to, ends.from, is_cut);
}

static void change_air(struct world *world, const struct action *action)
{
    struct link_change change = action->air.change;
    for (int way = 0; way < (action->ends.is_both_ways ? 2 : 1) && change.given; way++) {
        change.from = way ? action->ends.to : action->ends.from;
        change.to = way ? action->ends.from : action->ends.to;
        network_change_link(world->network, &change);
    }
    if (action->air.has_path_loss)
        network_set_path_loss(world->network, action->air.path_loss);
}

static bool is_filtered_message(const void *context, int from, const uint8_t *data, size_t length)
{
    const struct message_filter *filter = context;
    const struct game *game = filter->game;
    const struct message *message =
        protocol_identify(game->protocol, game->members[from].role, data, length);
    /* A transparent radio may pack repeats of a one-byte message together. */
    if (!message && game->protocol->api_mode == API_OFF && length > 1 &&
        memcmp(data, data + 1, length - 1) == 0)
        message = protocol_identify(game->protocol, game->members[from].role, data, 1);
    return message && strcmp(message->name, filter->message->name) == 0;
}

static void add_fault(struct world *world, const struct action *action)
{
    struct fault fault = action->fault.fault;
    if (action->fault.message) {
        struct message_filter *filter = arena_new(&world->arena, 1, sizeof *filter);
        *filter = (struct message_filter){&world->scenario->game, action->fault.message};
        fault.matches = is_filtered_message;
        fault.context = filter;
    }
    network_add_fault(world->network, &fault);
}

static void set_power(struct world *world, int node, bool is_on)
{
    struct host *host = world->nodes[node].host;
    if (world->nodes[node].is_off != is_on)
        return;
    world->nodes[node].is_off = !is_on;
    event_emit(&world->intake, &(struct event){.kind = EVENT_STATE,
                                               .t_us = world->queue.now_us,
                                               .node = party_of_node(node),
                                               .state = "power",
                                               .value = is_on ? "on" : "off"});
    network_set_power(world->network, node, is_on);
    if (host && host->ops->power)
        host->ops->power(host, is_on);
}

static void write_packet(struct world *world, const struct action *action)
{
    struct uart *uart = network_uart(world->network, action->node);
    if (action->kind == ACTION_WRITE) {
        uart_write(uart, UART_HOST, action->packet.data, action->packet.length);
        return;
    }
    uint8_t wire[FRAME_WIRE_MAX];
    enum api_mode mode = network_api_mode(world->network, action->node);
    uart_write(uart, UART_HOST, wire, api_packet_encode(mode, &action->packet, wire));
}

static bool is_setting(const struct action *action)
{
    return action->kind == ACTION_VERB && strcmp(action->name, "set") == 0;
}

static void give_order(struct world *world, const struct action *action, struct outcome *outcome)
{
    struct host *host = world->nodes[action->node].host;
    const struct verb *verb = action->order.verb;
    bool is_for_host = !is_setting(action);
    for (int pin = 0; pin < PIN_COUNT; pin++) {
        if (action->order.pins[pin] >= 0)
            network_set_pin(world->network, action->node, pin, (uint16_t)action->order.pins[pin]);
    }
    for (size_t i = 0; verb && i < verb->params.count; i++)
        is_for_host |= action->order.arguments[i].given;
    if (is_for_host && host && host->ops->obey)
        host->ops->obey(host, &(struct order){outcome->id, verb, action->order.arguments}, outcome);
}

/* Why the node cannot do this now, or NULL. Switches can be set even on a node that is off. */
static const char *obstacle_to(const struct world *world, const struct action *action)
{
    bool needs_radio = action->kind == ACTION_SEND || action->kind == ACTION_WRITE ||
                       (action->kind == ACTION_VERB && !is_setting(action));
    if (needs_radio && world->nodes[action->node].is_off)
        return "is switched off; power_on brings it back";
    if (needs_radio && world->nodes[action->node].dongle_is_away)
        return "has no dongle now, so nothing was sent; plug it in and try again";
    return NULL;
}

static void carry_out(struct world *world, const struct action *action, struct outcome *outcome)
{
    switch (action->kind) {
    case ACTION_VERB:
        give_order(world, action, outcome);
        break;
    case ACTION_SEND:
    case ACTION_WRITE:
        write_packet(world, action);
        break;
    case ACTION_CUT:
    case ACTION_RESTORE:
        set_cut(world, action->ends, action->kind == ACTION_CUT);
        plan_undo(world, action, ACTION_RESTORE, "restore");
        break;
    case ACTION_FAULT:
        add_fault(world, action);
        break;
    case ACTION_POWER_OFF:
    case ACTION_POWER_ON:
        set_power(world, action->node, action->kind == ACTION_POWER_ON);
        plan_undo(world, action, ACTION_POWER_ON, "power_on");
        break;
    case ACTION_MOVE:
        network_move(world->network, action->node, action->position.x_m, action->position.y_m);
        break;
    case ACTION_JAM:
        network_jam(world->network, &action->jam);
        break;
    case ACTION_AIR:
        change_air(world, action);
        break;
    }
}

void world_act(struct world *world, const struct action *action, struct outcome *outcome)
{
    outcome->state = OUTCOME_DONE;
    outcome->id = ++world->last_action_id;
    outcome->text[0] = 0;
    log_action(world, action, outcome->id);

    const char *obstacle = obstacle_to(world, action);
    if (obstacle) {
        outcome->state = OUTCOME_FAILED;
        snprintf(outcome->text, sizeof outcome->text, "%s %s", node_name(world, action->node),
                 obstacle);
    } else {
        carry_out(world, action, outcome);
    }
    if (outcome->state == OUTCOME_FAILED)
        event_emit(&world->ruled, &(struct event){.kind = EVENT_OUTCOME,
                                                  .t_us = world->queue.now_us,
                                                  .node = party_or_none(action->node),
                                                  .action = action->name,
                                                  .action_id = outcome->id,
                                                  .text = outcome->text});
}
