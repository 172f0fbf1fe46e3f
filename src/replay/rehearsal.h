/* Plays a staging, and holds what happens against what the log says happened. */
#ifndef SRC_REPLAY_REHEARSAL_H
#define SRC_REPLAY_REHEARSAL_H

#include "src/replay/recording.h"
#include "src/text/text.h"

struct rehearsal {
    /* Each rule counts once for each node. */
    size_t violations_missing, warnings_missing;
    size_t new_violations;
    size_t pairings_off; /* `paired` and `unpaired` events that only one of the two has */
    bool fails;          /* as `run` would */
    struct text account; /* a line for each fault, safe for a terminal; the caller frees it */
};

/* Most of what a stranger heard and sent is unknown, so the referee may find faults in it that it
 * never had. Those do not count, and an expectation that allows each is added to `excuses`. */
void rehearsal_play(struct rehearsal *rehearsal, const struct recording *recording,
                    const struct scenario *scenario, cJSON *excuses);

/* Whether `a` came closer to the log than `b`. */
bool rehearsal_is_closer(const struct rehearsal *a, const struct rehearsal *b);

#endif
