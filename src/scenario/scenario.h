/* A scenario, read and checked once, from which any number of worlds can be built. */
#ifndef SRC_SCENARIO_SCENARIO_H
#define SRC_SCENARIO_SCENARIO_H

#include "field/protocol.h"
#include "sim/memory.h"
#include "sim/network.h"
#include "src/cli/problem.h"
#include "src/text/text.h"

#include <cjson/cJSON.h>

enum { SCENARIO_FORMAT = 1 };
enum { NODES_MAX = 4096, LINKS_MAX = 100000, STEPS_MAX = 200000, PATTERNS_MAX = 2000 };
/* The largest integer that JSON tools keep exact. */
#define SEED_MAX ((1ULL << 53) - 1)

enum host_kind {
    HOST_STAND_IN,
    HOST_PUPPET, /* also a node with no role: only the script sends for it */
    HOST_EXEC,
    HOST_PTY,
    HOST_TCP,
    HOST_SERIAL,
};

/* What is wired to a node's UART. Relative paths have been resolved. */
struct wiring {
    enum host_kind host;
    uint16_t tcp_port;
    const char *serial; /* a path or usb:SERIAL */
    const char *dongle; /* likewise, or NULL */
    char **command;     /* of `exec` or `command`, ending with NULL; or NULL */
};

struct step;
struct expectation;

struct scenario {
    const char *path;   /* as the user gave it */
    const char *folder; /* absolute: where its programs run */
    const char *name;
    uint64_t duration_us; /* 0 if it gives none, which only `serve` allows */
    uint64_t seed;
    int node_count;
    /* These three have an entry for each node: network.nodes, game.members and wiring. */
    struct network_config network;
    struct game game;
    const struct wiring *wiring;
    const struct step *steps; /* those with `at`, in order of time */
    size_t step_count;
    const struct step *triggers; /* those with `on` */
    size_t trigger_count;
    const struct expectation *expectations;
    size_t expectation_count;
    /* As it was written, with a `protocol` that is a description left as its path. */
    cJSON *json;
    cJSON *description; /* what that path held, or NULL */

    /* For looking things up in linear time, however many nodes and steps there are. */
    const struct member **members_by_name;
    struct cast {
        const struct role *role;
        int first_node, node_count;
    } * casts;
    size_t cast_count;
    /* For each node, an earlier one that has its address, or -1. */
    const int *address_twins;
    struct arena arena;
};

/* NULL on failure. */
struct scenario *scenario_load(const char *path, struct problem *problem);
/* From a copy of `json`, as if it had been read from `path`. */
struct scenario *scenario_from_json(const cJSON *json, const char *path, struct problem *problem);
/* Likewise from what a log holds: `description`, if not NULL, stands in for the protocol's file. */
struct scenario *scenario_from_log(const cJSON *json, const cJSON *description, const char *path,
                                   struct problem *problem);
/* From the bytes of a file, which it alters. */
struct scenario *scenario_parse(struct text *bytes, const char *path, struct problem *problem);
void scenario_free(struct scenario *scenario);

/* Whether this is a protocol's description rather than a scenario. */
bool json_is_description(const cJSON *json);

/* Fail unless the program of each `exec` and `command` is there and may be run. */
int scenario_check_programs(const struct scenario *scenario, struct problem *problem);

/* Add the warning for a node that has an entry in `address_twins`. */
void scenario_add_twin_warning(struct text *text, const struct scenario *scenario, int node);

/* The node's index, or -1. Letter case matters only between names that differ in nothing else. */
int scenario_find_node(const struct scenario *scenario, const char *name);

/* The name that events give a party: a node's, "0xBC01" or "broadcast". */
const char *scenario_party_name(const struct scenario *scenario, const struct party *party,
                                char scratch[20]);

/* Find a protocol by its name or by the path of its description, which is relative to the file
 * `beside` unless that is NULL. What must be allocated goes in `arena`. NULL on failure. */
const struct protocol *protocol_load(const char *name, const char *beside, struct arena *arena,
                                     struct problem *problem);

#endif
