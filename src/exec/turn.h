/* What firmware says in one turn of the lockstep: lines of text, from the turn's start until it
 * greets us or goes to sleep. xbeesim-firmware(7) specifies them. */
#ifndef SRC_EXEC_TURN_H
#define SRC_EXEC_TURN_H

#include "src/text/text.h"

#include <stdbool.h>

enum { LOCKSTEP_VERSION = 1, LOCKSTEP_LINE_MAX = 1024 };

enum turn_state { TURN_OPEN, TURN_GREETED, TURN_ASLEEP, TURN_BROKEN };

/* Zeroed, it is ready for the first turn. Times count from the firmware's start. */
struct turn {
    enum turn_state state;
    uint64_t version;          /* TURN_GREETED: the newest that the firmware speaks */
    uint64_t now_us, until_us; /* TURN_ASLEEP; `until_us` is later, and may be NEVER_US */
    char why[160];             /* TURN_BROKEN */
    /* These are bounded, however much the firmware says. */
    struct text written; /* for the UART */
    struct text notes;   /* each ends with a NUL */
    uint32_t baud;       /* 0 unless it set one */

    char line[LOCKSTEP_LINE_MAX];
    size_t line_length;
};

/* Start another turn, keeping the memory. */
void turn_begin(struct turn *turn);
void turn_free(struct turn *turn);

/* Read more of the turn, however it is cut. Anything after its last line breaks it. */
void turn_feed(struct turn *turn, const char *bytes, size_t length);

#endif
