#include "sim/reporter.h"

#include "sim/network.h"

#include <stdarg.h>
#include <stdio.h>

const char *radio_rule_id(size_t index)
{
    static const char *const ids[RADIO_RULES] = {
        [RULE_BAUD_MISMATCH] = "baud_mismatch",
        [RULE_STOP_BITS] = "stop_bits",
        [RULE_HOST_ESCAPES] = "host_escapes",
        [RULE_HOST_DOES_NOT_ESCAPE] = "host_does_not_escape",
        [RULE_FRAMES_AT_AP0] = "frames_at_ap0",
        [RULE_UNFRAMED_DATA] = "unframed_data",
        [RULE_NOT_MODELLED] = "not_modelled",
    };
    return index < RADIO_RULES ? ids[index] : NULL;
}

void reporter_warn(const struct reporter *reporter, enum radio_rule rule, const char *format, ...)
{
    char text[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);

    struct event event = reporter_event(reporter, EVENT_WARNING);
    event.rule = radio_rule_id(rule);
    event.text = text;
    event_emit(reporter->events, &event);
}

void reporter_lose_bytes(const struct reporter *reporter, const char *reason, const char *text)
{
    struct event event = reporter_event(reporter, EVENT_DROP);
    event.reason = reason;
    event.text = text;
    event_emit(reporter->events, &event);
}
