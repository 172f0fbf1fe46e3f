#include "src/live/outside.h"

#include "src/ports/serial.h"
#include "src/ports/tcp.h"

#include <stdio.h>
#include <stdlib.h>

/* What the world sees of firmware on a port. Its bytes go by the port; this takes the rest. */
struct outside_host {
    struct host host;
    struct outside *outside;
    int node;
    bool is_off;
};

static void power(struct host *host, bool on)
{
    struct outside_host *self = (struct outside_host *)host;
    const struct attendant *attendant = &self->outside->attendant;
    struct program *program = self->outside->nodes[self->node].program;
    if (self->is_off == !on)
        return;
    self->is_off = !on;
    if (program)
        (on ? program_start : program_stop)(program);
    else if (attendant->power)
        attendant->power(attendant->context, self->node, on);
}

static void obey(struct host *host, const struct order *order, struct outcome *outcome)
{
    const struct outside_host *self = (struct outside_host *)host;
    const struct attendant *attendant = &self->outside->attendant;
    if (attendant->obey) {
        attendant->obey(attendant->context, self->node, order);
        return;
    }
    outcome->state = OUTCOME_FAILED;
    snprintf(outcome->text, sizeof outcome->text,
             "%s is firmware on a port, which takes no orders; use its own controls to %s",
             self->outside->nodes[self->node].port->site.place.name, order->verb->name);
}

static void destroy(struct host *host)
{
    free(host);
}

static void attach_host(struct outside *outside, int node)
{
    static const struct host_ops ops = {.power = power, .obey = obey, .destroy = destroy};
    struct outside_host *host = memory_new(1, sizeof *host);
    *host = (struct outside_host){.host = {&ops}, .outside = outside, .node = node};
    world_attach_host(outside->world, node, &host->host);
}

/* The dongle first, since the host's port has the last word on the UART's pace. */
static int open_node(struct outside *outside, const struct port_site *site,
                     struct directory *directory, struct problem *problem)
{
    const struct scenario *scenario = world_scenario(outside->world);
    int index = site->place.node;
    const struct wiring *wiring = &scenario->wiring[index];
    struct outside_node *node = &outside->nodes[index];
    if (wiring->dongle) {
        node->dongle = dongle_open(site, &scenario->network.nodes[index], wiring->dongle, problem);
        if (!node->dongle)
            return -1;
    }
    if (wiring->host == HOST_PTY)
        node->port = pty_open(&outside->ptys, site, directory, problem);
    else if (wiring->host == HOST_TCP)
        node->port = tcp_open(site, wiring->tcp_port, problem);
    else if (wiring->host == HOST_SERIAL)
        node->port = serial_open(site, wiring->serial, problem);
    else
        return 0;
    if (!node->port)
        return -1;
    attach_host(outside, index);
    if (wiring->command)
        node->program = program_create(scenario, node->port);
    return 0;
}

int outside_open(struct outside *outside, struct world *world, struct pacer *pacer,
                 struct directory *directory, struct problem *problem)
{
    const struct scenario *scenario = world_scenario(world);
    outside->world = world;
    outside->node_count = scenario->node_count;
    outside->nodes = memory_new((size_t)scenario->node_count, sizeof *outside->nodes);
    for (int i = 0; i < outside->node_count; i++) {
        const struct port_site site = {.pacer = pacer,
                                       .network = world_network(world),
                                       .place = world_place(world, i),
                                       .has_dongle = scenario->wiring[i].dongle != NULL};
        if (open_node(outside, &site, directory, problem) != 0)
            return -1;
    }
    for (int i = 0; i < outside->node_count; i++)
        if (outside->nodes[i].program)
            program_start(outside->nodes[i].program);
    return 0;
}

static struct driver *driver_of(const struct outside *outside, int node)
{
    return outside->nodes[node].dongle ? dongle_driver(outside->nodes[node].dongle) : NULL;
}

int outside_check_dongles(const struct outside *outside, struct problem *problem)
{
    int result = 1;
    for (int i = 0; i < outside->node_count; i++) {
        const struct driver *driver = driver_of(outside, i);
        if (!driver || driver->state == DRIVER_READY)
            continue;
        if (driver->state == DRIVER_FAILED)
            return problem_device(problem, "%s: %s", driver->status.place.name,
                                  driver->status.text.bytes);
        if (driver->state == DRIVER_UNPLUGGED)
            return problem_device(problem, "%s: %s: was unplugged while being set up; plug it in",
                                  driver->status.place.name, driver->status.path.bytes);
        result = 0;
    }
    return result;
}

void outside_start(struct outside *outside)
{
    for (int i = 0; i < outside->node_count; i++) {
        const struct outside_node *node = &outside->nodes[i];
        if (node->dongle)
            driver_start(dongle_driver(node->dongle));
        if (node->port)
            port_start(node->port);
        if (node->program)
            program_announce(node->program);
    }
}

void outside_leave(struct outside *outside)
{
    for (int i = 0; i < outside->node_count; i++) {
        struct outside_node *node = &outside->nodes[i];
        program_destroy(node->program);
        port_close(node->port);
        *node = (struct outside_node){.dongle = node->dongle};
        if (node->dongle)
            driver_leave(dongle_driver(node->dongle));
    }
    pty_set_close(&outside->ptys);
}

int outside_check_left(const struct outside *outside, struct problem *problem)
{
    int result = 1;
    for (int i = 0; i < outside->node_count; i++) {
        const struct driver *driver = driver_of(outside, i);
        if (driver && driver->state != DRIVER_DONE)
            return 0;
        if (driver && driver->put_back_trouble.length)
            result = problem_device(problem,
                                    "%s: cannot put its settings back, but unplugging it "
                                    "will: %s",
                                    driver->status.path.bytes, driver->put_back_trouble.bytes);
    }
    return result;
}

void outside_close(struct outside *outside)
{
    for (int i = 0; i < outside->node_count; i++)
        dongle_close(outside->nodes[i].dongle);
    free(outside->nodes);
}
