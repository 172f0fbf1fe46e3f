/* Three radios for the fuzzers to talk to, whose events and output are all read. */
#ifndef TESTS_FUZZ_RADIOS_H
#define TESTS_FUZZ_RADIOS_H

#include "sim/network.h"

#include <stdlib.h>
#include <string.h>

enum { RADIOS = 3 };

struct radios {
    struct queue queue;
    struct event_sink events;
    struct network *network;
    size_t sum;
};

static inline void radios_read(void *context, const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++)
        ((struct radios *)context)->sum += bytes[i];
}

static inline void radios_see_event(void *context, const struct event *event)
{
    radios_read(context, event->data, event->length);
    if (event->text)
        radios_read(context, (const uint8_t *)event->text, strlen(event->text));
    if (event->kind == EVENT_DROP && !event->reason)
        abort();
}

static inline void radios_see_frame(void *context, const struct air_frame *frame)
{
    radios_read(context, frame->bytes, frame->length);
    if (frame->length > 127)
        abort();
}

/* At AP=0, 1 and 2, with short guard and discovery times so that little time need pass. */
static inline void radios_start(struct radios *radios)
{
    static const struct radio_setting quick[] = {{"GT", 1, {5}}, {"NT", 1, {1}}, {"BD", 1, {7}}};
    static const struct node_config nodes[RADIOS] = {
        {"a", 0, 1, API_OFF, quick, .setting_count = 3},
        {"b", 1, 2, API_PLAIN, quick, .setting_count = 3},
        {"c", 2, 3, API_ESCAPED, quick, .setting_count = 3}};
    static const struct network_config config = {nodes, RADIOS, .path_loss = {40, 2}};
    queue_init(&radios->queue);
    radios->sum = 0;
    radios->events = (struct event_sink){EVENT_ALL, radios_see_event, radios};
    radios->network = network_create(&config, &radios->queue, &radios->events, 1);
    network_watch_air(radios->network, radios_see_frame, radios);
    for (int node = 0; node < RADIOS; node++)
        uart_connect(network_uart(radios->network, node), UART_HOST, radios_read, radios);
}

static inline void radios_write(struct radios *radios, int node, const void *bytes, size_t length)
{
    uart_write(network_uart(radios->network, node), UART_HOST, bytes, length);
}

static inline void radios_run_ms(struct radios *radios, uint64_t ms)
{
    queue_run_until(&radios->queue, radios->queue.now_us + MS_US(ms));
}

static inline void radios_finish(struct radios *radios)
{
    radios_run_ms(radios, 1200);
    queue_free(&radios->queue);
    network_destroy(radios->network);
}

#endif
