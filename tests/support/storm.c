#include "tests/support/storm.h"

#include "field/outline.h"
#include "field/play.h"
#include "sim/rng.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { DURATION_MS = 20000, MEMBERS_MAX = 16 };

struct weather {
    const struct storm *storm;
    const struct game *game;
    struct rng rng;
    struct text json;
    uint64_t timeout_ms;
};

static uint64_t pick(struct weather *weather, uint64_t count)
{
    return rng_between(&weather->rng, 0, count - 1);
}

static const struct member *any_member(struct weather *weather)
{
    return &weather->game->members[pick(weather, (uint64_t)weather->game->member_count)];
}

static const struct message *any_message(struct weather *weather)
{
    const struct protocol *protocol = weather->game->protocol;
    return &protocol->messages[pick(weather, protocol->message_count)];
}

/* Brief, about the timeout, or anything up to twice that. */
static uint64_t any_span_ms(struct weather *weather)
{
    uint64_t kind = pick(weather, 3);
    if (kind == 0)
        return 1 + pick(weather, 100);
    uint64_t timeout_ms = weather->timeout_ms;
    return kind == 1 ? timeout_ms * 2 / 3 + pick(weather, timeout_ms / 2)
                     : 1 + pick(weather, 2 * timeout_ms);
}

static void add_fault(struct weather *weather)
{
    static const char *const kinds[] = {"drop", "drop_ack", "duplicate", "delay", "corrupt"};
    uint64_t kind = pick(weather, COUNT_OF(kinds));
    text_addf(&weather->json, "'do': '%s', 'count': %d", kinds[kind], 1 + (int)pick(weather, 5));
    if (kind == 2 || kind == 3)
        text_addf(&weather->json, ", 'by': '%" PRIu64 "ms'", any_span_ms(weather));
    if (pick(weather, 4))
        text_addf(&weather->json, ", 'message': '%s'", any_message(weather)->name);
}

static void add_outage(struct weather *weather)
{
    const char *name = any_member(weather)->name;
    static const char *const kinds[] = {"'cut', 'node'", "'cut', 'from'", "'cut', 'to'",
                                        "'power_off', 'node'", "'jam', 'node'"};
    text_addf(&weather->json, "'do': %s: '%s', 'for': '%" PRIu64 "ms'",
              kinds[pick(weather, COUNT_OF(kinds))], name, any_span_ms(weather));
}

/* One of the protocol's messages, perhaps spoilt, from a node that has no role. */
static void add_stray(struct weather *weather, uint64_t at_ms)
{
    const struct member *from;
    while ((from = any_member(weather))->role)
        continue;
    const struct member *to = any_member(weather);
    const struct message *message = any_message(weather);
    uint8_t data[PACKET_MAX] = {0};
    message_begin(message, data);
    for (size_t i = 0; i < message->field_count; i++) {
        const struct field *field = &message->fields[i];
        if (field->holds != HOLDS_ANYTHING)
            field_put(field, data, (field->holds == HOLDS_SENDER ? from : to)->address);
        else if (field->kind == FIELD_NUMBER && field->least != field->most && pick(weather, 2))
            field_put(field, data, (int64_t)pick(weather, 3));
    }
    message_seal(message, data);
    text_addf(&weather->json, "'do': 'send', 'node': '%s', 'to': '%s', 'hex': '", from->name,
              to == from || (message->is_broadcast && pick(weather, 4)) ? "broadcast" : to->name);
    text_add_hex(&weather->json, data,
                 pick(weather, 5) ? message->length : 1 + pick(weather, PACKET_MAX), 0);
    text_add(&weather->json, "'");
    if (pick(weather, 3) == 0)
        text_addf(&weather->json, ", 'every': '%" PRIu64 "ms', 'until': '%" PRIu64 "ms'",
                  20 + pick(weather, 300), at_ms + any_span_ms(weather));
}

static void add_step(struct weather *weather, uint64_t at_ms, uint64_t kind)
{
    size_t deed_count = 0;
    while (weather->storm->deeds[deed_count])
        deed_count++;
    text_addf(&weather->json, "{'at': '%" PRIu64 "ms', ", at_ms);
    if (kind == 0)
        add_fault(weather);
    else if (kind == 1)
        add_outage(weather);
    else if (kind == 2)
        add_stray(weather, at_ms);
    else
        text_add(&weather->json, weather->storm->deeds[pick(weather, deed_count)]);
    text_add(&weather->json, "}");
}

static void make_weather(struct weather *weather)
{
    bool is_calm = pick(weather, 3) == 0;
    text_clear(&weather->json);
    text_addf(&weather->json,
              "%s, 'duration': '%dms', 'air': {'packet_loss': 0.%02d, 'frame_loss': 0.%02d, "
              "'jitter': '%dms'}, 'script': [",
              weather->storm->cast, DURATION_MS, is_calm ? 0 : (int)pick(weather, 41),
              is_calm ? 0 : (int)pick(weather, 41), pick(weather, 2) ? 0 : (int)pick(weather, 300));
    /* Steps come in clusters, since races are where a referee goes wrong. */
    uint64_t at_ms = 0;
    for (uint64_t left = 20 + pick(weather, 80); left > 0; left--) {
        at_ms = pick(weather, 2) ? at_ms + pick(weather, 60) : pick(weather, DURATION_MS);
        add_step(weather, at_ms % DURATION_MS, pick(weather, 7));
        text_add(&weather->json, left > 1 ? ", " : "]");
    }
}

