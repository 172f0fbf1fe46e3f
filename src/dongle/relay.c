#include "src/dongle/relay.h"

#include "sim/api.h"
#include "sim/bytes.h"
#include "sim/reporter.h"

#include <stdio.h>
#include <string.h>

#define HOST_IDLE_US SECONDS_US(1)
#define BACKLOG_MAX_US SECONDS_US(1)
/* The MAC gives up within 60 ms, and each of RR's rounds adds at most 300. */
#define STATUS_US SECONDS_US(1)
#define ROUND_US MS_US(300)

enum { TRANSPARENT_ID = 1, AT_HEAD = 4 };

static bool is_transparent(const struct relay *relay)
{
    return relay->place.api_mode == API_OFF;
}

static void emit(const struct relay *relay, struct event event)
{
    event.t_us = relay->place.queue->now_us;
    event.node = party_of_node(relay->place.node);
    event_emit(relay->place.events, &event);
}

static struct node_counters *counters(const struct relay *relay)
{
    return network_counters(relay->network, relay->place.node);
}

static struct party peer_of(const struct relay *relay, const struct api_packet *packet)
{
    return network_party(relay->network, relay->place.node, packet->address,
                         packet->type == API_TX64 || packet->type == API_RX64);
}

static void send_to_host(const struct relay *relay, const uint8_t *body, size_t length)
{
    uint8_t wire[FRAME_WIRE_MAX];
    uart_write(relay->place.uart, UART_RADIO, wire,
               frame_encode(relay->parser.mode, body, length, wire));
}

static void report_status(const struct relay *relay, const struct pending *request, uint8_t status)
{
    if (status == TX_STATUS_OK)
        counters(relay)->acked++;
    else if (status == TX_STATUS_NO_ACK)
        counters(relay)->no_ack++;
    else
        counters(relay)->cca_failed++;
    if (!request->frame_id || is_transparent(relay))
        return;
    emit(relay, (struct event){.kind = EVENT_TX_STATUS,
                               .peer = request->peer,
                               .frame_id = request->frame_id,
                               .status = status});
    send_to_host(relay, (const uint8_t[]){API_TX_STATUS, request->frame_id, status}, 3);
}

/* Status 2 is the one failure that a broadcast can have too. */
static void fail(const struct relay *relay, const struct pending *request, struct event drop)
{
    drop.kind = EVENT_DROP;
    drop.peer = request->peer;
    emit(relay, drop);
    report_status(relay, request, TX_STATUS_CCA_FAILED);
}

static struct pending take_oldest(struct relay *relay)
{
    struct pending oldest = relay->pending[0];
    memmove(relay->pending, relay->pending + 1, --relay->pending_count * sizeof oldest);
    return oldest;
}

/* The XBee sends one packet at a time, so only the oldest is on the clock. */
static void time_oldest(struct relay *relay)
{
    uint64_t from_us = relay->link->queue->now_us;
    if (relay->pending_count && relay->pending[0].left_at_us > from_us)
        from_us = relay->pending[0].left_at_us;
    uint64_t patience_us = STATUS_US + ROUND_US * (relay->setup->facts[FACT_RR] & 7);
    timer_arm(&relay->overdue, relay->pending_count ? from_us + patience_us : NEVER_US);
}

static void give_up_oldest(void *context)
{
    struct relay *relay = context;
    struct pending oldest = take_oldest(relay);
    fail(relay, &oldest,
         (struct event){.reason = "no_status",
                        .text = "the dongle never said whether it sent a packet"});
    time_oldest(relay);
}

static void take_status(struct relay *relay, uint8_t frame_id, uint8_t status)
{
    size_t at = 0;
    while (at < relay->pending_count && relay->pending[at].frame_id != frame_id)
        at++;
    if (at == relay->pending_count)
        return; /* its host has been told already that it failed */
    while (at-- > 0)
        give_up_oldest(relay);
    struct pending request = take_oldest(relay);
    report_status(relay, &request, status);
    time_oldest(relay);
}

static bool is_backed_up(const struct relay *relay)
{
    return relay->pending_count == RELAY_PENDING_MAX ||
           relay->link->free_at_us > relay->link->queue->now_us + BACKLOG_MAX_US;
}

