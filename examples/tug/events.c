#include "events.h"

#include "board.h"

enum { QUEUE_SIZE = 8 };

static enum event queue[QUEUE_SIZE];
static uint8_t posted, taken;

static struct {
    bool is_running;
    uint32_t due_ms;
} timers[TIMER_COUNT];

void event_post(enum event event)
{
    if ((uint8_t)(posted - taken) < QUEUE_SIZE)
        queue[posted++ % QUEUE_SIZE] = event;
}

enum event event_next(void)
{
    return taken == posted ? EV_NONE : queue[taken++ % QUEUE_SIZE];
}

void timer_start(enum event timer, uint16_t duration_ms)
{
    timers[timer].is_running = true;
    timers[timer].due_ms = board_millis() + duration_ms;
}

void timer_stop(enum event timer)
{
    timers[timer].is_running = false;
}

void timers_check(void)
{
    uint32_t now_ms = board_millis();
    for (int timer = 0; timer < TIMER_COUNT; timer++) {
        if (timers[timer].is_running && (int32_t)(timers[timer].due_ms - now_ms) <= 0) {
            timers[timer].is_running = false;
            event_post((enum event)timer);
        }
    }
}

uint16_t timers_idle_ms(void)
{
    uint32_t now_ms = board_millis();
    int32_t idle_ms = taken == posted ? UINT16_MAX : 0;
    for (int timer = 0; timer < TIMER_COUNT; timer++) {
        int32_t left_ms = (int32_t)(timers[timer].due_ms - now_ms);
        if (timers[timer].is_running && left_ms < idle_ms)
            idle_ms = left_ms;
    }
    return idle_ms > 0 ? (uint16_t)idle_ms : 0;
}
