/* The steps that send a recording's packets again, and lose the same ones. */
#include "sim/api.h"
#include "sim/at_table.h"
#include "src/json/edit.h"
#include "src/json/read.h"
#include "src/replay/stage.h"

#include <string.h>

enum {
    ESCAPE_MASK = 0x20,
    SEND_MAX = FRAME_BODY_MAX - 11,
    PATIENCE_US = 1000000, /* of a radio with a frame that has stopped */
    SILENCE_US = 35000,    /* that surely parts two messages of a transparent protocol */
    AIR_OVERHEAD_US = 900, /* from a request to the end of an empty packet on a free channel */
    AIR_BYTE_US = 32,
    AIR_GAP_US = 2000,      /* between two overheard packets, for the first one's ACK */
    FAULT_LEAD_US = 100000, /* at most, from a fault's step to its packet */
    SEARCH_BACK_US = 5000000,
};

static uint64_t line_time_us(const struct actor *actor, size_t length)
{
    /* At its top setting the radio's UART runs a little slow. */
    uint64_t baud = at_baud(actor->bd) == 115200 ? 111111 : at_baud(actor->bd);
    return (length * 10 * 1000000 + baud - 1) / baud;
}

static uint64_t packet_time_us(const struct actor *actor, const struct api_packet *packet)
{
    uint8_t wire[FRAME_WIRE_MAX];
    size_t length = api_packet_encode(actor->api_mode, packet, wire);
    bool awaits_silence = actor->api_mode == API_OFF && packet->type <= API_TX16;
    return line_time_us(actor, length + (awaits_silence ? actor->ro : 0));
}

static void set_hex(cJSON *step, const uint8_t *bytes, size_t length)
{
    struct text hex = {0};
    text_add_hex(&hex, bytes, length, ' ');
    json_set(step, "hex", cJSON_CreateString(text_string(&hex)));
    text_free(&hex);
}

void stage_write(struct stage *stage, struct actor *actor, uint64_t end_us, const uint8_t *wire,
                 size_t length)
{
    size_t held = actor->held < length ? actor->held : length;
    /* When those bytes came is not known, but the radio never ran out of patience between them. */
    for (uint64_t drip_us = actor->garbled_us + PATIENCE_US / 2;
         held && held + 1 < length && drip_us + line_time_us(actor, length) < end_us;
         drip_us += PATIENCE_US / 2)
        set_hex(stage_add_step(stage, drip_us, "write", actor), wire + held++, 1);
    uint64_t at_us = earlier_by(end_us, line_time_us(actor, length - held));
    if (held < length)
        set_hex(stage_add_step(stage, at_us, "write", actor), wire + held, length - held);
    actor->held = 0;
    actor->has_sent = true;
}

static struct api_packet request_of(const struct event *event, const struct party *to)
{
    return (struct api_packet){.type = to->is_long ? API_TX64 : API_TX16,
                               .address = to->address,
                               .frame_id = event->frame_id,
                               .options = event->options,
                               .data = event->data,
                               .length = event->length < SEND_MAX ? event->length : SEND_MAX};
}

/* `end_us` is when the radio is to have it. */
static void add_send(struct stage *stage, struct actor *actor, uint64_t end_us,
                     const struct event *tx)
{
    const struct scenario *scenario = stage->recording->scenario;
    struct party to = tx->peer;
    if (to.kind == PARTY_NONE)
        to = (struct party){.kind = PARTY_BROADCAST, .address = ADDRESS_BROADCAST};
    if (to.is_long && to.kind == PARTY_NODE)
        to.kind = PARTY_STRANGER; /* so that it is spelt as an address */
    struct api_packet packet = request_of(tx, &to);
    if (actor->held) {
        uint8_t wire[FRAME_WIRE_MAX];
        stage_write(stage, actor, end_us, wire, api_packet_encode(actor->api_mode, &packet, wire));
        return;
    }
    cJSON *step =
        stage_add_step(stage, earlier_by(end_us, packet_time_us(actor, &packet)), "send", actor);
    char scratch[20];
    json_set_text(step, "to", scenario_party_name(scenario, &to, scratch));
    set_hex(step, packet.data, packet.length);

    uint8_t frame_id, options;
    protocol_tx_defaults(scenario->game.protocol, to.kind == PARTY_BROADCAST, &frame_id, &options);
    if (actor->api_mode != API_OFF && packet.frame_id != frame_id)
        json_set_number(step, "frame_id", packet.frame_id);
    if (actor->api_mode != API_OFF && packet.options != options)
        json_set_number(step, "options", packet.options);
    if (tx->message)
        json_set_text(step, "comment", tx->message->name);
    actor->has_sent = true;
}

