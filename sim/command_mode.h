/* AT commands as text: the guarded "+++" that starts them, in any API mode, and the lines after. */
#ifndef SIM_COMMAND_MODE_H
#define SIM_COMMAND_MODE_H

#include "sim/input.h"

struct command_mode {
    bool is_on;
    uint8_t held;       /* command characters that may yet turn out to be data */
    bool is_chained;    /* the next command follows a comma, so has no "AT" */
    bool is_overlong;   /* the line has lost bytes */
    bool must_leave;    /* at the end of the line */
    struct timer timer; /* for the sequence and its guard time, and then for CT */
    size_t length;
    uint8_t typed[INPUT_BUFFER_BYTES];
};

void command_mode_init(struct radio *radio);
void command_mode_reset(struct radio *radio);

/* Whether the time of each byte matters to it at present. */
static inline bool command_mode_is_alert(const struct command_mode *mode)
{
    return mode->is_on || mode->held > 0;
}

/* Offer it a byte that came `silence_us` after the one before. False if that is data. */
bool command_mode_take(struct radio *radio, uint8_t byte, uint64_t silence_us);
/* A scan that a line began has ended; DN's success also ends command mode. */
void command_mode_resume(struct radio *radio, bool must_leave);

#endif
