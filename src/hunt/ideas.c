#include "src/hunt/ideas.h"

#include "field/play.h"

#include <string.h>

enum {
    CORRUPTED_BYTES_MAX = 16,
    SPANS_MAX = 4 * 5 + 1,
    IDEAS_MAX = 50000,
    START_DELIMITER = 0x7E,
};

#define BLINK_US MS_US(100)

struct lister {
    const struct survey *survey;
    struct ideas ideas;
    uint64_t period_us;
    uint64_t outage_us; /* long enough for every timeout, and for a late one to show */
};

/* One thing to try for each flow. */
typedef void flow_lister(struct lister *lister, const struct flow *flow);

static void add(struct lister *lister, struct idea idea)
{
    struct ideas *ideas = &lister->ideas;
    if (ideas->count == IDEAS_MAX)
        return;
    ideas->items = memory_grow(ideas->items, &ideas->capacity, ideas->count + 1, sizeof idea);
    ideas->items[ideas->count++] = idea;
}

static void add_one(struct lister *lister, struct upset upset)
{
    add(lister, (struct idea){{upset}, 1, NO_RIVAL});
}

static void add_two(struct lister *lister, struct upset first, struct upset second)
{
    add(lister, (struct idea){{first, second}, 2, NO_RIVAL});
}

/* Without a protocol there is no telling, so any flow is taken to recur. */
static bool recurs(const struct flow *flow)
{
    return !flow->message || flow->message->is_heartbeat;
}

static struct upset on_flow(enum upset_kind kind, const struct flow *flow, uint64_t at_us)
{
    return (struct upset){.kind = kind,
                          .at_us = at_us,
                          .from = flow->from,
                          .to = flow->to,
                          .message = flow->message,
                          .count = kind <= UPSET_CORRUPT};
}

static struct upset lasting(struct upset upset, uint64_t span_us)
{
    upset.span_us = span_us;
    return upset;
}

static struct upset repeated(struct upset upset, uint64_t count)
{
    upset.count = (uint32_t)count;
    return upset;
}

static struct upset cued(struct upset upset, const struct flow *cue)
{
    upset.cue = cue;
    upset.at_us = 0;
    return upset;
}

static void list_drops(struct lister *lister, const struct flow *flow)
{
    add_one(lister, on_flow(UPSET_DROP, flow, 0));
    add_one(lister, repeated(on_flow(UPSET_DROP, flow, 0), 3));
    if (recurs(flow))
        add_one(lister, on_flow(UPSET_DROP, flow, lister->survey->steady_us));
}

static void list_packet_faults_at(struct lister *lister, const struct flow *flow, uint64_t at_us)
{
    uint64_t period_us = lister->period_us;
    add_one(lister, on_flow(UPSET_DROP_ACK, flow, at_us));
    add_one(lister, repeated(on_flow(UPSET_DROP_ACK, flow, at_us), 20));
    const uint64_t spans_us[] = {period_us / 2, period_us * 3 / 2, lister->outage_us};
    add_one(lister, on_flow(UPSET_DUPLICATE, flow, at_us));
    for (size_t i = 0; i < COUNT_OF(spans_us); i++) {
        add_one(lister, lasting(on_flow(UPSET_DUPLICATE, flow, at_us), spans_us[i]));
        add_one(lister, lasting(on_flow(UPSET_DELAY, flow, at_us), spans_us[i]));
    }
}

static void list_packet_faults(struct lister *lister, const struct flow *flow)
{
    list_packet_faults_at(lister, flow, 0);
    if (recurs(flow))
        list_packet_faults_at(lister, flow, lister->survey->steady_us);
}

/* A silence ends with the first packet after it, so those lost are one fewer than its periods. */
static void list_bursts(struct lister *lister, const struct flow *flow)
{
    const struct survey *survey = lister->survey;
    struct upset drop = on_flow(UPSET_DROP, flow, recurs(flow) ? survey->steady_us : 0);
    for (size_t i = 0; i < survey->outline.timeout_count; i++) {
        uint64_t periods = survey->outline.timeouts_us[i] / lister->period_us;
        for (uint64_t count = periods > 2 ? periods - 2 : 1; count <= periods + 1; count++)
            add_one(lister, repeated(drop, count));
    }
}

