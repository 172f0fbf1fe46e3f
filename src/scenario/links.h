/* The keys that `air`, its links and the actions that change them have in common. */
#ifndef SRC_SCENARIO_LINKS_H
#define SRC_SCENARIO_LINKS_H

#include "src/json/read.h"
#include "src/scenario/scenario.h"

#define LINK_KEYS "packet_loss", "frame_loss", "burst", "latency", "jitter", "rssi"
#define DELAY_MAX_US (3600ULL * 1000000)

/* Either end may be NODE_ANY. */
struct link_ends {
    int from, to;
    bool is_both_ways;
};

/* From an object's `nodes`, its `from` and `to`, or its `node`. With none, both are NODE_ANY. */
int read_link_ends(const struct reader *reader, const struct scenario *scenario,
                   const cJSON *object, struct link_ends *ends);
/* Its LINK_KEYS. */
int read_link_change(const struct reader *reader, const cJSON *object, struct link_change *change);
/* A part that is left out keeps its value. */
int read_path_loss(const struct reader *reader, const cJSON *item, struct path_loss *path_loss);
int read_position(const struct reader *reader, const cJSON *item, double *x_m, double *y_m);

#endif
