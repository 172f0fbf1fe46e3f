#include "src/serve/serve.h"

#include "src/console/console.h"
#include "src/control/control_socket.h"
#include "src/live/daemon.h"
#include "src/serve/capture.h"
#include "src/serve/screen.h"

#include <string.h>

struct match {
    const struct serve_plan *plan;
    struct world *world;
    struct live *live;
    struct screen *screen;
    struct service *service;
    struct control_socket *control;
    struct console *console;
    struct capture *capture;
    bool has_started;
};

static void restore(void *context, const struct event *event)
{
    struct match *match = context;
    world_restore(match->world, event);
    service_restore(match->service, event);
}

/* After the ports are ready, so that the time which they took is on the resumed clock. */
static int open_journal(struct match *match, struct problem *problem)
{
    struct log_file *log = match->plan->log;
    uint64_t resume_us;
    if (!log->output.file)
        return 0;
    if (log_file_replay(log, &(struct event_sink){EVENT_ALL, restore, match}, live_unix_ms(),
                        &resume_us, problem) != 0)
        return -1;
    if (resume_us)
        queue_run_until(world_queue(match->world), resume_us);
    return journal_keep(match->live->journal, fileno(log->output.file), log->output.path, problem);
}

static bool is_stdout(const char *path)
{
    return path && strcmp(path, "-") == 0;
}

static int open_screen(struct match *match, struct problem *problem)
{
    const struct serve_plan *plan = match->plan;
    bool is_taken = is_stdout(plan->log->output.path) || is_stdout(plan->pcap);
    match->screen =
        screen_open(is_taken ? stderr : stdout, match->world, plan->is_verbose, problem);
    return match->screen ? 0 : -1;
}

static int open_ports(struct match *match, struct problem *problem)
{
    const struct scenario *scenario = match->plan->scenario;
    for (int i = 0; i < scenario->node_count; i++)
        if (scenario->wiring[i].dongle)
            screen_say(match->screen, "%s: looking for an XBee on %s",
                       scenario->game.members[i].name, scenario->wiring[i].dongle);
    return live_open_ports(match->live, problem);
}

static void say_ready(const struct match *match)
{
    int count = match->plan->scenario->node_count;
    if (match->console)
        screen_say(match->screen, "console %s", console_url(match->console));
    screen_say(match->screen, "ready: %d node%s in %s; Ctrl-C stops", count, count == 1 ? "" : "s",
               live_directory(match->live));
}

static int open_services(struct match *match, struct problem *problem)
{
    match->service = service_create(match->live);
    match->control = control_socket_open(match->live, match->service, problem);
    if (!match->control || !match->plan->http)
        return match->control ? 0 : -1;
    match->console =
        console_open(live_loop(match->live), match->service, match->plan->http, problem);
    return match->console ? 0 : -1;
}

static int play(struct match *match, struct problem *problem)
{
    struct live *live = match->live;
    if (live_claim_directory(live, match->plan->directory, problem) != 0 ||
        open_services(match, problem) != 0 || open_screen(match, problem) != 0 ||
        open_ports(match, problem) != 0)
        return -1;
    if (live->is_stopping)
        return 0;
    if (open_journal(match, problem) != 0)
        return -1;
    if (match->capture && capture_start(match->capture, world_network(match->world),
                                        match->plan->log->reader != NULL, problem) != 0)
        return -1;
    /* `ready` heads the timeline, but must not be seen until bytes that answer it would count. */
    screen_cork(match->screen, true);
    say_ready(match);
    live_start(live);
    screen_cork(match->screen, false);
    match->has_started = true;
    live_run(live);
    return 0;
}

/* Every step is taken whatever has failed, and the first failure is the one reported. */
static int wind_up(struct match *match, int result, struct problem *problem)
{
    struct problem later;
    result |= live_finish(match->live, result ? &later : problem);
    if (match->has_started)
        screen_sum_up(match->screen);
    console_close(match->console);
    if (match->control)
        control_socket_close(match->control);
    live_close(match->live);
    service_destroy(match->service);
    live_free(match->live);
    return result | screen_close(match->screen, result ? &later : problem);
}

int serve_match(const struct serve_plan *plan, struct problem *problem)
{
    /* Before signals are caught, so that Ctrl-C ends the wait for a FIFO's reader. */
    struct match match = {.plan = plan,
                          .capture = plan->pcap ? capture_open(plan->pcap, problem) : NULL};
    if (plan->pcap && !match.capture)
        return -1;
    match.world = world_create(plan->scenario, plan->seed);
    match.live = live_create(match.world, problem);
    int result = match.live ? wind_up(&match, play(&match, problem), problem) : -1;
    world_destroy(match.world);
    struct problem later;
    return result | capture_close(match.capture, result ? &later : problem);
}
