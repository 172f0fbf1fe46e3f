/* Events as JSON Lines. */
#ifndef SRC_LOG_LOG_WRITER_H
#define SRC_LOG_LOG_WRITER_H

#include "src/log/event_keys.h"
#include "src/scenario/scenario.h"
#include "src/text/text.h"

enum { LOG_FORMAT = 1 };

/* Add the event's line, with its newline, to `text`. */
void log_add_event(struct text *text, const struct scenario *scenario, const struct event *event);

#endif