static void transmit(struct relay *relay, const struct api_packet *packet)
{
    struct pending request = {.peer = peer_of(relay, packet), .frame_id = packet->frame_id};
    struct event event = {.kind = EVENT_TX,
                          .peer = request.peer,
                          .data = packet->data,
                          .length = packet->length,
                          .frame_id = is_transparent(relay) ? 0 : packet->frame_id,
                          .options = packet->options};
    counters(relay)->sent++;
    emit(relay, event);
    if (!relay->is_open || is_backed_up(relay)) {
        event.reason = relay->is_open ? "dongle_busy" : "dongle_away";
        event.text = relay->is_open ? "not sent, as the dongle is a second behind already"
                                    : "not sent, as the dongle is away";
        fail(relay, &request, event);
        return;
    }
    uint8_t wire[FRAME_WIRE_MAX];
    size_t length = api_packet_encode(API_PLAIN, packet, wire);
    link_send(relay->link, wire + 3, length - 4);
    if (!request.frame_id)
        return;
    request.left_at_us = relay->link->free_at_us;
    relay->pending[relay->pending_count++] = request;
    if (relay->pending_count == 1)
        time_oldest(relay);
}

static void reply_to_at(const struct relay *relay, const uint8_t *request, uint8_t status,
                        const uint8_t *value)
{
    const uint8_t reply[] = {API_AT_REPLY, request[1], request[2],
                             request[3],   status,     value ? *value : 0};
    if (request[1])
        send_to_host(relay, reply, value ? sizeof reply : sizeof reply - 1);
}

static bool is_one_of(const uint8_t *name, const char *names)
{
    for (; *names; names += 2)
        if (memcmp(name, names, 2) == 0)
            return true;
    return false;
}

/* Answer here whatever would cut us off from the XBee, or save our settings in it. */
static bool withhold_at(const struct relay *relay, const uint8_t *body, size_t length)
{
    const uint8_t *name = body + 2, mode = (uint8_t)relay->place.api_mode;
    uint64_t value = bytes_get(body + AT_HEAD, length - AT_HEAD);
    if (!is_one_of(name, length == AT_HEAD ? "APWRRE" : "APWRREBDNB"))
        return false;
    if (length == AT_HEAD && is_one_of(name, "AP")) {
        reply_to_at(relay, body, ANSWER_OK, &mode);
        return true;
    }
    bool changes_nothing =
        (is_one_of(name, "AP") && value == mode) || (is_one_of(name, "NB") && value == 0) ||
        (is_one_of(name, "BD") && probe_baud_of(value) == relay->link->line.baud);
    reply_to_at(relay, body, changes_nothing || is_one_of(name, "WR") ? ANSWER_OK : ANSWER_ERROR,
                NULL);
    char text[96];
    snprintf(text, sizeof text, "%.2s is not passed to a dongle; give its settings in \"radio\"",
             (const char *)name);
    if (!changes_nothing)
        emit(relay, (struct event){.kind = EVENT_WARNING, .rule = "dongle_command", .text = text});
    return true;
}

static void take_host_frame(void *context, const uint8_t *body, size_t length)
{
    struct relay *relay = context;
    struct api_packet packet;
    bool is_at = length >= AT_HEAD && (body[0] == API_AT || body[0] == API_AT_QUEUED);
    if (api_packet_parse(body, length, &packet) && packet.type <= API_TX16) {
        if (packet.length <= PACKET_MAX)
            transmit(relay, &packet);
        else
            emit(relay, (struct event){.kind = EVENT_BAD_FRAME,
                                       .reason = "too_long",
                                       .text = "a packet holds at most 100 bytes of data",
                                       .data = body,
                                       .length = length});
    } else if (!relay->is_open || is_backed_up(relay)) {
        if (is_at)
            reply_to_at(relay, body, ANSWER_ERROR, NULL);
    } else if (!is_at || !withhold_at(relay, body, length)) {
        relay->setup->needs_reset |= is_at && length > AT_HEAD;
        link_send(relay->link, body, length);
    }
}

static void take_host_fault(void *context, enum frame_fault fault, const uint8_t *bytes,
                            size_t length)
{
    const struct host_place *place = &((struct relay *)context)->place;
    reporter_frame_fault(&(struct reporter){place->queue, place->events, place->node}, fault, bytes,
                         length);
}

