#include "src/control/control_socket.h"

#include "src/control/address.h"
#include "src/control/request.h"
#include "src/json/document.h"
#include "src/log/log_writer.h"
#include "src/view/timeline.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

/* What a watcher is not told until it is on disk. */
#define SAVED_FIRST                                                                                \
    (EVENT_BIT(EVENT_ACTION) | EVENT_BIT(EVENT_OUTCOME) | EVENT_BIT(EVENT_PAIRED) |                \
     EVENT_BIT(EVENT_UNPAIRED) | EVENT_BIT(EVENT_STATE))

enum client_state { ASKING, WAITING, WATCHING, STOPPING, LEAVING, CLOSED };

struct client {
    struct control_socket *control;
    struct client *next;
    uv_pipe_t pipe;
    uv_timer_t patience;
    uv_write_t write;
    int open_handles;
    enum client_state state;
    struct service_call call;
    struct text input;
    /* Output passes through these in order: waiting for the disk, for the socket, and being sent.
     */
    struct text held, queued, sending;
    size_t covered; /* how much of `held` the present wait for the disk is for */
    struct event_sink watcher;
    struct timeline timeline;
    bool wants_json;
};

struct control_socket {
    uv_pipe_t listener;
    struct service *service;
    struct text path;
    struct client *clients;
    char block[4096];
};

static void free_client(uv_handle_t *handle)
{
    struct client *client = handle->data;
    if (--client->open_handles)
        return;
    text_free(&client->input);
    text_free(&client->held);
    text_free(&client->queued);
    text_free(&client->sending);
    free(client);
}

static void leave_service(struct client *client)
{
    service_cancel(client->control->service, &client->call);
    service_unwatch(client->control->service, &client->watcher);
}

static void hang_up(struct client *client)
{
    if (client->state == CLOSED)
        return;
    client->state = CLOSED;
    leave_service(client);
    struct client **link = &client->control->clients;
    while (*link != client)
        link = &(*link)->next;
    *link = client->next;
    uv_close((uv_handle_t *)&client->pipe, free_client);
    uv_close((uv_handle_t *)&client->patience, free_client);
}

static void lose_patience(uv_timer_t *timer)
{
    hang_up(timer->data);
}

static void send_queued(struct client *client);

static void finish_write(uv_write_t *write, int status)
{
    struct client *client = write->handle->data;
    text_clear(&client->sending);
    if (status < 0)
        hang_up(client);
    else
        send_queued(client);
}

static void send_queued(struct client *client)
{
    if (client->state == CLOSED || client->sending.length)
        return;
    if (!client->queued.length) {
        if (client->state == LEAVING)
            hang_up(client);
        return;
    }
    struct text spare = client->sending;
    client->sending = client->queued;
    client->queued = spare;
    uv_buf_t buffer = uv_buf_init(client->sending.bytes, (unsigned)client->sending.length);
    if (uv_write(&client->write, (uv_stream_t *)&client->pipe, &buffer, 1, finish_write) != 0)
        hang_up(client);
}

static void leave_once_sent(struct client *client)
{
    client->state = LEAVING;
    uv_timer_start(&client->patience, lose_patience, CONTROL_PATIENCE_MS, 0);
    send_queued(client);
}

static void answer(void *context, const cJSON *json)
{
    struct client *client = context;
    json_add(&client->queued, json);
    text_add(&client->queued, "\n");
    leave_once_sent(client);
}

/* `state` is "refused" if the request is wrong, and "busy" if it may do later. */
static void turn_down(struct client *client, const char *state, const char *why)
{
    text_addf(&client->queued, "{\"state\":\"%s\",\"ok\":false,\"text\":", state);
    text_add_json(&client->queued, why);
    text_add(&client->queued, "}\n");
    leave_once_sent(client);
}

static void await_disk(struct client *client)
{
    client->covered = client->held.length;
    service_when_saved(client->control->service, &client->call);
}

