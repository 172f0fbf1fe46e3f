/* Any bytes, at any pace, on a transparent link: through the framers of both stand-ins and of the
 * referee. The first byte picks the version. Then come records of a byte that gives the sender and
 * a pause, a length, and that many bytes. */
#include "sim/network.h"
#include "src/text/text.h"
#include "src/world/world.h"

#include <assert.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum { RECORDS_MAX = 30 };

static const char nodes[] =
    "[{\"name\": \"base\", \"role\": \"base\", \"with\": {\"vision_time\": \"0s\"}},"
    " {\"name\": \"mobile\", \"role\": \"mobile\", \"with\": {\"work_time\": \"100ms\"}}]";

/* A message that is named has that message's length. */
static void check_framing(void *context, const struct event *event)
{
    (void)context;
    assert(event->length > 0 && event->length <= PACKET_MAX);
    assert(!event->message || event->message->length == event->length);
}

static void play(struct world *world, const uint8_t *data, size_t size)
{
    struct queue *queue = world_queue(world);
    world_listen(world, &(struct event_sink){EVENT_BIT(EVENT_TX) | EVENT_BIT(EVENT_RX),
                                             check_framing, NULL});
    world_start(world);
    for (size_t at = 0, records = 0; at + 2 < size && records < RECORDS_MAX; records++) {
        size_t pause = data[at] >> 1, length = data[at + 1];
        length = length < size - at - 2 ? length : size - at - 2;
        queue_run_until(queue, queue->now_us + 100 * pause * pause);
        uart_write(network_uart(world_network(world), data[at] & 1), UART_HOST, data + at + 2,
                   length);
        at += 2 + length;
    }
    queue_run_until(queue, queue->now_us + SECONDS_US(4));
    world_finish(world);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0)
        return 0;
    struct text json = {0};
    struct problem problem;
    text_addf(&json,
              "{\"protocol\": \"secon-2013\", \"settings\": {\"version\": \"%s\"}, \"nodes\": %s}",
              data[0] & 1 ? "2.1" : "1.3", nodes);
    struct scenario *scenario = scenario_parse(&json, "fuzz.json", &problem);
    assert(scenario);
    struct world *world = world_create(scenario, 1);
    play(world, data + 1, size - 1);
    world_destroy(world);
    scenario_free(scenario);
    text_free(&json);
    return 0;
}
