#include "sim/bytes.h"
#include "sim/output.h"
#include "sim/radio.h"

#include <string.h>

enum {
    OPTION_APPLY = 0x02,
    ANSWER_WAIT_US = 1000000,
    BROADCAST_SPREAD_US = 100000,
    SERIAL_BYTES = 2,
    /* In the host's frame. */
    ADDRESSES_AT = 2,
    ADDRESSES_BYTES = 10,
    OPTIONS_AT = 12,
    NAME_AT = 13,
    VALUE_AT = 15,
};

/* An awaited job's data is its serial, and then the body of a reply with AT_NO_RESPONSE. Its
 * `frame_id` is cleared once that reply is no longer called for. */
static struct job **find_awaited(struct radio *radio, const uint8_t *serial)
{
    struct job **place = &radio->remote_at.awaited;
    while (*place && memcmp((*place)->packet.data, serial, SERIAL_BYTES) != 0)
        place = &(*place)->next;
    return place;
}

static void forget(struct job **place)
{
    struct job *job = *place;
    *place = job->next;
    timer_cancel(&job->timer);
    job_free(job);
}

static void give_up(void *context)
{
    struct job *job = context;
    if (job->frame_id)
        output_frame(job->radio, job->packet.data + SERIAL_BYTES,
                     job->packet.length - SERIAL_BYTES);
    forget(find_awaited(job->radio, job->packet.data));
}

static struct job *await_answer(struct radio *radio, const uint8_t *body, struct address to)
{
    struct remote_at *remote = &radio->remote_at;
    remote->serial = remote->serial % UINT16_MAX + 1;
    struct job *job = job_new(radio, PACKET_REMOTE_REPLY, to);
    job->frame_id = body[1];
    job_add_number(job, SERIAL_BYTES, remote->serial);
    job_add_number(job, 1, API_REMOTE_REPLY);
    job_add_data(job, body + 1, 1 + ADDRESSES_BYTES);
    job_add_data(job, body + NAME_AT, 2);
    job_add_number(job, 1, AT_NO_RESPONSE);
    job_arm(job, NEVER_US, give_up);
    job->next = remote->awaited;
    remote->awaited = job;
    return job;
}

struct job *remote_at_ask(struct radio *radio, const uint8_t *body, size_t length)
{
    struct address to = {bytes_get(body + ADDRESSES_AT + 8, 2), false};
    if (to.value == ADDRESS_LONG_ONLY)
        to = (struct address){bytes_get(body + ADDRESSES_AT, 8), true};
    struct job *awaited = body[1] ? await_answer(radio, body, to) : NULL;
    if (!radio_has_header(radio)) {
        if (awaited)
            give_up(awaited);
        return NULL;
    }
    /* One byte more than any command takes is enough to be refused. */
    size_t most = VALUE_AT + AT_NAME_MAX + 1;
    struct job *request = job_new(radio, PACKET_REMOTE_AT, to);
    job_add_number(request, SERIAL_BYTES, awaited ? radio->remote_at.serial : 0);
    job_add_data(request, body + OPTIONS_AT, (length < most ? length : most) - OPTIONS_AT);
    return request;
}

void remote_at_sent(struct radio *radio, const struct packet *request, uint8_t status)
{
    struct job *awaited = *find_awaited(radio, request->data);
    if (awaited && status == TX_STATUS_OK)
        timer_arm(&awaited->timer, radio_now_us(radio) + ANSWER_WAIT_US);
    else if (awaited)
        give_up(awaited);
}

void remote_at_obey(struct radio *radio, const struct packet *packet)
{
    enum { HEAD = SERIAL_BYTES + 3 };
    const uint8_t *name = packet->data + SERIAL_BYTES + 1;
    const struct at_request request = {at_find((const char *)name), packet->data + HEAD,
                                       packet->length - HEAD, AT_FROM_AIR, 0};
    struct at_reply reply = at_command_execute(radio, &request);
    bool applies = reply.applies || packet->data[SERIAL_BYTES] & OPTION_APPLY;
    if (bytes_get(packet->data, SERIAL_BYTES) == 0) {
        if (applies)
            radio_apply(radio);
        return;
    }
    struct address asker = {radio->network->radios[packet->sender].long_address, true};
    struct job *job = job_new(radio, PACKET_REMOTE_REPLY, asker);
    job->applies_after = applies;
    job_add_data(job, packet->data, SERIAL_BYTES);
    job_add_number(job, 8, radio->long_address);
    job_add_number(job, 2, radio_value(radio, AT_MY));
    job_add_data(job, name, 2);
    job_add_number(job, 1, reply.status);
    job_add_data(job, reply.value, reply.length);
    bool is_one_of_many = packet_is_broadcast(packet);
    jobs_add_after(job, is_one_of_many ? rng_between(&radio->mac.rng, 0, BROADCAST_SPREAD_US) : 0);
}

void remote_at_take_reply(struct radio *radio, const struct packet *reply)
{
    struct job **place = find_awaited(radio, reply->data), *awaited = *place;
    if (!awaited)
        return;
    uint8_t body[FRAME_BODY_MAX] = {API_REMOTE_REPLY, awaited->packet.data[SERIAL_BYTES + 1]};
    memcpy(body + 2, reply->data + SERIAL_BYTES, reply->length - SERIAL_BYTES);
    output_frame(radio, body, 2 + reply->length - SERIAL_BYTES);
    awaited->frame_id = 0;
    if (!packet_is_broadcast(&awaited->packet))
        forget(place);
}

void remote_at_reset(struct radio *radio)
{
    while (radio->remote_at.awaited)
        forget(&radio->remote_at.awaited);
}
