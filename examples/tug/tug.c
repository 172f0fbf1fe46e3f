#include "tug.h"

#include "board.h"
#include "bugs.h"
#include "xbee.h"

#include <stdlib.h>

enum { ID_CONTROL = 0x01, ID_STATUS, ID_REQUEST_TO_PAIR, ID_PAIRING_ACKNOWLEDGED };
enum { REQUEST_MARK = 0xAA, ACKNOWLEDGED_MARK = 0x55 };
enum { SEND_PERIOD_MS = 200, COMM_TIMEOUT_MS = 3000, FUEL_PERIOD_MS = 200 };
enum { FULL_THROTTLE = 127, FULL_TANK = 255 };

#define FUEL_PER_PERCENT_SECOND 0.255F

static enum { WAITING_FOR_REQUEST, WAITING_FOR_CONTROL, PAIRED } state;
static uint16_t pilot, last_speaker;
static int8_t left, right;
static float fuel = FULL_TANK;

static int8_t limit(int throttle)
{
    if (throttle > FULL_THROTTLE)
        return FULL_THROTTLE;
    return (int8_t)(throttle < -FULL_THROTTLE ? -FULL_THROTTLE : throttle);
}

static void drive(int x, int yaw)
{
    left = limit(x + yaw);
    right = limit(x - yaw);
    board_set_motors(left, right);
}

static uint8_t fuel_level(void)
{
    return (uint8_t)(fuel + 0.5F);
}

static void burn_fuel(void)
{
    float percent = (float)(abs(left) + abs(right)) * 100 / (2 * FULL_THROTTLE);
    fuel -= FUEL_PER_PERCENT_SECOND * percent * FUEL_PERIOD_MS / 1000;
    if (fuel < 0.5F) {
        fuel = 0;
        drive(0, 0);
    }
    timer_start(EV_FUEL_TIMER, FUEL_PERIOD_MS);
}

static void send_acknowledged(void)
{
    uint16_t self = board_address();
    const uint8_t message[MESSAGE_LENGTH] = {
        ID_PAIRING_ACKNOWLEDGED, self >> 8, self & 0xFF, pilot >> 8, pilot & 0xFF,
        ACKNOWLEDGED_MARK};
    xbee_send(pilot, message);
    if (!BUG(acknowledges_once))
        timer_start(EV_SEND_TIMER, SEND_PERIOD_MS);
}

static void send_status(void)
{
    const uint8_t message[MESSAGE_LENGTH] = {ID_STATUS, fuel_level()};
    xbee_send(BUG(replies_to_last_speaker) ? last_speaker : pilot, message);
    timer_start(EV_SEND_TIMER, SEND_PERIOD_MS);
}

static void restart_timeout(void)
{
    uint16_t timeout_ms = COMM_TIMEOUT_MS;
    if (BUG(late_timeout))
        timeout_ms = 5000;
    else if (BUG(early_timeout))
        timeout_ms = 2000;
    timer_start(EV_COMM_TIMEOUT, timeout_ms);
}

static void wait_for_request(void)
{
    state = WAITING_FOR_REQUEST;
    if (!BUG(keeps_fuel))
        fuel = FULL_TANK;
    drive(0, 0);
    timer_stop(EV_SEND_TIMER);
    timer_stop(EV_COMM_TIMEOUT);
    timer_stop(EV_FUEL_TIMER);
}

static void take_request(const struct packet *packet)
{
    if (state != WAITING_FOR_REQUEST && !(BUG(changes_partner) && packet->source != pilot))
        return;
    if (packet->data[5] != REQUEST_MARK)
        return;
    state = WAITING_FOR_CONTROL;
    pilot = packet->source;
    send_acknowledged();
    if (!BUG(acknowledges_for_ever))
        restart_timeout();
}

static void take_control(const struct packet *packet)
{
    if (state == WAITING_FOR_REQUEST || (packet->source != pilot && !BUG(no_source_check)))
        return;
    restart_timeout();
    if (packet->data[4] == 1 && (fuel_level() == 0 || BUG(refuels_early)))
        fuel = FULL_TANK;
    if (fuel_level() > 0)
        drive(limit((int8_t)packet->data[1]), limit((int8_t)packet->data[3]));
    if (state == WAITING_FOR_CONTROL) {
        state = PAIRED;
        timer_start(EV_FUEL_TIMER, FUEL_PERIOD_MS);
        send_status();
    }
}

static void take_packet(const struct packet *packet)
{
    last_speaker = packet->source;
    if (packet->length != MESSAGE_LENGTH)
        return;
    if (packet->data[0] == ID_REQUEST_TO_PAIR)
        take_request(packet);
    else if (packet->data[0] == ID_CONTROL)
        take_control(packet);
}

void tug_init(void)
{
    wait_for_request();
}

void tug_run(enum event event)
{
    if (event == EV_PACKET)
        take_packet(xbee_packet());
    else if (event == EV_PAIR_BUTTON || event == EV_COMM_TIMEOUT)
        wait_for_request();
    else if (event == EV_SEND_TIMER && state == WAITING_FOR_CONTROL)
        send_acknowledged();
    else if (event == EV_SEND_TIMER && state == PAIRED)
        send_status();
    else if (event == EV_FUEL_TIMER && state == PAIRED)
        burn_fuel();
}
