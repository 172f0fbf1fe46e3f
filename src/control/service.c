#include "src/control/service.h"

#include "src/control/offer.h"
#include "src/control/typing.h"
#include "src/json/edit.h"
#include "src/status/status.h"

#include <stdlib.h>

/* A call, from when it is taken until it is answered. */
struct ticket {
    struct ticket *next;
    struct service *service;
    struct service_call *call;
    cJSON *answer;
    bool is_pending; /* its action has yet to end */
    uint64_t action_id;
    struct disk_wait wait;
};

struct service {
    struct live *live;
    struct status *status;
    struct ticket *tickets;
    /* A place is NULL once its watcher has left, so that leaving never disturbs a walk. */
    const struct event_sink **watchers;
    size_t watcher_count, watcher_capacity;
};

static struct ticket *open_ticket(struct service *service, struct service_call *call)
{
    struct ticket *ticket = memory_new(1, sizeof *ticket);
    *ticket = (struct ticket){.next = service->tickets, .service = service, .call = call};
    return service->tickets = ticket;
}

static void close_ticket(struct service *service, struct ticket *ticket)
{
    struct ticket **link = &service->tickets;
    while (*link != ticket)
        link = &(*link)->next;
    *link = ticket->next;
    cJSON_Delete(ticket->answer);
    free(ticket);
}

static void deliver(void *context, const char *trouble)
{
    struct ticket *ticket = context;
    struct service_call *call = ticket->call;
    cJSON *answer = ticket->answer;
    ticket->answer = NULL;
    close_ticket(ticket->service, ticket);
    if (trouble)
        json_set_text(answer, "log_failure", trouble);
    call->reply(call->context, answer);
    cJSON_Delete(answer);
}

/* Takes `answer`. */
static void answer_once_saved(struct ticket *ticket, cJSON *answer)
{
    ticket->is_pending = false;
    ticket->answer = answer;
    ticket->wait = (struct disk_wait){.done = deliver, .context = ticket};
    live_await_disk(ticket->service->live, &ticket->wait);
}

static cJSON *plain_answer(struct service *service, const char *state, const char *text)
{
    cJSON *answer = cJSON_CreateObject();
    json_set_text(answer, "state", state);
    json_set_flag(answer, "ok", false);
    json_set_text(answer, "text", text);
    json_set_text(answer, "id", NULL);
    json_set_text(answer, "action", NULL);
    json_set_text(answer, "node", NULL);
    json_set_number(answer, "t_us", (double)world_queue(live_world(service->live))->now_us);
    return answer;
}

static void answer_with_outcome(struct ticket *ticket)
{
    const cJSON *outcome = status_outcome(ticket->service->status, ticket->action_id);
    answer_once_saved(ticket,
                      outcome ? cJSON_Duplicate(outcome, true)
                              : plain_answer(ticket->service, "failed",
                                             "the daemon stopped before the outcome was known"));
}

static void take_event(void *context, const struct event *event)
{
    struct service *service = context;
    status_take(service->status, event);
    if (event->kind == EVENT_OUTCOME || event->kind == EVENT_END)
        for (struct ticket *ticket = service->tickets; ticket; ticket = ticket->next)
            if (ticket->is_pending &&
                (event->kind == EVENT_END || ticket->action_id == event->action_id))
                answer_with_outcome(ticket);
    for (size_t i = 0; i < service->watcher_count; i++)
        if (service->watchers[i])
            event_emit(service->watchers[i], event);
}

struct service *service_create(struct live *live)
{
    struct service *service = memory_new(1, sizeof *service);
    service->live = live;
    service->status = status_create(service_scenario(service));
    world_listen(live_world(live), &(struct event_sink){EVENT_ALL, take_event, service});
    return service;
}

void service_destroy(struct service *service)
{
    if (!service)
        return;
    for (struct ticket *ticket = service->tickets, *next; ticket; ticket = next) {
        next = ticket->next;
        service_cancel(service, ticket->call);
    }
    status_destroy(service->status);
    free(service->watchers);
    free(service);
}

void service_restore(struct service *service, const struct event *event)
{
    status_take(service->status, event);
}

const struct scenario *service_scenario(const struct service *service)
{
    return world_scenario(live_world(service->live));
}

void service_cancel(struct service *service, struct service_call *call)
{
    struct ticket *ticket = service->tickets;
    while (ticket && ticket->call != call)
        ticket = ticket->next;
    if (!ticket)
        return;
    if (ticket->answer)
        live_cancel_wait(service->live, &ticket->wait);
    close_ticket(service, ticket);
}

void service_status(struct service *service, struct service_call *call)
{
    live_catch_up(service->live);
    uint64_t now_us = world_queue(live_world(service->live))->now_us;
    answer_once_saved(open_ticket(service, call), status_json(service->status, now_us));
}

cJSON *service_actions(const struct service *service)
{
    return offer_json(service_scenario(service));
}

static int count_pending(const struct service *service)
{
    int count = 0;
    for (const struct ticket *ticket = service->tickets; ticket; ticket = ticket->next)
        count += ticket->is_pending;
    return count;
}

static void perform(struct ticket *ticket, const struct action *action)
{
    struct service *service = ticket->service;
    struct outcome outcome = {0};
    live_act(service->live, action, &outcome);
    if (!outcome.id) { /* the match is not under way */
        answer_once_saved(ticket, plain_answer(service, "failed", outcome.text));
        return;
    }
    status_take_outcome(service->status, &outcome);
    ticket->action_id = outcome.id;
    ticket->is_pending =
        json_text_is(status_outcome(service->status, outcome.id), "state", "pending");
    if (!ticket->is_pending)
        answer_with_outcome(ticket);
}

void service_act(struct service *service, const cJSON *request, struct service_call *call)
{
    struct ticket *ticket = open_ticket(service, call);
    struct arena arena = {0};
    struct problem problem;
    cJSON *typed = typing_restore(service_scenario(service), request);
    const struct action *action =
        action_from_json(service_scenario(service), typed, &arena, &problem);
    if (!action)
        answer_once_saved(ticket, plain_answer(service, "refused", problem.text));
    else if (count_pending(service) >= SERVICE_CALLS_MAX)
        answer_once_saved(ticket, plain_answer(service, "failed",
                                               "too many actions await their outcome; try again"));
    else
        perform(ticket, action);
    arena_free(&arena);
    cJSON_Delete(typed);
}

void service_when_saved(struct service *service, struct service_call *call)
{
    answer_once_saved(open_ticket(service, call), cJSON_CreateObject());
}

void service_watch(struct service *service, const struct event_sink *watcher)
{
    size_t place = 0;
    while (place < service->watcher_count && service->watchers[place])
        place++;
    service->watchers = memory_grow(service->watchers, &service->watcher_capacity, place + 1,
                                    sizeof(const struct event_sink *));
    service->watchers[place] = watcher;
    service->watcher_count += place == service->watcher_count;
}

void service_unwatch(struct service *service, const struct event_sink *watcher)
{
    for (size_t i = 0; i < service->watcher_count; i++)
        if (service->watchers[i] == watcher)
            service->watchers[i] = NULL;
}

void service_stop(struct service *service)
{
    live_stop(service->live);
}
