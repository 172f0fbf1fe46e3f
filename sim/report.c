#include "sim/report.h"

#include "sim/radio.h"

#include <inttypes.h>
#include <stdio.h>

static const char *const reasons[LOSSES] = {
    [LOSS_POWERED_OFF] = "powered_off",
    [LOSS_WRONG_CHANNEL] = "wrong_channel",
    [LOSS_WRONG_PAN] = "wrong_pan",
    [LOSS_OUT_OF_RANGE] = "out_of_range",
    [LOSS_NO_RECEIVER] = "no_receiver",
    [LOSS_CUT] = "cut",
    [LOSS_SCRIPTED] = "scripted",
    [LOSS_PACKET] = "packet_loss",
    [LOSS_FRAME] = "frame_loss",
    [LOSS_HALF_DUPLEX] = "half_duplex",
    [LOSS_COLLISION] = "collision",
    [LOSS_JAMMED] = "jammed",
    [LOSS_CCA_FAILED] = "cca_failed",
    [LOSS_WRONG_KEY] = "wrong_key",
    [LOSS_WRONG_MAC_MODE] = "wrong_mac_mode",
    [LOSS_OVERFLOW] = "overflow",
    [LOSS_RESET] = "reset",
    [LOSS_DISCARDED] = "discarded",
};

static bool is_wanted(const struct radio *radio, enum event_kind kind)
{
    return event_is_wanted(radio->reporter.events, kind);
}

static void find_addressee(const struct radio *radio, const struct packet *packet,
                           struct party *party)
{
    directory_identify(&radio->network->directory, radio_node(radio), packet->to, party);
}

static struct party sender_of(const struct packet *packet)
{
    return (struct party){PARTY_NODE, packet->sender, packet->from.is_long, packet->from.value};
}

static struct detail number_detail(const char *key, uint64_t number)
{
    return (struct detail){key, {.kind = VALUE_NUMBER, .number = (int64_t)number}};
}

void report_tx(const struct radio *radio, const struct packet *packet, uint8_t frame_id)
{
    if (!is_wanted(radio, EVENT_TX))
        return;
    struct event event;
    reporter_begin(&radio->reporter, EVENT_TX, &event);
    find_addressee(radio, packet, &event.peer);
    event.data = packet->data;
    event.length = packet->length;
    event.frame_id = frame_id;
    event.options = packet->options;
    /* The peer's name would hide which of its two addresses was used. */
    char address[17];
    const struct detail detail = {"address", {.kind = VALUE_TEXT, .text = address}};
    if (packet->to.is_long && event.peer.kind == PARTY_NODE) {
        snprintf(address, sizeof address, "%016" PRIX64, packet->to.value);
        event.details = &detail;
        event.detail_count = 1;
    }
    event_emit(radio->reporter.events, &event);
}

void report_rx(const struct radio *radio, const struct packet *packet, uint8_t rssi)
{
    if (!is_wanted(radio, EVENT_RX))
        return;
    const struct detail sent = number_detail("sent_us", packet->sent_us);
    struct event event;
    reporter_begin(&radio->reporter, EVENT_RX, &event);
    event.peer = sender_of(packet);
    event.data = packet->data;
    event.length = packet->length;
    event.rssi_dbm = -rssi;
    event.options = packet_rx_options(packet);
    event.details = &sent;
    event.detail_count = 1;
    event_emit(radio->reporter.events, &event);
}

void report_tx_status(const struct radio *radio, const struct packet *packet, uint8_t frame_id,
                      uint8_t status, unsigned retries)
{
    if (!is_wanted(radio, EVENT_TX_STATUS))
        return;
    const struct detail details[] = {number_detail("sent_us", packet->sent_us),
                                     number_detail("retries", retries)};
    struct event event;
    reporter_begin(&radio->reporter, EVENT_TX_STATUS, &event);
    find_addressee(radio, packet, &event.peer);
    event.frame_id = frame_id;
    event.status = status;
    event.details = details;
    event.detail_count = retries ? 2 : 1;
    event_emit(radio->reporter.events, &event);
}

static void report_drop(const struct radio *radio, struct party peer, const struct packet *packet,
                        enum loss loss)
{
    static const char *const contents[] = {
        [PACKET_SAMPLES] = "I/O samples",
        [PACKET_DISCOVERY] = "a discovery request",
        [PACKET_IDENTITY] = "a discovery reply",
        [PACKET_REMOTE_AT] = "a remote AT command",
        [PACKET_REMOTE_REPLY] = "a remote AT reply",
    };
    const struct detail sent = number_detail("sent_us", packet->sent_us);
    struct event event;
    reporter_begin(&radio->reporter, EVENT_DROP, &event);
    event.peer = peer;
    event.reason = reasons[loss];
    event.text = contents[packet->kind];
    if (packet->kind == PACKET_DATA) {
        event.data = packet->data;
        event.length = packet->length;
        event.details = &sent;
        event.detail_count = 1;
    }
    event_emit(radio->reporter.events, &event);
}

void report_missed(const struct radio *radio, const struct packet *packet, enum loss loss)
{
    if (is_wanted(radio, EVENT_DROP))
        report_drop(radio, sender_of(packet), packet, loss);
}

void report_unsent(const struct radio *radio, const struct packet *packet, enum loss loss)
{
    if (!is_wanted(radio, EVENT_DROP))
        return;
    struct party addressee;
    find_addressee(radio, packet, &addressee);
    report_drop(radio, addressee, packet, loss);
}

void report_settings(const struct radio *radio, const struct at_values *old)
{
    char text[24];
    struct event event;
    reporter_begin(&radio->reporter, EVENT_STATE, &event);
    event.state = "setting";
    event.value = text;
    for (int id = 0; id < AT_SETTING_COUNT; id++) {
        if (radio_value(radio, id) == old->of[id])
            continue;
        snprintf(text, sizeof text, "%.2s=%" PRIX64, at_table[id].name, radio_value(radio, id));
        event_emit(radio->reporter.events, &event);
    }
}
