/* What the admiral's radio can tell of the fleet: it hears only IBUTTON broadcasts and what is
 * sent to it. The admiral keeps its roster by this, and the referee the pairings on a real air. */
#ifndef FIELD_ME218C_2008_ROSTER_H
#define FIELD_ME218C_2008_ROSTER_H

#include "field/me218c_2008/me218c_2008.h"

enum { ROSTER_MAX = 256 };

struct vessel {
    struct party party;
    unsigned role_bit;    /* or 0 */
    uint8_t state;        /* as in PING_RESPONSE; 0 until it has said */
    uint8_t partner_byte; /* likewise */
    struct party partner; /* PARTY_NONE unless it is paired, and the byte can be placed */
    const char *team;     /* or NULL */
    int unanswered;       /* the admiral's own PINGs since it was last heard */
};

/* Zeroed, it is empty. */
struct roster {
    struct vessel *vessels;
    size_t count, capacity;
};

void roster_free(struct roster *roster);

/* The vessel at this address, which is added if it is new; NULL if the roster is full. It moves
 * when another is added. */
struct vessel *roster_enter(struct roster *roster, const struct game *game,
                            const struct party *party);

/* Take a packet from a helm or a craft, and return its sender; NULL for any other packet. `before`
 * gets the sender as it was. */
struct vessel *roster_hear(struct roster *roster, const struct game *game,
                           const struct heard *heard, struct vessel *before);

bool vessel_has_same_partner(const struct vessel *a, const struct vessel *b);

#endif