/* A cut makes a silence up to two periods longer than itself. */
static size_t spans_near_timeouts(const struct lister *lister, uint64_t spans_us[SPANS_MAX])
{
    const struct outline *outline = &lister->survey->outline;
    uint64_t margin_us = 2 * lister->period_us + outline->tolerance_us;
    size_t count = 0;
    for (size_t i = 0; i < outline->timeout_count; i++) {
        uint64_t timeout_us = outline->timeouts_us[i];
        if (timeout_us > margin_us) {
            spans_us[count++] = timeout_us - margin_us;
            spans_us[count++] = timeout_us - lister->period_us;
        }
        spans_us[count++] = timeout_us;
        spans_us[count++] = timeout_us + margin_us;
    }
    spans_us[count++] = 2 * lister->outage_us;
    return count;
}

/* Whether no earlier flow joins the same nodes, in the same direction or in either. */
static bool opens_link(const struct survey *survey, const struct flow *flow, bool either_way)
{
    for (const struct flow *other = survey->flows; other < flow; other++) {
        if ((other->from == flow->from && other->to == flow->to) ||
            (either_way && other->from == flow->to && other->to == flow->from))
            return false;
    }
    return true;
}

static void list_cuts(struct lister *lister, const struct flow *flow)
{
    const struct survey *survey = lister->survey;
    uint64_t spans_us[SPANS_MAX];
    size_t count = spans_near_timeouts(lister, spans_us);
    for (size_t i = 0; i < count; i++) {
        struct upset one_way =
            lasting(on_flow(UPSET_CUT_ONE_WAY, flow, survey->steady_us), spans_us[i]);
        struct upset both_ways = one_way;
        both_ways.kind = UPSET_CUT;
        if (opens_link(survey, flow, false))
            add_one(lister, one_way);
        if (opens_link(survey, flow, true))
            add_one(lister, both_ways);
        add_one(lister, cued(one_way, flow));
        add_one(lister, cued(both_ways, flow));
    }
}

static void list_reboots_of(struct lister *lister, int node, const struct flow *cue)
{
    struct upset reboot = {.kind = UPSET_REBOOT, .at_us = lister->survey->steady_us, .from = node};
    reboot = cue ? cued(reboot, cue) : reboot;
    add_one(lister, lasting(reboot, BLINK_US));
    add_one(lister, lasting(reboot, lister->outage_us));
}

static void list_reboots(struct lister *lister, const struct flow *flow)
{
    list_reboots_of(lister, flow->from, flow);
    list_reboots_of(lister, flow->to, flow);
}

static void list_corruptions(struct lister *lister, const struct flow *flow)
{
    struct upset corrupt =
        on_flow(UPSET_CORRUPT, flow, recurs(flow) ? lister->survey->steady_us : 0);
    for (; corrupt.offset < flow->length && corrupt.offset < CORRUPTED_BYTES_MAX;
         corrupt.offset++) {
        /* A small change to a request may leave it sound, but meant for someone else. */
        const uint8_t masks[] = {0x01, recurs(flow) ? 0 : 0x02, 0xFF,
                                 flow->sample[corrupt.offset] ^ START_DELIMITER};
        for (size_t i = 0; i < COUNT_OF(masks); i++) {
            corrupt.mask = masks[i];
            if (corrupt.mask)
                add_one(lister, corrupt);
        }
    }
}

/* The packet as the stranger would send it, with its own address in it. */
static struct upset from_stranger(const struct survey *survey, const struct flow *flow)
{
    struct upset send = {.kind = UPSET_SEND,
                         .at_us = survey->steady_us,
                         .from = survey->stranger,
                         .to = flow->is_broadcast ? NODE_ANY : flow->to,
                         .like = flow->to,
                         .message = flow->message,
                         .length = (uint8_t)flow->length,
                         .data_is = "its own"};
    memcpy(send.data, flow->sample, flow->length);
    const struct message *message = flow->message;
    if (!message || message->is_enciphered || message->length != flow->length)
        return send;
    for (size_t i = 0; i < message->field_count; i++) {
        if (message->fields[i].holds == HOLDS_SENDER)
            field_put(&message->fields[i], send.data, survey->stranger_address);
    }
    message_seal(message, send.data);
    return send;
}

