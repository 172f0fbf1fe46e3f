#include "src/console/http.h"

#include "sim/memory.h"
#include "src/console/mhd.h"

#include <stdlib.h>
#include <unistd.h>

enum {
    CONNECTIONS_MAX = 256,
    CONNECTIONS_PER_ADDRESS_MAX = 64,
    CONNECTION_BYTES = 32 << 10, /* which bounds a request's line and headers */
    IDLE_LIMIT_S = 15,
    /* A body that is too large is read this far, so that its sender gets to see the refusal. */
    DRAIN_BYTES_MAX = 1 << 20,
    CLOSING_TURNS = 4,
};

struct visit {
    struct exchange exchange; /* first, so that one converts to the other */
    struct http *http;
    struct MHD_Connection *connection;
    struct visit *next;
    size_t received;
    bool is_handled, is_suspended;
    unsigned status;
    struct MHD_Response *response; /* made, and not yet queued */
    ssize_t (*read)(void *context, char *bytes, size_t most);
};

struct http {
    struct http_config config;
    struct mhd mhd;
    struct MHD_Daemon *daemon;
    uv_poll_t poll;
    uv_timer_t timer;
    struct visit *visits;
    bool is_closing;
    int open_handles;
};

static void on_timer(uv_timer_t *timer);

/* Never with no delay: a timer that arms itself so keeps the loop from the radios' ports. */
static void run_after(struct http *http, uint64_t delay_ms)
{
    uv_timer_start(&http->timer, on_timer, delay_ms ? delay_ms : 1, 0);
}

static void run(struct http *http)
{
    MHD_UNSIGNED_LONG_LONG delay_ms;
    http->mhd.run(http->daemon);
    if (http->mhd.get_timeout(http->daemon, &delay_ms) == MHD_YES)
        run_after(http, delay_ms);
}

static void on_timer(uv_timer_t *timer)
{
    run(timer->data);
}

static void on_ready(uv_poll_t *poll, int status, int events)
{
    (void)status;
    (void)events;
    run(poll->data);
}

static void suspend(struct visit *visit)
{
    visit->is_suspended = true;
    visit->http->mhd.suspend_connection(visit->connection);
}

static void resume(struct visit *visit)
{
    if (!visit->is_suspended)
        return;
    visit->is_suspended = false;
    visit->http->mhd.resume_connection(visit->connection);
    run_after(visit->http, 0);
}

static struct visit *begin_visit(struct http *http, struct MHD_Connection *connection,
                                 const char *method, const char *path)
{
    struct visit *visit = memory_new(1, sizeof *visit);
    *visit = (struct visit){
        .exchange = {.method = method, .path = path},
        .http = http,
        .connection = connection,
        .next = http->visits,
    };
    http->visits = visit;
    return visit;
}

static void on_visit_end(void *context, struct MHD_Connection *connection, void **state,
                         enum MHD_RequestTerminationCode why)
{
    (void)connection;
    (void)why;
    struct http *http = context;
    struct visit *visit = *state, **link = &http->visits;
    if (!visit)
        return;
    while (*link != visit)
        link = &(*link)->next;
    *link = visit->next;
    *state = NULL;

    if (visit->exchange.on_end)
        visit->exchange.on_end(visit->exchange.context);
    if (visit->response)
        http->mhd.destroy_response(visit->response);
    text_free(&visit->exchange.body);
    free(visit);
}

static enum MHD_Result take_body(struct visit *visit, const char *bytes, size_t *length)
{
    visit->received += *length;
    visit->exchange.is_too_large = visit->received > visit->http->config.body_most;
    if (!visit->exchange.is_too_large)
        text_add_bytes(&visit->exchange.body, bytes, *length);
    *length = 0;
    return visit->received > DRAIN_BYTES_MAX ? MHD_NO : MHD_YES;
}

/* Called for the headers, for each part of the body, at the body's end, and on each resumption. */
static enum MHD_Result on_request(void *context, struct MHD_Connection *connection,
                                  const char *path, const char *method, const char *version,
                                  const char *bytes, size_t *length, void **state)
{
    (void)version;
    struct http *http = context;
    struct visit *visit = *state;
    if (!visit) {
        *state = begin_visit(http, connection, method, path);
        return MHD_YES;
    }
    if (*length)
        return take_body(visit, bytes, length);
    if (!visit->is_handled && !http->is_closing) {
        visit->is_handled = true;
        http->config.handle(http->config.context, &visit->exchange);
    }
    if (visit->response) {
        enum MHD_Result result =
            http->mhd.queue_response(connection, visit->status, visit->response);
        http->mhd.destroy_response(visit->response);
        visit->response = NULL;
        return result;
    }
    /* With a status and no response, there was no memory for one. */
    if (http->is_closing || visit->status)
        return MHD_NO;
    suspend(visit);
    return MHD_YES;
}

static const char *look_up(struct exchange *exchange, enum MHD_ValueKind kind, const char *name)
{
    struct visit *visit = (struct visit *)exchange;
    return visit->http->mhd.lookup_connection_value(visit->connection, kind, name);
}

