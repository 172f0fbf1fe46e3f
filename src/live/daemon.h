/* The life of a `struct live`, for the commands that run one: open, set up, start, run, close. */
#ifndef SRC_LIVE_DAEMON_H
#define SRC_LIVE_DAEMON_H

#include "src/live/journal.h"
#include "src/live/outside.h"

/* The `state` that ties the match's clock to the calendar, and its detail that does so. */
#define CLOCK_STATE "clock"
#define CLOCK_DETAIL "unix_ms"

struct live {
    uv_loop_t loop;
    struct world *world;
    struct pacer pacer;
    struct journal *journal;
    struct directory *directory; /* or NULL */
    struct outside outside;
    int signal_number; /* that asked it to stop, or 0 */
    bool is_stopping;
    /* The rest is private. */
    uv_signal_t signals[3];
    int signal_count;
    bool is_playing;
    struct timer keeping_up;
    uint64_t lost_us; /* since the clock last kept up */
};

/* Catch SIGINT, SIGTERM and SIGHUP from here on. `world` outlives it. NULL on failure. */
struct live *live_create(struct world *world, struct problem *problem);

/* Lock the directory; `path` is NULL for the default. */
int live_claim_directory(struct live *live, const char *path, struct problem *problem);
/* Open every port, and wait until the dongles are set up or it is told to stop. */
int live_open_ports(struct live *live, struct problem *problem);

/* One turn of the loop, which sleeps until something happens. */
void live_turn(struct live *live);

/* Start the world and its clock, from the time that its queue shows. */
void live_start(struct live *live);
/* Turn until it is told to stop. */
void live_run(struct live *live);

/* Finish the world if it started, save the log, close the ports, put the dongles back, and answer
 * every wait for the disk. Fails if the log or a dongle was not left as it should be. */
int live_finish(struct live *live, struct problem *problem);
/* After live_finish(), and once the services have been closed: run the loop to its end. */
void live_close(struct live *live);
void live_free(struct live *live);

uint64_t live_unix_ms(void);

#endif
