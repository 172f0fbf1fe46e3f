/* The stand-in that runs a match: FIELD, ADMIRAL or the passive `referee`. It keeps the match
 * clock, sends the protocol's calls, and repeats them to those who do not acknowledge. */
#ifndef FIELD_STAND_IN_OFFICIAL_H
#define FIELD_STAND_IN_OFFICIAL_H

#include "field/stand_in/stand_in.h"

/* For a role's table of verbs. */
#define VERB_START_GAME                                                                            \
    {                                                                                              \
        .name = "start_game", .help = "start the match and its clock"                              \
    }
#define VERB_END_GAME                                                                              \
    {                                                                                              \
        .name = "end_game", .asks_first = true, .help = "end the match"                            \
    }

/* Any scenario may use it. */
extern const struct role referee_role;

/* A role.create. */
struct host *official_create(const struct game *game, const struct host_place *place);

#endif
