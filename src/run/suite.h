/* What one `xbeesim run` is asked to play, and how it has gone so far. */
#ifndef SRC_RUN_SUITE_H
#define SRC_RUN_SUITE_H

#include "src/scenario/scenario.h"

enum { SUITE_RULES_MAX = 128, CASTINGS_MAX = 8, EXPLANATION_MAX = 8192 };

/* The sum of some runs of one scenario. It is plain data, since workers send it down a pipe, and
 * it comes out the same in whatever order its parts are added. */
struct score {
    uint64_t runs, failed, violations, warnings;
    struct node_counters counters;
    double seconds;
    /* For the nodes of --as, by rule. */
    struct score_of_rule {
        uint64_t tested, broken;
    } rules[SUITE_RULES_MAX];
    /* Of the lowest seed that failed. */
    uint64_t first_failed_seed;
    char reason[160], explanation[EXPLANATION_MAX];
    struct histogram mac_latency;
};

struct entry {
    struct scenario *scenario;
    int cast_nodes[CASTINGS_MAX]; /* those that --as took over */
    size_t cast_count;
    bool is_skipped; /* it has no part for --as */
    /* Its runs in this shard: `run_count` seeds from `first_seed`, `suite.seed_step` apart. */
    uint64_t first_seed, run_count;
    struct score *score; /* NULL until it has had a run */
};

struct suite {
    struct entry *entries;
    size_t count, capacity;
    uint64_t seed_step;
    bool is_strict;
    const char *directory;
    const char *program; /* argv[0] */
    const char *castings[CASTINGS_MAX];
    size_t casting_count;
};

/* Visit a file, or each *.json in and below a folder in the order of their names, until a visit
 * fails. */
typedef int file_visitor(void *context, const char *path, struct problem *problem);
int walk_json_files(const char *path, file_visitor *visit, void *context, struct problem *problem);

/* Add a scenario, or every one in and below a folder, in the order of their names. */
int suite_add_path(struct suite *suite, const char *path, struct problem *problem);
void suite_free(struct suite *suite);

/* Apply `castings`, and check that each scenario can be played. */
int suite_prepare(struct suite *suite, struct problem *problem);

struct seeds {
    bool is_given; /* else each scenario has its own */
    uint64_t first, last;
};

/* Deal all runs in turn to `shards` shards, and keep those of `shard`, counted from 0. Returns how
 * many that is. */
uint64_t suite_deal(struct suite *suite, struct seeds seeds, uint64_t shard, uint64_t shards);

void counters_add(struct node_counters *into, const struct node_counters *from);
void score_add(struct score *into, const struct score *from);
/* The entry's score; all zero if it has had no run. */
struct score *entry_score(struct entry *entry);

/* Add the command that repeats one run. */
void suite_add_rerun(struct text *text, const struct suite *suite, const struct entry *entry,
                     uint64_t seed);

#endif
