/* The stand-in Base Station: it sends the layout, and then its plan, a step for each REPORT. */
#include "field/secon_2013/station.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { TRUNCATED_LENGTH = 10 };

static const uint8_t usual_layout[LAYOUT_BYTES] = {
    0x11, 0x22, 0x13, 0x24, 0x35, 0x16, 0x21, 0x12, 0x23, 0x14, 0x25, 0x36, 0x15, 0x26, /* blocks */
    0x12, 0x34, 0x56, 0x65, 0x43, 0x21, 0x56, /* rail, sea and air */
};

/* Its bytes include each of the five signatures, as a real plan's may. */
static const uint8_t usual_plan[][STEP_BYTES] = {
    {0x00, 0x27, 0xFF, 0x17, 0xFE, 0x00, 0x00, 0x00}, /* a waypoint */
    {0x04, 0x30, 0xFD, 0x4E, 0xFC, 0x3D, 0x5C, 0x25}, /* pick up a yellow 4 inch block */
    {0x04, 0x2E, 0xFB, 0x0F, 0xA0, 0x7A, 0xB8, 0x85}, /* drop it off */
    {0x00, 0x0D, 0xAC, 0x0D, 0xAC, 0x00, 0x00, 0xC0}, /* go home and finish */
};

enum stage {
    STAGE_LOOKING,
    STAGE_ORIENTING,
    STAGE_LISTENING,
    STAGE_ASKING_AGAIN,
    STAGE_COMMANDING
};

struct base {
    struct station station;
    enum stage stage;
    bool was_greeted, has_commanded, has_truncated;
    uint64_t seen_us; /* when it will know the layout */
    size_t step, restored_step;
    uint8_t command[PACKET_MAX];
    size_t held_back; /* the bytes of it that wait for the end of a pause */
};

static const uint8_t *step_of(const struct base *self, size_t *count)
{
    const struct argument *plan = stand_in_value(&self->station.base, "plan");
    *count = plan->given ? plan->length / STEP_BYTES : COUNT_OF(usual_plan);
    size_t step = self->step < *count ? self->step : *count - 1;
    return plan->given ? plan->bytes + step * STEP_BYTES : usual_plan[step];
}

static void send_orientation(struct base *self)
{
    struct station *station = &self->station;
    const struct message *message = &station->protocol->messages[ORIENTATION];
    const struct argument *layout = stand_in_value(&station->base, "layout");
    uint8_t plain[PACKET_MAX];
    message_begin(message, plain);
    memcpy(plain + 1, layout->given ? layout->bytes : usual_layout, LAYOUT_BYTES);
    station_write(station, plain, station_seal(station, message, plain));
    self->stage = is_version_2(station->protocol) ? STAGE_LISTENING : STAGE_ORIENTING;
    if (self->stage == STAGE_ORIENTING)
        station_listen(station);
}

static void look(struct base *self)
{
    struct station *station = &self->station;
    uint64_t now_us = stand_in_now_us(&station->base);
    if (now_us >= self->seen_us) {
        if (self->was_greeted || is_version_2(station->protocol))
            send_orientation(self);
    } else if (is_version_2(station->protocol)) {
        station_signal(station, GREETING);
        station_listen(station);
    } else {
        station_wake_in(station, self->seen_us - now_us);
    }
}

static void send_command(struct base *self)
{
    enum { HALF = COMMAND_LENGTH / 2, HALF_US = HALF * 1042 + 6000 };
    struct station *station = &self->station;
    uint64_t pause_us = station_time_us(station, "pause");
    size_t length = COMMAND_LENGTH;
    if (station_has_defect(station, "truncates") && !self->has_truncated)
        length = TRUNCATED_LENGTH;
    else if (pause_us > 0)
        length = self->held_back = HALF;
    self->has_truncated = true;
    station_write(station, self->command, length);
    if (self->held_back)
        station_wake_in(station, HALF_US + pause_us);
    else
        station_listen(station);
}

static void finish_command(struct base *self)
{
    station_write(&self->station, self->command + COMMAND_LENGTH - self->held_back,
                  self->held_back);
    self->held_back = 0;
    station_listen(&self->station);
}

static void report_step(struct base *self)
{
    char text[24];
    snprintf(text, sizeof text, "%zu", self->step + 1);
    stand_in_report(&self->station.base, "step", text);
}