static void release_held(void *context, const cJSON *saved)
{
    (void)saved;
    struct client *client = context;
    struct text *held = &client->held;
    text_add_bytes(&client->queued, held->bytes, client->covered);
    held->length -= client->covered;
    memmove(held->bytes, held->bytes + client->covered, held->length + 1);
    if (held->length)
        await_disk(client);
    send_queued(client);
}

static void show_event(void *context, const struct event *event)
{
    struct client *client = context;
    bool was_holding = client->held.length > 0;
    bool holds = was_holding || EVENT_BIT(event->kind) & SAVED_FIRST;
    struct text *text = holds ? &client->held : &client->queued;
    if (client->wants_json)
        log_add_event(text, client->timeline.scenario, event);
    else
        timeline_add_event(text, &client->timeline, event);

    if (client->held.length + client->queued.length > CONTROL_BACKLOG_MAX)
        hang_up(client);
    else if (client->held.length && !was_holding)
        await_disk(client);
    else
        send_queued(client);
}

static int count_clients(const struct control_socket *control, bool only_watchers)
{
    int count = 0;
    for (const struct client *client = control->clients; client; client = client->next)
        count += !only_watchers || client->state == WATCHING;
    return count;
}

static void start_watching(struct client *client, const struct request *request)
{
    struct service *service = client->control->service;
    if (count_clients(client->control, true) >= CONTROL_WATCHERS_MAX) {
        turn_down(client, "busy", "the daemon has as many watchers as it takes; close one");
        return;
    }
    client->state = WATCHING;
    client->wants_json = request->is_json;
    client->timeline = (struct timeline){.scenario = service_scenario(service),
                                         .is_verbose = request->is_verbose,
                                         .has_colour = request->has_colour};
    client->call.reply = release_held;
    client->watcher = (struct event_sink){
        request->is_json ? EVENT_ALL : timeline_wanted(&client->timeline), show_event, client};
    service_watch(service, &client->watcher);
    text_add(&client->queued, WATCH_ANSWER_START "\"watching\",\"ok\":true}\n");
    send_queued(client);
}

static void serve_request(struct client *client, const struct request *request)
{
    struct service *service = client->control->service;
    client->state = WAITING;
    uv_timer_stop(&client->patience);
    switch (request->kind) {
    case REQUEST_ACT:
        service_act(service, request->action, &client->call);
        break;
    case REQUEST_STATUS:
        service_status(service, &client->call);
        break;
    case REQUEST_ACTIONS: {
        cJSON *actions = service_actions(service);
        answer(client, actions);
        cJSON_Delete(actions);
        break;
    }
    case REQUEST_WATCH:
        start_watching(client, request);
        break;
    case REQUEST_STOP:
        client->state = STOPPING;
        service_stop(service);
        break;
    }
}

static void take_input(struct client *client, const char *bytes, size_t length)
{
    const char *end = memchr(bytes, '\n', length);
    text_add_bytes(&client->input, bytes, end ? (size_t)(end - bytes) : length);
    struct problem problem;
    struct request request;
    if (client->input.length > SERVICE_REQUEST_MAX) {
        problem_input(&problem, "the request is over the limit of %d bytes", SERVICE_REQUEST_MAX);
        turn_down(client, "refused", problem.text);
    } else if (!end) {
        return;
    } else if (request_parse(&request, client->input.bytes, client->input.length, &problem) != 0) {
        turn_down(client, "refused", problem.text);
    } else {
        serve_request(client, &request);
        request_free(&request);
    }
}

static void lend_block(uv_handle_t *handle, size_t suggested, uv_buf_t *buffer)
{
    (void)suggested;
    struct control_socket *control = ((struct client *)handle->data)->control;
    *buffer = uv_buf_init(control->block, sizeof control->block);
}

/* One that has asked may close its writing side and still get its answer. A watcher may not, since
 * in a quiet match nothing else would show that it has gone. */
