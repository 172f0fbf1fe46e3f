/* A scenario that plays a recording again, in virtual time. */
#ifndef SRC_REPLAY_STAGING_H
#define SRC_REPLAY_STAGING_H

#include "src/replay/recording.h"

/* Each leaves less to chance than the one before, and is less like the scenario that was played. */
enum staging {
    STAGING_BY_SEED,     /* the air and the stand-ins do again what the seed had them do */
    STAGING_SET_LOSSES,  /* the air loses nothing by chance, and the script what it lost */
    STAGING_ALL_PUPPETS, /* and the script sends for the stand-ins too */
    STAGINGS
};

/* The caller deletes it. */
cJSON *staging_json(const struct recording *recording, enum staging staging);

#endif
