/* What a hunt or a report needs to know of any game, without knowing its protocol. */
#ifndef FIELD_OUTLINE_H
#define FIELD_OUTLINE_H

#include "field/protocol.h"

struct outline {
    /* Each distinct silence after which a node acts, the pairing's own first. */
    uint64_t timeouts_us[4];
    size_t timeout_count;
    uint64_t tolerance_us; /* of the referee, on each of them */
    uint64_t period_us;
    const struct message *handshake[4]; /* in order */
    size_t handshake_count;
    /* The role that starts a pairing, and the one that answers; NULL if the game has none. */
    const struct role *initiator, *responder;
    /* What the initiator's user presses to try again, or NULL. */
    const struct verb *retry;
    /* How long a responder may rightly refuse its last partner: 0, a time or NEVER_US. */
    uint64_t lockout_us;
    uint64_t longest_pairing_us; /* or NEVER_US */
};

/* The game may have no protocol. */
struct outline game_outline(const struct game *game);

#endif