static void read_client(uv_stream_t *stream, ssize_t length, const uv_buf_t *buffer)
{
    struct client *client = stream->data;
    if (length < 0 && (client->state == ASKING || client->state == WATCHING))
        hang_up(client);
    else if (length > 0 && client->state == ASKING)
        take_input(client, buffer->base, (size_t)length);
    else if (length != 0 && client->state != WATCHING)
        uv_read_stop(stream);
}

/* The file's mode says the same, but somebody may have loosened it. */
static bool is_owner(const uv_pipe_t *pipe)
{
    uv_os_fd_t fd;
    struct ucred peer;
    socklen_t size = sizeof peer;
    return uv_fileno((const uv_handle_t *)pipe, &fd) == 0 &&
           getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &size) == 0 &&
           (peer.uid == geteuid() || peer.uid == 0);
}

static void accept_client(uv_stream_t *listener, int status)
{
    if (status < 0)
        return;
    struct control_socket *control = listener->data;
    struct client *client = memory_new(1, sizeof *client);
    *client = (struct client){
        .control = control, .next = control->clients, .open_handles = 2, .call = {answer, client}};
    control->clients = client;
    uv_pipe_init(listener->loop, &client->pipe, 0);
    uv_timer_init(listener->loop, &client->patience);
    client->pipe.data = client->patience.data = client;

    uv_stream_t *stream = (uv_stream_t *)&client->pipe;
    if (uv_accept(listener, stream) != 0 || !is_owner(&client->pipe) ||
        uv_read_start(stream, lend_block, read_client) != 0)
        hang_up(client);
    else if (count_clients(control, false) > CONTROL_CLIENTS_MAX)
        turn_down(client, "busy", "the daemon has as many clients as it takes; try again");
    else
        uv_timer_start(&client->patience, lose_patience, CONTROL_PATIENCE_MS, 0);
}

static void free_control(uv_handle_t *listener)
{
    struct control_socket *control = listener->data;
    text_free(&control->path);
    free(control);
}

struct control_socket *control_socket_open(struct live *live, struct service *service,
                                           struct problem *problem)
{
    const char *directory = live_directory(live);
    int fd = control_bind(directory);
    if (fd < 0) {
        problem_device(problem, "%s/" CONTROL_SOCKET_NAME ": cannot listen there: %s; %s",
                       directory, fd == -EADDRINUSE ? "a file is in the way" : strerror(-fd),
                       fd == -EADDRINUSE ? "move it" : "choose another --dir");
        return NULL;
    }
    struct control_socket *control = memory_new(1, sizeof *control);
    control->service = service;
    text_addf(&control->path, "%s/" CONTROL_SOCKET_NAME, directory);
    uv_pipe_init(live_loop(live), &control->listener, 0);
    control->listener.data = control;
    int error = uv_pipe_open(&control->listener, fd);
    if (error)
        close(fd);
    else
        error = uv_listen((uv_stream_t *)&control->listener, SOMAXCONN, accept_client);
    if (!error)
        return control;
    problem_device(problem, "%s: cannot listen there: %s", control->path.bytes, uv_strerror(error));
    control_socket_close(control);
    return NULL;
}

/* The loop will not wait for a client now, so it gets what its socket can take at once. */
static void say_farewell(struct client *client)
{
    text_add_bytes(&client->queued, text_string(&client->held), client->held.length);
    if (client->state == WATCHING || client->state == STOPPING)
        text_add(&client->queued, WATCH_ANSWER_START "\"stopped\",\"ok\":true}\n");
    uv_buf_t buffer = uv_buf_init(client->queued.bytes, (unsigned)client->queued.length);
    if (buffer.len)
        uv_try_write((uv_stream_t *)&client->pipe, &buffer, 1);
    hang_up(client);
}

void control_socket_close(struct control_socket *control)
{
    if (!control)
        return;
    unlink(control->path.bytes);
    while (control->clients)
        say_farewell(control->clients);
    uv_close((uv_handle_t *)&control->listener, free_control);
}