/* One more referee of the same run. */
struct onlooker {
    const struct storm *storm;
    const char *view;
    struct game game;
    struct member members[MEMBERS_MAX];
    struct event_sink out;
    struct event_sink in;
    struct referee *referee;
    struct text complaint;
};

static void take_verdict(void *context, const struct event *event)
{
    struct onlooker *onlooker = context;
    const char *const *harmless = onlooker->storm->harmless;
    bool is_harmless = event->kind == EVENT_WARNING && onlooker->game.is_real_time;
    for (size_t i = 0; event->kind == EVENT_WARNING && harmless && harmless[i]; i++)
        is_harmless |= strcmp(harmless[i], event->rule) == 0;
    if (!is_harmless && onlooker->complaint.length == 0)
        text_addf(&onlooker->complaint, "%s: %s: %s", onlooker->view, event->rule, event->text);
}

static void take_event(void *context, const struct event *event)
{
    struct onlooker *onlooker = context;
    /* No board has a switch for its fuel, so that much is not hidden. */
    const struct play *play = onlooker->game.protocol->play;
    if (event->kind != EVENT_ACTION || !onlooker->game.is_real_time ||
        (play && play->counter && strcmp(event->action, "set") == 0))
        referee_take(onlooker->referee, event);
}

enum view { AS_STAND_INS, AS_FIRMWARE, AS_BOARDS, VIEWS };

static void look_on(struct onlooker *onlooker, struct world *world, enum view view)
{
    static const char *const names[VIEWS] = {"as stand-ins", "as firmware", "as boards"};
    const struct game *game = &world_scenario(world)->game;
    unsigned seen = EVENT_BIT(EVENT_TX) | EVENT_BIT(EVENT_RX) | EVENT_BIT(EVENT_TX_STATUS) |
                    EVENT_BIT(EVENT_BAD_FRAME) | EVENT_BIT(EVENT_ACTION);
    /* Power cuts a transparent radio's packet short, which the reset of a board does not. */
    if (view != AS_BOARDS || game->protocol->api_mode == API_OFF)
        seen |= EVENT_BIT(EVENT_STATE);
    onlooker->view = names[view];
    onlooker->game = *game;
    onlooker->game.members = onlooker->members;
    onlooker->game.is_real_time = view == AS_BOARDS;
    for (int node = 0; node < game->member_count; node++) {
        struct member *member = &onlooker->members[node];
        *member = game->members[node];
        member->is_firmware = view != AS_STAND_INS && member->role && !member->role->officiates;
    }
    onlooker->out = (struct event_sink){EVENT_BIT(EVENT_VIOLATION) | EVENT_BIT(EVENT_WARNING),
                                        take_verdict, onlooker};
    onlooker->referee = referee_create(&onlooker->game, world_queue(world), &onlooker->out);
    onlooker->in = (struct event_sink){seen, take_event, onlooker};
}

/* Onlookers are fed ahead of the world's own referee, which may cut packets into messages. */
struct tap {
    struct event_sink own;
    struct onlooker *onlookers;
};

static void share_event(void *context, const struct event *event)
{
    const struct tap *tap = context;
    for (enum view view = 0; view < VIEWS; view++)
        event_emit(&tap->onlookers[view].in, event);
    event_emit(&tap->own, event);
}

static void play(struct weather *weather, uint64_t seed)
{
    struct stage stage;
    struct onlooker onlookers[VIEWS];
    stage_open(&stage, weather->storm->protocol, weather->json.bytes, seed);
    ck_assert_int_le(stage.scenario->node_count, MEMBERS_MAX);
    struct world *unlogged = world_create(stage.scenario, seed);
    for (enum view view = 0; view < VIEWS; view++) {
        onlookers[view] = (struct onlooker){.storm = weather->storm};
        look_on(&onlookers[view], unlogged, view);
    }
    struct event_sink *intake = (struct event_sink *)world_events(unlogged);
    struct tap tap = {*intake, onlookers};
    *intake = (struct event_sink){EVENT_ALL, share_event, &tap};
    world_play(unlogged);
    world_destroy(unlogged);
    for (enum view view = 0; view < VIEWS; view++) {
        referee_destroy(onlookers[view].referee);
        if (onlookers[view].complaint.length == 0)
            continue;
        world_play(stage.world);
        fputs(stage.log.bytes, stderr);
        ck_abort_msg("%s with STORM_SEEDS=%" PRIu64 "..%" PRIu64 ", %s", weather->storm->protocol,
                     seed, seed, onlookers[view].complaint.bytes);
    }
    stage_close(&stage);
}

void assert_weathers(const struct storm *storm)
{
    uint64_t first = 1;
    uint64_t last = storm->seeds;
    const char *chosen = getenv("STORM_SEEDS");
    if (chosen) {
        char *rest;
        first = strtoull(chosen, &rest, 10);
        last = strncmp(rest, "..", 2) == 0 ? strtoull(rest + 2, NULL, 10) : first;
        ck_assert_msg(first <= last, "STORM_SEEDS takes FIRST..LAST, or one seed");
    }
    struct stage cast;
    stage_open(&cast, storm->protocol, storm->cast, 1);
    struct outline outline = game_outline(&cast.scenario->game);
    struct weather weather = {.storm = storm,
                              .game = &cast.scenario->game,
                              .timeout_ms =
                                  outline.timeout_count ? outline.timeouts_us[0] / 1000 : 1000};
    for (uint64_t seed = first; seed <= last; seed++) {
        rng_init(&weather.rng, rng_derive(seed, "storm"));
        make_weather(&weather);
        play(&weather, seed);
    }
    text_free(&weather.json);
    stage_close(&cast);
}
