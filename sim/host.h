/* A host is whatever sits at the far end of a radio's UART: a stand-in, firmware in lockstep, or
 * a port. It embeds `struct host` as its first member and connects itself to its UART. */
#ifndef SIM_HOST_H
#define SIM_HOST_H

#include "sim/frame.h"
#include "sim/param.h"
#include "sim/queue.h"
#include "sim/uart.h"

/* All that a host is given. What it points to outlives the host. */
struct host_place {
    struct queue *queue;
    struct uart *uart;
    const struct event_sink *events;
    uint64_t seed; /* this node's own; derive streams from it */
    int node;
    const char *name;
    uint16_t address;
    enum api_mode api_mode; /* the radio's saved AP */
};

/* One of its role's verbs, from a script, `ctl` or the console. It lasts for the call only. */
struct order {
    uint64_t id;
    const struct verb *verb;
    const struct argument *arguments;
};

enum outcome_state {
    OUTCOME_DONE,
    OUTCOME_FAILED,
    OUTCOME_PENDING, /* exactly one EVENT_OUTCOME with the order's id follows, in bounded time */
};

struct outcome {
    enum outcome_state state;
    uint64_t id;
    char text[256]; /* for a person: what was done, or why not */
};

struct host;

/* Only `destroy` is required. */
struct host_ops {
    /* Power on at the start of the run, and whenever the script cycles the node. */
    void (*power)(struct host *host, bool on);
    /* `outcome` arrives as OUTCOME_DONE with no text. */
    void (*obey)(struct host *host, const struct order *order, struct outcome *outcome);
    /* On resuming a match, before the first power-on: each pairing and `state` event of the log,
     * of every node, in order. Take up that state again, and send nothing. */
    void (*restore)(struct host *host, const struct event *event);
    void (*destroy)(struct host *host);
};

struct host {
    const struct host_ops *ops;
};

#endif
