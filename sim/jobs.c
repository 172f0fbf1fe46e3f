#include "sim/at_command.h"
#include "sim/bytes.h"
#include "sim/output.h"
#include "sim/radio.h"
#include "sim/report.h"

#include <string.h>

/* Samples and replies, which can be made faster than the air takes them. */
enum { OWN_JOBS_MAX = 16 };

struct job *job_new(struct radio *radio, enum packet_kind kind, struct address to)
{
    struct network *network = radio->network;
    struct job *job = network->spare_jobs;
    if (job) {
        network->spare_jobs = job->next;
    } else {
        job = arena_new(&network->arena, 1, sizeof *job);
        job->fates = &job->first_fate;
        job->fate_capacity = 1;
    }
    job->next = NULL;
    job->radio = radio;
    job->is_command = job->applies_after = false;
    job->frame_id = 0;
    job->buffered = 0;
    job->packet.kind = kind;
    job->packet.sender = radio_node(radio);
    job->packet.sent_us = radio_now_us(radio);
    job->packet.to = to;
    job->packet.options = job->packet.length = 0;
    return job;
}

void job_add_data(struct job *job, const void *bytes, size_t length)
{
    struct packet *packet = &job->packet;
    size_t room = PACKET_MAX - packet->length;
    length = length < room ? length : room;
    memcpy(packet->data + packet->length, bytes, length);
    packet->length += length;
}

void job_add_number(struct job *job, size_t size, uint64_t number)
{
    uint8_t bytes[sizeof number];
    bytes_put(bytes, size, number);
    job_add_data(job, bytes, size);
}

void job_arm(struct job *job, uint64_t at_us, void (*fire)(void *job))
{
    job->resets = job->radio->resets;
    timer_init(&job->timer, job->radio->reporter.queue, fire, job);
    timer_arm(&job->timer, at_us);
}

void job_free(struct job *job)
{
    struct network *network = job->radio->network;
    job->next = network->spare_jobs;
    network->spare_jobs = job;
}

static struct job *take_first(struct jobs *jobs)
{
    struct job *job = jobs->first;
    jobs->first = job->next;
    jobs->buffered -= job->buffered;
    jobs->own_count -= job->buffered == 0;
    jobs->command_count -= job->is_command;
    return job;
}

bool jobs_are_blocked(const struct radio *radio)
{
    return radio->mac.job || radio->state != RADIO_ON || timer_is_armed(&radio->jobs.stall);
}

/* A reply is never dropped, so a job that will bring one waits for room. */
static bool stalls(struct radio *radio, const struct job *job)
{
    uint64_t room_us = uart_drained_us(&radio->uart, OUTPUT_BUFFER_BYTES + OUTPUT_REPLY_SLACK);
    if (job->buffered == 0 || room_us <= radio_now_us(radio))
        return false;
    timer_arm(&radio->jobs.stall, room_us);
    return true;
}

void jobs_resume(struct radio *radio)
{
    while (radio->jobs.first && !jobs_are_blocked(radio) && !stalls(radio, radio->jobs.first)) {
        struct job *job = take_first(&radio->jobs);
        if (!job->is_command) {
            mac_send(job);
            continue;
        }
        struct job *request = NULL;
        if (job->packet.data[0] == API_REMOTE_AT)
            request = remote_at_ask(radio, job->packet.data, job->packet.length);
        else
            at_command_take_frame(radio, job->packet.data, job->packet.length);
        job_free(job);
        if (request)
            mac_send(request);
    }
    if (radio->input.forming && !jobs_are_blocked(radio))
        input_radio_is_free(radio);
}

void jobs_add(struct job *job)
{
    struct radio *radio = job->radio;
    struct jobs *jobs = &radio->jobs;
    if (job->buffered == 0 && jobs->own_count == OWN_JOBS_MAX) {
        report_unsent(radio, &job->packet, LOSS_OVERFLOW);
        job_free(job);
        return;
    }
    *(jobs->first ? &jobs->last->next : &jobs->first) = job;
    jobs->last = job;
    jobs->buffered += job->buffered;
    jobs->own_count += job->buffered == 0;
    jobs->command_count += job->is_command;
    jobs_resume(radio);
}

static void on_waited(void *context)
{
    struct job *job = context;
    job->packet.sent_us = radio_now_us(job->radio);
    if (job->resets == job->radio->resets)
        jobs_add(job);
    else
        job_free(job);
}

void jobs_add_after(struct job *job, uint64_t wait_us)
{
    job_arm(job, radio_now_us(job->radio) + wait_us, on_waited);
}

static void count_verdict(struct radio *radio, const struct packet *packet, uint8_t status)
{
    radio->counters.acked += status == TX_STATUS_OK && packet->wants_ack;
    radio->counters.no_ack += status == TX_STATUS_NO_ACK;
    radio->counters.cca_failed += status == TX_STATUS_CCA_FAILED;
    if (radio->network->latency)
        histogram_add(radio->network->latency, radio_now_us(radio) - packet->sent_us);
}

void jobs_finish(struct job *job, uint8_t status, unsigned retries)
{
    struct radio *radio = job->radio;
    if (job->packet.kind == PACKET_DATA)
        count_verdict(radio, &job->packet, status);
    else if (job->packet.kind == PACKET_REMOTE_AT)
        remote_at_sent(radio, &job->packet, status);
    if (job->frame_id)
        output_tx_status(radio, &job->packet, job->frame_id, status, retries);
    if (job->applies_after)
        radio_apply(radio);
    job_free(job);
    jobs_resume(radio);
}

void jobs_reset(struct radio *radio, enum loss loss)
{
    timer_cancel(&radio->jobs.stall);
    while (radio->jobs.first) {
        struct job *job = take_first(&radio->jobs);
        if (!job->is_command)
            report_unsent(radio, &job->packet, loss);
        job_free(job);
    }
}

static void on_room(void *context)
{
    jobs_resume(context);
}

void jobs_init(struct radio *radio)
{
    timer_init(&radio->jobs.stall, radio->reporter.queue, on_room, radio);
}
