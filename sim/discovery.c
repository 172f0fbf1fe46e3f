#include "sim/bytes.h"
#include "sim/output.h"
#include "sim/radio.h"
#include "sim/report.h"

#include <math.h>
#include <string.h>

enum {
    NT_UNIT_US = 100000,
    LAST_ANSWER_MARGIN_US = 250000,
    DN_WAIT_US = 200000,
    SCAN_UNIT_US = 15360,
    FIRST_CHANNEL = 0x0B,
    CHANNELS = 16,
    /* In a PACKET_IDENTITY, after its serial: MY, SH and SL. */
    ADDRESSES_BYTES = 10,
};

/* The last word of a scan: a status, with `text` in its place in command mode. */
static void conclude(struct radio *radio, enum at_status status, const uint8_t *value,
                     size_t length, const char *text)
{
    struct scan *scan = &radio->scan;
    const struct at_command *command = scan->command;
    discovery_reset(radio);
    if (!scan->is_text) {
        output_at_reply(radio, scan->frame_id, command->name, status, value, length);
        return;
    }
    for (size_t i = 0; i < length; i++)
        output_hex_line(radio, value[i], 1);
    output_line(radio, text);
    command_mode_resume(radio, command->id == AT_DN && status == AT_OK);
}

static void conclude_energy_scan(struct radio *radio)
{
    uint8_t levels[CHANNELS];
    for (int i = 0; i < CHANNELS; i++) {
        double power_mw = air_energy_mw(&radio->network->air, radio_node(radio), FIRST_CHANNEL + i);
        levels[i] = (uint8_t)fmax(0, 0.5 - 10 * log10(fmax(power_mw, FLOOR_MW)));
    }
    conclude(radio, AT_OK, levels, sizeof levels, "");
}

static void on_time_up(void *context)
{
    struct radio *radio = context;
    if (radio->scan.command->id == AT_DN)
        conclude(radio, AT_ERROR, NULL, 0, "ERROR");
    else if (radio->scan.command->id == AT_ED)
        conclude_energy_scan(radio);
    else
        conclude(radio, AT_OK, NULL, 0, "");
}

static struct job *identity_of(struct radio *radio, struct address to, uint8_t serial)
{
    struct job *job = job_new(radio, PACKET_IDENTITY, to);
    job_add_number(job, 1, serial);
    job_add_number(job, 2, radio_value(radio, AT_MY));
    job_add_number(job, 8, radio->long_address);
    job_add_data(job, radio->applied.name, strlen(radio->applied.name));
    return job;
}

static bool answers_to(const struct radio *radio, const uint8_t *name, size_t length)
{
    return length == 0 || (strlen(radio->applied.name) == length &&
                           memcmp(radio->applied.name, name, length) == 0);
}

void discovery_answer(struct radio *radio, const struct packet *request)
{
    if (!answers_to(radio, request->data + 2, request->length - 2))
        return;
    /* Answers are spread over the asker's NT, so that they do not collide. */
    uint64_t window_us = request->data[1] * (uint64_t)NT_UNIT_US;
    window_us =
        window_us > LAST_ANSWER_MARGIN_US ? window_us - LAST_ANSWER_MARGIN_US : window_us / 2;
    struct address asker = {radio->network->radios[request->sender].long_address, true};
    jobs_add_after(identity_of(radio, asker, request->data[0]),
                   rng_between(&radio->mac.rng, 0, window_us));
}

static void list_node(struct radio *radio, const struct packet *identity, uint8_t rssi)
{
    const uint8_t *addresses = identity->data + 1;
    size_t name_length = identity->length - 1 - ADDRESSES_BYTES;
    uint8_t value[ADDRESSES_BYTES + 1 + AT_NAME_MAX + 1] = {0}, *name = value + ADDRESSES_BYTES + 1;
    memcpy(value, addresses, ADDRESSES_BYTES);
    value[ADDRESSES_BYTES] = rssi;
    memcpy(name, addresses + ADDRESSES_BYTES, name_length);
    if (!radio->scan.is_text) {
        output_at_reply(radio, radio->scan.frame_id, "ND", AT_OK, value,
                        (size_t)(name - value) + name_length + 1);
        return;
    }
    output_hex_line(radio, bytes_get(addresses, 2), 1);
    output_hex_line(radio, bytes_get(addresses + 2, 4), 1);
    output_hex_line(radio, bytes_get(addresses + 6, 4), 1);
    output_hex_line(radio, rssi, 1);
    output_line(radio, (const char *)name);
    output_line(radio, "");
}

