#include "src/live/pacer.h"

#include "sim/memory.h"

#include <assert.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/timerfd.h>
#include <unistd.h>

static uint64_t monotonic_us(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return SECONDS_US(now.tv_sec) + (uint64_t)now.tv_nsec / 1000;
}

static uint64_t match_next_us(const struct pacer *pacer)
{
    return pacer->state == MATCH_RUNNING ? queue_next_us(pacer->match) : NEVER_US;
}

static uint64_t on_wall_us(const struct pacer *pacer, uint64_t match_us)
{
    return match_us == NEVER_US ? NEVER_US : match_us + (uint64_t)pacer->match_lag_us;
}

/* That time in the match, or the wall queue's next timer if it is sooner, on the wall's clock. */
static uint64_t or_wall_timer_us(const struct pacer *pacer, uint64_t match_us)
{
    uint64_t timer_us = queue_next_us(&pacer->wall), at_us = on_wall_us(pacer, match_us);
    return timer_us < at_us ? timer_us : at_us;
}

static uint64_t due_us(const struct pacer *pacer)
{
    return or_wall_timer_us(pacer, match_next_us(pacer));
}

static void run_match(struct pacer *pacer, uint64_t until_us)
{
    if (pacer->state == MATCH_RUNNING)
        queue_run_until(pacer->match, until_us - (uint64_t)pacer->match_lag_us);
}

/* Timers of either queue use the other's clock, so the queue with nothing due moves first. */
static void step_to(struct pacer *pacer, uint64_t at_us)
{
    if (on_wall_us(pacer, match_next_us(pacer)) > at_us)
        run_match(pacer, at_us);
    queue_run_until(&pacer->wall, at_us);
    run_match(pacer, at_us);
}

void pacer_catch_up(struct pacer *pacer)
{
    uint64_t now_us = monotonic_us() - pacer->origin_us, first_us = due_us(pacer);
    uint64_t lost_us = first_us < now_us ? now_us - first_us : 0;
    if (lost_us > PACER_LATE_US) {
        pacer->origin_us += lost_us;
        now_us = first_us;
    }
    for (uint64_t at_us = first_us; at_us < now_us; at_us = due_us(pacer))
        step_to(pacer, at_us);
    step_to(pacer, now_us);
    if (lost_us > PACER_LATE_US && pacer->fell_behind && pacer->state == MATCH_RUNNING)
        pacer->fell_behind(pacer->context, lost_us);
}

/* Setting a timerfd also clears it, which saves reading it at each of thousands of wakes. */
static void set_alarm(uv_prepare_t *handle)
{
    struct pacer *pacer = handle->data;
    uint64_t at_us = or_wall_timer_us(pacer, wakes_choose_us(&pacer->wakes, match_next_us(pacer)));
    if (at_us != NEVER_US)
        at_us += pacer->origin_us;
    if (at_us == pacer->alarm_us)
        return;
    pacer->alarm_us = at_us;
    struct itimerspec when = {0};
    if (at_us != NEVER_US)
        when.it_value =
            (struct timespec){(time_t)(at_us / 1000000), (long)(at_us % 1000000) * 1000};
    timerfd_settime(pacer->alarm_fd, TFD_TIMER_ABSTIME, &when, NULL);
}

static void alarm_rang(void *context, int events)
{
    (void)events;
    ((struct pacer *)context)->alarm_us = 0;
}

int pacer_open(struct pacer *pacer, uv_loop_t *loop, struct queue *match, struct problem *problem)
{
    int fd = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC);
    if (fd < 0)
        return problem_device(problem, "cannot make a timer: %s", strerror(errno));
    *pacer = (struct pacer){.loop = loop, .match = match, .alarm_fd = fd};
    pacer->origin_us = monotonic_us();
    queue_init(&pacer->wall);
    wakes_init(&pacer->wakes);
    watch_init(&pacer->alarm, pacer, alarm_rang, pacer);
    watch_start(&pacer->alarm, fd, UV_READABLE);
    uv_prepare_init(loop, &pacer->before_sleep);
    pacer->before_sleep.data = pacer;
    uv_prepare_start(&pacer->before_sleep, set_alarm);
    return 0;
}

void pacer_close(struct pacer *pacer)
{
    watch_stop(&pacer->alarm);
    close(pacer->alarm_fd);
    uv_close((uv_handle_t *)&pacer->before_sleep, NULL);
    queue_free(&pacer->wall);
    pacer->state = MATCH_STOPPED;
}

void pacer_start_match(struct pacer *pacer)
{
    pacer->match_lag_us = (int64_t)(pacer->wall.now_us - pacer->match->now_us);
    pacer->state = MATCH_RUNNING;
}

void pacer_stop_match(struct pacer *pacer)
{
    pacer->state = MATCH_STOPPED;
    queue_stop(pacer->match);
}

void pacer_hold(struct pacer *pacer)
{
    if (pacer->state != MATCH_RUNNING)
        return;
    pacer->state = MATCH_HELD;
    queue_stop(pacer->match);
}

void pacer_release(struct pacer *pacer)
{
    if (pacer->state == MATCH_HELD)
        pacer_start_match(pacer);
}

void watch_init(struct watch *watch, struct pacer *pacer, void (*ready)(void *context, int events),
                void *context)
{
    *watch = (struct watch){.pacer = pacer, .ready = ready, .context = context};
}

static void polled(uv_poll_t *handle, int status, int events)
{
    struct watch *watch = handle->data;
    if (status < 0)
        watch->events = 0; /* libuv has stopped the handle */
    pacer_catch_up(watch->pacer);
    if (!uv_is_closing((uv_handle_t *)handle))
        watch->ready(watch->context, status < 0 ? UV_DISCONNECT : events);
}

void watch_start(struct watch *watch, int fd, int events)
{
    if (!watch->handle) {
        watch->handle = memory_new(1, sizeof *watch->handle);
        int error = uv_poll_init(watch->pacer->loop, watch->handle, fd);
        assert(error == 0);
        (void)error;
        watch->handle->data = watch;
    }
    if (events != watch->events)
        uv_poll_start(watch->handle, events, polled);
    watch->events = events;
}

static void free_handle(uv_handle_t *handle)
{
    free(handle);
}

void watch_stop(struct watch *watch)
{
    if (watch->handle)
        uv_close((uv_handle_t *)watch->handle, free_handle);
    watch->handle = NULL;
    watch->events = 0;
}
