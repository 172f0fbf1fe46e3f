#include "sim/at_command.h"

#include "sim/bytes.h"
#include "sim/output.h"
#include "sim/radio.h"

#include <string.h>

static uint16_t *counter_of(struct radio *radio, const struct at_command *command)
{
    return command->id == AT_EA ? &radio->mac.ack_failures : &radio->mac.cca_failures;
}

static uint64_t fact_of(const struct radio *radio, const struct at_command *command)
{
    switch (command->id) {
    case AT_SH:
        return radio->long_address >> 32;
    case AT_SL:
        return radio->long_address & UINT32_MAX;
    case AT_DB:
        return radio->last_rssi;
    default:
        return command->factory;
    }
}

/* A setting reads back as it was last written, applied or not. */
static void read_value(struct radio *radio, const struct at_command *command,
                       struct at_reply *reply)
{
    const struct at_values *values = radio->others ? &radio->others->queued : &radio->applied;
    if (command->kind == AT_TEXT) {
        reply->length = strlen(values->name);
        memcpy(reply->value, values->name, reply->length);
    } else if (command->kind != AT_KEY) {
        reply->length = command->width;
        bytes_put(reply->value, command->width,
                  command->kind == AT_FACT      ? fact_of(radio, command)
                  : command->kind == AT_COUNTER ? *counter_of(radio, command)
                                                : values->of[command->id]);
    }
}

static bool write_value(struct radio *radio, const struct at_request *request)
{
    const struct at_command *command = request->command;
    uint64_t number;
    if (command->kind == AT_FACT)
        return false;
    if (command->kind != AT_COUNTER)
        return at_values_set(&radio_other_values(radio)->queued, command, request->value,
                             request->length);
    if (!at_parse_number(command, request->value, request->length, &number))
        return false;
    *counter_of(radio, command) = number;
    return true;
}

static enum at_status act(struct radio *radio, const struct at_request *request, uint64_t number,
                          struct at_reply *reply)
{
    switch (request->command->id) {
    case AT_AC:
    case AT_CN:
        reply->applies = true;
        return AT_OK;
    case AT_WR:
        radio_other_values(radio)->saved = radio_other_values(radio)->queued;
        return AT_OK;
    case AT_RE:
        radio_other_values(radio)->queued = at_factory;
        return AT_OK;
    case AT_FR:
        radio_reset_soon(radio);
        return AT_OK;
    case AT_IS:
        reply->length = samples_take_one(radio, reply->value);
        return reply->length ? AT_OK : AT_ERROR;
    case AT_IO:
        if (request->length)
            samples_set_outputs(radio, number);
        return request->length ? AT_OK : AT_BAD_PARAMETER;
    case AT_DA:
    case AT_FP:
        hints_not_modelled(radio, request->command);
        return AT_OK;
    default:
        reply->comes_later = request->origin != AT_FROM_AIR && discovery_begin(radio, request);
        return reply->comes_later ? AT_OK : AT_ERROR;
    }
}

static bool takes_parameter(const struct at_request *request, uint64_t *number)
{
    const struct at_command *command = request->command;
    if (at_takes_text(command))
        return request->length <= AT_NAME_MAX;
    return command->width && at_parse_number(command, request->value, request->length, number);
}

struct at_reply at_command_execute(struct radio *radio, const struct at_request *request)
{
    struct at_reply reply = {.status = AT_OK};
    uint64_t number = 0;
    if (!request->command)
        reply.status = AT_BAD_COMMAND;
    else if (request->command->kind != AT_ACTION && request->length == 0)
        read_value(radio, request->command, &reply);
    else if (request->command->kind != AT_ACTION)
        reply.status = write_value(radio, request) ? AT_OK : AT_BAD_PARAMETER;
    else if (request->length > 0 && !takes_parameter(request, &number))
        reply.status = AT_BAD_PARAMETER;
    else
        reply.status = act(radio, request, number, &reply);
    return reply;
}

void at_command_take_frame(struct radio *radio, const uint8_t *body, size_t length)
{
    enum { HEAD = 4 };
    const char *name = (const char *)body + 2;
    const struct at_request request = {.command = at_find(name),
                                       .value = body + HEAD,
                                       .length = length - HEAD,
                                       .origin = AT_FROM_FRAME,
                                       .frame_id = body[1]};
    struct at_reply reply = at_command_execute(radio, &request);
    if (request.command == &at_table[AT_IS] && reply.status == AT_OK) {
        output_at_reply(radio, request.frame_id, name, AT_OK, NULL, 0);
        samples_output_own(radio, reply.value, reply.length);
    } else if (!reply.comes_later) {
        output_at_reply(radio, request.frame_id, name, reply.status, reply.value, reply.length);
    }
    if (reply.applies || body[0] == API_AT)
        radio_apply(radio);
}