static void set_destination(struct radio *radio, const uint8_t *addresses)
{
    uint64_t my = bytes_get(addresses, 2);
    uint64_t address = my < ADDRESS_LONG_ONLY ? my : bytes_get(addresses + 2, 8);
    struct at_values *queued = &radio_other_values(radio)->queued;
    const struct at_values old = radio->applied;
    radio->applied.of[AT_DH] = queued->of[AT_DH] = address >> 32;
    radio->applied.of[AT_DL] = queued->of[AT_DL] = address & UINT32_MAX;
    report_settings(radio, &old);
}

void discovery_take_identity(struct radio *radio, const struct packet *identity, uint8_t rssi)
{
    enum { REPLY_OVERHEAD = 10 };
    const struct scan *scan = &radio->scan;
    if (!scan->command || identity->data[0] != scan->serial)
        return;
    if (scan->command->id == AT_DN) {
        set_destination(radio, identity->data + 1);
        conclude(radio, AT_OK, NULL, 0, "OK");
    } else if (output_has_room(radio, identity->length + REPLY_OVERHEAD)) {
        list_node(radio, identity, rssi);
    } else {
        report_missed(radio, identity, LOSS_OVERFLOW);
    }
}

/* Returns how long answers are awaited. */
static uint64_t ask_around(struct radio *radio, const struct at_request *request)
{
    bool is_census = request->command->id == AT_ND;
    uint8_t serial = radio->scan.serial;
    struct job *job = job_new(radio, PACKET_DISCOVERY, (struct address){ADDRESS_BROADCAST, false});
    job_add_number(job, 1, serial);
    job_add_number(job, 1, is_census ? radio_value(radio, AT_NT) : 0);
    job_add_data(job, request->value, request->length);
    /* Through the queue, so that changes which this command applies are in effect first. */
    jobs_add_after(job, 0);
    if (is_census && radio_value(radio, AT_NO) &&
        answers_to(radio, request->value, request->length)) {
        struct job *self = identity_of(radio, radio_source(radio), serial);
        list_node(radio, &self->packet, 0);
        job_free(self);
    }
    return is_census ? radio_value(radio, AT_NT) * NT_UNIT_US : DN_WAIT_US;
}

/* No coordinator is modelled, so an active scan takes its time and finds none. */
static uint64_t sweep_time_us(const struct radio *radio, const struct at_request *request)
{
    uint64_t exponent =
        request->length ? bytes_get(request->value, request->length) : radio_value(radio, AT_SD);
    uint64_t channels = request->command->id == AT_ED
                            ? CHANNELS
                            : (uint64_t)__builtin_popcountll(radio_value(radio, AT_SC));
    return channels * SCAN_UNIT_US << exponent;
}

bool discovery_begin(struct radio *radio, const struct at_request *request)
{
    struct scan *scan = &radio->scan;
    bool asks = at_takes_text(request->command);
    if (scan->command || (asks && !radio_has_header(radio)) ||
        (request->command->id == AT_DN && request->length == 0))
        return false;
    scan->command = request->command;
    scan->is_text = request->origin == AT_FROM_TEXT;
    scan->frame_id = request->frame_id;
    scan->serial++;
    uint64_t wait_us = asks ? ask_around(radio, request) : sweep_time_us(radio, request);
    timer_arm(&scan->timer, radio_now_us(radio) + wait_us);
    return true;
}

void discovery_reset(struct radio *radio)
{
    radio->scan.command = NULL;
    timer_cancel(&radio->scan.timer);
}

void discovery_init(struct radio *radio)
{
    timer_init(&radio->scan.timer, radio->reporter.queue, on_time_up, radio);
}
