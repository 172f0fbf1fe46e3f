/* Each turn lets the firmware run on its own up to a horizon before which nothing can reach it, and
 * it stops early only if it has something to say. What it says then waits for the queue to catch
 * up. Idle ticks so cost no switch between processes. */
#include "src/exec/exec_host.h"

#include "sim/rng.h"
#include "src/exec/child.h"
#include "src/exec/schedule.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BITS_PER_BYTE = 10 };

/* Two copies of one program would otherwise be in step for ever, and collide every time. */
#define BOOT_MOST_US MS_US(5)
#define TURN_MOST_US SECONDS_US(1)

struct exec_host {
    struct host host;
    const struct scenario *scenario;
    struct host_place place;
    struct rng rng;
    struct timer timer;
    struct schedule schedule;
    struct exec_host *sibling; /* the next in a ring of all that share the queue */
    uint64_t set_aside_us;     /* where the timer was, while a sibling looks past it */

    bool is_running;     /* powered, and has not failed */
    struct child *child; /* NULL until it has booted */
    uint64_t boot_us;    /* the queue's time when the firmware's was 0 */
    uint64_t reached_us; /* how far the firmware has run; it may be ahead of the queue */
    uint64_t wake_us;
    uint64_t foretold_us; /* when the last byte that it has been told of arrives */
    struct text input;    /* lines for its next turn */

    /* The last turn, which takes effect at `reached_us`. */
    bool turn_is_pending;
    struct turn turn;
    const char *broken_rule;
    struct text failure;
};

static uint64_t earlier(uint64_t a_us, uint64_t b_us)
{
    return a_us < b_us ? a_us : b_us;
}

static uint64_t firmware_time_us(const struct exec_host *exec, uint64_t queue_us)
{
    return (queue_us > exec->reached_us ? queue_us : exec->reached_us) - exec->boot_us;
}

static void arm(struct exec_host *exec)
{
    uint64_t at_us = exec->turn_is_pending ? exec->reached_us : exec->wake_us;
    if (at_us == NEVER_US)
        timer_cancel(&exec->timer);
    else
        timer_arm(&exec->timer, at_us);
}

static void wake_by(struct exec_host *exec, uint64_t at_us)
{
    at_us = exec->boot_us + firmware_time_us(exec, at_us);
    if (at_us < exec->wake_us) {
        exec->wake_us = at_us;
        arm(exec);
    }
}

static void add_argument(struct text *text, const struct param *param,
                         const struct argument *argument)
{
    switch (param->kind) {
    case PARAM_REAL:
        text_addf(text, "%.15g", argument->real);
        break;
    case PARAM_CHOICE:
        text_add_printable(text, param->choices[argument->number]);
        break;
    case PARAM_HEX:
        text_add(text, "0x");
        text_add_hex(text, argument->bytes, argument->length, 0);
        break;
    case PARAM_PARTY:
        text_addf(text, "0x%04" PRIX64, (uint64_t)argument->number);
        break;
    default:
        text_add_number(text, argument->number);
    }
}

/* A `with` has its defaults too, but an action only what was given, as `set` changes no more. */
static void add_arguments(struct text *text, const char *word, const struct params *params,
                          const struct argument *arguments, bool has_defaults)
{
    for (size_t i = 0; i < params->count; i++) {
        const struct param *param = &params->items[i];
        bool has_default = has_defaults && param->kind != PARAM_HEX && param->kind != PARAM_PARTY;
        if (!arguments[i].given && !has_default)
            continue;
        text_addf(text, "%s ", word);
        text_add_printable(text, param->name);
        text_add(text, " ");
        add_argument(text, param, &arguments[i]);
        text_add(text, "\n");
    }
}

static void add_greeting(struct exec_host *exec)
{
    const struct member *member = &exec->scenario->game.members[exec->place.node];
    text_addf(&exec->input, "hello %d\nname %s\naddress %u\nseed %" PRIu64 "\n", LOCKSTEP_VERSION,
              exec->place.name, exec->place.address, rng_next(&exec->rng) >> 32);
    if (member->role)
        add_arguments(&exec->input, "with", &member->role->with, member->with, true);
}

static void stop_child(struct exec_host *exec)
{
    child_stop(exec->child);
    exec->child = NULL;
}

/* Begin the words of a failure, which is reported once the queue reaches it. */
static struct text *fail(struct exec_host *exec, const char *rule)
{
    exec->broken_rule = rule;
    exec->turn_is_pending = true;
    text_clear(&exec->failure);
    text_add(&exec->failure, "the firmware ");
    return &exec->failure;
}

