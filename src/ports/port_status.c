#include "src/ports/port_status.h"

#include "sim/memory.h"

void port_status_free(struct port_status *status)
{
    text_free(&status->path);
    text_free(&status->text);
}

void port_status_set(struct port_status *status, enum port_state state, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_clear(&status->text);
    text_addv(&status->text, format, arguments);
    va_end(arguments);
    status->state = state;
    if (status->is_announced)
        port_status_announce(status);
}

void port_status_announce(struct port_status *status)
{
    static const char *const names[][2] = {
        [PORT_WAITING] = {"waiting", "host_waiting"},
        [PORT_CONNECTED] = {"connected", "host_connected"},
        [PORT_DISCONNECTED] = {"disconnected", "host_disconnected"},
    };
    const struct detail details[] = {
        {"kind", {.kind = VALUE_TEXT, .text = status->kind}},
        {"path", {.kind = VALUE_TEXT, .text = text_string(&status->path)}},
    };
    status->is_announced = true;
    event_emit(status->place.events, &(struct event){
                                         .kind = EVENT_PORT,
                                         .t_us = status->place.queue->now_us,
                                         .node = party_of_node(status->place.node),
                                         .state = names[status->state][status->is_behind_dongle],
                                         .text = text_string(&status->text),
                                         .details = details,
                                         .detail_count = COUNT_OF(details),
                                     });
}
