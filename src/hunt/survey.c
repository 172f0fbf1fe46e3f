#include "src/hunt/survey.h"

#include "src/json/document.h"
#include "src/scenario/script.h"
#include "src/world/world.h"

#include <stdio.h>
#include <stdlib.h>

enum { FLOWS_MAX = 512, COUPLES_MAX = 64, FIRST_SPARE_ADDRESS = 0x5A01 };

#define STEADY_AFTER_US SECONDS_US(1)
#define STEADY_GRAIN_US MS_US(100)

const cJSON *survey_node_json(const struct survey *survey, int node)
{
    return cJSON_GetArrayItem(json_get(survey->scenario->json, "nodes"), node);
}

bool survey_suspects(const struct survey *survey, int node)
{
    return survey->scenario->wiring[node].host == HOST_EXEC ||
           json_get(json_get(survey_node_json(survey, node), "with"), "defect");
}

bool survey_finds_alike(const struct survey *survey, int a, int b)
{
    if (a == b || a >= survey->stranger || b >= survey->stranger)
        return a == b;
    const cJSON *nodes[] = {survey_node_json(survey, a), survey_node_json(survey, b)};
    const cJSON *programs[2];
    for (int i = 0; i < 2; i++) {
        programs[i] = json_get(nodes[i], "exec");
        programs[i] = programs[i] ? programs[i] : json_get(json_get(nodes[i], "with"), "defect");
    }
    const struct member *members = survey->scenario->game.members;
    return members[a].role == members[b].role &&
           survey->scenario->wiring[a].host == survey->scenario->wiring[b].host &&
           (programs[0] == programs[1] || cJSON_Compare(programs[0], programs[1], true));
}

const char *survey_name(const struct survey *survey, int node)
{
    if (node == survey->stranger)
        return survey->stranger_name;
    return node == survey->rival ? survey->rival_name : survey->scenario->game.members[node].name;
}

static bool address_is_taken(const struct survey *survey, unsigned address)
{
    for (int node = 0; node < survey->scenario->node_count; node++) {
        if (survey->scenario->game.members[node].address == address)
            return true;
    }
    return address == survey->stranger_address;
}

uint16_t survey_free_address(const struct survey *survey, const struct role *role)
{
    for (unsigned address = role ? role->least_address : 0;
         address && address <= role->most_address; address++) {
        if (!address_is_taken(survey, address))
            return (uint16_t)address;
    }
    uint16_t address = FIRST_SPARE_ADDRESS;
    while (address_is_taken(survey, address))
        address++;
    return address;
}

static void choose_name(const struct scenario *scenario, const char *stem, char name[32])
{
    snprintf(name, 32, "%s", stem);
    for (int number = 2; scenario_find_node(scenario, name) >= 0; number++)
        snprintf(name, 32, "%s%d", stem, number);
}

static bool is_of_interest(const struct survey *survey, int a, int b)
{
    return !survey->has_suspects || survey_suspects(survey, a) || survey_suspects(survey, b);
}

static unsigned role_bit(const struct survey *survey, int node)
{
    const struct game *game = &survey->scenario->game;
    return game->protocol ? protocol_role_bit(game->protocol, game->members[node].role) : 0;
}

static void see_packet(struct survey *survey, const struct event *event)
{
    int from = event->peer.node, to = event->node.node;
    for (size_t i = 0; i < survey->flow_count; i++) {
        const struct flow *flow = &survey->flows[i];
        if (flow->from == from && flow->to == to && flow->message == event->message)
            return;
    }
    bool is_overheard = event->message && !(event->message->to & role_bit(survey, to));
    if (is_overheard || survey->flow_count == FLOWS_MAX || event->length > PACKET_MAX ||
        !is_of_interest(survey, from, to))
        return;
    struct flow *flow = &survey->flows[survey->flow_count++];
    *flow = (struct flow){.from = from,
                          .to = to,
                          .message = event->message,
                          .is_broadcast = (event->options & RX_OPTION_BROADCAST) != 0,
                          .first_us = event->t_us,
                          .length = event->length};
    if (event->length)
        memcpy(flow->sample, event->data, event->length);
}

/* An initiator's last partner is the one that it will ask for again. */
static void see_pairing(struct survey *survey, const struct event *event)
{
    int initiator = event->node.node, responder = event->peer.node;
    if (survey->scenario->game.members[initiator].role != survey->outline.initiator ||
        !is_of_interest(survey, initiator, responder))
        return;
    size_t index = 0;
    while (index < survey->couple_count && survey->couples[index].ends[0] != initiator)
        index++;
    if (index == COUPLES_MAX)
        return;
    struct couple *couple = &survey->couples[index];
    if (index == survey->couple_count || couple->ends[1] != responder)
        *couple = (struct couple){.ends = {initiator, responder}, .paired_us = event->t_us};
    survey->couple_count += index == survey->couple_count;
}

static void see_parting(struct survey *survey, int node)
{
    for (size_t i = 0; i < survey->couple_count; i++) {
        struct couple *couple = &survey->couples[i];
        couple->is_parted |= couple->ends[0] == node || couple->ends[1] == node;
    }
}

static void see(void *context, const struct event *event)
{
    if (event->node.kind != PARTY_NODE || event->peer.kind != PARTY_NODE)
        return;
    if (event->kind == EVENT_RX)
        see_packet(context, event);
    else if (event->kind == EVENT_PAIRED)
        see_pairing(context, event);
    else
        see_parting(context, event->node.node);
}

