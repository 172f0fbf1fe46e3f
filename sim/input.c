#include "sim/radio.h"
#include "sim/report.h"

#include <string.h>

enum { FRAME_PATIENCE_US = 1000000 };

static void hand_over(struct radio *radio, struct job *job)
{
    radio->counters.sent++;
    report_tx(radio, &job->packet, job->frame_id);
    jobs_add(job);
}

static void take_request(struct radio *radio, const struct api_packet *request, size_t body_length)
{
    if (request->length > radio_packet_max(radio)) {
        reporter_bad_frame(&radio->reporter, "too_long", request->data, request->length,
                           "%zu bytes of data, and a packet holds at most %zu%s; nothing was sent",
                           request->length, radio_packet_max(radio),
                           radio_value(radio, AT_EE) ? " with EE=1" : "");
        return;
    }
    struct job *job =
        job_new(radio, PACKET_DATA, (struct address){request->address, request->type == API_TX64});
    job->frame_id = request->frame_id;
    job->buffered = body_length + FRAME_OVERHEAD;
    job->packet.options = request->options;
    job_add_data(job, request->data, request->length);
    hand_over(radio, job);
}

/* The least length of a frame that a host may send; 0 for any other type. */
static size_t least_length(uint8_t type)
{
    switch (type) {
    case API_TX16:
        return 5;
    case API_TX64:
        return 11;
    case API_AT:
    case API_AT_QUEUED:
        return 4;
    case API_REMOTE_AT:
        return 15;
    default:
        return 0;
    }
}

bool input_is_request(const uint8_t *body, size_t length)
{
    return least_length(body[0]) && length >= least_length(body[0]);
}

static void on_frame(void *context, const uint8_t *body, size_t length)
{
    struct radio *radio = context;
    struct api_packet request;
    radio->input.has_good_frame = true;
    if (!least_length(body[0])) {
        bool is_zigbee = body[0] == 0x10 || body[0] == 0x11;
        reporter_bad_frame(
            &radio->reporter, "unknown_type", body, length,
            "a Series 1 radio takes frames of type 00, 01, 08, 09 and 17, not %02X%s", body[0],
            is_zigbee ? ", which is for ZigBee and DigiMesh" : "");
    } else if (!input_is_request(body, length)) {
        reporter_bad_frame(&radio->reporter, "too_short", body, length,
                           "a frame of type %02X has a length of at least %zu, not %zu", body[0],
                           least_length(body[0]), length);
    } else if (api_packet_parse(body, length, &request)) {
        take_request(radio, &request, length);
    } else {
        struct job *job = job_new(radio, PACKET_DATA, (struct address){0});
        job->is_command = true;
        job->buffered = length + FRAME_OVERHEAD;
        job_add_data(job, body, length);
        jobs_add(job);
    }
}

static void on_fault(void *context, enum frame_fault fault, const uint8_t *bytes, size_t length)
{
    struct radio *radio = context;
    hints_note_fault(radio);
    reporter_frame_fault(&radio->reporter, fault, bytes, length);
}

static const struct frame_handler handler = {.frame = on_frame, .fault = on_fault};

static void close_packet(struct radio *radio)
{
    struct job *job = radio->input.forming;
    radio->input.forming = NULL;
    timer_cancel(&radio->input.quiet);
    job->buffered = job->packet.length;
    job->packet.sent_us = radio_now_us(radio);
    hand_over(radio, job);
}

static void on_quiet(void *context)
{
    struct radio *radio = context;
    struct input *input = &radio->input;
    if (input->forming) {
        close_packet(radio);
    } else if (radio_now_us(radio) < input->last_byte_us + FRAME_PATIENCE_US) {
        timer_arm(&input->quiet, input->last_byte_us + FRAME_PATIENCE_US);
    } else {
        input->has_good_frame = false;
        frame_parser_give_up(&input->parser);
        hints_see_silence(radio, input->has_good_frame);
    }
}

void input_radio_is_free(struct radio *radio)
{
    if (radio_value(radio, AT_RO) == 0)
        close_packet(radio);
}

static void take_transparent(struct radio *radio, const uint8_t *bytes, size_t length)
{
    struct input *input = &radio->input;
    hints_see_transparent(radio, bytes, length);
    for (size_t i = 0; i < length; i++) {
        if (!input->forming)
            input->forming = job_new(radio, PACKET_DATA, radio_destination(radio));
        struct packet *packet = &input->forming->packet;
        packet->data[packet->length++] = bytes[i];
        if (packet->length >= radio_packet_max(radio))
            close_packet(radio);
    }
    uint64_t characters = radio_value(radio, AT_RO), byte_ns = radio->uart.from[UART_RADIO].byte_ns;
    if (!input->forming)
        return;
    /* A byte is seen only as it ends, so one character time cannot tell a gap from none. */
    uint64_t quiet_ns = characters == 1 ? byte_ns * 3 / 2 : characters * byte_ns;
    if (characters > 0)
        timer_arm(&input->quiet, radio_now_us(radio) + (quiet_ns + 999) / 1000);
    else if (!jobs_are_blocked(radio))
        close_packet(radio);
}