/* False, with the failure pending, unless the firmware's turn ends as `expected`. */
static bool ask(struct exec_host *exec, const struct text *message, enum turn_state expected)
{
    enum child_answer answer = child_ask(exec->child, message, &exec->turn);
    if (answer == CHILD_ANSWERED && exec->turn.state == expected)
        return true;
    bool hangs = answer == CHILD_SPINS || answer == CHILD_BLOCKS;
    struct text *text = fail(exec, hangs ? RULE_FIRMWARE_HANG : RULE_FIRMWARE_CRASH);
    if (answer == CHILD_GONE) {
        child_add_fate(exec->child, text);
    } else if (answer == CHILD_SPINS) {
        text_add(text, "is stuck in a loop that never sleeps");
    } else if (answer == CHILD_BLOCKS) {
        text_add(text, "has stopped answering");
    } else {
        text_add(text, "broke the lockstep: it ");
        text_add_printable(text, exec->turn.state == TURN_BROKEN ? exec->turn.why
                                                                 : "must say hello first, once");
    }
    if (expected == TURN_GREETED && answer != CHILD_ANSWERED)
        text_add(text, " before its first call to the xbeesim library");
    child_add_output(exec->child, text);
    return false;
}

static bool boot(struct exec_host *exec)
{
    const struct scenario *scenario = exec->scenario;
    exec->child =
        child_start(scenario->wiring[exec->place.node].command, scenario->folder, exec->place.name);
    if (!exec->child) {
        const char *why = strerror(errno);
        text_addf(fail(exec, RULE_FIRMWARE_CRASH), "could not be started: %s", why);
        return false;
    }
    return ask(exec, &(struct text){0}, TURN_GREETED);
}

static uint64_t byte_time_us(const struct exec_host *exec)
{
    return SECONDS_US(BITS_PER_BYTE) / uart_baud(exec->place.uart);
}

/* The soonest that anything else can happen. Other firmware is felt only once a byte of its has
 * crossed its UART, which lets several programs leapfrog instead of meeting at every tick. */
static uint64_t next_event_us(const struct exec_host *exec, uint64_t until_us)
{
    for (struct exec_host *other = exec->sibling; other != exec; other = other->sibling) {
        other->set_aside_us = other->timer.at_us;
        if (timer_is_armed(&other->timer))
            until_us = earlier(until_us, other->timer.at_us + byte_time_us(other));
        timer_cancel(&other->timer);
    }
    until_us = earlier(until_us, queue_next_us(exec->place.queue));
    for (struct exec_host *other = exec->sibling; other != exec; other = other->sibling)
        timer_arm(&other->timer, other->set_aside_us);
    return until_us;
}

/* In real time anything may arrive at any moment, so there the firmware never runs ahead. */
static uint64_t horizon_us(struct exec_host *exec)
{
    const struct scenario *scenario = exec->scenario;
    uint64_t now_us = exec->place.queue->now_us;
    if (scenario->game.is_real_time)
        return now_us;
    uint64_t until_us = now_us + TURN_MOST_US;
    if (scenario->duration_us >= now_us)
        until_us = earlier(until_us, scenario->duration_us);
    /* A trigger may answer another program's note at once. */
    uint64_t event_us = scenario->trigger_count
                            ? earlier(until_us, queue_next_us(exec->place.queue))
                            : next_event_us(exec, until_us);
    if (!exec->schedule.is_known)
        return event_us;
    /* Only the script acts at once. A byte must first cross the line, behind any that are on it. */
    uint64_t line_free_us = event_us > exec->foretold_us ? event_us : exec->foretold_us;
    until_us = earlier(until_us, line_free_us + byte_time_us(exec));
    return earlier(until_us, schedule_next_us(&exec->schedule, now_us));
}

static void take_turn(struct exec_host *exec)
{
    exec->reached_us = exec->place.queue->now_us;
    if (!exec->child && !boot(exec))
        return;
    uint64_t from_us = exec->reached_us - exec->boot_us;
    uint64_t to_us = horizon_us(exec) - exec->boot_us;
    text_add(&exec->input, "run ");
    text_add_number(&exec->input, (int64_t)from_us);
    text_add(&exec->input, " ");
    text_add_number(&exec->input, (int64_t)to_us);
    text_add(&exec->input, "\n");
    bool is_asleep = ask(exec, &exec->input, TURN_ASLEEP);
    text_clear(&exec->input);

    const struct turn *turn = &exec->turn;
    uint64_t stopped_us = is_asleep ? turn->now_us : child_clock_us(exec->child);
    if (stopped_us >= from_us && stopped_us <= to_us)
        exec->reached_us = exec->boot_us + stopped_us;
    else if (is_asleep)
        text_add(fail(exec, RULE_FIRMWARE_CRASH), "broke the lockstep: its time left its turn");
    if (exec->broken_rule)
        return;
    exec->wake_us = turn->until_us == NEVER_US ? NEVER_US : exec->boot_us + turn->until_us;
    exec->turn_is_pending = turn->written.length || turn->notes.length || turn->baud;
}