static const struct message *only_heartbeat(const struct survey *survey, int node)
{
    const struct protocol *protocol = survey->scenario->game.protocol;
    const struct message *found = NULL;
    for (size_t i = 0; i < protocol->message_count; i++) {
        const struct message *message = &protocol->messages[i];
        if (!message->is_heartbeat || !(message->from & role_bit(survey, node)))
            continue;
        if (found)
            return NULL;
        found = message;
    }
    return found;
}

static void find_heartbeats(const struct survey *survey, struct couple *couple)
{
    for (int end = 0; end < 2; end++) {
        couple->heartbeats[end] = only_heartbeat(survey, couple->ends[end]);
        for (size_t i = 0; i < survey->flow_count; i++) {
            const struct flow *flow = &survey->flows[i];
            couple->beats[end] |= flow->from == couple->ends[end] &&
                                  flow->to == couple->ends[!end] && !flow->is_broadcast &&
                                  flow->message && flow->message->is_heartbeat;
        }
    }
}

static void choose_targets(struct survey *survey)
{
    for (struct couple *couple = survey->couples; couple < survey->couples + survey->couple_count;
         couple++) {
        const struct couple *twin = survey->couples;
        while (!survey_finds_alike(survey, twin->ends[0], couple->ends[0]) ||
               !survey_finds_alike(survey, twin->ends[1], couple->ends[1]))
            twin++;
        couple->is_target = twin == couple;
        if (couple->is_target && couple->paired_us + STEADY_AFTER_US > survey->steady_us)
            survey->steady_us = couple->paired_us + STEADY_AFTER_US;
    }
    survey->steady_us += STEADY_GRAIN_US - 1;
    survey->steady_us -= survey->steady_us % STEADY_GRAIN_US;
}

static bool is_in_target(const struct survey *survey, int node)
{
    for (size_t i = 0; i < survey->couple_count; i++) {
        const struct couple *couple = &survey->couples[i];
        if (couple->is_target && (couple->ends[0] == node || couple->ends[1] == node))
            return true;
    }
    return false;
}

/* Whether trying `a` makes it needless to try `b`. */
static bool stands_for(const struct survey *survey, int a, int b)
{
    return a == b || (!is_in_target(survey, b) && survey_finds_alike(survey, a, b));
}

static bool flow_stands_for(const struct survey *survey, const struct flow *a, const struct flow *b)
{
    return a->message == b->message && stands_for(survey, a->from, b->from) &&
           stands_for(survey, a->to, b->to);
}

/* Of flows that stand for each other, the first stays. */
static void thin_flows(struct survey *survey)
{
    for (size_t i = survey->flow_count; i-- > 0;) {
        struct flow *flow = &survey->flows[i];
        size_t other = 0;
        while (other < survey->flow_count &&
               (other == i || !flow_stands_for(survey, &survey->flows[other], flow)))
            other++;
        if (other < survey->flow_count)
            memmove(flow, flow + 1, (--survey->flow_count - i) * sizeof *flow);
    }
}

static uint64_t find_script_end_us(const struct scenario *scenario)
{
    uint64_t end_us = 0;
    for (size_t i = 0; i < scenario->step_count; i++) {
        const struct step *step = &scenario->steps[i];
        uint64_t last_us =
            step->every_us && step->until_us != NEVER_US ? step->until_us : step->at_us;
        last_us += step->action.undo_us;
        if (last_us > end_us)
            end_us = last_us;
    }
    return end_us < scenario->duration_us ? end_us : scenario->duration_us;
}

void survey_take(struct survey *survey, const struct scenario *scenario, uint64_t seed)
{
    *survey = (struct survey){.scenario = scenario,
                              .outline = game_outline(&scenario->game),
                              .flows = memory_new(FLOWS_MAX, sizeof *survey->flows),
                              .couples = memory_new(COUPLES_MAX, sizeof *survey->couples),
                              .steady_us = STEADY_AFTER_US,
                              .script_end_us = find_script_end_us(scenario),
                              .stranger = scenario->node_count,
                              .rival = scenario->node_count + 1};
    choose_name(scenario, "stranger", survey->stranger_name);
    choose_name(scenario, "rival", survey->rival_name);
    survey->stranger_address = survey_free_address(survey, NULL);
    for (int node = 0; node < scenario->node_count; node++)
        survey->has_suspects |= survey_suspects(survey, node);
    for (size_t i = 0; i < survey->outline.timeout_count; i++) {
        if (survey->outline.timeouts_us[i] > survey->longest_timeout_us)
            survey->longest_timeout_us = survey->outline.timeouts_us[i];
    }

    unsigned wanted = EVENT_BIT(EVENT_RX) | EVENT_BIT(EVENT_PAIRED) | EVENT_BIT(EVENT_UNPAIRED);
    struct world *world = world_create(scenario, seed);
    world_listen(world, &(struct event_sink){wanted, see, survey});
    world_play(world);
    world_destroy(world);

    for (size_t i = 0; i < survey->couple_count; i++)
        find_heartbeats(survey, &survey->couples[i]);
    choose_targets(survey);
    thin_flows(survey);
}

void survey_free(struct survey *survey)
{
    free(survey->flows);
    free(survey->couples);
}
