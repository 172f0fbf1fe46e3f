#include "src/status/model.h"

#include "src/json/edit.h"
#include "src/log/log_writer.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { STATES_MAX = 64 };

static void init_node(struct status_node *node, struct party party)
{
    *node = (struct status_node){.party = party,
                                 .states = cJSON_CreateObject(),
                                 .settings = cJSON_CreateObject(),
                                 .partner = NO_NODE,
                                 .heard_us = NEVER_US,
                                 .heartbeat_us = NEVER_US,
                                 .awaited_at = NO_NODE};
}

static void add_port(struct status *status, int node, const char *kind)
{
    cJSON *port = json_append_object(status->ports);
    json_set_text(port, "node", status->scenario->game.members[node].name);
    json_set_text(port, "kind", kind);
    json_set_text(port, "path", NULL);
    json_set_text(port, "state", "waiting");
    json_set_text(port, "text", NULL);
    json_set_number(port, "since_us", 0);
}

struct status *status_create(const struct scenario *scenario)
{
    struct status *status = memory_new(1, sizeof *status);
    size_t room = (size_t)scenario->node_count + STATUS_STRANGERS_MAX;
    *status = (struct status){.scenario = scenario,
                              .nodes = memory_new(room, sizeof *status->nodes),
                              .node_count = scenario->node_count,
                              .states = cJSON_CreateObject(),
                              .ports = cJSON_CreateArray(),
                              .findings = cJSON_CreateArray(),
                              .conditions = cJSON_CreateArray(),
                              .outcomes = cJSON_CreateArray(),
                              .playing_us = NEVER_US};
    for (int i = 0; i < scenario->node_count; i++) {
        enum host_kind host = scenario->wiring[i].host;
        init_node(&status->nodes[i], party_of_node(i));
        if (scenario->wiring[i].dongle)
            add_port(status, i, "dongle");
        if (host == HOST_PTY || host == HOST_TCP || host == HOST_SERIAL)
            add_port(status, i, status_host_name(host));
    }
    return status;
}

void status_destroy(struct status *status)
{
    if (!status)
        return;
    for (int i = 0; i < status->node_count; i++) {
        cJSON_Delete(status->nodes[i].states);
        cJSON_Delete(status->nodes[i].settings);
        free(status->nodes[i].messages);
    }
    cJSON_Delete(status->states);
    cJSON_Delete(status->ports);
    cJSON_Delete(status->findings);
    cJSON_Delete(status->conditions);
    cJSON_Delete(status->outcomes);
    free(status->nodes);
    free(status);
}

const char *status_host_name(enum host_kind host)
{
    static const char *const names[] = {
        [HOST_STAND_IN] = "stand-in", [HOST_PUPPET] = "puppet", [HOST_EXEC] = "exec",
        [HOST_PTY] = "pty",           [HOST_TCP] = "tcp",       [HOST_SERIAL] = "serial"};
    return names[host];
}

int status_find_node(const struct status *status, const struct party *party)
{
    if (party->kind != PARTY_STRANGER)
        return party->kind == PARTY_NODE ? party->node : NO_NODE;
    for (int i = status->scenario->node_count; i < status->node_count; i++) {
        const struct party *known = &status->nodes[i].party;
        if (known->address == party->address && known->is_long == party->is_long)
            return i;
    }
    return NO_NODE;
}

int status_node_of(struct status *status, const struct party *party)
{
    int index = status_find_node(status, party);
    if (index != NO_NODE || party->kind != PARTY_STRANGER ||
        status->node_count == status->scenario->node_count + STATUS_STRANGERS_MAX)
        return index;
    init_node(&status->nodes[status->node_count], *party);
    return status->node_count++;
}

static void keep_word(char word[STATUS_WORD_SIZE], const char *text)
{
    if (text && *text)
        snprintf(word, STATUS_WORD_SIZE, "%s", text);
}

static void untie(struct status *status, int index, int partner, enum tie tie)
{
    struct status_node *node = index == NO_NODE ? NULL : &status->nodes[index];
    if (node && node->tie == tie &&
        (node->partner == partner || node->partner == NO_NODE || partner == NO_NODE))
        node->tie = TIE_NONE;
}

static void take_pairing(struct status *status, const struct event *event, const cJSON *line)
{
    int index = status_node_of(status, &event->node), peer = status_node_of(status, &event->peer);
    if (event->kind == EVENT_UNPAIRED)
        untie(status, index, peer, TIE_PAIRED);
    if (event->kind == EVENT_PAIR_DENIED) {
        untie(status, index, peer, TIE_REQUESTED);
        untie(status, peer, index, TIE_REQUESTED);
    }
    if (index == NO_NODE || (event->kind != EVENT_PAIRED && event->kind != EVENT_PAIR_REQUEST))
        return;
    struct status_node *node = &status->nodes[index];
    enum tie tie = event->kind == EVENT_PAIRED ? TIE_PAIRED : TIE_REQUESTED;
    keep_word(node->team, json_text(line, "team"));
    if (tie < node->tie)
        return;
    if (tie == TIE_REQUESTED || tie != node->tie || peer != node->partner)
        node->tied_us = event->t_us;
    node->tie = tie;
    node->partner = peer;
    snprintf(node->evidence, sizeof node->evidence, "%s", json_text(line, "evidence"));
}

static cJSON *find_finding(const struct status *status, const cJSON *line)
{
    cJSON *finding;
    cJSON_ArrayForEach (finding, status->findings) {
        if (json_text_is(finding, "rule", json_text(line, "rule")) &&
            json_text_is(finding, "node", json_text(line, "node")))
            break;
    }
    return finding;
}