static void finish_turn(struct exec_host *exec)
{
    const struct turn *turn = &exec->turn;
    const struct event about = {.t_us = exec->place.queue->now_us,
                                .node = party_of_node(exec->place.node)};
    exec->turn_is_pending = false;
    if (turn->baud)
        uart_set_host_line(exec->place.uart, turn->baud, 1);
    if (turn->written.length)
        uart_write(exec->place.uart, UART_HOST, (const uint8_t *)turn->written.bytes,
                   turn->written.length);
    for (size_t at = 0; at < turn->notes.length; at += strlen(turn->notes.bytes + at) + 1) {
        struct event note = about;
        note.kind = EVENT_STATE;
        note.state = "note";
        note.value = turn->notes.bytes + at;
        event_emit(exec->place.events, &note);
    }
    if (exec->broken_rule) {
        struct event violation = about;
        violation.kind = EVENT_VIOLATION;
        violation.rule = exec->broken_rule;
        violation.text = text_string(&exec->failure);
        exec->is_running = false;
        exec->wake_us = NEVER_US;
        stop_child(exec);
        event_emit(exec->place.events, &violation);
    }
}

static void on_timer(void *context)
{
    struct exec_host *exec = context;
    if (!exec->turn_is_pending)
        take_turn(exec);
    if (exec->turn_is_pending && exec->reached_us <= exec->place.queue->now_us)
        finish_turn(exec);
    arm(exec);
}

static void on_forecast(void *context, const uint8_t *bytes, size_t length, uint64_t first_us,
                        uint64_t last_us)
{
    struct exec_host *exec = context;
    if (!exec->is_running)
        return;
    text_add(&exec->input, "bytes ");
    text_add_number(&exec->input, (int64_t)firmware_time_us(exec, first_us));
    text_add(&exec->input, " ");
    text_add_number(&exec->input, (int64_t)firmware_time_us(exec, last_us));
    text_add(&exec->input, " ");
    text_add_hex(&exec->input, bytes, length, 0);
    text_add(&exec->input, "\n");
    exec->foretold_us = last_us;
    wake_by(exec, first_us);
}

static void exec_obey(struct host *host, const struct order *order, struct outcome *outcome)
{
    struct exec_host *exec = (struct exec_host *)host;
    if (!exec->is_running) {
        outcome->state = OUTCOME_FAILED;
        snprintf(outcome->text, sizeof outcome->text, "the firmware of %s is not running",
                 exec->place.name);
        return;
    }
    text_add(&exec->input, "action ");
    text_add_printable(&exec->input, order->verb->name);
    text_add(&exec->input, "\n");
    add_arguments(&exec->input, "value", &order->verb->params, order->arguments, false);
    wake_by(exec, exec->place.queue->now_us);
}

static void exec_power(struct host *host, bool on)
{
    struct exec_host *exec = (struct exec_host *)host;
    if (on && exec->is_running)
        return;
    /* What it did at this very instant, a crash above all, happened while it still had power. */
    if (exec->turn_is_pending)
        finish_turn(exec);
    stop_child(exec);
    turn_begin(&exec->turn);
    text_clear(&exec->input);
    exec->broken_rule = NULL;
    exec->is_running = on;
    exec->foretold_us = 0;
    exec->wake_us = NEVER_US;
    if (on) {
        exec->boot_us = exec->place.queue->now_us + rng_between(&exec->rng, 0, BOOT_MOST_US);
        exec->reached_us = exec->wake_us = exec->boot_us;
        add_greeting(exec);
    } else {
        uart_discard(exec->place.uart, UART_HOST);
    }
    arm(exec);
}

static void exec_destroy(struct host *host)
{
    struct exec_host *exec = (struct exec_host *)host;
    stop_child(exec);
    schedule_free(&exec->schedule);
    turn_free(&exec->turn);
    text_free(&exec->input);
    text_free(&exec->failure);
    free(exec);
}

struct host *exec_host_create(const struct scenario *scenario, const struct host_place *place)
{
    static const struct host_ops ops = {
        .power = exec_power, .obey = exec_obey, .destroy = exec_destroy};
    struct exec_host *exec = memory_new(1, sizeof *exec);
    exec->host.ops = &ops;
    exec->scenario = scenario;
    exec->place = *place;
    exec->sibling = exec;
    schedule_init(&exec->schedule, scenario, place->node);
    rng_init(&exec->rng, rng_derive(place->seed, "exec"));
    timer_init(&exec->timer, place->queue, on_timer, exec);
    uart_connect_forecast(place->uart, on_forecast, exec);
    return &exec->host;
}

void exec_host_join(struct host *host, struct host *earlier_host)
{
    struct exec_host *exec = (struct exec_host *)host, *other = (struct exec_host *)earlier_host;
    if (other) {
        exec->sibling = other->sibling;
        other->sibling = exec;
    }
}
