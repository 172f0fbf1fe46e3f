/* An HTTP server on the libuv loop, whose replies may come later or never end. Nothing in it blocks
 * on a client. */
#ifndef SRC_CONSOLE_HTTP_H
#define SRC_CONSOLE_HTTP_H

#include "src/cli/problem.h"
#include "src/text/text.h"

#include <stdbool.h>
#include <uv.h>

struct http;

/* One request and its reply. It lasts until its `on_end` is called. */
struct exchange {
    const char *method, *path;
    struct text body;
    bool is_too_large; /* `body` is then incomplete */
    /* The handler may set these. `on_end` is called once the reply is sent or the client gone. */
    void (*on_end)(void *context);
    void *context;
};

struct http_config {
    size_t body_most;
    const char *const *headers; /* of every reply: a name, its value, and so on; ends with NULL */
    /* Takes a whole request. It must see to a reply or a stream, now or later. */
    void (*handle)(void *context, struct exchange *exchange);
    void *context;
};

/* Serve on `listener`, which it takes over even if it fails. NULL on failure. */
struct http *http_open(uv_loop_t *loop, int listener, const struct http_config *config,
                       struct problem *problem);
/* Send what can be sent at once, and end every exchange. The loop must then run to free it. */
void http_close(struct http *http);

/* NULL if the request lacks it. */
const char *http_header(struct exchange *exchange, const char *name);
const char *http_query(struct exchange *exchange, const char *name);

void http_reply(struct exchange *exchange, unsigned status, const char *type,
                const struct text *body);
/* After http_reply(), from within the handler. */
void http_add_header(struct exchange *exchange, const char *name, const char *value);

/* Reply with whatever `read` gives, which is called with the exchange's context. It returns a count
 * of bytes; 0 to be left alone until http_wake_streams(); or -1 to hang up. */
void http_stream(struct exchange *exchange, const char *type,
                 ssize_t (*read)(void *context, char *bytes, size_t most));
void http_wake_streams(struct http *http);

#endif
