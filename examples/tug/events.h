/* The framework: one queue of events, and software timers that post to it. */
#ifndef EVENTS_H
#define EVENTS_H

#include <stdint.h>

/* Each timer is known by the event that it posts. */
enum event {
    EV_SEND_TIMER,
    EV_COMM_TIMEOUT,
    EV_FUEL_TIMER,
    EV_BYTE_TIMEOUT,
    TIMER_COUNT,
    EV_PAIR_BUTTON = TIMER_COUNT,
    EV_PACKET,
    EV_NONE,
};

void event_post(enum event event);
enum event event_next(void);

void timer_start(enum event timer, uint16_t duration_ms);
void timer_stop(enum event timer);
/* Post the timers that have run out. */
void timers_check(void);
/* Ticks until the next one does; 0 if an event is waiting. */
uint16_t timers_idle_ms(void);

#endif
