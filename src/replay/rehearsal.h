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

/* Expectations that would bring its verdict into line with the log's are added to `amends`. They
 * allow new faults of a stranger, most of whose traffic is unknown; and they fail on a warning that
 * was a violation before its node became a puppet. */
void rehearsal_play(struct rehearsal *rehearsal, const struct recording *recording,
                    const struct scenario *scenario, cJSON *amends);

/* Whether `a` came closer to the log than `b`. */
bool rehearsal_is_closer(const struct rehearsal *a, const struct rehearsal *b);

#endif
