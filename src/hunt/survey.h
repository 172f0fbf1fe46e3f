/* What a scenario does when left alone. The hunt knows no protocol: it aims by this. */
#ifndef SRC_HUNT_SURVEY_H
#define SRC_HUNT_SURVEY_H

#include "field/outline.h"
#include "src/scenario/scenario.h"

/* One kind of packet that one node hears from another. */
struct flow {
    int from, to;
    const struct message *message; /* or NULL */
    bool is_broadcast;
    uint64_t first_us;
    uint8_t sample[PACKET_MAX]; /* the first of them */
    size_t length;
};

/* Two nodes that pair, and should do so again after any trouble. */
struct couple {
    int ends[2]; /* the initiator first */
    uint64_t paired_us;
    bool is_parted; /* at some time by the scenario itself */
    bool is_target; /* the first of those that are alike: faults are aimed at it alone */
    /* Whether each end sends the other heartbeats, and which, if its role has only the one. */
    bool beats[2];
    const struct message *heartbeats[2];
};

struct survey {
    const struct scenario *scenario;
    struct outline outline;
    /* Where there is a suspect, only the flows and couples that one is part of. */
    struct flow *flows; /* in the order first heard; of those that are alike, only one */
    size_t flow_count;
    struct couple *couples;
    size_t couple_count;
    bool has_suspects;

    uint64_t steady_us;     /* every target has been paired for a while */
    uint64_t script_end_us; /* the script's last timed step */
    uint64_t longest_timeout_us;
    /* Nodes that the hunt may add are numbered after the scenario's own. */
    int stranger, rival;
    char stranger_name[32], rival_name[32];
    uint16_t stranger_address;
};

/* Play the scenario, which outlives the survey. */
void survey_take(struct survey *survey, const struct scenario *scenario, uint64_t seed);
void survey_free(struct survey *survey);

/* Firmware, or a stand-in with a `defect`. */
bool survey_suspects(const struct survey *survey, int node);
/* Whether the two run the same program in the same role. */
bool survey_finds_alike(const struct survey *survey, int a, int b);
const char *survey_name(const struct survey *survey, int node);
/* The node as the scenario writes it. */
const cJSON *survey_node_json(const struct survey *survey, int node);
/* An address that no node has, and that suits `role` unless that is NULL. */
uint16_t survey_free_address(const struct survey *survey, const struct role *role);

#endif
