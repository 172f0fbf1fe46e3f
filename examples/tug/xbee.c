#include "xbee.h"

#include "board.h"
#include "bugs.h"
#include "events.h"

#include <string.h>

enum {
    START_DELIMITER = 0x7E,
    API_TRANSMIT = 0x01,
    API_RECEIVE = 0x81,
    API_TX_STATUS = 0x89,
    HEADER_LENGTH = 5, /* of a frame's body, before the message */
    BODY_LENGTH = HEADER_LENGTH + MESSAGE_LENGTH,
    LONGEST_BODY = 111, /* 100 bytes of data from a 64-bit address */
    BYTE_TIMEOUT_MS = 10,
};

enum receive_state { WAIT_START, WAIT_LENGTH_HIGH, WAIT_LENGTH_LOW, WAIT_BODY, WAIT_CHECKSUM };

static void take_frame(const uint8_t *body, uint8_t length);

static struct {
    enum receive_state state;
    uint8_t length, count, sum;
    uint8_t body[BODY_LENGTH];
    void (*on_frame)(const uint8_t *body, uint8_t length);
} receiver = {.on_frame = take_frame};

static struct packet packet;
static uint8_t last_sent[BODY_LENGTH];

static void write_frame(const uint8_t body[BODY_LENGTH])
{
    uint8_t sum = 0;
    board_uart_write(START_DELIMITER);
    board_uart_write(0);
    board_uart_write(BODY_LENGTH);
    for (int i = 0; i < BODY_LENGTH; i++) {
        board_uart_write(body[i]);
        sum += body[i];
    }
    board_uart_write(0xFF - sum);
}

void xbee_send(uint16_t destination, const uint8_t message[MESSAGE_LENGTH])
{
    const uint8_t header[HEADER_LENGTH] = {API_TRANSMIT, 1, destination >> 8, destination & 0xFF,
                                           0};
    memcpy(last_sent, header, HEADER_LENGTH);
    memcpy(last_sent + HEADER_LENGTH, message, MESSAGE_LENGTH);
    write_frame(last_sent);
}

static void take_frame(const uint8_t *body, uint8_t length)
{
    if (body[0] == API_RECEIVE && length >= HEADER_LENGTH) {
        packet.source = (uint16_t)body[1] << 8 | body[2];
        packet.length = length - HEADER_LENGTH;
        memcpy(packet.data, body + HEADER_LENGTH, MESSAGE_LENGTH);
        event_post(EV_PACKET);
    } else if (body[0] == API_TX_STATUS) {
        /* A lost message needs no resend, since the next is at most 200 ms away. */
        if (BUG(endless_resends) && body[2] != 0)
            write_frame(last_sent);
    } else if (BUG(hangs_on_unknown_frame)) {
        for (volatile bool cannot_happen = true; cannot_happen;)
            continue;
    }
}

static void take_body_byte(uint8_t byte)
{
    /* Too long a frame is still counted to its end, so that its data is not taken for a frame. */
    if (receiver.count < sizeof receiver.body || BUG(buffer_overflow))
        receiver.body[receiver.count] = byte;
    receiver.sum += byte;
    if (++receiver.count == receiver.length)
        receiver.state = WAIT_CHECKSUM;
}

void xbee_take_byte(uint8_t byte)
{
    /* In API mode 1 nothing is escaped, so 0x7E inside a frame is only data. */
    if (BUG(restarts_on_7e) && byte == START_DELIMITER)
        receiver.state = WAIT_START;

    timer_start(EV_BYTE_TIMEOUT, BYTE_TIMEOUT_MS);
    switch (receiver.state) {
    case WAIT_START:
        if (byte == START_DELIMITER)
            receiver.state = WAIT_LENGTH_HIGH;
        break;
    case WAIT_LENGTH_HIGH:
        if (byte != START_DELIMITER)
            receiver.state = byte == 0 ? WAIT_LENGTH_LOW : WAIT_START;
        break;
    case WAIT_LENGTH_LOW:
        receiver.length = byte;
        receiver.count = receiver.sum = 0;
        receiver.state = byte > 0 && byte <= LONGEST_BODY ? WAIT_BODY : WAIT_START;
        break;
    case WAIT_BODY:
        take_body_byte(byte);
        break;
    case WAIT_CHECKSUM:
        xbee_abandon_frame();
        if ((uint8_t)(receiver.sum + byte) == 0xFF)
            receiver.on_frame(receiver.body, receiver.length);
        break;
    }
}

void xbee_abandon_frame(void)
{
    receiver.state = WAIT_START;
    timer_stop(EV_BYTE_TIMEOUT);
}

const struct packet *xbee_packet(void)
{
    return &packet;
}
