#include "src/console/event_stream.h"

#include "src/console/feed.h"
#include "src/log/log_writer.h"

#include <stdlib.h>

enum {
    FEED_BYTES = 4 << 20,
    /* Clients are sent a batch this often, so that logging an event costs only a copy. */
    BATCH_MS = 50,
    /* Only a write shows that a client has left, so a quiet stream gets a comment. */
    QUIET_BATCHES_MAX = 20,
};

struct event_stream {
    struct service *service;
    struct http *http;
    struct event_sink watcher;
    struct feed feed;
    struct text event;
    uv_timer_t timer; /* runs while there are clients */
    int client_count, quiet_batches;
    uint64_t announced; /* the feed's length at the last batch */
};

struct client {
    struct event_stream *stream;
    uint64_t place;
};

static void take_event(void *context, const struct event *event)
{
    struct event_stream *stream = context;
    text_clear(&stream->event);
    text_add(&stream->event, "data: ");
    log_add_event(&stream->event, service_scenario(stream->service), event);
    text_add(&stream->event, "\n");
    feed_add(&stream->feed, stream->event.bytes, stream->event.length);
}

static void send_batch(uv_timer_t *timer)
{
    struct event_stream *stream = timer->data;
    if (stream->feed.length == stream->announced) {
        if (++stream->quiet_batches < QUIET_BATCHES_MAX)
            return;
        feed_add(&stream->feed, ":\n\n", 3);
    }
    stream->quiet_batches = 0;
    stream->announced = stream->feed.length;
    http_wake_streams(stream->http);
}

static ssize_t read_for_client(void *context, char *bytes, size_t most)
{
    struct client *client = context;
    return feed_read(&client->stream->feed, &client->place, bytes, most);
}

static void drop_client(void *context)
{
    struct client *client = context;
    if (--client->stream->client_count == 0)
        uv_timer_stop(&client->stream->timer);
    free(client);
}

bool event_stream_serve(struct event_stream *stream, struct exchange *exchange)
{
    if (stream->client_count == EVENT_STREAM_CLIENTS_MAX)
        return false;
    if (stream->client_count++ == 0)
        uv_timer_start(&stream->timer, send_batch, BATCH_MS, BATCH_MS);
    struct client *client = memory_new(1, sizeof *client);
    *client = (struct client){stream, feed_start(&stream->feed)};
    exchange->context = client;
    exchange->on_end = drop_client;
    http_stream(exchange, "text/event-stream", read_for_client);
    return true;
}

struct event_stream *event_stream_open(uv_loop_t *loop, struct service *service, struct http *http)
{
    struct event_stream *stream = memory_new(1, sizeof *stream);
    stream->service = service;
    stream->http = http;
    stream->watcher = (struct event_sink){EVENT_ALL, take_event, stream};
    feed_init(&stream->feed, FEED_BYTES);
    uv_timer_init(loop, &stream->timer);
    stream->timer.data = stream;
    service_watch(service, &stream->watcher);
    return stream;
}

static void on_closed(uv_handle_t *timer)
{
    struct event_stream *stream = timer->data;
    feed_free(&stream->feed);
    text_free(&stream->event);
    free(stream);
}

void event_stream_close(struct event_stream *stream)
{
    service_unwatch(stream->service, &stream->watcher);
    uv_close((uv_handle_t *)&stream->timer, on_closed);
}