static void list_strangers(struct lister *lister, const struct flow *flow)
{
    const struct survey *survey = lister->survey;
    struct upset send = from_stranger(survey, flow);
    struct upset cut = on_flow(UPSET_CUT_ONE_WAY, flow, survey->steady_us);
    add_one(lister, send);
    add_one(lister, lasting(send, lister->outage_us));
    add_two(lister, lasting(cut, 2 * lister->outage_us), lasting(send, 2 * lister->outage_us));
    for (size_t i = 0; i < survey->flow_count; i++) {
        const struct flow *cue = &survey->flows[i];
        if (cue->from == flow->to || cue->to == flow->to)
            add_one(lister, cued(send, cue));
    }
    cut.at_us = 0;
    send.at_us = BLINK_US;
    add_two(lister, lasting(cut, survey->steady_us), send);
}

static struct upset resized(struct upset send, size_t length, uint8_t filler)
{
    if (length > send.length)
        memset(send.data + send.length, filler, length - send.length);
    send.data_is = length > send.length ? "an oversized" : "a truncated";
    send.data_is = send.message ? send.data_is : "a stray";
    send.length = (uint8_t)length;
    return send;
}

static void list_wrong_sizes(struct lister *lister, const struct flow *flow)
{
    static const uint8_t fillers[] = {0xA5, 0x00, START_DELIMITER};
    struct upset send = from_stranger(lister->survey, flow);
    if (flow->length < PACKET_MAX) {
        for (size_t i = 0; i < COUNT_OF(fillers); i++)
            add_one(lister, resized(send, PACKET_MAX, fillers[i]));
        add_one(lister, resized(send, flow->length + 1, fillers[0]));
    }
    if (flow->length > 1)
        add_one(lister, resized(send, flow->length - 1, 0));
    if (flow->length > 2)
        add_one(lister, resized(send, 1, 0));
}

/* Messages that the node should know but that the clean run never sent it. Firmware that heard
 * nothing at all still gets a packet of no protocol. */
static void list_unheard(struct lister *lister, int node)
{
    const struct survey *survey = lister->survey;
    const struct game *game = &survey->scenario->game;
    struct flow unheard = {.to = node, .length = 1};
    list_wrong_sizes(lister, &unheard);
    for (size_t i = 0; game->protocol && i < game->protocol->message_count; i++) {
        const struct message *message = &game->protocol->messages[i];
        bool is_new = message->to & protocol_role_bit(game->protocol, game->members[node].role);
        for (size_t j = 0; j < survey->flow_count; j++)
            is_new &= survey->flows[j].to != node || survey->flows[j].message != message;
        if (!is_new)
            continue;
        unheard = (struct flow){.to = node, .message = message, .length = message->length};
        message_begin(message, unheard.sample);
        message_seal(message, unheard.sample);
        add_one(lister, from_stranger(survey, &unheard));
    }
}

static void list_rivals(struct lister *lister, int like)
{
    const struct survey *survey = lister->survey;
    bool asks = survey->outline.retry &&
                survey->scenario->game.members[like].role == survey->outline.initiator;
    struct upset arrival = {
        .kind = UPSET_ARRIVAL, .at_us = survey->steady_us, .from = survey->rival};
    struct upset ask = {.kind = UPSET_VERB,
                        .at_us = survey->steady_us + BLINK_US,
                        .from = survey->rival,
                        .to = NODE_ANY,
                        .verb = survey->outline.retry,
                        .like = like};
    add(lister, (struct idea){{arrival, ask}, 1 + asks, like});
    ask.at_us = 0;
    add(lister, (struct idea){{ask}, asks, like});
}

/* Only sticks and sensors that go into heartbeats are varied. Other settings may rightly stop a
 * node from pairing, and fuel is for the rules to change. */
static bool may_vary(const struct survey *survey, int node, const struct param *param)
{
    const struct protocol *protocol = survey->scenario->game.protocol;
    const struct counter *counter = protocol && protocol->play ? protocol->play->counter : NULL;
    if (counter && strcmp(counter->level->name, param->name) == 0)
        return false;
    for (size_t i = 0; i < survey->flow_count; i++) {
        const struct flow *flow = &survey->flows[i];
        if (flow->from == node && flow->message && flow->message->is_heartbeat &&
            message_field(flow->message, param->name))
            return param->kind == PARAM_NUMBER || param->kind == PARAM_FLAG;
    }
    return false;
}

