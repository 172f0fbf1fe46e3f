/* The referee: a filter between the UARTs and everything that reads events. It passes each event
 * on, naming the message of a tx or rx, and follows it with the pairings, violations and warnings
 * that it implies. It judges a node only by what that node was told and what it then sent. */
#ifndef FIELD_REFEREE_H
#define FIELD_REFEREE_H

#include "field/protocol.h"

struct referee;

/* `game`, which has a protocol, and `out` outlive the referee. */
struct referee *referee_create(const struct game *game, struct queue *queue,
                               const struct event_sink *out);
void referee_destroy(struct referee *referee);

/* The match starts, or resumes, at the queue's present time. The first event implies this. */
void referee_begin(struct referee *referee);

/* Take any event of a radio, a port or a host, at the queue's present time. Besides traffic it
 * heeds a `state` named "power" (values "on" and "off") or "modem", and `port` events, whose state
 * is "connected" or "disconnected", and each `action` just before its host obeys it. */
void referee_take(struct referee *referee, const struct event *event);

/* On resuming a match: each pairing and `state` event of the log, in order. Emits nothing. */
void referee_restore(struct referee *referee, const struct event *event);

/* How often a rule was put to the test, and how often it was broken. */
struct rule_tally {
    uint64_t tested, broken;
};

/* `rule` is an index of protocol_rule(). */
struct rule_tally referee_tally(const struct referee *referee, int node, size_t rule);

#endif
