/* The wall clock as two queues on one timerfd. `wall` always runs, and times what belongs to the
 * ports: probing, reconnecting, giving up. The match's queue starts later, and can be held. */
#ifndef SRC_LIVE_PACER_H
#define SRC_LIVE_PACER_H

#include "sim/queue.h"
#include "src/cli/problem.h"
#include "src/live/wakes.h"

#include <uv.h>

/* Later than this, both clocks lose the time rather than make it up. Making it up would time out
 * peers whose bytes are still waiting to be read, and under overload would never end. */
#define PACER_LATE_US MS_US(100)

/* Waits for a descriptor, and brings the queues up to the wall clock before it calls back. Zeroed,
 * it is stopped. */
struct watch {
    struct pacer *pacer;
    uv_poll_t *handle;
    int events;
    /* `events` are libuv's; an error on the descriptor arrives as UV_DISCONNECT. */
    void (*ready)(void *context, int events);
    void *context;
};

struct pacer {
    uv_loop_t *loop;
    struct queue wall;
    struct queue *match;
    struct wakes wakes;
    uint64_t turn_us; /* on `wall`, for the ports to share: when input was last to be taken */
    /* Optional. The clocks have just lost this much. */
    void (*fell_behind)(void *context, uint64_t by_us);
    void *context;
    /* The rest is private. */
    enum { MATCH_STOPPED, MATCH_RUNNING, MATCH_HELD } state;
    uint64_t origin_us;   /* CLOCK_MONOTONIC less `wall` */
    int64_t match_lag_us; /* `wall` less `match` */
    uint64_t alarm_us;
    int alarm_fd;
    struct watch alarm;
    uv_prepare_t before_sleep;
};

int pacer_open(struct pacer *pacer, uv_loop_t *loop, struct queue *match, struct problem *problem);
/* It stays in place until the loop has run again. */
void pacer_close(struct pacer *pacer);

/* Fire all that is due. Not from a timer. */
void pacer_catch_up(struct pacer *pacer);

/* Run the match from the time that its queue shows, or leave it there. */
void pacer_start_match(struct pacer *pacer);
void pacer_stop_match(struct pacer *pacer);
/* Stop a running match until pacer_release(), which does nothing to one that is not held. */
void pacer_hold(struct pacer *pacer);
void pacer_release(struct pacer *pacer);

void watch_init(struct watch *watch, struct pacer *pacer, void (*ready)(void *context, int events),
                void *context);
/* Start, or change the events awaited. It makes `fd` non-blocking. */
void watch_start(struct watch *watch, int fd, int events);
/* Before `fd` is closed or another is watched. The watch may then be freed at once. */
void watch_stop(struct watch *watch);

#endif