static void list_settings(struct lister *lister, struct upset set, int partner)
{
    struct upset cut = {.kind = UPSET_CUT,
                        .at_us = set.at_us + SECONDS_US(1),
                        .from = set.from,
                        .to = partner,
                        .span_us = lister->outage_us};
    for (size_t i = 0; i < set.verb->params.count; i++) {
        const struct param *param = set.param = &set.verb->params.items[i];
        if (param->kind == PARAM_PARTY) {
            /* A selector that is moved during a pairing may be read again too soon. */
            set.value = lister->survey->stranger_address;
            add_two(lister, set, cut);
        }
        if (!may_vary(lister->survey, set.from, param))
            continue;
        int64_t most = param->kind == PARAM_FLAG ? 1 : param->most;
        /* The bytes that mean something to a frame's parser, and then the extremes. */
        const int64_t values[] = {START_DELIMITER, 0x7D, 0x11, 0x13, param->least, most};
        for (size_t j = 0; j < COUNT_OF(values); j++) {
            set.value = values[j];
            if (set.value >= param->least && set.value <= most)
                add_one(lister, set);
        }
        add_two(lister, set, cut);
    }
}

/* Everything that the node's user can do, in the middle of a pairing. */
static void list_verbs(struct lister *lister, int node, int partner)
{
    const struct role *role = lister->survey->scenario->game.members[node].role;
    for (size_t i = 0; role && i < role->verb_count; i++) {
        struct upset verb = {.kind = UPSET_VERB,
                             .at_us = lister->survey->steady_us,
                             .from = node,
                             .to = role->officiates ? partner : NODE_ANY,
                             .verb = &role->verbs[i],
                             .like = node};
        if (strcmp(verb.verb->name, "set") == 0)
            list_settings(lister, verb, partner);
        else
            add_one(lister, verb);
    }
}

static void list_for_couple(struct lister *lister, const struct couple *couple)
{
    const struct game *game = &lister->survey->scenario->game;
    for (int end = 0; end < 2; end++) {
        list_rivals(lister, couple->ends[end]);
        list_verbs(lister, couple->ends[end], couple->ends[!end]);
        for (int node = 0; node < game->member_count; node++) {
            if (game->members[node].role && game->members[node].role->officiates)
                list_verbs(lister, node, couple->ends[end]);
        }
    }
}

static bool takes_part(const struct survey *survey, int node)
{
    for (size_t i = 0; i < survey->flow_count; i++) {
        if (survey->flows[i].from == node || survey->flows[i].to == node)
            return true;
    }
    for (int earlier = 0; earlier < node && survey_suspects(survey, node); earlier++) {
        if (survey_finds_alike(survey, earlier, node))
            return false;
    }
    return survey_suspects(survey, node);
}

static void for_each_flow(struct lister *lister, flow_lister *list)
{
    for (size_t i = 0; i < lister->survey->flow_count; i++)
        list(lister, &lister->survey->flows[i]);
}

struct ideas ideas_list(const struct survey *survey)
{
    struct lister lister = {.survey = survey, .period_us = survey->outline.period_us};
    lister.outage_us = survey->longest_timeout_us + SECONDS_US(1);
    for_each_flow(&lister, list_drops);
    for_each_flow(&lister, list_bursts);
    for_each_flow(&lister, list_cuts);
    for_each_flow(&lister, list_packet_faults);
    for (int node = 0; node < survey->scenario->node_count; node++) {
        if (takes_part(survey, node)) {
            list_reboots_of(&lister, node, NULL);
            list_unheard(&lister, node);
        }
    }
    for_each_flow(&lister, list_reboots);
    for (size_t i = 0; i < survey->couple_count; i++) {
        if (survey->couples[i].is_target)
            list_for_couple(&lister, &survey->couples[i]);
    }
    for_each_flow(&lister, list_strangers);
    for_each_flow(&lister, list_wrong_sizes);
    for_each_flow(&lister, list_corruptions);
    struct upset jam = {.kind = UPSET_JAM, .at_us = survey->steady_us};
    add_one(&lister, lasting(jam, 2 * lister.period_us));
    add_one(&lister, lasting(jam, lister.outage_us));
    return lister.ideas;
}
