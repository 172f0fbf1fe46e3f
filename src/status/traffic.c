/* What packets say of a node: its signal, loss, heartbeat and fields. */
#include "sim/api.h"
#include "src/status/model.h"

#include <string.h>

static void count_try(struct status_node *node, bool is_lost)
{
    node->losses = (node->losses << 1 | is_lost) & ((1ULL << STATUS_LOSS_WINDOW) - 1);
    node->tries += node->tries < STATUS_LOSS_WINDOW;
}

/* By name, since the events of a resumed log point into tables of their own. */
static void keep_message(struct status *status, struct status_node *node, const struct event *event)
{
    const struct protocol *protocol = status->scenario->game.protocol;
    if (!protocol || !event->message || !event->plain || event->length > PACKET_MAX)
        return;
    if (!node->messages)
        node->messages = memory_new(protocol->message_count, sizeof *node->messages);
    node->message_count = protocol->message_count;
    for (size_t i = 0; i < protocol->message_count; i++) {
        const struct message *message = &protocol->messages[i];
        if (message != event->message && (message->from != event->message->from ||
                                          strcmp(message->name, event->message->name) != 0))
            continue;
        node->messages[i].order = ++status->packet_count;
        node->messages[i].length = event->length;
        memcpy(node->messages[i].plain, event->plain, event->length);
        return;
    }
}

/* Where a packet draws no status, it counts as lost if it has not arrived by the next. */
static void take_tx(struct status *status, struct status_node *node, int peer,
                    const struct event *event)
{
    node->sent++;
    node->has_transmitted = true;
    keep_message(status, node, event);
    if (node->awaited_at != NO_NODE)
        count_try(node, true);
    node->expects_status = event->frame_id && !(event->options & TX_OPTION_NO_ACK);
    const struct wiring *wiring = status->scenario->wiring;
    bool is_seen_to_arrive =
        event->peer.kind == PARTY_NODE && !wiring[peer].dongle == !wiring[event->node.node].dongle;
    node->awaited_at = !node->expects_status && is_seen_to_arrive ? peer : NO_NODE;
}

static void take_rx(struct status *status, int receiver, struct status_node *sender,
                    const struct event *event)
{
    sender->heard_us = event->t_us;
    sender->rssi_dbm = event->rssi_dbm;
    if (event->message && event->message->is_heartbeat)
        sender->heartbeat_us = event->t_us;
    if (sender->awaited_at == receiver) {
        sender->awaited_at = NO_NODE;
        count_try(sender, false);
    }
    if (!sender->has_transmitted) {
        sender->sent++;
        keep_message(status, sender, event);
    }
}

void status_take_traffic(struct status *status, const struct event *event)
{
    if (event->node.kind != PARTY_NODE)
        return;
    /* A stranger is learned when it speaks, not when it is spoken to. */
    struct status_node *node = &status->nodes[event->node.node];
    int peer = event->kind == EVENT_RX ? status_node_of(status, &event->peer)
                                       : status_find_node(status, &event->peer);
    if (event->kind == EVENT_TX) {
        take_tx(status, node, peer, event);
    } else if (event->kind == EVENT_RX) {
        node->received++;
        if (peer != NO_NODE)
            take_rx(status, event->node.node, &status->nodes[peer], event);
    } else if (node->expects_status && peer != NO_NODE) {
        /* Polling an address where nobody has been heard is no loss. */
        count_try(node, event->status != TX_STATUS_OK);
        if (!status->nodes[peer].has_transmitted &&
            status->scenario->wiring[event->node.node].dongle)
            count_try(&status->nodes[peer], event->status != TX_STATUS_OK);
    }
}
