#include "src/world/world.h"

#include "sim/rng.h"
#include "src/exec/exec_host.h"
#include "src/log/log_writer.h"
#include "src/world/world_parts.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static void publish(void *context, const struct event *event)
{
    struct world *world = context;
    for (size_t i = 0; i < world->listener_count; i++)
        event_emit(&world->listeners[i], event);
    if (world->director && (world->triggering & EVENT_BIT(event->kind)))
        director_take(world->director, event);
}

static void note_port(struct world *world, const struct event *event)
{
    if (event->node.kind != PARTY_NODE || !world->scenario->wiring[event->node.node].dongle)
        return;
    bool is_away = strcmp(event->state, "disconnected") == 0;
    if (is_away || strcmp(event->state, "connected") == 0)
        world->nodes[event->node.node].dongle_is_away = is_away;
}

/* The referee names only what crossed a UART. A loss is nearly always its receiver's. */
static const struct event *name_lost_packet(const struct game *game, const struct event *drop,
                                            struct event *named)
{
    const struct party *sender = drop->peer.kind == PARTY_NODE ? &drop->peer : &drop->node;
    const struct role *role = sender->kind == PARTY_NODE ? game->members[sender->node].role : NULL;
    *named = *drop;
    named->message = protocol_identify(game->protocol, role, drop->data, drop->length);
    return named;
}

static void take_ruled(void *context, const struct event *event)
{
    struct world *world = context;
    struct event named;
    if (event->kind == EVENT_DROP && event->data && world->referee)
        event = name_lost_packet(&world->scenario->game, event, &named);
    if (EVENT_BIT(event->kind) & EVENTS_OF_RULES) {
        findings_take(&world->findings, event);
        return;
    }
    if (event->kind == EVENT_PORT)
        note_port(world, event);
    if (world->checked & EVENT_BIT(event->kind))
        checklist_take(&world->checklist, event, NULL);
    event_emit(&world->out, event);
}

static void take_for_referee(void *context, const struct event *event)
{
    referee_take(context, event);
}

static void update_wanted(struct world *world)
{
    world->checked = checklist_wanted(&world->checklist);
    world->ruled.wanted =
        world->out.wanted | world->checked | EVENTS_OF_RULES | EVENT_BIT(EVENT_PORT);
    world->intake.wanted = world->referee ? EVENT_ALL : world->ruled.wanted;
}

static void create_host(struct world *world, int node)
{
    const struct scenario *scenario = world->scenario;
    enum host_kind kind = scenario->wiring[node].host;
    if (kind != HOST_STAND_IN && kind != HOST_EXEC)
        return;
    struct host_place place = world_place(world, node);
    if (kind == HOST_EXEC) {
        world->nodes[node].host = exec_host_create(scenario, &place);
        exec_host_join(world->nodes[node].host, world->last_exec_host);
        world->last_exec_host = world->nodes[node].host;
    } else {
        world->nodes[node].host =
            scenario->game.members[node].role->create(&scenario->game, &place);
    }
}

struct world *world_create(const struct scenario *scenario, uint64_t seed)
{
    struct world *world = memory_new(1, sizeof *world);
    world->scenario = scenario;
    world->seed = seed;
    world->nodes = memory_new((size_t)scenario->node_count, sizeof *world->nodes);
    queue_init(&world->queue);
    checklist_init(&world->checklist, scenario);
    findings_init(&world->findings, &world->checklist, &world->queue, &world->out);

    world->triggering = director_wanted(scenario);
    world->out = (struct event_sink){world->triggering, publish, world};
    world->intake = world->ruled = (struct event_sink){0, take_ruled, world};
    if (scenario->game.protocol) {
        world->referee = referee_create(&scenario->game, &world->queue, &world->ruled);
        world->intake = (struct event_sink){0, take_for_referee, world->referee};
    }
    update_wanted(world);

    world->network = network_create(&scenario->network, &world->queue, &world->intake, seed);
    for (int node = 0; node < scenario->node_count; node++)
        create_host(world, node);
    return world;
}