static cJSON *add_finding(struct status *status, const struct event *event, const cJSON *line)
{
    if (cJSON_GetArraySize(status->findings) == STATUS_FINDINGS_MAX) {
        cJSON *stalest = status->findings->child;
        for (cJSON *each = stalest; each; each = each->next)
            if (json_number(each, "last_us") < json_number(stalest, "last_us"))
                stalest = each;
        cJSON_Delete(cJSON_DetachItemViaPointer(status->findings, stalest));
    }
    cJSON *finding = json_append_object(status->findings);
    json_set_text(finding, "severity", log_event_name(event->kind));
    json_set_text(finding, "node", json_text(line, "node"));
    json_set_text(finding, "rule", event->rule);
    json_set_text(finding, "text", event->text);
    json_set_number(finding, "count", 0);
    json_set_number(finding, "first_us", (double)event->t_us);
    return finding;
}

static void take_finding(struct status *status, const struct event *event, const cJSON *line)
{
    cJSON *finding = find_finding(status, line);
    if (!finding && event->kind == EVENT_REPEATS)
        return;
    if (!finding)
        finding = add_finding(status, event, line);
    double more = event->kind == EVENT_REPEATS ? json_number(line, "count") : 1;
    json_set_number(finding, "count", json_number(finding, "count") + more);
    json_set_number(finding, "last_us", (double)event->t_us);
    int index = status_node_of(status, &event->node);
    if (index != NO_NODE && json_text_is(finding, "severity", "violation"))
        status->nodes[index].violations += more;
    else if (index != NO_NODE)
        status->nodes[index].warnings += more;
}

static void keep_state(cJSON *states, const struct event *event)
{
    if (json_get(states, event->state) || cJSON_GetArraySize(states) < STATES_MAX)
        json_set_text(states, event->state, event->value);
}

static void take_phase(struct status *status, const struct event *event, const char *phase)
{
    bool is_playing = strcmp(phase, "playing") == 0, was_playing = status->playing_us != NEVER_US;
    if (strcmp(phase, "ended") != 0)
        status->played_us = 0;
    else if (was_playing && event->t_us > status->playing_us)
        status->played_us = event->t_us - status->playing_us;
    status->playing_us = is_playing ? event->t_us : NEVER_US;
    keep_word(status->phase, phase);
}

static void take_state(struct status *status, const struct event *event, const cJSON *line)
{
    if (json_text_is(line, "state", "phase"))
        take_phase(status, event, json_text(line, "value"));
    if (json_text_is(line, "state", "goal"))
        snprintf(status->goal, sizeof status->goal, "%s", json_text(line, "value"));

    bool is_roster = json_text_is(line, "state", "roster");
    int index = status_node_of(status, is_roster ? &event->peer : &event->node);
    struct status_node *node = index == NO_NODE ? NULL : &status->nodes[index];
    if (node && is_roster) {
        keep_word(node->roster_state, event->value);
        keep_word(node->role, json_text(line, "role"));
    } else if (!is_roster) {
        keep_state(node ? node->states : status->states, event);
    }
    if (node)
        keep_word(node->team,
                  json_text(line, json_text_is(line, "state", "team") ? "value" : "team"));
}

static void take_port(struct status *status, const struct event *event, const cJSON *line)
{
    static const char of_host[] = "host_";
    const char *state = event->state, *kind = json_text(line, "kind");
    if (strncmp(state, of_host, strlen(of_host)) == 0)
        state += strlen(of_host);
    cJSON *port;
    cJSON_ArrayForEach (port, status->ports) {
        if (!json_text_is(port, "node", json_text(line, "node")) ||
            (*kind && !json_text_is(port, "kind", kind)))
            continue;
        if (json_get(line, "path"))
            json_set_text(port, "path", json_text(line, "path"));
        json_set_text(port, "state", state);
        json_set_text(port, "text", event->text);
        json_set_number(port, "since_us", (double)event->t_us);
        return;
    }
}

static void take_line(struct status *status, const struct event *event, const cJSON *line)
{
    if (EVENT_BIT(event->kind) & EVENTS_OF_PAIRING)
        take_pairing(status, event, line);
    else if (EVENT_BIT(event->kind) & (EVENTS_OF_RULES | EVENT_BIT(EVENT_REPEATS)))
        take_finding(status, event, line);
    else if (event->kind == EVENT_ACTION)
        status_take_action(status, event, line);
    else if (event->kind == EVENT_OUTCOME)
        status_take_action_end(status, event, line);
    else if (event->kind == EVENT_STATE)
        take_state(status, event, line);
    else if (event->kind == EVENT_PORT)
        take_port(status, event, line);
}

/* A daemon that starts again has its nodes and its air as the scenario has them. */
static void take_start(struct status *status)
{
    for (int i = 0; i < status->node_count; i++) {
        cJSON_DeleteItemFromObjectCaseSensitive(status->nodes[i].states, "power");
        cJSON_Delete(status->nodes[i].settings);
        status->nodes[i].settings = cJSON_CreateObject();
    }
    cJSON_Delete(status->states);
    status->states = cJSON_CreateObject();
    cJSON_Delete(status->conditions);
    status->conditions = cJSON_CreateArray();
    status_abandon_actions(status);
}

void status_take(struct status *status, const struct event *event)
{
    if (event->kind == EVENT_TX || event->kind == EVENT_RX || event->kind == EVENT_TX_STATUS) {
        status_take_traffic(status, event);
    } else if (event->kind == EVENT_START) {
        take_start(status);
    } else if (event->kind == EVENT_END) {
        status_abandon_actions(status);
    } else if (event->kind != EVENT_DROP && event->kind != EVENT_BAD_FRAME) {
        struct text text = {0};
        log_add_event(&text, status->scenario, event);
        cJSON *line = cJSON_Parse(text.bytes);
        take_line(status, event, line);
        cJSON_Delete(line);
        text_free(&text);
    }
}
