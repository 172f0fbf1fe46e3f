/* `run` in real time. */
#include "src/control/control_socket.h"
#include "src/live/daemon.h"
#include "src/live/prompter.h"

#include <stdio.h>
#include <unistd.h>

/* Room for an interpreter or an emulator to start on a busy machine. */
#define OPENING_US SECONDS_US(30)
/* A program may open its port, write and exit, all before the opening has been noticed. */
#define NOTICE_US MS_US(200)
#define UNATTENDED_US SECONDS_US(5)

static void do_nothing(void *context)
{
    (void)context;
}

/* Only a pty that nobody is told of needs a name, so runs of programs can go on side by side. */
static bool needs_directory(const struct scenario *scenario)
{
    for (int i = 0; i < scenario->node_count; i++)
        if (scenario->wiring[i].host == HOST_PTY && !scenario->wiring[i].command)
            return true;
    return false;
}

static int await_program(struct live *live, const struct outside_node *node,
                         struct problem *problem)
{
    const struct queue *wall = &live->pacer.wall;
    struct timer deadline;
    timer_init(&deadline, &live->pacer.wall, do_nothing, NULL);
    timer_arm(&deadline, wall->now_us + OPENING_US);
    while (!node->port->has_connected && timer_is_armed(&deadline) && !live->is_stopping) {
        if (program_fate(node->program) && deadline.at_us > wall->now_us + NOTICE_US)
            timer_arm(&deadline, wall->now_us + NOTICE_US);
        live_turn(live);
    }
    timer_cancel(&deadline);
    const char *name = node->port->site.place.name, *fate = program_fate(node->program);
    if (node->port->has_connected || live->is_stopping)
        return 0;
    if (fate)
        return problem_device(problem,
                              "%s: its program never opened its port (is \"{port}\" in its "
                              "\"command\"?): %s",
                              name, fate);
    return problem_device(problem,
                          "%s: its program has not opened its port in 30 s; is \"{port}\" "
                          "in its \"command\"?",
                          name);
}

/* A person can take their time, or give up. A script that never opens a port must not hang. */
static void await_bare_ports(struct live *live)
{
    struct timer deadline;
    bool is_attended = isatty(STDIN_FILENO) && isatty(STDERR_FILENO);
    timer_init(&deadline, &live->pacer.wall, do_nothing, NULL);
    timer_arm(&deadline, live->pacer.wall.now_us + UNATTENDED_US);
    for (int i = 0; i < live->outside.node_count; i++) {
        const struct port *port = live->outside.nodes[i].port;
        while (port && !port->has_connected && !live->is_stopping &&
               (is_attended || timer_is_armed(&deadline)))
            live_turn(live);
        if (port && !port->has_connected && !live->is_stopping)
            fprintf(stderr, "%s: nothing has opened its port; starting without it\n",
                    port->site.place.name);
    }
    timer_cancel(&deadline);
}

static int await_clients(struct live *live, struct problem *problem)
{
    const struct outside_node *nodes = live->outside.nodes, *end = nodes + live->outside.node_count;
    struct text text = {0};
    for (const struct outside_node *node = nodes; node < end; node++) {
        if (node->port && !node->program && !node->port->has_connected) {
            text_addf(&text, "%s: ", node->port->site.place.name);
            text_add_printable(&text, node->port->status.text.bytes);
            text_add(&text, "\n");
        }
    }
    fputs(text_string(&text), stderr);
    text_free(&text);
    for (const struct outside_node *node = nodes; node < end; node++)
        if (node->port && node->program && await_program(live, node, problem) != 0)
            return -1;
    await_bare_ports(live);
    return 0;
}

static void end_play(void *context)
{
    struct live *live = context;
    pacer_stop_match(&live->pacer);
    live_stop(live);
}

static int play(struct live *live, struct problem *problem)
{
    const struct scenario *scenario = world_scenario(live->world);
    if (live_open_ports(live, problem) != 0 || await_clients(live, problem) != 0)
        return -1;
    if (!live->is_stopping) {
        struct timer end;
        live_start(live);
        timer_init(&end, live->pacer.match, end_play, live);
        timer_arm(&end, scenario->duration_us);
        live_run(live);
        bool is_over = !timer_is_armed(&end);
        timer_cancel(&end);
        if (is_over)
            return 0;
    }
    return problem_device(problem, "%s: stopped before its end, so there is no verdict",
                          scenario->path);
}

int live_play(struct world *world, const char *directory, struct problem *problem)
{
    struct live *live = live_create(world, problem);
    if (!live)
        return -1;
    struct prompter *prompter = prompter_create(live);
    struct service *service = NULL;
    struct control_socket *control = NULL;
    bool has_directory = directory || needs_directory(world_scenario(world));
    if (has_directory && live_claim_directory(live, directory, problem) == 0) {
        service = service_create(live);
        control = control_socket_open(live, service, problem);
    }
    int result = has_directory && !control ? -1 : play(live, problem);

    struct problem later;
    result |= live_finish(live, result ? &later : problem);
    if (control)
        control_socket_close(control);
    prompter_destroy(prompter);
    live_close(live);
    service_destroy(service);
    live_free(live);
    return result;
}