/* Two dongles each hear a broadcast, which was sent once. */
static bool was_heard_elsewhere(const struct stage *stage, const struct moment *moment)
{
    const struct event *rx = &moment->event;
    while (moment-- > stage->recording->moments && rx->t_us - moment->event.t_us < FAULT_LEAD_US) {
        const struct event *other = &moment->event;
        if (other->kind == EVENT_RX && other->node.node != rx->node.node &&
            other->peer.address == rx->peer.address && other->length == rx->length &&
            memcmp(other->data, rx->data, rx->length) == 0)
            return true;
    }
    return false;
}

/* Work back from when the dongle's host had it. USB hands over several at once, and those must not
 * meet on the air. */
static void stage_overheard(struct stage *stage, const struct moment *moment)
{
    const struct event *rx = &moment->event;
    struct actor *sender = stage_actor(stage, &rx->peer);
    bool is_broadcast = (rx->options & RX_OPTION_BROADCAST) != 0;
    if (!sender || !sender->is_overheard || (is_broadcast && was_heard_elsewhere(stage, moment)))
        return;
    struct event tx = *rx;
    tx.peer = rx->node;
    tx.peer.kind = is_broadcast ? PARTY_NONE : PARTY_NODE;
    protocol_tx_defaults(stage->recording->scenario->game.protocol, is_broadcast, &tx.frame_id,
                         &tx.options);
    struct api_packet heard = request_of(rx, &rx->peer);
    heard.type = rx->peer.is_long ? API_RX64 : API_RX16;
    uint64_t air_us = AIR_OVERHEAD_US + AIR_BYTE_US * rx->length;
    uint64_t end_us =
        earlier_by(rx->t_us, packet_time_us(&stage->actors[rx->node.node], &heard) + air_us);
    struct api_packet request = request_of(&tx, &tx.peer);
    uint64_t soonest_us = packet_time_us(sender, &request);
    soonest_us = soonest_us > stage->air_free_us ? soonest_us : stage->air_free_us;
    end_us = end_us > soonest_us ? end_us : soonest_us;
    stage->air_free_us = end_us + air_us + AIR_GAP_US;
    add_send(stage, sender, end_us, &tx);
}

static void ignore_frame(void *context, const uint8_t *body, size_t length)
{
    (void)context;
    (void)body;
    (void)length;
}

/* A false length can swallow the start of a later frame, which the radio then still holds. */
static size_t count_held(const uint8_t *wire, size_t length)
{
    static const struct frame_handler handler = {.frame = ignore_frame};
    struct frame_parser parser;
    frame_parser_init(&parser, API_PLAIN, &handler, NULL);
    frame_parser_feed(&parser, wire, length);
    return frame_parser_held(&parser);
}

static void stage_bad_frame(struct stage *stage, struct actor *actor, const struct event *event)
{
    uint8_t wire[FRAME_WIRE_MAX];
    size_t length = 0;
    if (strcmp(event->reason, "too_long") == 0) {
        add_send(stage, actor, event->t_us, event);
        return;
    }
    if (!event->length || event->length > FRAME_BODY_MAX + 4)
        return;
    if (name_is_among(event->reason, KEYS("unknown_type", "too_short"))) {
        if (event->length <= FRAME_BODY_MAX)
            stage_write(stage, actor, event->t_us, wire,
                        frame_encode(actor->api_mode, event->data, event->length, wire));
        return;
    }
    for (size_t i = 0; i < event->length; i++) {
        bool escapes = i && actor->api_mode == API_ESCAPED && frame_escapes(event->data[i]);
        if (escapes)
            wire[length++] = FRAME_ESCAPE;
        wire[length++] = escapes ? event->data[i] ^ ESCAPE_MASK : event->data[i];
    }
    bool went_idle = actor->api_mode == API_PLAIN &&
                     name_is_among(event->reason, KEYS("incomplete", "cut_short"));
    stage_write(stage, actor, earlier_by(event->t_us, went_idle ? PATIENCE_US : 0), wire, length);
    if (actor->api_mode != API_PLAIN || !memchr(wire + 1, FRAME_START, length - 1))
        return;
    /* What the radio then found among these same bytes has been written with them. */
    actor->garbled_us = event->t_us;
    actor->held = went_idle ? 0 : count_held(wire, length);
}

/* The last `tx` of `node` before `moment`, and at or before `until_us`. */
static const struct moment *find_tx(const struct stage *stage, const struct moment *moment,
                                    const struct party *node, uint64_t until_us)
{
    uint64_t from_us = earlier_by(moment->event.t_us, SEARCH_BACK_US);
    while (node->kind == PARTY_NODE && moment-- > stage->recording->moments &&
           moment->event.t_us >= from_us)
        if (moment->event.kind == EVENT_TX && moment->event.node.node == node->node &&
            moment->event.t_us <= until_us)
            return moment;
    return NULL;
}