static void take_framed(struct radio *radio, const uint8_t *bytes, size_t length)
{
    struct input *input = &radio->input;
    input->has_good_frame = false;
    frame_parser_feed(&input->parser, bytes, length);
    hints_see_framed(radio, bytes, length, input->has_good_frame);
    if ((!input->has_good_frame || frame_parser_is_midway(&input->parser)) &&
        !timer_is_armed(&input->quiet))
        timer_arm(&input->quiet, radio_now_us(radio) + FRAME_PATIENCE_US);
}

static size_t room_left(const struct radio *radio)
{
    const struct input *input = &radio->input;
    size_t used = radio->jobs.buffered + frame_parser_held(&input->parser) +
                  (input->forming ? input->forming->packet.length : 0);
    return used < INPUT_BUFFER_BYTES ? INPUT_BUFFER_BYTES - used : 0;
}

static void lose(struct radio *radio, const char *reason, const char *text)
{
    if (!radio->input.is_losing)
        reporter_lose_bytes(&radio->reporter, reason, text);
    radio->input.is_losing = true;
}

void input_overflow(struct radio *radio)
{
    lose(radio, "input_overflow",
         "the radio's 202-byte input buffer is full, so bytes from the host are being lost");
}

void input_take_data(struct radio *radio, const uint8_t *bytes, size_t length)
{
    if (jobs_are_blocked(radio) && room_left(radio) == 0) {
        input_overflow(radio);
        return;
    }
    radio->input.is_losing = false;
    if (radio_api_mode(radio) == API_OFF)
        take_transparent(radio, bytes, length);
    else
        take_framed(radio, bytes, length);
}

/* A run of transparent data can come at once if no packet would have ended partway through it,
 * and none of it could be the command sequence or an API frame. */
static size_t measure_transparent(const struct radio *radio, const uint8_t *bytes, size_t length)
{
    if (radio->input.forming || radio_value(radio, AT_RO) == 0 ||
        frame_parser_is_midway(&radio->hints.shadow))
        return 0;
    length = length < radio_packet_max(radio) ? length : radio_packet_max(radio);
    size_t count = 0;
    while (count < length && bytes[count] != radio_value(radio, AT_CC) &&
           bytes[count] != FRAME_START)
        count++;
    return count;
}

size_t input_measure(void *context, const uint8_t *bytes, size_t length)
{
    const struct radio *radio = context;
    radio_prefetch(radio);
    enum api_mode mode = radio_api_mode(radio);
    /* A command that is waiting its turn may change the mode at any moment. */
    if (radio->state == RADIO_OFF || radio->jobs.command_count > 0 ||
        command_mode_is_alert(&radio->command_mode) || frame_parser_is_midway(&radio->input.parser))
        return 1;
    size_t count = mode == API_OFF ? measure_transparent(radio, bytes, length)
                                   : frame_measure(mode, bytes, length);
    return count > 0 && count <= room_left(radio) ? count : 1;
}

void input_take(void *context, const uint8_t *bytes, size_t length)
{
    struct radio *radio = context;
    struct input *input = &radio->input;
    if (radio->state == RADIO_OFF) {
        lose(radio, "powered_off", "the radio is off, so bytes from the host are being lost");
        return;
    }
    uint64_t now_us = radio_now_us(radio);
    uint64_t silence_us = input->last_byte_us == NEVER_US ? NEVER_US : now_us - input->last_byte_us;
    input->last_byte_us = now_us;
    if (length > 1 || !command_mode_take(radio, bytes[0], silence_us))
        input_take_data(radio, bytes, length);
}

void input_flush(struct radio *radio)
{
    if (radio->input.forming)
        close_packet(radio);
}

static void start_parsing(struct radio *radio)
{
    timer_cancel(&radio->input.quiet);
    frame_parser_init(&radio->input.parser, radio_api_mode(radio), &handler, radio);
    hints_change_mode(radio);
}

void input_change_mode(struct radio *radio)
{
    input_flush(radio);
    start_parsing(radio);
}

void input_reset(struct radio *radio)
{
    struct input *input = &radio->input;
    input->is_losing = false;
    if (input->forming)
        job_free(input->forming);
    if (input->forming || frame_parser_is_midway(&input->parser))
        reporter_lose_bytes(&radio->reporter, radio->state == RADIO_OFF ? "powered_off" : "reset",
                            "the radio stopped partway through a packet from the host");
    input->forming = NULL;
    start_parsing(radio);
}

void input_init(struct radio *radio)
{
    radio->input.last_byte_us = NEVER_US;
    timer_init(&radio->input.quiet, radio->reporter.queue, on_quiet, radio);
    start_parsing(radio);
}
