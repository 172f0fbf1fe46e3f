/* The inside of the network and of a simulated radio, for the files of sim/ alone.
 *
 *   host -> input -> jobs -> mac -> air -> reception -> output -> host
 *             |       |                       |
 *     command_mode -> at_command <--------- remote_at, discovery, samples
 *
 * Each part keeps its state in its own member of struct radio, and has its own header. */
#ifndef SIM_RADIO_H
#define SIM_RADIO_H

#include "sim/air.h"
#include "sim/at_table.h"
#include "sim/command_mode.h"
#include "sim/directory.h"
#include "sim/discovery.h"
#include "sim/faults.h"
#include "sim/hints.h"
#include "sim/input.h"
#include "sim/jobs.h"
#include "sim/mac.h"
#include "sim/remote_at.h"
#include "sim/samples.h"
#include "sim/uart_port.h"

enum radio_state { RADIO_ON, RADIO_STARTING, RADIO_OFF, RADIO_REAL };

/* Values that differ from those applied. A radio has these only once a command needs them. */
struct other_values {
    struct at_values queued, saved;
};

struct radio {
    struct network *network;
    struct reporter reporter;
    enum radio_state state;
    uint64_t long_address;
    uint64_t listening_since_us;
    double power_mw, cca_threshold_mw;
    double last_signal_mw; /* and as an RSSI, which DB reads: */
    uint8_t last_rssi;
    struct node_counters counters;
    struct jobs jobs;
    struct mac mac;
    struct uart uart;
    struct input input;
    /* A packet touches all of the above, the start of the next three, and none of the rest. */
    struct at_values applied;
    struct command_mode command_mode;
    struct hints hints;
    struct other_values *others;
    struct timer power_timer; /* for the end of starting up, or a reset that FR asked for */
    uint64_t resets;
    struct scan scan;
    struct remote_at remote_at;
    struct sampler sampler;
};

struct network {
    const struct network_config *config;
    struct queue *queue;
    const struct event_sink *events;
    struct arena arena;
    struct radio *radios;
    struct job *spare_jobs;
    struct uart_pool uart_pool;
    struct directory directory;
    struct faults faults;
    struct histogram *latency;
    void (*watch)(void *context, const struct air_frame *frame);
    void *watch_context;
    struct air air;
};

/* `radio` is zeroed, and must not move afterwards. */
void radio_init(struct radio *radio, struct network *network, int node, uint64_t seed);
void radio_set_power(struct radio *radio, bool on);
/* Reset it shortly, as FR does. */
void radio_reset_soon(struct radio *radio);

struct other_values *radio_other_values(struct radio *radio);
/* Let the queued values take effect. */
void radio_apply(struct radio *radio);

/* A packet is on its way to this radio. Among many radios it will have left the processor's cache,
 * and fetching it all at once is several times quicker than missing each line in turn. Unless
 * it is inlined first, GCC takes this for a function that does nothing. */
__attribute__((always_inline)) static inline void radio_prefetch(const struct radio *radio)
{
    enum { LINE_BYTES = 64 };

#pragma GCC unroll 16
    for (size_t at = 0; at < offsetof(struct radio, input.parser.bytes); at += LINE_BYTES)
        __builtin_prefetch((const char *)radio + at);
    __builtin_prefetch(&radio->input.parser.length);
    __builtin_prefetch(&radio->applied.of[AT_CH]);
    __builtin_prefetch(&radio->applied.of[AT_CA]);
    __builtin_prefetch(&radio->command_mode);
    __builtin_prefetch(&radio->hints);
}

static inline uint64_t radio_now_us(const struct radio *radio)
{
    return radio->reporter.queue->now_us;
}

static inline int radio_node(const struct radio *radio)
{
    return radio->reporter.node;
}

static inline uint64_t radio_value(const struct radio *radio, enum at_id setting)
{
    return radio->applied.of[setting];
}

static inline enum api_mode radio_api_mode(const struct radio *radio)
{
    return (enum api_mode)radio_value(radio, AT_AP);
}

/* The XBee's own header is what discovery, remote AT, samples, RR and duplicate detection need. */
static inline bool radio_has_header(const struct radio *radio)
{
    return radio_value(radio, AT_MM) == 0 || radio_value(radio, AT_MM) == 3;
}

static inline size_t radio_packet_max(const struct radio *radio)
{
    return radio_value(radio, AT_EE) ? ENCRYPTED_PACKET_MAX : PACKET_MAX;
}

/* The address that its packets come from, and the one that DH and DL name. */
struct address radio_source(const struct radio *radio);
struct address radio_destination(const struct radio *radio);

#endif
