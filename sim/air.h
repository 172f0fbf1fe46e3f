/* The shared medium. It remembers the last few milliseconds of frames, and works out what a radio
 * heard only when that radio asks, so that nodes which ignore a frame cost nothing. */
#ifndef SIM_AIR_H
#define SIM_AIR_H

#include "sim/links.h"
#include "sim/loss.h"

/* IEEE 802.15.4 at 2.4 GHz. */
enum { BYTE_US = 32, PHY_BYTES = 6, CCA_US = 128, TURNAROUND_US = 192 };

/* -92 dBm, with room for rounding. A weaker signal is neither received nor in the way. */
#define FLOOR_MW 6.3095e-10

struct transmission {
    uint64_t start_us, end_us;
    double power_mw;
    int from;
    int answers; /* for an ACK, the node that it is for; otherwise NODE_ANY */
    int channel;
    uint64_t busy_until_us; /* private: the latest end of this and all before it */
};

/* Power that gets in the way for a time. */
struct noise {
    uint64_t start_us, end_us;
    double power_mw;
    int node, channel; /* as in a jam */
};

/* Nodes that may hear each other, and what they have lately sent, in order of starting. */
struct island {
    struct transmission *recent;
    size_t recent_count, recent_capacity;
    int *nodes;
    int node_count;
};

enum { AIR_MEMORY_US = 10000 }; /* over twice the longest frame */
enum { SINR_STEPS_PER_UNIT = 64, SINR_STEPS = 4 * SINR_STEPS_PER_UNIT };

struct air {
    struct links links;
    const struct queue *queue;
    struct island *islands;
    int *island_of, *members;
    int island_count;
    bool has_set_rssi; /* so positions alone cannot tell who hears whom */
    struct noise *jams, *scratch;
    size_t jam_count, jam_capacity, scratch_capacity;
    float bit_risks[SINR_STEPS]; /* worked out as they are needed */
};

/* `air` is zeroed. */
void air_init(struct air *air, const struct network_config *config, const struct queue *queue,
              struct arena *arena, uint64_t seed);
void air_free(struct air *air);

void air_change_link(struct air *air, const struct link_change *change);
void air_set_path_loss(struct air *air, struct path_loss path_loss);
void air_move(struct air *air, int node, double x_m, double y_m);
void air_jam(struct air *air, const struct jam *jam);

static inline const struct island *air_island(const struct air *air, int node)
{
    return &air->islands[air->island_of[node]];
}

/* It starts one turnaround from now. */
void air_transmit(struct air *air, const struct transmission *transmission);

/* The mean power that `node` heard during the CCA that ends now. */
double air_energy_mw(struct air *air, int node, int channel);

/* Whether `node`, which was listening throughout, decoded the frame that ends now and arrived at
 * `signal_mw`: LOSS_NONE, LOSS_COLLISION or LOSS_JAMMED. */
enum loss air_decode(struct air *air, const struct transmission *frame, int node, double signal_mw,
                     struct rng *rng);

#endif
