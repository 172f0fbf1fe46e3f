/* The readers of a scenario's parts, which scenario.c calls in this order. */
#ifndef SRC_SCENARIO_PARTS_H
#define SRC_SCENARIO_PARTS_H

#include "src/json/read.h"
#include "src/scenario/scenario.h"

/* `protocol` and `settings`. */
int read_game(const struct reader *reader, struct scenario *scenario);
int read_nodes(const struct reader *reader, struct scenario *scenario);
/* For read_nodes(): what is wired to one node. */
int read_wiring(const struct reader *reader, const struct scenario *scenario, const cJSON *node,
                struct wiring *wiring);
int read_air(const struct reader *reader, struct scenario *scenario);
int read_script(const struct reader *reader, struct scenario *scenario);
int read_expectations(const struct reader *reader, struct scenario *scenario);

/* `path` as seen from the file `beside`, which may be NULL. */
const char *path_beside(struct arena *arena, const char *beside, const char *path);

#endif
