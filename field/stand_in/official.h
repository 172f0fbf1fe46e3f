/* The stand-in that runs a match: FIELD, ADMIRAL or the passive `referee`. It keeps the match
 * clock, sends the protocol's calls, and repeats them to those who do not acknowledge. */
#ifndef FIELD_STAND_IN_OFFICIAL_H
#define FIELD_STAND_IN_OFFICIAL_H

#include "field/stand_in/caller.h"

/* For a role's table of verbs. */
#define VERB_START_GAME                                                                            \
    {                                                                                              \
        .name = "start_game", .help = "start the match and its clock"                              \
    }
#define VERB_END_GAME                                                                              \
    {                                                                                              \
        .name = "end_game", .asks_first = true, .help = "end the match"                            \
    }

enum phase { PHASE_UNSAID, PHASE_WAITING, PHASE_PLAYING, PHASE_ENDED, PHASES };

/* Hooks may use the caller, and read the phase. */
struct official {
    struct stand_in base;
    struct caller caller;
    enum phase phase;
    uint64_t started_us;
    struct timer full_time;
};

/* Only for a stand-in that official_create() made. */
static inline struct official *official_of(struct stand_in *self)
{
    return (struct official *)self;
}

/* Work the match clock, and report the phase if it is a new one. */
void official_enter(struct official *self, enum phase phase);
/* The caller's `on_sent`: a match that has a call to start or end it does so only by that call. */
void official_note_sent(struct stand_in *base, const struct call *call);

/* Any scenario may use it. */
extern const struct role referee_role;

/* A role.create. */
struct host *official_create(const struct game *game, const struct host_place *place);

#endif
