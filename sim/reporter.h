/* How a radio and its UART report, and the classic mistakes that they point out. */
#ifndef SIM_REPORTER_H
#define SIM_REPORTER_H

#include "sim/event.h"
#include "sim/frame.h"
#include "sim/queue.h"

enum radio_rule {
    RULE_BAUD_MISMATCH,
    RULE_STOP_BITS,
    RULE_HOST_ESCAPES,
    RULE_HOST_DOES_NOT_ESCAPE,
    RULE_FRAMES_AT_AP0,
    RULE_UNFRAMED_DATA,
    RULE_NOT_MODELLED,
    RADIO_RULES
};

/* Where one node's radio and UART report. */
struct reporter {
    struct queue *queue;
    const struct event_sink *events;
    int node;
};

/* All zero. Copying this is quicker than the way that GCC clears so large a struct. */
extern const struct event blank_event;

/* Make `event` one of this node, now. It is too large to be returned without a cost. */
static inline void reporter_begin(const struct reporter *reporter, enum event_kind kind,
                                  struct event *event)
{
    *event = blank_event;
    event->kind = kind;
    event->t_us = reporter->queue->now_us;
    event->node.kind = PARTY_NODE;
    event->node.node = reporter->node;
}

void reporter_warn(const struct reporter *reporter, enum radio_rule rule, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void reporter_bad_frame(const struct reporter *reporter, const char *reason, const uint8_t *bytes,
                        size_t length, const char *format, ...)
    __attribute__((format(printf, 5, 6)));
/* The `bad_frame` for what a frame parser has rejected. */
void reporter_frame_fault(const struct reporter *reporter, enum frame_fault fault,
                          const uint8_t *bytes, size_t length);
/* Bytes that were lost before they made a packet. */
void reporter_lose_bytes(const struct reporter *reporter, const char *reason, const char *text);

#endif