/* The plan moves on once the mobile has arrived, whether or not any ACK said that it would go. */
static void take_report(struct base *self, const uint8_t *report)
{
    struct station *station = &self->station;
    const struct message *message = &station->protocol->messages[COMMAND];
    size_t count;
    const uint8_t *step = step_of(self, &count);
    bool has_arrived = self->has_commanded && report[0] == 0 && self->step + 1 < count &&
                       memcmp(report + AT_POSITION, step + 1, POSITION_BYTES) == 0;
    self->step += has_arrived;
    if (has_arrived || !self->has_commanded)
        report_step(self);
    step = step_of(self, &count);

    message_begin(message, self->command);
    self->command[0] = step[0];
    memcpy(self->command + AT_POSITION, report + AT_POSITION, POSITION_BYTES);
    memcpy(self->command + AT_DESTINATION, step + 1, POSITION_BYTES);
    self->command[AT_END_ACTION] = step[AT_STEP_END_ACTION];
    station_seal(station, message, self->command);
    self->has_truncated &= self->stage == STAGE_COMMANDING;
    self->stage = STAGE_COMMANDING;
    self->has_commanded = true;
    station_start_timeout(station);
    send_command(self);
}

static void ask_again(struct base *self)
{
    self->stage = STAGE_ASKING_AGAIN;
    station_signal(&self->station, AGAIN);
    station_listen(&self->station);
}

static void stop_sending(struct base *self)
{
    self->stage = STAGE_LISTENING;
    station_sleep(&self->station);
}

/* A mobile's position is copied into the next COMMAND, so it has to be in range. */
static bool is_usable(const struct piece *piece)
{
    return message_grade(piece->begun, piece->data, 0, 0) >= GRADE_USABLE;
}

static void hear(struct station *station, enum message_id id, const struct piece *piece)
{
    struct base *self = (struct base *)station;
    if (self->stage == STAGE_LOOKING) {
        self->was_greeted |= id == GREETING;
        if (id == GREETING && !is_version_2(station->protocol))
            look(self);
        return;
    }
    if (self->held_back)
        finish_command(self);
    if (id == REPORT && is_usable(piece)) {
        take_report(self, piece->data);
    } else if (self->stage == STAGE_ORIENTING) {
        if (id_of(station->protocol, piece_message(piece)) == REPORT)
            station_signal(station, AGAIN);
    } else if (self->stage != STAGE_COMMANDING) {
        if (id == JUNK || id == REPORT) {
            station_start_timeout(station);
            ask_again(self);
        }
    } else if (id == ACK && !station_has_defect(station, "ignores_ack")) {
        stop_sending(self);
    } else if (id == ERROR_ACK && !station_has_timed_out(station)) {
        send_command(self);
    }
}

static void wake(struct station *station)
{
    struct base *self = (struct base *)station;
    if (self->held_back)
        finish_command(self);
    else if (self->stage == STAGE_LOOKING)
        look(self);
    else if (self->stage == STAGE_ORIENTING)
        send_orientation(self);
    else if (station_has_timed_out(station))
        stop_sending(self);
    else if (self->stage == STAGE_ASKING_AGAIN)
        ask_again(self);
    else if (self->stage == STAGE_COMMANDING)
        send_command(self);
}

static void start(struct station *station)
{
    struct base *self = (struct base *)station;
    self->was_greeted = self->has_commanded = false;
    self->held_back = 0;
    self->step = station->is_resumed ? self->restored_step : 0;
    self->stage = station->is_resumed ? STAGE_LISTENING : STAGE_LOOKING;
    self->seen_us = stand_in_now_us(&station->base) + station_time_us(station, "vision_time");
    if (self->stage == STAGE_LOOKING)
        look(self);
}

static void set(struct station *station, const struct order *order)
{
    struct base *self = (struct base *)station;
    if (order->arguments[params_find(order->verb->params, "plan")].given) {
        self->step = 0;
        self->has_commanded = false;
    }
}

static void restore(struct station *station, const struct event *event)
{
    if (event->kind != EVENT_STATE || !event->state || !event->value ||
        strcmp(event->state, "step") != 0)
        return;
    unsigned long step = strtoul(event->value, NULL, 10);
    ((struct base *)station)->restored_step = step > 0 && step <= UINT16_MAX ? step - 1 : 0;
}

struct host *secon_2013_base_create(const struct game *game, const struct host_place *place)
{
    static const struct station_ops ops = {start, hear, wake, set, restore};
    struct base *self = station_new(sizeof *self, &ops, game, place);
    return &self->station.base.host;
}
