/* What lies between each two nodes: how strong a signal arrives, and the losses and delays that the
 * scenario asks for. A link takes memory only once it is used, and only if some link differs from
 * the ideal. */
#ifndef SIM_LINKS_H
#define SIM_LINKS_H

#include "sim/memory.h"
#include "sim/network.h"
#include "sim/rng.h"

/* In the order of enum link_key's bits. */
enum link_term {
    TERM_PACKET_LOSS,
    TERM_FRAME_LOSS,
    TERM_BURST,
    TERM_LATENCY_US,
    TERM_JITTER_US,
    TERM_GAIN, /* 0 where the positions decide it */
    TERM_CUT,
    TERMS
};

struct link {
    double terms[TERMS];
    uint64_t version;
    struct rng packets, frames, delays;
    enum { NO_FRAME_YET, LAST_FRAME_PASSED, LAST_FRAME_LOST } history;
    uint64_t last_due_us; /* of the packets that it has delayed */
};

struct site {
    double x_m, y_m;
    bool has_position;
    bool has_own_signal; /* a cut or an RSSI names it, so its position is not the whole story */
    int last_to;         /* a node mostly talks to one other, so that link is kept at hand */
    struct link *last_link;
};

/* From two nodes to a pointer. Zeroed, it is empty. */
struct pair_map {
    struct pair_slot *slots;
    size_t count, capacity;
};

struct links {
    const struct network_config *config;
    struct arena *arena;
    struct site *sites;
    uint64_t seed, version;
    double gain_at_1m, exponent;
    bool is_ideal, all_have_own_signal;
    struct pair_map used, changes;
};

/* With every link ideal. */
void links_init(struct links *links, const struct network_config *config, struct arena *arena,
                uint64_t seed);
void links_free(struct links *links);

void links_change(struct links *links, const struct link_change *change);
void links_set_cut(struct links *links, int from, int to, bool cut);
void links_set_path_loss(struct links *links, struct path_loss path_loss);

/* It stays where it is for the life of `links`, but holds the terms as of this call. */
struct link *links_get(struct links *links, int from, int to);

/* The same, or NULL while no link has ever had a loss, a delay or a cut. */
static inline struct link *links_find(struct links *links, int from, int to)
{
    if (links->is_ideal)
        return NULL;
    const struct site *site = &links->sites[from];
    if (site->last_link && site->last_to == to && site->last_link->version == links->version)
        return site->last_link;
    return links_get(links, from, to);
}

/* The share of the power sent that arrives; 0 across a cut. */
double links_gain(struct links *links, int from, int to);
/* How far apart two nodes with positions can be, and still have this gain. */
double links_reach_m(const struct links *links, double gain);

/* Each of these is a draw. */
bool link_loses_packet(struct link *link);
bool link_loses_frame(struct link *link);
uint64_t link_delay_us(struct link *link);

double ratio_of_db(double db);

#endif