void world_destroy(struct world *world)
{
    if (!world)
        return;
    /* First, since timers are linked to each other and their owners go in no special order. */
    queue_free(&world->queue);
    for (int node = 0; node < world->scenario->node_count; node++) {
        struct host *host = world->nodes[node].host;
        if (host)
            host->ops->destroy(host);
    }
    network_destroy(world->network);
    if (world->referee)
        referee_destroy(world->referee);
    director_destroy(world->director);
    findings_free(&world->findings);
    checklist_free(&world->checklist);
    arena_free(&world->arena);
    free(world->listeners);
    free(world->nodes);
    free(world);
}

const struct scenario *world_scenario(const struct world *world)
{
    return world->scenario;
}

uint64_t world_seed(const struct world *world)
{
    return world->seed;
}

struct queue *world_queue(struct world *world)
{
    return &world->queue;
}

struct network *world_network(struct world *world)
{
    return world->network;
}

const struct referee *world_referee(const struct world *world)
{
    return world->referee;
}

const struct event_sink *world_events(struct world *world)
{
    return &world->intake;
}

const struct verdict *world_verdict(const struct world *world)
{
    return &world->verdict;
}

const struct checklist *world_checklist(const struct world *world)
{
    return &world->checklist;
}

const struct findings *world_findings(const struct world *world)
{
    return &world->findings;
}

struct host_place world_place(struct world *world, int node)
{
    const struct node_config *config = &world->scenario->network.nodes[node];
    return (struct host_place){
        .queue = &world->queue,
        .uart = network_uart(world->network, node),
        .events = &world->intake,
        .seed = rng_derive(rng_derive(world->seed, "host"), config->name),
        .node = node,
        .name = config->name,
        .address = config->address,
        .api_mode = config->api_mode,
    };
}

void world_attach_host(struct world *world, int node, struct host *host)
{
    world->nodes[node].host = host;
}

void world_listen(struct world *world, const struct event_sink *listener)
{
    world->listeners = memory_grow(world->listeners, &world->listener_capacity,
                                   world->listener_count + 1, sizeof *listener);
    world->listeners[world->listener_count++] = *listener;
    world->out.wanted |= listener->wanted;
    world->checklist.keeps_examples |= event_is_wanted(listener, EVENT_END);
    update_wanted(world);
}

void world_restore(struct world *world, const struct event *event)
{
    if (event->action_id > world->last_action_id)
        world->last_action_id = event->action_id;
    if (!(EVENT_BIT(event->kind) & (EVENTS_OF_PAIRING | EVENT_BIT(EVENT_STATE))))
        return;
    if (world->referee)
        referee_restore(world->referee, event);
    for (int node = 0; node < world->scenario->node_count; node++) {
        struct host *host = world->nodes[node].host;
        if (host && host->ops->restore)
            host->ops->restore(host, event);
    }
}

static void emit_details(struct world *world, enum event_kind kind, const struct detail *details,
                         size_t count)
{
    struct event event = {
        .kind = kind, .t_us = world->queue.now_us, .details = details, .detail_count = count};
    event_emit(&world->ruled, &event);
}

static void emit_start(struct world *world)
{
    const struct scenario *scenario = world->scenario;
    struct arena arena = {0};
    struct detail details[6] = {
        {"format", {.kind = VALUE_NUMBER, .number = LOG_FORMAT}},
        {"seed", {.kind = VALUE_NUMBER, .number = (int64_t)world->seed}},
        {"path", {.kind = VALUE_TEXT, .text = scenario->path}},
        {"scenario", json_to_value(scenario->json, &arena)},
    };
    size_t count = 4;
    if (scenario->description)
        details[count++] =
            (struct detail){"description", json_to_value(scenario->description, &arena)};
    if (world->queue.now_us)
        details[count++] = (struct detail){"resumed", {.kind = VALUE_FLAG, .number = 1}};
    emit_details(world, EVENT_START, details, count);
    arena_free(&arena);
}

