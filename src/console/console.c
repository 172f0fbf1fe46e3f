#include "src/console/console.h"

#include "src/catalogue/catalogue.h"
#include "src/console/endpoint.h"
#include "src/console/event_stream.h"
#include "src/console/gate.h"
#include "src/json/document.h"
#include "src/web/assets.h"

#include <stdlib.h>
#include <string.h>

struct console {
    struct service *service;
    struct gate gate;
    struct http *http;
    struct event_stream *events;
    struct text url;
};

/* An exchange that awaits the service's answer. */
struct question {
    struct service *service;
    struct service_call call;
    struct exchange *exchange;
};

static const char *const reply_headers[] = {
    "Cache-Control",
    "no-store",
    "Content-Security-Policy",
    ("default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:; "
     "connect-src 'self'; frame-ancestors 'none'; require-trusted-types-for 'script'"),
    "Referrer-Policy",
    "same-origin",
    "X-Content-Type-Options",
    "nosniff",
    NULL,
};

static void reply_json(struct exchange *exchange, unsigned status, const cJSON *json)
{
    struct text body = {0};
    json_add(&body, json);
    text_add(&body, "\n");
    http_reply(exchange, status, "application/json", &body);
    text_free(&body);
}

/* In the form of the service's own refusals; or, to one who asked for the page, in plain words. */
static void refuse(struct exchange *exchange, unsigned status, const char *why)
{
    struct text body = {0};
    bool is_page = strcmp(exchange->path, "/") == 0;
    if (is_page) {
        text_addf(&body, "xbeesim: %s\n", why);
    } else {
        text_add(&body, "{\"state\":\"refused\",\"ok\":false,\"text\":");
        text_add_json(&body, why);
        text_add(&body, "}\n");
    }
    http_reply(exchange, status, is_page ? "text/plain; charset=utf-8" : "application/json", &body);
    text_free(&body);
}

static void on_answer(void *context, const cJSON *answer)
{
    struct question *question = context;
    const char *state = cJSON_GetStringValue(json_get(answer, "state"));
    reply_json(question->exchange, state && strcmp(state, "refused") == 0 ? 400 : 200, answer);
}

static void withdraw(void *context)
{
    struct question *question = context;
    service_cancel(question->service, &question->call);
    free(question);
}

static struct service_call *await_answer(struct console *console, struct exchange *exchange)
{
    struct question *question = memory_new(1, sizeof *question);
    *question = (struct question){console->service, {on_answer, question}, exchange};
    exchange->context = question;
    exchange->on_end = withdraw;
    return &question->call;
}

static void get_page(struct console *console, struct exchange *exchange)
{
    (void)console;
    struct text page = {0};
    text_addf(&page, "%s<style>\n%s</style>\n<script type=\"module\">\n%s</script>\n",
              web_console_html, web_console_css, web_console_js);
    http_reply(exchange, 200, "text/html; charset=utf-8", &page);
    text_free(&page);
}

static void get_status(struct console *console, struct exchange *exchange)
{
    service_status(console->service, await_answer(console, exchange));
}

static void get_protocol(struct console *console, struct exchange *exchange)
{
    const struct protocol *protocol = service_scenario(console->service)->game.protocol;
    cJSON *json = protocol ? catalogue_json(protocol) : cJSON_CreateNull();
    reply_json(exchange, 200, json);
    cJSON_Delete(json);
}

static void get_actions(struct console *console, struct exchange *exchange)
{
    cJSON *json = service_actions(console->service);
    reply_json(exchange, 200, json);
    cJSON_Delete(json);
}

static void get_events(struct console *console, struct exchange *exchange)
{
    if (!event_stream_serve(console->events, exchange))
        refuse(exchange, 503, "too many clients are following the events; close one");
}

/* No form on another site can send this type. */
static bool is_json(const char *type)
{
    return type && strcspn(type, "; ") == strlen("application/json") &&
           strncasecmp(type, "application/json", strlen("application/json")) == 0;
}

static void post_action(struct console *console, struct exchange *exchange)
{
    struct document request;
    struct problem problem;
    if (exchange->is_too_large) {
        problem_input(&problem, "an action may have at most %d bytes", SERVICE_REQUEST_MAX);
        refuse(exchange, 413, problem.text);
    } else if (!is_json(http_header(exchange, "Content-Type"))) {
        refuse(exchange, 415, "send the action with Content-Type: application/json");
    } else if (document_parse(&request, &exchange->body, "the request", &problem) != 0) {
        refuse(exchange, 400, problem.text);
    } else {
        service_act(console->service, request.root, await_answer(console, exchange));
        document_free(&request);
    }
}

static const struct route {
    const char *method, *path;
    void (*serve)(struct console *console, struct exchange *exchange);
} routes[] = {
    {"GET", "/", get_page},
    {"GET", "/api/status", get_status},
    {"GET", "/api/protocol", get_protocol},
    {"GET", "/api/actions", get_actions},
    {"GET", "/api/events", get_events},
    {"POST", "/api/act", post_action},
};

static void handle(void *context, struct exchange *exchange)
{
    struct console *console = context;
    struct credentials credentials = {
        .host = http_header(exchange, "Host"),
        .origin = http_header(exchange, "Origin"),
        .authorization = http_header(exchange, "Authorization"),
        .fetch_site = http_header(exchange, "Sec-Fetch-Site"),
        .fetch_mode = http_header(exchange, "Sec-Fetch-Mode"),
        .token = http_query(exchange, "token"),
    };
    struct refusal refusal = gate_check(&console->gate, &credentials);
    const struct route *route = routes, *end = routes + COUNT_OF(routes);
    while (route < end && strcmp(route->path, exchange->path) != 0)
        route++;

    if (refusal.status) {
        refuse(exchange, refusal.status, refusal.text);
        if (refusal.status == 401)
            http_add_header(exchange, "WWW-Authenticate", "Bearer");
    } else if (route == end) {
        refuse(exchange, 404, "there is no such route; see xbeesim-console(7)");
    } else if (strcmp(route->method, exchange->method) != 0) {
        refuse(exchange, 405, "actions are POST, and every other route is GET");
        http_add_header(exchange, "Allow", route->method);
    } else {
        route->serve(console, exchange);
    }
}

static int start(struct console *console, uv_loop_t *loop, const char *address,
                 struct problem *problem)
{
    union endpoint endpoint;
    const char *token = getenv("XBEESIM_TOKEN");
    if (endpoint_read(&endpoint, address, problem) != 0 ||
        gate_init(&console->gate, endpoint_is_loopback(&endpoint), token && *token ? token : NULL,
                  problem) != 0)
        return -1;
    int listener = endpoint_listen(&endpoint, problem);
    if (listener < 0)
        return -1;
    struct http_config config = {SERVICE_REQUEST_MAX, reply_headers, handle, console};
    console->http = http_open(loop, listener, &config, problem);
    if (!console->http)
        return -1;
    console->events = event_stream_open(loop, console->service, console->http);
    endpoint_add_url(&console->url, &endpoint);
    if (console->gate.token[0])
        text_addf(&console->url, "?token=%s", console->gate.token);
    return 0;
}

struct console *console_open(uv_loop_t *loop, struct service *service, const char *address,
                             struct problem *problem)
{
    struct console *console = memory_new(1, sizeof *console);
    console->service = service;
    if (start(console, loop, address, problem) == 0)
        return console;
    free(console);
    return NULL;
}

const char *console_url(const struct console *console)
{
    return text_string(&console->url);
}

void console_close(struct console *console)
{
    if (!console)
        return;
    http_close(console->http);
    event_stream_close(console->events);
    text_free(&console->url);
    free(console);
}
