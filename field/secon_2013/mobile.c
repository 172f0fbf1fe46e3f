/* The stand-in Mobile Unit: it reports, takes a COMMAND, and is deaf while it carries that out. */
#include "field/secon_2013/messages.h"
#include "field/secon_2013/station.h"

#include <string.h>

enum stage { STAGE_WAITING, STAGE_REPORTING, STAGE_ACKNOWLEDGING, STAGE_WORKING };
enum { X, Y, THETA, AXES };

struct mobile {
    struct station station;
    enum stage stage;
    int64_t position[AXES], destination[AXES];
    uint8_t status;
    int acks_left;
};

static const char *const axis_names[AXES] = {"x", "y", "theta"};
static const char *const destination_names[AXES] = {"to_x", "to_y", "to_theta"};

/* The same heading, in the range of this version. */
static int64_t wrap_theta(const struct field *field, int64_t theta)
{
    if (theta < field->least)
        return theta + TURN_UNITS;
    return theta > field->most ? theta - TURN_UNITS : theta;
}

static void send_report(struct mobile *self)
{
    struct station *station = &self->station;
    const struct message *message =
        secon_2013_message_begun(station->protocol, MOBILE, self->status);
    uint8_t plain[PACKET_MAX];
    message_begin(message, plain);
    plain[0] = self->status;
    for (int axis = 0; axis < AXES; axis++) {
        const struct field *field = message_field(message, axis_names[axis]);
        int64_t number = self->position[axis];
        field_put(field, plain, axis == THETA ? wrap_theta(field, number) : number);
    }
    station_write(station, plain, station_seal(station, message, plain));
    station_listen(station);
}

static void start_reporting(struct mobile *self)
{
    self->stage = STAGE_REPORTING;
    station_start_timeout(&self->station);
    send_report(self);
}

static void start_work(struct mobile *self)
{
    self->stage = STAGE_WORKING;
    station_wake_in(&self->station, station_time_us(&self->station, "work_time"));
}

static void finish_work(struct mobile *self)
{
    self->status = (uint8_t)stand_in_value(&self->station.base, "status")->number;
    if (self->status == 0)
        memcpy(self->position, self->destination, sizeof self->position);
    start_reporting(self);
}

static void acknowledge(struct mobile *self)
{
    uint64_t gap_us = station_time_us(&self->station, "ack_gap");
    while (self->acks_left > 0) {
        station_signal(&self->station, ACK);
        if (--self->acks_left > 0 && gap_us > 0) {
            station_wake_in(&self->station, gap_us);
            return;
        }
    }
    start_work(self);
}

static void take_command(struct mobile *self, const struct piece *piece)
{
    struct station *station = &self->station;
    for (int axis = 0; axis < AXES; axis++)
        self->destination[axis] =
            piece_message(piece)
                ? field_get(message_field(piece->begun, destination_names[axis]), piece->data)
                : self->position[axis];
    self->stage = STAGE_ACKNOWLEDGING;
    self->acks_left = station_has_defect(station, "acks_once") ? 1 : ACKS;
    if (station->base.defect == DEFECT_NO_ACKNOWLEDGEMENT)
        self->acks_left = 0;
    acknowledge(self);
}

static bool overlooks_damage(const struct station *station, const struct piece *piece)
{
    return id_of(station->protocol, piece->begun) == COMMAND &&
           station_has_defect(station, piece_message(piece) ? "no_check" : "accepts_truncated");
}

static void hear(struct station *station, enum message_id id, const struct piece *piece)
{
    struct mobile *self = (struct mobile *)station;
    if (self->stage == STAGE_WAITING && id == ORIENTATION) {
        start_reporting(self);
    } else if (self->stage != STAGE_REPORTING) {
        return;
    } else if (id == COMMAND || (id == JUNK && overlooks_damage(station, piece))) {
        take_command(self, piece);
    } else if (id == JUNK) {
        station_signal(station, ERROR_ACK);
        station_listen(station);
    } else if (id == AGAIN && station_has_defect(station, "ignores_again")) {
        station_sleep(station);
    } else if (id == AGAIN) {
        send_report(self);
    }
}

static void wait_for_orientation(struct mobile *self)
{
    struct station *station = &self->station;
    if (station_has_timed_out(station)) {
        start_reporting(self);
        return;
    }
    if (!is_version_2(station->protocol))
        station_signal(station, GREETING);
    station_listen(station);
}

static void wake(struct station *station)
{
    struct mobile *self = (struct mobile *)station;
    if (self->stage == STAGE_WAITING) {
        wait_for_orientation(self);
    } else if (self->stage == STAGE_ACKNOWLEDGING) {
        acknowledge(self);
    } else if (self->stage == STAGE_WORKING) {
        finish_work(self);
    } else if (station_has_timed_out(station)) {
        /* Left to itself, it goes nowhere. */
        memcpy(self->destination, self->position, sizeof self->destination);
        start_work(self);
    } else {
        send_report(self);
    }
}

static void start(struct station *station)
{
    struct mobile *self = (struct mobile *)station;
    for (int axis = 0; axis < AXES; axis++)
        self->position[axis] = stand_in_value(&station->base, axis_names[axis])->number;
    self->status = 0;
    self->stage = STAGE_WAITING;
    station_start_timeout(station);
    if (station->is_resumed)
        start_reporting(self);
    else
        wait_for_orientation(self);
}

static void set(struct station *station, const struct order *order)
{
    struct mobile *self = (struct mobile *)station;
    for (int axis = 0; axis < AXES; axis++) {
        const struct argument *given =
            &order->arguments[params_find(order->verb->params, axis_names[axis])];
        if (given->given)
            self->position[axis] = given->number;
    }
}

struct host *secon_2013_mobile_create(const struct game *game, const struct host_place *place)
{
    static const struct station_ops ops = {start, hear, wake, set, NULL};
    struct mobile *self = station_new(sizeof *self, &ops, game, place);
    return &self->station.base.host;
}