/* Between this packet and the sender's last, since a stand-in may be a little early or late. */
static void add_fault(struct stage *stage, const char *action, const struct moment *tx,
                      const struct actor *receiver)
{
    const struct event *event = &tx->event;
    const struct moment *last = find_tx(stage, tx, &event->node, NEVER_US);
    uint64_t lead_us = last ? (event->t_us - last->event.t_us) / 2 : FAULT_LEAD_US;
    cJSON *step = stage_add_step(
        stage, earlier_by(event->t_us, lead_us < FAULT_LEAD_US ? lead_us : FAULT_LEAD_US), action,
        NULL);
    json_set_text(step, "from", stage->actors[event->node.node].name);
    if (receiver && receiver != &stage->actors[event->node.node])
        json_set_text(step, "to", receiver->name);
    if (event->message)
        json_set_text(step, "message", event->message->name);
}

static bool is_by_chance(const struct event *drop)
{
    return drop->kind == EVENT_DROP &&
           name_is_among(drop->reason, KEYS("packet_loss", "frame_loss", "collision", "half_duplex",
                                            "cca_failed", "jammed", "scripted"));
}

/* A drop is told of the receiver, or of the sender if the packet never left it. */
static void stage_drop(struct stage *stage, const struct moment *moment)
{
    const struct event *drop = &moment->event;
    const struct moment *tx = find_tx(stage, moment, &drop->peer, moment->sent_us);
    if (tx && tx->event.t_us == moment->sent_us)
        add_fault(stage, "drop", tx, stage_actor(stage, &drop->node));
    else if ((tx = find_tx(stage, moment, &drop->node, moment->sent_us)))
        add_fault(stage, "drop", tx, NULL);
}

static bool was_dropped(const struct moment *status, const struct moment *tx)
{
    for (const struct moment *moment = tx; moment < status; moment++)
        if (moment->event.kind == EVENT_DROP && moment->sent_us == status->sent_us)
            return true;
    return false;
}

/* A dongle's statuses come in the order of its requests, and say nothing of when those were. */
static const struct moment *find_dongle_tx(const struct stage *stage, const struct moment *status)
{
    const struct moment *oldest = NULL;
    uint64_t from_us = earlier_by(status->event.t_us, SEARCH_BACK_US);
    int unanswered = 0;
    for (const struct moment *moment = status;
         moment-- > stage->recording->moments && moment->event.t_us >= from_us;) {
        const struct event *event = &moment->event;
        if (event->node.kind != PARTY_NODE || event->node.node != status->event.node.node ||
            event->frame_id != status->event.frame_id ||
            event->peer.address != status->event.peer.address)
            continue;
        unanswered += (event->kind == EVENT_TX) - (event->kind == EVENT_TX_STATUS);
        if (event->kind == EVENT_TX && unanswered > 0)
            oldest = moment;
        if (event->kind == EVENT_TX_STATUS && oldest)
            break;
    }
    return oldest;
}

static void stage_status(struct stage *stage, const struct actor *actor,
                         const struct moment *moment)
{
    const struct event *status = &moment->event;
    const struct actor *peer = stage_actor(stage, &status->peer);
    const struct moment *tx;
    if (actor->is_on_real_air) {
        bool would_arrive = status->peer.kind == PARTY_BROADCAST || (peer && peer->is_on_real_air);
        if (would_arrive && !actor->is_away && (tx = find_dongle_tx(stage, moment)))
            add_fault(stage, "drop", tx, peer);
    } else if (stage->staging != STAGING_BY_SEED && peer &&
               (tx = find_tx(stage, moment, &status->node, moment->sent_us)) &&
               !was_dropped(moment, tx)) {
        add_fault(stage, "drop_ack", tx, peer);
    }
}

void stage_traffic(struct stage *stage, const struct moment *moment)
{
    const struct event *event = &moment->event;
    struct actor *actor = &stage->actors[event->node.node];
    bool repeats = actor->is_recorded && !actor->is_overheard && actor->garbled_us != event->t_us;
    uint64_t lead_us =
        moment->bytes_after ? line_time_us(actor, moment->bytes_after) + SILENCE_US : 0;
    if (event->kind == EVENT_TX && repeats)
        add_send(stage, actor, earlier_by(event->t_us, lead_us), event);
    else if (event->kind == EVENT_BAD_FRAME && repeats)
        stage_bad_frame(stage, actor, event);
    else if (event->kind == EVENT_RX)
        stage_overheard(stage, moment);
    else if (event->kind == EVENT_TX_STATUS && event->status != TX_STATUS_OK)
        stage_status(stage, actor, moment);
    else if (stage->staging != STAGING_BY_SEED && is_by_chance(event))
        stage_drop(stage, moment);
}
