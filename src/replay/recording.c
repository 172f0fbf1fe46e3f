#include "src/replay/recording.h"

#include "src/json/edit.h"
#include "src/log/event_keys.h"
#include "src/status/status.h"

#include <stdlib.h>
#include <string.h>

#define TRAFFIC                                                                                    \
    (EVENT_BIT(EVENT_TX) | EVENT_BIT(EVENT_RX) | EVENT_BIT(EVENT_TX_STATUS) |                      \
     EVENT_BIT(EVENT_DROP) | EVENT_BIT(EVENT_BAD_FRAME))

/* The bulk of a log: what arrived on the simulated air follows from what was sent. */
static bool is_implied(const struct scenario *scenario, const struct event *event)
{
    if (EVENT_BIT(event->kind) & TRAFFIC && event->node.kind != PARTY_NODE)
        return true;
    return (event->kind == EVENT_RX || (event->kind == EVENT_TX_STATUS && !event->status)) &&
           !scenario->wiring[event->node.node].dongle;
}

/* The referee logs each message of a transparent packet by itself. They are put back together. */
static bool join(struct recording *recording, const struct event *event)
{
    if ((event->kind != EVENT_TX && event->kind != EVENT_RX) || !event->length ||
        recording->scenario->network.nodes[event->node.node].api_mode != API_OFF)
        return false;
    for (size_t i = recording->count; i-- && recording->moments[i].event.t_us == event->t_us;) {
        struct moment *moment = &recording->moments[i];
        struct event *first = &moment->event;
        if (first->kind != event->kind || first->node.node != event->node.node ||
            first->peer.address != event->peer.address ||
            first->length + event->length > PACKET_MAX)
            continue;
        if (!first->message && !moment->is_joined) {
            moment->bytes_after = event->length;
            return false;
        }
        moment->is_joined = true;
        uint8_t *data = arena_new(&recording->arena, first->length + event->length, 1);
        memcpy(mempcpy(data, first->data, first->length), event->data, event->length);
        first->data = data;
        first->length += event->length;
        first->message = NULL;
        return true;
    }
    return false;
}

static void keep(struct recording *recording, const struct log_line *line)
{
    recording->moments = memory_grow(recording->moments, &recording->capacity, recording->count + 1,
                                     sizeof *recording->moments);
    struct moment *moment = &recording->moments[recording->count++];
    const struct event *event = &line->event;
    uint8_t *data = arena_new(&recording->arena, event->length, 1);
    if (event->length)
        memcpy(data, event->data, event->length);
    const struct value *sent = event_detail(event, "sent_us");
    *moment = (struct moment){
        .event = {.kind = event->kind,
                  .t_us = event->t_us,
                  .node = event->node,
                  .peer = event->peer,
                  .data = data,
                  .length = event->length,
                  .frame_id = event->frame_id,
                  .options = event->options,
                  .status = event->status,
                  .rssi_dbm = event->rssi_dbm,
                  .message = event->message,
                  .reason = event->reason ? arena_copy_text(&recording->arena, event->reason) : ""},
        .sent_us = sent ? (uint64_t)sent->number : NEVER_US,
    };
    if (event->kind == EVENT_TX && *json_text(line->json, "address")) {
        moment->event.peer.is_long = true;
        moment->event.peer.address = strtoull(json_text(line->json, "address"), NULL, 16);
    }
    if (EVENT_BIT(event->kind) & TRAFFIC)
        return;
    cJSON *json = cJSON_Duplicate(line->json, true);
    cJSON_AddItemToArray(recording->lines, json);
    moment->json = json;
}

int recording_read(struct recording *recording, FILE *file, const char *path, uint64_t until_us,
                   struct problem *problem)
{
    *recording = (struct recording){.reader = log_reader_open(file, path, problem),
                                    .lines = cJSON_CreateArray()};
    if (!recording->reader)
        return -1;
    recording->scenario = log_reader_scenario(recording->reader);
    struct status *status = status_create(recording->scenario);
    struct log_line line;
    int result;
    while ((result = log_reader_next(recording->reader, &line, problem)) > 0) {
        if (line.event.t_us > until_us) {
            recording->end_us = until_us;
            break;
        }
        if (line.event.t_us > recording->end_us)
            recording->end_us = line.event.t_us;
        status_take(status, &line.event);
        if (!is_implied(recording->scenario, &line.event) && !join(recording, &line.event))
            keep(recording, &line);
    }
    recording->status = status_json(status, recording->end_us);
    status_destroy(status);
    return result < 0 ? -1 : 0;
}

void recording_free(struct recording *recording)
{
    cJSON_Delete(recording->status);
    cJSON_Delete(recording->lines);
    free(recording->moments);
    arena_free(&recording->arena);
    log_reader_close(recording->reader);
}
