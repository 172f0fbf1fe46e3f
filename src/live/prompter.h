/* Under `run`, asks a person on standard error to press what the script presses.
 *
 * A board's own timers run on whatever we do. So the clock is held for the person only on a
 * terminal, and only while all outside firmware is unpaired and silent; Enter, or a byte from any
 * port, lets it go. Otherwise a step is counted down to. */
#ifndef SRC_LIVE_PROMPTER_H
#define SRC_LIVE_PROMPTER_H

#include "src/live/daemon.h"

struct prompter;

/* It becomes the attendant of live->outside. Before live_start(). */
struct prompter *prompter_create(struct live *live);
/* After live_finish(), and before live_close(). */
void prompter_destroy(struct prompter *prompter);

#endif