static void warn_of_twin(struct world *world, int node)
{
    struct text text = {0};
    scenario_add_twin_warning(&text, world->scenario, node);
    event_emit(&world->ruled, &(struct event){
                                  .kind = EVENT_WARNING,
                                  .t_us = world->queue.now_us,
                                  .node = party_of_node(node),
                                  .peer = party_of_node(world->scenario->address_twins[node]),
                                  .rule = "shared_address",
                                  .text = text_string(&text),
                              });
    text_free(&text);
}

void world_start(struct world *world)
{
    world->director = director_create(world);
    if (event_is_wanted(&world->ruled, EVENT_START))
        emit_start(world);
    if (world->referee)
        referee_begin(world->referee);
    for (int node = 0; node < world->scenario->node_count; node++) {
        struct host *host = world->nodes[node].host;
        if (world->scenario->address_twins[node] >= 0)
            warn_of_twin(world, node);
        if (host && host->ops->power)
            host->ops->power(host, true);
    }
}

static struct verdict reach_verdict(const struct world *world)
{
    struct verdict verdict = {0};
    for (size_t i = 0; i < world->scenario->expectation_count; i++)
        verdict.failed_expectations += !checklist_is_met(&world->checklist, i);
    for (const struct finding *found = world->findings.first; found; found = found->next) {
        uint64_t unexpected = found->is_expected ? 0 : found->lines;
        if (found->kind == EVENT_VIOLATION) {
            verdict.violations += found->lines;
            verdict.unexpected_violations += unexpected;
        } else {
            verdict.warnings += found->lines;
            verdict.unexpected_warnings += unexpected;
        }
    }
    verdict.passed = !verdict.failed_expectations && !verdict.unexpected_violations;
    verdict.passed_strictly = verdict.passed && !verdict.unexpected_warnings;
    return verdict;
}

static void add_counters_json(struct text *text, struct world *world)
{
    for (int node = 0; node < world->scenario->node_count; node++) {
        const struct node_counters *counters = network_counters(world->network, node);
        text_addf(text,
                  "%c{\"name\":\"%s\",\"sent\":%" PRIu64 ",\"acked\":%" PRIu64
                  ",\"no_ack\":%" PRIu64 ",\"cca_failed\":%" PRIu64 ",\"delivered\":%" PRIu64 "}",
                  node ? ',' : '[', world->scenario->game.members[node].name, counters->sent,
                  counters->acked, counters->no_ack, counters->cca_failed, counters->delivered);
    }
    text_add(text, "]");
}

static void emit_end(struct world *world)
{
    const struct verdict *verdict = &world->verdict;
    struct text expectations = {0}, nodes = {0};
    checklist_add_json(&expectations, &world->checklist);
    add_counters_json(&nodes, world);
    const struct detail details[] = {
        {"passed", {.kind = VALUE_FLAG, .number = verdict->passed}},
        {"violations", {.kind = VALUE_NUMBER, .number = (int64_t)verdict->violations}},
        {"warnings", {.kind = VALUE_NUMBER, .number = (int64_t)verdict->warnings}},
        {"expect", {.kind = VALUE_JSON, .text = text_string(&expectations)}},
        {"nodes", {.kind = VALUE_JSON, .text = text_string(&nodes)}},
    };
    event_emit(&world->out, &(struct event){.kind = EVENT_END,
                                            .t_us = world->queue.now_us,
                                            .details = details,
                                            .detail_count = COUNT_OF(details)});
    text_free(&expectations);
    text_free(&nodes);
}

void world_finish(struct world *world)
{
    findings_flush(&world->findings);
    /* The checklist sees `end` before it is logged, since that line holds the verdict. */
    if (world->checked & EVENT_BIT(EVENT_END))
        checklist_take(&world->checklist,
                       &(struct event){.kind = EVENT_END, .t_us = world->queue.now_us}, NULL);
    world->verdict = reach_verdict(world);
    if (event_is_wanted(&world->out, EVENT_END))
        emit_end(world);
}

void world_play(struct world *world)
{
    world_start(world);
    queue_run_until(&world->queue, world->scenario->duration_us);
    world_finish(world);
}
