#include "src/dongle/driver.h"

#include "sim/api.h"

/* An XBee that was found transparent says nothing when it resets, so a quiet one is asked. */
#define QUIET_US SECONDS_US(2)
#define SUSPICION_US MS_US(200)
#define TRY_AGAIN_US SECONDS_US(3)

enum { CHECK_TRIES = 3, MODEM_WATCHDOG_RESET = 1 };

static const char *name_of(const struct driver *driver)
{
    return driver->status.path.bytes;
}

static void check_after(struct driver *driver, uint64_t delay_us)
{
    timer_arm(&driver->check, driver->link.queue->now_us + delay_us);
}

static void set_up(struct driver *driver)
{
    driver->state = DRIVER_SETTING_UP;
    timer_cancel(&driver->check);
    setup_start(&driver->setup);
}

/* The event comes first, so that the failures which follow it have their cause. */
static void lose(struct driver *driver, const char *what)
{
    port_status_set(&driver->status, PORT_DISCONNECTED, "%s %s", name_of(driver), what);
    link_discard(&driver->link);
    relay_close(&driver->relay);
}

static void checked(void *context, int status, const struct radio_setting *value)
{
    struct driver *driver = context;
    if (status == ANSWER_OK && value->length &&
        value->value[value->length - 1] == driver->link.parser.mode) {
        check_after(driver, QUIET_US);
        return;
    }
    lose(driver, "has stopped answering, or was reset; setting it up again");
    set_up(driver);
}

static void check(void *context)
{
    struct driver *driver = context;
    if (driver->state == DRIVER_FAILED)
        set_up(driver);
    else if (!link_is_asking(&driver->link))
        link_ask(&driver->link, &(struct radio_setting){.name = "AP"}, CHECK_TRIES, checked,
                 driver);
}

static void take_garbage(void *context)
{
    struct driver *driver = context;
    if (driver->state == DRIVER_READY && timer_is_armed(&driver->check) &&
        driver->check.at_us > driver->link.queue->now_us + SUSPICION_US)
        check_after(driver, SUSPICION_US);
}

static void take_reset(struct driver *driver)
{
    const struct host_place *place = &driver->status.place;
    if (driver->status.is_announced)
        event_emit(place->events, &(struct event){.kind = EVENT_STATE,
                                                  .t_us = place->queue->now_us,
                                                  .node = party_of_node(place->node),
                                                  .state = "modem",
                                                  .value = "reset"});
    lose(driver, "was reset; setting it up again");
    set_up(driver);
}

static void take_frame(void *context, const uint8_t *body, size_t length)
{
    struct driver *driver = context;
    bool is_reset = body[0] == API_MODEM_STATUS && length >= 2 && body[1] <= MODEM_WATCHDOG_RESET;
    if (driver->state == DRIVER_READY) {
        check_after(driver, QUIET_US);
        relay_take(&driver->relay, body, length);
        if (is_reset)
            take_reset(driver);
    } else if (driver->state == DRIVER_SETTING_UP && is_reset && driver->setup.probe.has_answer &&
               !driver->is_leaving) {
        set_up(driver); /* what was set so far has gone */
    }
}

static void become_ready(struct driver *driver)
{
    static const char *const modes[] = {"transparent", "API 1", "API 2"};
    const struct setup *setup = &driver->setup;
    driver->state = DRIVER_READY;
    check_after(driver, QUIET_US);
    if (driver->status.is_announced)
        relay_open(&driver->relay);
    port_status_set(&driver->status, PORT_CONNECTED,
                    "%s is ready on channel %02X, PAN %04X (firmware %04X, found at %u baud in %s "
                    "mode)",
                    name_of(driver), (unsigned)setup->facts[FACT_CH],
                    (unsigned)setup->facts[FACT_ID], (unsigned)setup->facts[FACT_VR],
                    (unsigned)setup->found_baud, modes[setup->probe.found_mode]);
}

static void be_done(struct driver *driver, const char *trouble)
{
    driver->state = DRIVER_DONE;
    link_reset(&driver->link);
    if (trouble)
        text_add(&driver->put_back_trouble, trouble);
}

static void put_back(struct driver *driver)
{
    driver->state = DRIVER_PUTTING_BACK;
    setup_put_back(&driver->setup);
}

static void finished_setup(void *context, const char *trouble)
{
    struct driver *driver = context;
    if (driver->state == DRIVER_PUTTING_BACK) {
        be_done(driver, trouble);
    } else if (driver->is_leaving) {
        put_back(driver);
    } else if (!trouble) {
        become_ready(driver);
    } else {
        driver->state = DRIVER_FAILED;
        check_after(driver, TRY_AGAIN_US);
        port_status_set(&driver->status, PORT_DISCONNECTED, "%s: %s", name_of(driver), trouble);
    }
}

void driver_init(struct driver *driver, const struct host_place *place, struct network *network,
                 const struct node_config *node, struct queue *wall, const struct wire *wire,
                 const char *name)
{
    *driver = (struct driver){.status = {.place = *place, .kind = "dongle"}};
    text_add(&driver->status.path, name);
    link_init(&driver->link, wall, wire, &(struct link_listener){take_frame, take_garbage, driver});
    setup_init(&driver->setup, &driver->link, node, finished_setup, driver);
    relay_init(&driver->relay, place, network, &driver->link, &driver->setup);
    timer_init(&driver->check, wall, check, driver);
}

void driver_free(struct driver *driver)
{
    timer_cancel(&driver->check);
    link_reset(&driver->link);
    relay_free(&driver->relay);
    setup_free(&driver->setup);
    port_status_free(&driver->status);
    text_free(&driver->put_back_trouble);
}

void driver_plug(struct driver *driver)
{
    if (driver->is_leaving)
        return;
    link_discard(&driver->link);
    set_up(driver);
}

void driver_unplug(struct driver *driver)
{
    if (driver->is_leaving) {
        be_done(driver, NULL); /* with its power have gone our settings */
        return;
    }
    driver->state = DRIVER_UNPLUGGED;
    timer_cancel(&driver->check);
    link_reset(&driver->link);
    lose(driver, "was unplugged; waiting for it to return");
}

void driver_feed(struct driver *driver, const uint8_t *bytes, size_t length)
{
    link_feed(&driver->link, bytes, length);
}

void driver_start(struct driver *driver)
{
    if (driver->state == DRIVER_READY)
        relay_open(&driver->relay);
    port_status_announce(&driver->status);
}

void driver_leave(struct driver *driver)
{
    driver->is_leaving = true;
    driver->status.is_announced = false;
    timer_cancel(&driver->check);
    relay_free(&driver->relay);
    if (driver->state == DRIVER_UNPLUGGED || !driver->setup.probe.has_answer)
        be_done(driver, NULL);
    else if (driver->state != DRIVER_SETTING_UP)
        put_back(driver);
}
