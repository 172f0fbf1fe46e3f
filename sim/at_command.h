/* Carrying out an AT command, whether it came in a frame, as text or over the air. */
#ifndef SIM_AT_COMMAND_H
#define SIM_AT_COMMAND_H

#include "sim/at_table.h"

struct radio;

enum at_origin { AT_FROM_FRAME, AT_FROM_TEXT, AT_FROM_AIR };

struct at_request {
    const struct at_command *command; /* NULL if the radio has none of that name */
    const uint8_t *value;
    size_t length; /* 0 to read a setting */
    enum at_origin origin;
    uint8_t frame_id;
};

struct at_reply {
    enum at_status status;
    bool comes_later; /* a scan has begun, and will answer for itself */
    bool applies;     /* call radio_apply() once the reply is on its way */
    size_t length;
    uint8_t value[AT_NAME_MAX];
};

struct at_reply at_command_execute(struct radio *radio, const struct at_request *request);

/* Carry out and answer a frame of type API_AT or API_AT_QUEUED. */
void at_command_take_frame(struct radio *radio, const uint8_t *body, size_t length);

#endif
