/* The whole simulated network: a UART and a radio for each node, and the air between them. Nodes
 * are numbered from 0, as in the scenario.
 *
 * Radios report `tx`, `rx` and `tx_status` as the last byte crosses the UART, and also `drop`,
 * `bad_frame` and `warning`. A `state` named "modem" with the value "reset" marks a modem status
 * frame reaching the host. An `rx`, `tx_status` or `drop` has the detail `sent_us`, the time of its
 * `tx`, and a `tx_status` has `retries` if there were any. A `tx` to a node's 64-bit address has
 * that as `address`. A `state` named "setting", with a value such as "MY=2169", marks a number that
 * an AT command has changed taking effect. */
#ifndef SIM_NETWORK_H
#define SIM_NETWORK_H

#include "sim/event.h"
#include "sim/frame.h"
#include "sim/histogram.h"
#include "sim/queue.h"
#include "sim/uart.h"

enum { NODE_ANY = -1 };

enum link_key {
    LINK_PACKET_LOSS = 1 << 0,
    LINK_FRAME_LOSS = 1 << 1,
    LINK_BURST = 1 << 2,
    LINK_LATENCY = 1 << 3,
    LINK_JITTER = 1 << 4,
    LINK_RSSI = 1 << 5,
};

/* Changes the keys in `given` from one node to another, one way. Either end may be NODE_ANY; with
 * both, it changes the air's own values, which hold wherever a link has none. */
struct link_change {
    int from, to;
    unsigned given;
    double packet_loss, frame_loss;
    double burst; /* the mean number of frames lost in a row, from 1 */
    uint64_t latency_us, jitter_us;
    double rssi_dbm;
};

struct path_loss {
    double at_1m_db, exponent;
};

/* A saved AT value: big-endian, or the text of NI. */
struct radio_setting {
    char name[3];
    uint8_t length;
    uint8_t value[20];
};

struct node_config {
    const char *name;
    uint16_t address;
    uint64_t long_address;
    enum api_mode api_mode;
    const struct radio_setting *settings; /* checked with radio_setting_check() */
    size_t setting_count;
    bool has_position;
    double x_m, y_m;
    /* It has a UART and no simulated radio; the caller connects the UART_RADIO end. */
    bool has_real_radio;
};

/* It and all that it points to outlive the network. */
struct network_config {
    const struct node_config *nodes;
    int node_count;
    struct path_loss path_loss;
    const struct link_change *links; /* in order */
    size_t link_count;
};

enum fault_kind { FAULT_DROP, FAULT_DROP_ACK, FAULT_DUPLICATE, FAULT_DELAY, FAULT_CORRUPT };

/* Befalls the next `count` packets that match. */
struct fault {
    enum fault_kind kind;
    int from, to; /* or NODE_ANY */
    uint32_t count;
    /* Optional: a further test of the packet's data. */
    bool (*matches)(const void *context, int from, const uint8_t *data, size_t length);
    const void *context;
    uint64_t delay_us; /* FAULT_DELAY, and how long after the first FAULT_DUPLICATE's copy comes */
    /* FAULT_CORRUPT: the receiver gets data[offset] ^ mask, under a good checksum. An offset of -1
     * or a mask of 0 is drawn from the seed. */
    int offset;
    uint8_t mask;
};

/* Noise heard for `duration_us`. */
struct jam {
    int node;    /* who hears it, or NODE_ANY */
    int channel; /* 0x0B to 0x1A, or 0 for all */
    double level_dbm;
    uint64_t duration_us;
};

/* Of RF data only. `acked` leaves out packets that asked for no ACK, such as broadcasts, and
 * `delivered` counts those that this node's host was given. */
struct node_counters {
    uint64_t sent, acked, no_ack, cca_failed, delivered;
};

/* One frame as it starts on the air. */
struct air_frame {
    uint64_t t_us;
    int channel;
    double rssi_dbm;
    const uint8_t *bytes; /* from the frame control field to the FCS */
    size_t length;
};

struct network;

/* Radios start powered, and send no modem status for it. */
struct network *network_create(const struct network_config *config, struct queue *queue,
                               const struct event_sink *events, uint64_t seed);
/* Call queue_free() first, since this cancels no timer. */
void network_destroy(struct network *network);

struct uart *network_uart(struct network *network, int node);
/* The AP that the radio has now. */
enum api_mode network_api_mode(const struct network *network, int node);
/* Who has this address now: a node (not `asker`, if another has it too), a stranger or broadcast.
 */
struct party network_party(const struct network *network, int asker, uint64_t address,
                           bool is_long);
/* Writable, so that a real radio's driver can keep its own node's. */
struct node_counters *network_counters(struct network *network, int node);

/* Add each request's time from reaching its radio to its verdict to `histogram`. */
void network_measure_latency(struct network *network, struct histogram *histogram);
void network_watch_air(struct network *network,
                       void (*see)(void *context, const struct air_frame *frame), void *context);

/* One way; either end may be NODE_ANY. */
void network_set_cut(struct network *network, int from, int to, bool cut);
void network_change_link(struct network *network, const struct link_change *change);
void network_set_path_loss(struct network *network, struct path_loss path_loss);
void network_add_fault(struct network *network, const struct fault *fault);
void network_jam(struct network *network, const struct jam *jam);
void network_move(struct network *network, int node, double x_m, double y_m);
void network_set_power(struct network *network, int node, bool on);
/* `pin` is 0 to 8 for D0 to D8. `level` is 0 to 1023; a digital input reads any but 0 as high. */
void network_set_pin(struct network *network, int node, int pin, uint16_t level);

/* Whether a radio can have this as a saved value. Returns 0; -ENOENT if there is no such setting;
 * or -EINVAL, with what it takes instead written to `why` ("CH takes 0B to 1A"). */
int radio_setting_check(const struct radio_setting *setting, char *why, size_t why_size);
/* The name of each setting that can be saved, from 0; NULL past the last. */
const char *radio_setting_name(size_t index);
/* The id of each rule that a radio may warn of, from 0; NULL past the last. */
const char *radio_rule_id(size_t index);

#endif
