/* The dongle's driver, between an XBee and a host that may each say anything. The input is a series
 * of steps: a byte whose top three bits say what happens and whose low five give a count. */
#include "src/dongle/driver.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum step { XBEE_BYTES, XBEE_FRAME, HOST_BYTES, HOST_FRAME, WAIT, PLUG, START, LEAVE };

static void ignore_bytes(void *context, const uint8_t *bytes, size_t length)
{
    (void)context, (void)bytes, (void)length;
}

static void ignore_line(void *context, struct line line)
{
    (void)context, (void)line;
}

static void ignore(void *context)
{
    (void)context;
}

static void ignore_event(void *context, const struct event *event)
{
    (void)context, (void)event;
}

static void say(struct driver *driver, enum step step, const uint8_t *bytes, size_t count)
{
    uint8_t wire[FRAME_WIRE_MAX];
    if ((step == XBEE_FRAME || step == HOST_FRAME) && count) {
        count = frame_encode(API_PLAIN, bytes, count, wire);
        bytes = wire;
    }
    if (step == XBEE_BYTES || step == XBEE_FRAME)
        driver_feed(driver, bytes, count);
    else
        uart_write(driver->status.place.uart, UART_HOST, bytes, count);
}

static void play(struct driver *driver, struct queue *queue, const uint8_t *data, size_t size)
{
    bool has_left = false;
    for (size_t at = 0; at < size;) {
        enum step step = data[at] >> 5;
        size_t count = data[at++] & 31;
        if (step < WAIT) {
            count = count < size - at ? count : size - at;
            say(driver, step, data + at, count);
            at += count;
        } else if (step == PLUG) {
            (driver->state == DRIVER_UNPLUGGED ? driver_plug : driver_unplug)(driver);
        } else if (step == START && !has_left) {
            driver_start(driver);
        } else if (step == LEAVE && !has_left) {
            has_left = true;
            driver_leave(driver);
        }
        queue_run_until(queue, queue->now_us + (step == WAIT ? MS_US(count * 100) : 1));
    }
    /* Every exchange has a timeout, so leaving always ends. */
    if (!has_left)
        driver_leave(driver);
    queue_run_until(queue, queue->now_us + SECONDS_US(60));
    if (driver->state != DRIVER_DONE)
        __builtin_trap();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0)
        return 0;
    static const struct radio_setting settings[] = {{"BD", 1, {6}}, {"NI", 1, "a"}};
    const struct node_config node = {.name = "node",
                                     .address = 0xBCFF,
                                     .api_mode = (data[0] & 3) % 3,
                                     .settings = settings,
                                     .setting_count = data[0] & 4 ? 2 : 0,
                                     .has_real_radio = true};
    const struct network_config config = {.nodes = &node, .node_count = 1};
    const struct event_sink events = {EVENT_ALL, ignore_event, NULL};
    struct queue queue;
    queue_init(&queue);
    struct network *network = network_create(&config, &queue, &events, 1);
    const struct host_place place = {.queue = &queue,
                                     .uart = network_uart(network, 0),
                                     .events = &events,
                                     .api_mode = node.api_mode};
    struct driver driver;
    driver_init(&driver, &place, network, &node, &queue,
                &(struct wire){ignore_bytes, ignore_line, ignore, NULL}, "dongle");
    driver_plug(&driver);
    play(&driver, &queue, data + 1, size - 1);
    driver_free(&driver);
    network_destroy(network);
    queue_free(&queue);
    return 0;
}
