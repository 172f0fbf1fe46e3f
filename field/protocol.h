/* A protocol: its roles, messages, settings and rules, as tables. */
#ifndef FIELD_PROTOCOL_H
#define FIELD_PROTOCOL_H

#include "field/message.h"
#include "sim/host.h"

enum severity { SEVERITY_OFF, SEVERITY_WARNING, SEVERITY_VIOLATION };

struct rule {
    const char *id; /* stable: scenarios name it */
    enum severity severity;
    unsigned roles;       /* a bit for each role that it binds */
    const char *requires; /* what the document requires, as a sentence */
};

struct protocol;
struct role;

/* A node, as the field knows it. */
struct member {
    const char *name;
    uint16_t address;
    const struct role *role;     /* or NULL */
    const struct argument *with; /* by role->with */
    bool is_firmware;            /* an outside program, whose switches may differ from `with` */
    bool has_real_radio;         /* so nodes that the scenario lacks may be heard */
};

/* A protocol as one scenario plays it. It outlives every stand-in and referee made from it. */
struct game {
    const struct protocol *protocol; /* or NULL */
    const struct argument *settings; /* by protocol->settings */
    const enum severity *severities; /* by protocol_rule() */
    const struct member *members;
    int member_count;
    bool is_real_time; /* deadlines get their wider tolerance */
};

struct role {
    const char *name;
    struct params with;
    const struct verb *verbs; /* `set` among them */
    size_t verb_count;
    uint16_t usual_address; /* for a node that gives none; 0 if the role has none */
    bool officiates;        /* FIELD or ADMIRAL: what `serve --protocol` puts on the dongle */
    /* The stand-in for game->members[place->node]. */
    struct host *(*create)(const struct game *game, const struct host_place *place);
    const char *help;
};

struct protocol {
    const char *name;
    const char *title;
    enum api_mode api_mode;
    const struct role *roles;
    size_t role_count;
    const struct message *messages;
    size_t message_count;
    struct params settings;
};

/* The built-in protocols, from 0; NULL past the last. */
const struct protocol *protocol_builtin(size_t index);
/* The tables that hold under these settings, as for a `version`; most often `protocol` itself.
 * The settings table stays the same. */
const struct protocol *protocol_variant(const struct protocol *protocol,
                                        const struct argument *settings);
/* The roles that a scenario may use, from 0; NULL past the last: the protocol's own, then
 * `referee`, then `traffic`. `protocol` may be NULL. */
const struct role *protocol_role(const struct protocol *protocol, size_t index);
/* Its rules, from 0; NULL past the last. */
const struct rule *protocol_rule(const struct protocol *protocol, size_t index);

/* Which message this is, from these bytes alone, or NULL. `sender` may be NULL. An enciphered
 * message is known by its sender and length. */
const struct message *protocol_identify(const struct protocol *protocol, const struct role *sender,
                                        const uint8_t *data, size_t length);
/* The frame ID and options that a conforming node sends a packet with. */
void protocol_tx_defaults(const struct protocol *protocol, bool is_broadcast, uint8_t *frame_id,
                          uint8_t *options);

#endif
