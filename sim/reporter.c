#include "sim/reporter.h"

#include "sim/network.h"

#include <stdarg.h>
#include <stdio.h>

const struct event blank_event;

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

    struct event event;
    reporter_begin(reporter, EVENT_WARNING, &event);
    event.rule = radio_rule_id(rule);
    event.text = text;
    event_emit(reporter->events, &event);
}

void reporter_bad_frame(const struct reporter *reporter, const char *reason, const uint8_t *bytes,
                        size_t length, const char *format, ...)
{
    if (!event_is_wanted(reporter->events, EVENT_BAD_FRAME))
        return;
    char text[160];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);

    struct event event;
    reporter_begin(reporter, EVENT_BAD_FRAME, &event);
    event.reason = reason;
    event.text = text;
    event.data = bytes;
    event.length = length;
    event_emit(reporter->events, &event);
}

void reporter_frame_fault(const struct reporter *reporter, enum frame_fault fault,
                          const uint8_t *bytes, size_t length)
{
    if (fault == FRAME_BAD_CHECKSUM)
        reporter_bad_frame(reporter, "checksum", bytes, length,
                           "the checksum is %02X and should be %02X", bytes[length - 1],
                           frame_checksum(bytes + FRAME_HEAD, length - FRAME_OVERHEAD));
    else if (fault == FRAME_BAD_LENGTH)
        reporter_bad_frame(reporter, "length", bytes, length, "no frame has a length of %d bytes",
                           bytes[1] << 8 | bytes[2]);
    else
        reporter_bad_frame(reporter, "incomplete", bytes, length,
                           "the frame stopped after %zu byte%s", length, length == 1 ? "" : "s");
}

void reporter_lose_bytes(const struct reporter *reporter, const char *reason, const char *text)
{
    struct event event;
    reporter_begin(reporter, EVENT_DROP, &event);
    event.reason = reason;
    event.text = text;
    event_emit(reporter->events, &event);
}
