#include "src/live/daemon.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

/* So long without losing time, and the clock is keeping up again. */
#define KEEPING_UP_US SECONDS_US(5)

uv_loop_t *live_loop(struct live *live)
{
    return &live->loop;
}

struct world *live_world(struct live *live)
{
    return live->world;
}

const char *live_directory(const struct live *live)
{
    return directory_path(live->directory);
}

const char *live_log_path(const struct live *live)
{
    return journal_path(live->journal);
}

void live_catch_up(struct live *live)
{
    pacer_catch_up(&live->pacer);
}

void live_act(struct live *live, const struct action *action, struct outcome *outcome)
{
    live_catch_up(live);
    if (live->is_playing)
        world_act(live->world, action, outcome);
    else if (live->is_stopping)
        *outcome = (struct outcome){OUTCOME_FAILED, .text = "the match has been stopped"};
    else
        *outcome = (struct outcome){
            OUTCOME_FAILED, .text = "the match has not begun, as its ports are not ready yet"};
}

void live_await_disk(struct live *live, struct disk_wait *wait)
{
    journal_await(live->journal, wait);
}

void live_cancel_wait(struct live *live, struct disk_wait *wait)
{
    journal_cancel(live->journal, wait);
}

void live_stop(struct live *live)
{
    live->is_stopping = true;
    uv_stop(&live->loop);
}

uint64_t live_unix_ms(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (uint64_t)now.tv_sec * 1000 + (uint64_t)now.tv_nsec / 1000000;
}

static void report_clock(struct live *live, const char *value, const char *text)
{
    const struct detail stamp = {CLOCK_DETAIL,
                                 {.kind = VALUE_NUMBER, .number = (int64_t)live_unix_ms()}};
    event_emit(world_events(live->world), &(struct event){.kind = EVENT_STATE,
                                                          .t_us = live->pacer.match->now_us,
                                                          .state = CLOCK_STATE,
                                                          .value = value,
                                                          .text = text,
                                                          .details = &stamp,
                                                          .detail_count = 1});
}

static void fall_behind(void *context, uint64_t by_us)
{
    struct live *live = context;
    char text[160];
    snprintf(text, sizeof text,
             "fell %" PRIu64 " ms behind the wall clock, and goes on from where it was; is the "
             "machine busy?",
             by_us / 1000);
    if (!live->lost_us)
        report_clock(live, "behind", text);
    live->lost_us += by_us;
    timer_arm(&live->keeping_up, live->pacer.wall.now_us + KEEPING_UP_US);
}

static void keep_up(void *context)
{
    struct live *live = context;
    char text[96];
    snprintf(text, sizeof text, "keeping up with the wall clock again, having lost %" PRIu64 " ms",
             live->lost_us / 1000);
    live->lost_us = 0;
    report_clock(live, "ok", text);
}

static void take_signal(uv_signal_t *handle, int number)
{
    struct live *live = handle->data;
    live->signal_number = number;
    live_stop(live);
}

/* Under nohup, SIGHUP stays ignored. */
static void catch_signals(struct live *live)
{
    struct sigaction hang_up;
    sigaction(SIGHUP, NULL, &hang_up);
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    int count = live->signal_count = hang_up.sa_handler == SIG_IGN ? 2 : 3;
    for (int i = 0; i < count; i++) {
        uv_signal_init(&live->loop, &live->signals[i]);
        live->signals[i].data = live;
        uv_signal_start(&live->signals[i], take_signal, numbers[i]);
    }
}

struct live *live_create(struct world *world, struct problem *problem)
{
    struct live *live = memory_new(1, sizeof *live);
    int error = uv_loop_init(&live->loop);
    if (error)
        problem_device(problem, "cannot make an event loop: %s", uv_strerror(error));
    if (error || pacer_open(&live->pacer, &live->loop, world_queue(world), problem) != 0) {
        if (!error)
            uv_loop_close(&live->loop);
        free(live);
        return NULL;
    }
    live->world = world;
    live->pacer.fell_behind = fall_behind;
    live->pacer.context = live;
    live->journal = journal_create(&live->loop, world);
    timer_init(&live->keeping_up, &live->pacer.wall, keep_up, live);
    catch_signals(live);
    return live;
}

int live_claim_directory(struct live *live, const char *path, struct problem *problem)
{
    live->directory = directory_claim(path, problem);
    return live->directory ? 0 : -1;
}

void live_turn(struct live *live)
{
    uv_run(&live->loop, UV_RUN_ONCE);
}

int live_open_ports(struct live *live, struct problem *problem)
{
    live_catch_up(live);
    if (outside_open(&live->outside, live->world, &live->pacer, live->directory, problem) != 0)
        return -1;
    int result;
    while ((result = outside_check_dongles(&live->outside, problem)) == 0 && !live->is_stopping)
        live_turn(live);
    return result < 0 ? -1 : 0;
}

void live_start(struct live *live)
{
    char text[64];
    struct tm local;
    strftime(text, sizeof text,
             live->pacer.match->now_us ? "resumed at %F %T %Z" : "started at %F %T %Z",
             localtime_r(&(time_t){time(NULL)}, &local));
    live_catch_up(live);
    live->is_playing = true;
    pacer_start_match(&live->pacer);
    world_start(live->world);
    report_clock(live, "running", text);
    outside_start(&live->outside);
}

void live_run(struct live *live)
{
    while (!live->is_stopping)
        live_turn(live);
}

int live_finish(struct live *live, struct problem *problem)
{
    live_catch_up(live);
    pacer_stop_match(&live->pacer);
    timer_cancel(&live->keeping_up);
    if (live->is_playing)
        world_finish(live->world);
    live->is_playing = false;
    outside_leave(&live->outside);
    int log_result = journal_finish(live->journal, problem);

    /* A further signal gives up on the dongles. */
    struct problem dongle_problem;
    int result;
    live->signal_number = 0;
    while ((result = outside_check_left(&live->outside, &dongle_problem)) == 0 &&
           !live->signal_number)
        live_turn(live);
    if (result < 0 && log_result == 0)
        *problem = dongle_problem;
    return result < 0 ? -1 : log_result;
}

void live_close(struct live *live)
{
    outside_close(&live->outside);
    directory_release(live->directory);
    journal_close(live->journal);
    pacer_close(&live->pacer);
    for (int i = 0; i < live->signal_count; i++)
        uv_close((uv_handle_t *)&live->signals[i], NULL);
    while (uv_run(&live->loop, UV_RUN_DEFAULT) != 0)
        continue;
    uv_loop_close(&live->loop);
}

void live_free(struct live *live)
{
    journal_free(live->journal);
    free(live);
}