const char *http_header(struct exchange *exchange, const char *name)
{
    return look_up(exchange, MHD_HEADER_KIND, name);
}

const char *http_query(struct exchange *exchange, const char *name)
{
    return look_up(exchange, MHD_GET_ARGUMENT_KIND, name);
}

void http_add_header(struct exchange *exchange, const char *name, const char *value)
{
    struct visit *visit = (struct visit *)exchange;
    if (visit->response)
        visit->http->mhd.add_response_header(visit->response, name, value);
}

static void respond(struct visit *visit, unsigned status, const char *type,
                    struct MHD_Response *response)
{
    visit->status = status;
    visit->response = response;
    http_add_header(&visit->exchange, "Content-Type", type);
    for (const char *const *header = visit->http->config.headers; *header; header += 2)
        http_add_header(&visit->exchange, header[0], header[1]);
    resume(visit);
}

void http_reply(struct exchange *exchange, unsigned status, const char *type,
                const struct text *body)
{
    struct visit *visit = (struct visit *)exchange;
    respond(visit, status, type,
            visit->http->mhd.create_response_from_buffer(body->length, body->bytes,
                                                         MHD_RESPMEM_MUST_COPY));
}

static ssize_t on_stream_room(void *context, uint64_t offset, char *bytes, size_t most)
{
    (void)offset;
    struct visit *visit = context;
    ssize_t count = visit->read(visit->exchange.context, bytes, most);
    if (count < 0)
        return MHD_CONTENT_READER_END_WITH_ERROR;
    if (count == 0 && visit->http->is_closing)
        return MHD_CONTENT_READER_END_OF_STREAM;
    if (count == 0)
        suspend(visit);
    return count;
}

void http_stream(struct exchange *exchange, const char *type,
                 ssize_t (*read)(void *context, char *bytes, size_t most))
{
    struct visit *visit = (struct visit *)exchange;
    visit->read = read;
    respond(visit, MHD_HTTP_OK, type,
            visit->http->mhd.create_response_from_callback(MHD_SIZE_UNKNOWN, CONNECTION_BYTES,
                                                           on_stream_room, visit, NULL));
}

void http_wake_streams(struct http *http)
{
    for (struct visit *visit = http->visits; visit; visit = visit->next) {
        if (visit->read)
            resume(visit);
    }
}

static int start(struct http *http, uv_loop_t *loop, int listener, struct problem *problem)
{
    if (mhd_load(&http->mhd, problem) != 0) {
        close(listener);
        return -1;
    }
    /* clang-format off */
    http->daemon = http->mhd.start_daemon(
        MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL, on_request, http,
        MHD_OPTION_LISTEN_SOCKET, listener,
        MHD_OPTION_NOTIFY_COMPLETED, on_visit_end, http,
        MHD_OPTION_CONNECTION_LIMIT, (unsigned)CONNECTIONS_MAX,
        MHD_OPTION_PER_IP_CONNECTION_LIMIT, (unsigned)CONNECTIONS_PER_ADDRESS_MAX,
        MHD_OPTION_CONNECTION_MEMORY_LIMIT, (size_t)CONNECTION_BYTES,
        MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)IDLE_LIMIT_S,
        MHD_OPTION_END);
    /* clang-format on */
    const union MHD_DaemonInfo *info =
        http->daemon ? http->mhd.get_daemon_info(http->daemon, MHD_DAEMON_INFO_EPOLL_FD) : NULL;
    if (info && uv_poll_init(loop, &http->poll, info->epoll_fd) == 0)
        return 0;
    if (http->daemon)
        http->mhd.stop_daemon(http->daemon);
    return problem_device(problem, "libmicrohttpd could not start the console");
}

struct http *http_open(uv_loop_t *loop, int listener, const struct http_config *config,
                       struct problem *problem)
{
    struct http *http = memory_new(1, sizeof *http);
    http->config = *config;
    if (start(http, loop, listener, problem) != 0) {
        free(http);
        return NULL;
    }
    uv_timer_init(loop, &http->timer);
    http->poll.data = http->timer.data = http;
    http->open_handles = 2;
    uv_poll_start(&http->poll, UV_READABLE, on_ready);
    run_after(http, 0);
    return http;
}

static void on_handle_closed(uv_handle_t *handle)
{
    struct http *http = handle->data;
    if (--http->open_handles == 0)
        free(http);
}

void http_close(struct http *http)
{
    /* libmicrohttpd aborts if it is stopped with a connection suspended. */
    http->is_closing = true;
    for (struct visit *visit = http->visits; visit; visit = visit->next)
        resume(visit);
    for (int turn = 0; turn < CLOSING_TURNS; turn++)
        http->mhd.run(http->daemon);
    uv_close((uv_handle_t *)&http->poll, on_handle_closed);
    uv_close((uv_handle_t *)&http->timer, on_handle_closed);
    http->mhd.stop_daemon(http->daemon);
}