static void send_gathered(struct relay *relay)
{
    const struct api_packet packet = {
        .type = relay->destination < ADDRESS_LONG_ONLY || relay->destination == ADDRESS_BROADCAST
                    ? API_TX16
                    : API_TX64,
        .address = relay->destination,
        .frame_id = TRANSPARENT_ID,
        .data = relay->gathered,
        .length = relay->gathered_length,
    };
    relay->gathered_length = 0;
    if (packet.length == 3 && memcmp(packet.data, "+++", 3) == 0)
        emit(relay,
             (struct event){.kind = EVENT_WARNING,
                            .rule = "dongle_command",
                            .text = "a dongle has no command mode, so +++ went as data; give "
                                    "its settings in \"radio\""});
    if (packet.length)
        transmit(relay, &packet);
}

static void host_fell_idle(void *context)
{
    struct relay *relay = context;
    send_gathered(relay);
    frame_parser_give_up(&relay->parser);
}

static void take_host_bytes(void *context, const uint8_t *bytes, size_t length)
{
    struct relay *relay = context;
    uint64_t now_us = relay->place.queue->now_us;
    if (!is_transparent(relay)) {
        frame_parser_feed(&relay->parser, bytes, length);
        timer_arm(&relay->host_idle,
                  frame_parser_is_midway(&relay->parser) ? now_us + HOST_IDLE_US : NEVER_US);
        return;
    }
    for (size_t i = 0; i < length; i++) {
        relay->gathered[relay->gathered_length++] = bytes[i];
        if (relay->gathered_length == PACKET_MAX)
            send_gathered(relay);
    }
    /* RO characters of silence, and then the time that one more would take to arrive. */
    struct line line = {uart_baud(relay->place.uart), 1};
    timer_arm(&relay->host_idle,
              now_us + line_time_us(line, (relay->setup->facts[FACT_RO] & 0xFF) + 1));
}

static void receive(struct relay *relay, const struct api_packet *packet)
{
    counters(relay)->delivered++;
    emit(relay, (struct event){.kind = EVENT_RX,
                               .peer = peer_of(relay, packet),
                               .data = packet->data,
                               .length = packet->length,
                               .options = packet->options,
                               .rssi_dbm = -packet->rssi});
    uint8_t wire[FRAME_WIRE_MAX];
    uart_write(relay->place.uart, UART_RADIO, wire,
               api_packet_encode(relay->place.api_mode, packet, wire));
}

void relay_take(struct relay *relay, const uint8_t *body, size_t length)
{
    struct api_packet packet;
    if (!relay->is_open)
        return;
    if (api_packet_parse(body, length, &packet)) {
        if (packet.type >= API_RX64 && packet.length > 0 && packet.length <= PACKET_MAX)
            receive(relay, &packet);
    } else if (body[0] == API_TX_STATUS) {
        if (length >= 3)
            take_status(relay, body[1], body[2]);
    } else if (!is_transparent(relay) || body[0] == API_IO16 || body[0] == API_IO64) {
        send_to_host(relay, body, length);
    }
}

void relay_init(struct relay *relay, const struct host_place *place, struct network *network,
                struct link *link, struct setup *setup)
{
    static const struct frame_handler handler = {take_host_frame, take_host_fault, NULL};
    *relay = (struct relay){.place = *place, .network = network, .link = link, .setup = setup};
    frame_parser_init(&relay->parser, is_transparent(relay) ? API_PLAIN : place->api_mode, &handler,
                      relay);
    timer_init(&relay->host_idle, place->queue, host_fell_idle, relay);
    timer_init(&relay->overdue, link->queue, give_up_oldest, relay);
    uart_connect(place->uart, UART_RADIO, take_host_bytes, relay);
    /* The dongle's own line takes the baud time. A host on a pty asks for its pace again. */
    uart_set_pace(place->uart, UART_HOST, UART_PACE_NONE);
    uart_set_pace(place->uart, UART_RADIO, UART_PACE_NONE);
}

void relay_free(struct relay *relay)
{
    uart_connect(relay->place.uart, UART_RADIO, NULL, NULL);
    timer_cancel(&relay->host_idle);
    timer_cancel(&relay->overdue);
}

void relay_open(struct relay *relay)
{
    const uint32_t *facts = relay->setup->facts;
    relay->destination = (uint64_t)facts[FACT_DH] << 32 | facts[FACT_DL];
    relay->is_open = true;
}

void relay_close(struct relay *relay)
{
    relay->is_open = false;
    timer_cancel(&relay->overdue);
    while (relay->pending_count) {
        struct pending oldest = take_oldest(relay);
        fail(
            relay, &oldest,
            (struct event){.reason = "dongle_away",
                           .text = "the dongle went away before it said whether it sent a packet"});
    }
}
