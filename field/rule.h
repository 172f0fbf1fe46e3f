/* Rules. The referee has one check for each shared kind; a protocol lists those that bind its
 * nodes, in its own words, and may add more that its hooks check. */
#ifndef FIELD_RULE_H
#define FIELD_RULE_H

#include <stddef.h>

enum severity { SEVERITY_OFF, SEVERITY_WARNING, SEVERITY_VIOLATION };

enum rule_kind {
    /* The form of one packet. */
    RULE_FRAMING,
    RULE_UNKNOWN_MESSAGE,
    RULE_LENGTH,
    RULE_WRONG_SENDER,
    RULE_ADDRESSING,
    RULE_OWN_ADDRESS,
    RULE_OPTIONS,
    RULE_BROADCAST_OPTIONS,
    RULE_FRAME_ID,
    RULE_RANGE,
    RULE_ADVISED_RANGE,
    RULE_RESERVED_BITS,
    RULE_CHECK_BYTE,
    RULE_ADDRESS_FIELD,
    RULE_ECHO,
    /* The handshake. */
    RULE_HANDSHAKE_ORDER,
    RULE_MATCHING,
    RULE_UNSOUND_REQUEST,
    RULE_WRONG_ANSWER,
    RULE_NO_ANSWER,
    RULE_ALREADY_PAIRED,
    RULE_REPEATED_REQUEST,
    RULE_HANDSHAKE_REPEAT,
    RULE_LATCHED_TARGET,
    RULE_LOCKOUT,
    /* The pairing. */
    RULE_STRANGER,
    RULE_AFTER_UNPAIRING,
    RULE_LATE_TIMEOUT,
    RULE_EARLY_TIMEOUT,
    RULE_LONGEST_PAIRING,
    RULE_HEARTBEAT,
    RULE_NO_REPLY,
    RULE_RATE,
    RULE_RESENDS,
    RULE_ACKNOWLEDGEMENT,
    /* The cipher. */
    RULE_CIPHER_SYNC,
    RULE_CIPHER_RESET,
    RULE_CIPHER_COLLISION,
    /* The counter. */
    RULE_FUEL_RISE,
    RULE_FUEL_REFILL,
    RULE_FUEL_DRAIN,
    RULE_REFUEL_REQUEST,
    RULE_REFUEL_DROPPED,

    RULE_OWN, /* a protocol numbers its own from here */
    RULE_KINDS = RULE_OWN + 20
};

struct rule {
    const char *id; /* stable: scenarios name it */
    enum severity severity;
    unsigned roles;       /* a bit for each role that it binds */
    const char *requires; /* what the document requires, as a sentence */
    int kind;             /* an enum rule_kind, once in a protocol */
};

/* Every protocol that uses API frames has this one. */
#define FRAMING_RULE(roles)                                                                        \
    {                                                                                              \
        "framing", SEVERITY_WARNING, (roles),                                                      \
            "A frame is 0x7E, two length bytes, that many bytes and their checksum, written "      \
            "whole.",                                                                              \
            RULE_FRAMING                                                                           \
    }

#endif
