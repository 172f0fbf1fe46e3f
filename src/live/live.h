/* Real time: a world's queue paced by the wall clock on a libuv loop, with its ports open.
 *
 * A service, such as the control socket, is opened before world_start(), so that it hears `start`,
 * and closed after world_finish(), once every wait for the disk has been answered. The loop then
 * runs until each handle has closed. Nothing on the loop may block. SIGPIPE is ignored. */
#ifndef SRC_LIVE_LIVE_H
#define SRC_LIVE_LIVE_H

#include "src/world/world.h"

#include <uv.h>

/* For `run`: open the world's ports, with their symlinks in `directory` (NULL for the default), and
 * start any `command`; then start the world, play it to its duration, finish it and close them.
 * Returns 0, or -1 if a port failed or a signal ended the run early. */
int live_play(struct world *world, const char *directory, struct problem *problem);

struct live;

uv_loop_t *live_loop(struct live *live);
struct world *live_world(struct live *live);
/* It exists, and this process holds its lock: a socket found there is stale. */
const char *live_directory(const struct live *live);
/* The log that is being written, or NULL. */
const char *live_log_path(const struct live *live);

/* Run the queue up to the wall clock, as before reading its `now_us`. Not from a listener or a
 * timer. The loop looks at the queue before it sleeps, so there is never a timer to arm again. */
void live_catch_up(struct live *live);
/* Catch up, then world_act(). Outside the match it fails, with an id of 0. */
void live_act(struct live *live, const struct action *action, struct outcome *outcome);

/* Embedded in whoever waits. It must not move, and must be cancelled before it is freed. */
struct disk_wait {
    /* `trouble` is NULL, or says why the log is not on disk ("match.jsonl: No space left..."). */
    void (*done)(void *context, const char *trouble);
    void *context;
    /* The rest is private. */
    struct disk_wait *next;
    uint64_t length;
};

/* Call `done` once, when all that has been logged is on disk, or at the loop's next turn if there
 * is no log. It is never called from within this call or a listener. A listener may call this, and
 * the event that it has in hand is then covered. */
void live_await_disk(struct live *live, struct disk_wait *wait);
/* Harmless if it is not waiting. */
void live_cancel_wait(struct live *live, struct disk_wait *wait);

/* End the match as SIGTERM does, once the loop's present turn is over. */
void live_stop(struct live *live);

#endif
