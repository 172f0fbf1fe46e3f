/* What world.c and act.c share. */
#ifndef SRC_WORLD_WORLD_PARTS_H
#define SRC_WORLD_WORLD_PARTS_H

#include "src/world/director.h"
#include "src/world/findings.h"

struct world_node {
    struct host *host; /* or NULL */
    bool is_off;
    bool dongle_is_away;
};

struct world {
    const struct scenario *scenario;
    uint64_t seed;
    struct world_node *nodes;
    struct network *network;
    struct referee *referee;
    struct director *director;
    struct checklist checklist;
    struct findings findings;
    struct verdict verdict;

    /* Events pass from `intake` through the referee to `ruled`, and past the checklist to `out`. */
    struct event_sink intake, ruled, out;
    unsigned checked, triggering;
    struct event_sink *listeners;
    size_t listener_count, listener_capacity;

    uint64_t last_action_id;
    struct undo *spare_undos;
    struct arena arena;
    struct queue queue;
    struct host *last_exec_host;
};

#endif
