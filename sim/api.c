#include "sim/api.h"

#include "sim/bytes.h"

#include <string.h>

static bool is_request(enum api_type type)
{
    return type == API_TX64 || type == API_TX16;
}

static size_t address_size(enum api_type type)
{
    return type == API_TX64 || type == API_RX64 ? 8 : 2;
}

bool api_packet_parse(const uint8_t *body, size_t length, struct api_packet *packet)
{
    if (length == 0)
        return false;
    enum api_type type = body[0];
    size_t size = address_size(type), head = size + 3;
    if ((!is_request(type) && type != API_RX64 && type != API_RX16) || length < head)
        return false;
    *packet = (struct api_packet){
        .type = type, .options = body[head - 1], .data = body + head, .length = length - head};
    if (is_request(type)) {
        packet->frame_id = body[1];
        packet->address = bytes_get(body + 2, size);
    } else {
        packet->address = bytes_get(body + 1, size);
        packet->rssi = body[1 + size];
    }
    return true;
}

size_t api_packet_encode(enum api_mode mode, const struct api_packet *packet, uint8_t *wire)
{
    if (mode == API_OFF) {
        if (packet->length)
            memcpy(wire, packet->data, packet->length);
        return packet->length;
    }
    /* Without escaping, the body is built where it will lie. */
    uint8_t spare[FRAME_BODY_MAX], *body = mode == API_PLAIN ? wire + FRAME_HEAD : spare,
                                   *at = body;
    *at++ = packet->type;
    if (is_request(packet->type))
        *at++ = packet->frame_id;
    at = bytes_put(at, address_size(packet->type), packet->address);
    if (!is_request(packet->type))
        *at++ = packet->rssi;
    *at++ = packet->options;
    if (packet->length)
        memcpy(at, packet->data, packet->length);
    return frame_encode(mode, body, (size_t)(at - body) + packet->length, wire);
}
