/* A property of every protocol: whatever befalls sound stand-ins, none of them draws a violation.
 * Each seed makes a different script of losses, delays, cuts, reboots, presses and stray packets.
 * It holds too if they are taken for firmware, even with their presses and reboots unseen.
 * STORM_SEEDS=FIRST..LAST in the environment replaces the usual seeds. */
#ifndef TESTS_SUPPORT_STORM_H
#define TESTS_SUPPORT_STORM_H

#include "tests/support/stage.h"

struct storm {
    const char *protocol;
    /* JSON as for stage_open(), with `nodes` and any `settings`. It needs a node with no role, to
     * send strays. */
    const char *cast;
    /* Steps without their braces or `at`, which a user might do at any time; ends with NULL. */
    const char *const *deeds;
    /* Warnings that are nobody's fault; ends with NULL. May be NULL. */
    const char *const *harmless;
    uint64_t seeds;
};

void assert_weathers(const struct storm *storm);

#endif
