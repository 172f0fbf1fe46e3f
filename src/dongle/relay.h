/* The radio's end of the UART of a node that sits on a dongle. It carries frames between the host
 * and the XBee, and reports and counts them as a simulated radio would. A request that the XBee is
 * not there to take fails at once, and is never sent late. */
#ifndef SRC_DONGLE_RELAY_H
#define SRC_DONGLE_RELAY_H

#include "sim/host.h"
#include "src/dongle/setup.h"

enum { RELAY_PENDING_MAX = 128 };

struct relay {
    /* All private. */
    struct host_place place;
    struct network *network;
    struct link *link;
    struct setup *setup;
    bool is_open;
    struct frame_parser parser;
    struct timer host_idle;
    uint8_t gathered[PACKET_MAX]; /* from a transparent host */
    size_t gathered_length;
    uint64_t destination;
    /* Requests that await a TX status, oldest first. */
    struct pending {
        struct party peer;
        uint8_t frame_id;
        uint64_t left_at_us;
    } pending[RELAY_PENDING_MAX];
    size_t pending_count;
    struct timer overdue;
};

/* It starts closed. */
void relay_init(struct relay *relay, const struct host_place *place, struct network *network,
                struct link *link, struct setup *setup);
void relay_free(struct relay *relay);

/* The XBee has been set up. */
void relay_open(struct relay *relay);
/* It has gone: fail every request that is still in flight. */
void relay_close(struct relay *relay);

/* A frame from the XBee. */
void relay_take(struct relay *relay, const uint8_t *body, size_t length);

#endif
