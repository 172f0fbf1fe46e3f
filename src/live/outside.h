/* All of a world that lies outside the process: its ports, their programs, and its dongles. */
#ifndef SRC_LIVE_OUTSIDE_H
#define SRC_LIVE_OUTSIDE_H

#include "src/dongle/dongle.h"
#include "src/live/program.h"
#include "src/ports/pty.h"
#include "src/world/world.h"

/* Whoever works the switches of firmware on a port. */
struct attendant {
    void (*obey)(void *context, int node, const struct order *order);
    void (*power)(void *context, int node, bool on);
    void *context;
};

/* Any may be NULL. */
struct outside_node {
    struct port *port;
    struct program *program;
    struct dongle *dongle;
};

struct outside {
    struct world *world;
    int node_count;
    struct outside_node *nodes;
    /* Optional. With none, an action for firmware on a port fails. */
    struct attendant attendant;
    struct pty_set ptys;
};

/* Open every port and start every program. `directory` may be NULL. Even after a failure it must
 * be left and then closed; it stays in place until then. */
int outside_open(struct outside *outside, struct world *world, struct pacer *pacer,
                 struct directory *directory, struct problem *problem);
void outside_close(struct outside *outside);

/* 1 once every dongle is set up, 0 until then, or -1 if one cannot be. */
int outside_check_dongles(const struct outside *outside, struct problem *problem);

/* Just after world_start(). */
void outside_start(struct outside *outside);

/* Close the ports, stop the programs, and begin to put each dongle back as it was found. */
void outside_leave(struct outside *outside);
/* 1 once that is done, 0 until then, or -1 if it is over but a dongle keeps our settings. */
int outside_check_left(const struct outside *outside, struct problem *problem);

#endif
