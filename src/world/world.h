/* One playing of a scenario: its queue, network, hosts, referee, script and expectations. It is
 * the same in virtual and in real time; only who runs the queue differs. */
#ifndef SRC_WORLD_WORLD_H
#define SRC_WORLD_WORLD_H

#include "field/referee.h"
#include "src/scenario/action.h"

struct findings;
struct checklist;
struct world;

/* Builds stand-ins, puppets and `exec` hosts. The caller attaches those of ports, and the driver
 * of any real radio, before world_start(). `scenario` outlives the world. */
struct world *world_create(const struct scenario *scenario, uint64_t seed);
/* Destroys every host too. */
void world_destroy(struct world *world);

const struct scenario *world_scenario(const struct world *world);
uint64_t world_seed(const struct world *world);
struct queue *world_queue(struct world *world);
struct network *world_network(struct world *world);
/* NULL without a protocol. */
const struct referee *world_referee(const struct world *world);
/* Where radios, hosts and ports report; it leads through the referee to the listeners. */
const struct event_sink *world_events(struct world *world);

struct host_place world_place(struct world *world, int node);
/* The world owns `host` from here on. */
void world_attach_host(struct world *world, int node, struct host *host);

/* Give `listener`, which is copied, every event that it wants from here on. A listener must not
 * act on the world from within its call. One that wants `end` also has the checklist keep examples.
 */
void world_listen(struct world *world, const struct event_sink *listener);

/* Before world_start(): take up an event from the log of an interrupted match. */
void world_restore(struct world *world, const struct event *event);

/* Log `start`, power the hosts on and arm the script. To resume a match, first run the queue up to
 * the time to go on from: `start` then says `resumed`, and steps that are past are not repeated. */
void world_start(struct world *world);

/* Do it now, and log it. */
void world_act(struct world *world, const struct action *action, struct outcome *outcome);

/* Judge, and log `end`. */
void world_finish(struct world *world);

/* In virtual time: start, run to the scenario's duration, and finish. */
void world_play(struct world *world);

struct verdict {
    bool passed;
    bool passed_strictly; /* with no unexpected warning either */
    size_t failed_expectations;
    uint64_t violations, warnings; /* lines of the log: repeats are not counted */
    uint64_t unexpected_violations, unexpected_warnings;
};

/* After world_finish(). */
const struct verdict *world_verdict(const struct world *world);

/* These say why, and last as long as the world. */
const struct checklist *world_checklist(const struct world *world);
const struct findings *world_findings(const struct world *world);

#endif
