/* The inside of a status. Traffic, which is frequent, is folded into plain members; the rare events
 * are folded from their lines of the log into the JSON that will be shown. */
#ifndef SRC_STATUS_MODEL_H
#define SRC_STATUS_MODEL_H

#include "src/status/status.h"

enum { NO_NODE = -1, STATUS_WORD_SIZE = 48 };
enum tie { TIE_NONE, TIE_REQUESTED, TIE_PAIRED };

/* The last copy of one of the protocol's messages that a node sent. */
struct last_message {
    uint64_t order; /* 0 if there was none; greater for a later one */
    size_t length;
    uint8_t plain[PACKET_MAX];
};

/* A node of the scenario, or after those a stranger. */
struct status_node {
    struct party party;
    char role[STATUS_WORD_SIZE], team[STATUS_WORD_SIZE], roster_state[STATUS_WORD_SIZE];
    cJSON *states;
    cJSON *settings; /* what `set` has changed of its `with` */

    enum tie tie;
    int partner; /* NO_NODE for a request to all */
    uint64_t tied_us;
    char evidence[4 * STATUS_WORD_SIZE];

    uint64_t sent, received;
    double violations, warnings;
    uint64_t heard_us, heartbeat_us; /* or NEVER_US */
    int rssi_dbm;                    /* or 0 */
    bool has_transmitted;
    uint64_t losses; /* a bit for each of its last `tries` unicasts */
    unsigned tries;
    bool expects_status;
    int awaited_at; /* who has yet to hear a unicast that draws no status, or NO_NODE */
    struct last_message *messages; /* by the protocol's messages, once it has sent one */
    size_t message_count;
};

struct status {
    const struct scenario *scenario;
    struct status_node *nodes;
    int node_count;
    uint64_t packet_count;
    uint64_t last_ended_id; /* of the action whose `outcome` came last */
    cJSON *states, *ports, *findings, *conditions, *outcomes;
    char phase[STATUS_WORD_SIZE], goal[STATUS_WORD_SIZE];
    uint64_t playing_us; /* when play began, or NEVER_US if it is not going on */
    uint64_t played_us;  /* once it has ended */
};

/* The party's place in `nodes`, or NO_NODE. */
int status_find_node(const struct status *status, const struct party *party);
/* Likewise, but a new stranger is given one. Nodes never move. */
int status_node_of(struct status *status, const struct party *party);

const char *status_host_name(enum host_kind host);

void status_take_traffic(struct status *status, const struct event *event);

/* `line` is the event's line of the log. */
void status_take_action(struct status *status, const struct event *event, const cJSON *line);
void status_take_action_end(struct status *status, const struct event *event, const cJSON *line);
/* The daemon has gone, so the outcome of a pending action will never be known. */
void status_abandon_actions(struct status *status);

#endif
