/* A protocol: its roles, messages, settings and rules, as tables. */
#ifndef FIELD_PROTOCOL_H
#define FIELD_PROTOCOL_H

#include "field/message.h"
#include "field/rule.h"
#include "sim/host.h"
#include "sim/memory.h"

struct play;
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
    bool is_puppet;              /* the script sends for it */
    bool is_board;               /* on a serial port: it was running before the scenario began */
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
    uint16_t least_address, most_address; /* where the document gives a range; else both 0 */
};

enum frame_id_use { FRAME_ID_ANY, FRAME_ID_NONZERO, FRAME_ID_FIXED };

/* How a transmit request is filled in. */
struct radio_use {
    enum frame_id_use frame_id_use;
    uint8_t frame_id; /* what stand-ins send */
    uint8_t options;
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
    const struct rule *rules;
    size_t rule_count;
    struct radio_use unicast, broadcast;
    const struct play *play; /* what its nodes do with the messages */
    /* Optional: see protocol_variant(). */
    const struct protocol *(*variant)(const struct argument *settings);
    /* Or these, by the index of its `version` setting. */
    const struct protocol *versions;
};

/* Shorthand for those members of a protocol that are arrays. */
#define PROTOCOL_TABLES(roles_array, messages_array, settings_array, rules_array)                  \
    .roles = (roles_array), .role_count = COUNT_OF(roles_array), .messages = (messages_array),     \
    .message_count = COUNT_OF(messages_array), .settings = PARAMS(settings_array),                 \
    .rules = (rules_array), .rule_count = COUNT_OF(rules_array)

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
/* The same for a node that knows only its own role, which may be NULL. */
const struct message *protocol_identify_heard(const struct protocol *protocol,
                                              const struct role *receiver, const uint8_t *data,
                                              size_t length);
/* The message that these bytes would be but for their length, or NULL. */
const struct message *protocol_resemble(const struct protocol *protocol, const uint8_t *data,
                                        size_t length);
/* The role's bit, as in message.from; 0 for NULL and for a role that is not the protocol's own. */
unsigned protocol_role_bit(const struct protocol *protocol, const struct role *role);
/* The frame ID and options that a conforming node sends a packet with. */
void protocol_tx_defaults(const struct protocol *protocol, bool is_broadcast, uint8_t *frame_id,
                          uint8_t *options);

#endif
