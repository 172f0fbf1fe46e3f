#include "src/live/wakes.h"

enum {
    SLOWEST_BYTE_US = 1000,
    /* As shares of a byte's time. The second keeps one port's bytes well apart. */
    TIMER_WAIT_PERCENT = 90,
    BYTE_WAIT_PERCENT = 40,
};

void wakes_init(struct wakes *wakes)
{
    *wakes = (struct wakes){.byte_us = SLOWEST_BYTE_US};
}

void wakes_allow_for(struct wakes *wakes, uint64_t byte_us)
{
    if (byte_us < wakes->byte_us)
        wakes->byte_us = byte_us;
}

void wakes_list(struct wakes *wakes, struct outlet *outlet)
{
    if (outlet->is_listed)
        return;
    outlet->is_listed = true;
    outlet->next = wakes->busy;
    wakes->busy = outlet;
}

void wakes_unlist(struct wakes *wakes, struct outlet *outlet)
{
    for (struct outlet **at = &wakes->busy; outlet->is_listed; at = &(*at)->next) {
        if (*at == outlet) {
            *at = outlet->next;
            outlet->is_listed = false;
            return;
        }
    }
}

static uint64_t first_byte_us(struct wakes *wakes)
{
    uint64_t first_us = NEVER_US;
    for (struct outlet *outlet = wakes->busy; outlet; outlet = outlet->next) {
        uint64_t at_us = uart_next_us(outlet->uart, UART_RADIO);
        if (at_us == NEVER_US)
            wakes_unlist(wakes, outlet);
        else if (at_us < first_us)
            first_us = at_us;
    }
    return first_us;
}

uint64_t wakes_choose_us(struct wakes *wakes, uint64_t due_us)
{
    if (due_us == NEVER_US)
        return NEVER_US;
    uint64_t latest_us = due_us + wakes->byte_us * TIMER_WAIT_PERCENT / 100;
    uint64_t wake_us = first_byte_us(wakes);
    if (wake_us >= latest_us)
        return latest_us;
    uint64_t shared_us = wake_us + wakes->byte_us * BYTE_WAIT_PERCENT / 100;
    latest_us = shared_us < latest_us ? shared_us : latest_us;
    for (const struct outlet *outlet = wakes->busy; outlet; outlet = outlet->next) {
        uint64_t at_us = uart_next_us(outlet->uart, UART_RADIO);
        if (at_us > wake_us && at_us <= latest_us)
            wake_us = at_us;
    }
    return wake_us;
}
