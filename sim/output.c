#include "sim/output.h"

#include "sim/bytes.h"
#include "sim/radio.h"
#include "sim/report.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* What to report once the last byte of a write has crossed the UART. What its kind does not
 * need is left off the end. */
struct note {
    enum { NOTE_RX, NOTE_TX_STATUS, NOTE_MODEM_RESET } kind;
    uint8_t rssi, frame_id, status, retries;
    struct packet packet;
};

enum { PACKET_HEAD = offsetof(struct packet, data), NOTE_HEAD = offsetof(struct note, packet) };

void output_noted(void *context, const void *bytes, bool has_crossed)
{
    struct radio *radio = context;
    const struct note *note = bytes;
    if (!has_crossed) {
        enum loss loss = radio->state == RADIO_OFF        ? LOSS_POWERED_OFF
                         : radio->state == RADIO_STARTING ? LOSS_RESET
                                                          : LOSS_DISCARDED;
        if (note->kind == NOTE_RX)
            report_missed(radio, &note->packet, loss);
    } else if (note->kind == NOTE_RX) {
        radio->counters.delivered++;
        report_rx(radio, &note->packet, note->rssi);
    } else if (note->kind == NOTE_TX_STATUS) {
        report_tx_status(radio, &note->packet, note->frame_id, note->status, note->retries);
    } else {
        struct event event;
        reporter_begin(&radio->reporter, EVENT_STATE, &event);
        event.state = "modem";
        event.value = "reset";
        event_emit(radio->reporter.events, &event);
    }
}

bool output_has_room(const struct radio *radio, size_t length)
{
    /* Escaping can make one frame longer than the whole buffer. */
    size_t others = length < OUTPUT_BUFFER_BYTES ? OUTPUT_BUFFER_BYTES - length : 0;
    return uart_drained_us(&radio->uart, others) <= radio_now_us(radio);
}

static size_t encode_data(enum api_mode mode, const struct packet *packet, uint8_t rssi,
                          uint8_t *wire)
{
    const struct api_packet received = {.type = packet->from.is_long ? API_RX64 : API_RX16,
                                        .address = packet->from.value,
                                        .rssi = rssi,
                                        .options = packet_rx_options(packet),
                                        .data = packet->data,
                                        .length = packet->length};
    return api_packet_encode(mode, &received, wire);
}

/* Samples come as a frame even in transparent mode. */
static size_t encode_samples(enum api_mode mode, const struct packet *packet, uint8_t rssi,
                             uint8_t *wire)
{
    uint8_t body[FRAME_BODY_MAX] = {packet->from.is_long ? API_IO64 : API_IO16};
    uint8_t *at = bytes_put(body + 1, packet->from.is_long ? 8 : 2, packet->from.value);
    *at++ = rssi;
    *at++ = packet_rx_options(packet);
    memcpy(at, packet->data, packet->length);
    return frame_encode(mode, body, (size_t)(at - body) + packet->length, wire);
}

void output_packet(struct radio *radio, const struct packet *packet, uint8_t rssi)
{
    uint8_t wire[FRAME_WIRE_MAX];
    bool is_data = packet->kind == PACKET_DATA;
    size_t length = is_data ? encode_data(radio_api_mode(radio), packet, rssi, wire)
                            : encode_samples(radio_api_mode(radio), packet, rssi, wire);
    if (!output_has_room(radio, length)) {
        report_missed(radio, packet, LOSS_OVERFLOW);
    } else if (!is_data || length == 0) {
        uart_write(&radio->uart, UART_RADIO, wire, length);
    } else {
        struct note *note = uart_write_noted(&radio->uart, wire, length, sizeof *note);
        note->kind = NOTE_RX;
        note->rssi = rssi;
        note->packet = *packet;
    }
}

/* Returns room for a note, or NULL at AP=0. */
static struct note *write_frame(struct radio *radio, const uint8_t *body, size_t length,
                                size_t note_size)
{
    uint8_t wire[FRAME_WIRE_MAX];
    if (radio_api_mode(radio) == API_OFF)
        return NULL;
    length = frame_encode(radio_api_mode(radio), body, length, wire);
    return uart_write_noted(&radio->uart, wire, length, note_size);
}

void output_frame(struct radio *radio, const uint8_t *body, size_t length)
{
    write_frame(radio, body, length, 0);
}

void output_tx_status(struct radio *radio, const struct packet *packet, uint8_t frame_id,
                      uint8_t status, unsigned retries)
{
    const uint8_t body[] = {API_TX_STATUS, frame_id, status};
    struct note *note = write_frame(radio, body, sizeof body, NOTE_HEAD + PACKET_HEAD);
    if (!note)
        return;
    note->kind = NOTE_TX_STATUS;
    note->frame_id = frame_id;
    note->status = status;
    note->retries = retries;
    memcpy(&note->packet, packet, PACKET_HEAD);
}

void output_modem_reset(struct radio *radio)
{
    static const uint8_t body[] = {API_MODEM_STATUS, 0};
    struct note *note = write_frame(radio, body, sizeof body, NOTE_HEAD);
    if (note)
        note->kind = NOTE_MODEM_RESET;
}

void output_at_reply(struct radio *radio, uint8_t frame_id, const char *name, enum at_status status,
                     const uint8_t *value, size_t length)
{
    enum { HEAD = 5 };
    uint8_t body[FRAME_BODY_MAX] = {API_AT_REPLY, frame_id, name[0], name[1], status};
    if (length)
        memcpy(body + HEAD, value, length);
    if (frame_id)
        output_frame(radio, body, HEAD + length);
}

void output_line(struct radio *radio, const char *text)
{
    char line[AT_NAME_MAX + 2];
    int length = snprintf(line, sizeof line, "%.*s\r", AT_NAME_MAX, text);
    uart_write(&radio->uart, UART_RADIO, (const uint8_t *)line, length);
}

void output_hex_line(struct radio *radio, uint64_t number, int least_digits)
{
    char text[17];
    snprintf(text, sizeof text, "%0*" PRIX64, least_digits, number);
    output_line(radio, text);
}
