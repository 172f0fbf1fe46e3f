/* The log as server-sent events, for any number of clients up to a limit. */
#ifndef SRC_CONSOLE_EVENT_STREAM_H
#define SRC_CONSOLE_EVENT_STREAM_H

#include "src/console/http.h"
#include "src/control/service.h"

enum { EVENT_STREAM_CLIENTS_MAX = 32 };

struct event_stream;

/* It keeps the newest events from here on. */
struct event_stream *event_stream_open(uv_loop_t *loop, struct service *service, struct http *http);
/* After http_close(). The loop must then run to free it. */
void event_stream_close(struct event_stream *stream);

/* Answer with the recent events, and then each new one. False if there are too many clients. */
bool event_stream_serve(struct event_stream *stream, struct exchange *exchange);

#endif
