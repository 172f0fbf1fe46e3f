#include "src/live/prompter.h"

#include "src/scenario/script.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define SILENT_US SECONDS_US(1)

enum { COUNTDOWN_SECONDS = 3 };

struct prompter {
    struct live *live;
    const struct scenario *scenario;
    bool *is_paired; /* by node */
    int terminal;    /* or -1 */
    struct watch keys;
    struct timer tick;
};

static const char *name_of(const struct prompter *prompter, int node)
{
    return prompter->scenario->game.members[node].name;
}

static bool is_worked_by_hand(const struct prompter *prompter, int node)
{
    const struct outside_node *outside = &prompter->live->outside.nodes[node];
    return outside->port && !outside->program;
}

static bool may_hold(const struct prompter *prompter)
{
    const struct outside *outside = &prompter->live->outside;
    uint64_t now_us = prompter->live->pacer.wall.now_us;
    for (int i = 0; i < outside->node_count; i++) {
        const struct port *port = outside->nodes[i].port;
        bool is_talking =
            port && port->heard_at_us != NEVER_US && now_us - port->heard_at_us < SILENT_US;
        if (outside->nodes[i].dongle || is_talking || (port && prompter->is_paired[i]))
            return false;
    }
    return prompter->terminal >= 0;
}

static void ask(struct prompter *prompter, int node, const char *what)
{
    bool holds = is_worked_by_hand(prompter, node) && may_hold(prompter);
    fprintf(stderr, ">>> %s: %s now%s\n", name_of(prompter, node), what,
            holds ? "; the clock waits for its first byte, or for Enter" : "");
    if (!holds)
        return;
    tcflush(prompter->terminal, TCIFLUSH);
    watch_start(&prompter->keys, prompter->terminal, UV_READABLE);
    pacer_hold(&prompter->live->pacer);
}

static void take_keys(void *context, int events)
{
    (void)events;
    struct prompter *prompter = context;
    watch_stop(&prompter->keys);
    tcflush(prompter->terminal, TCIFLUSH);
    pacer_release(&prompter->live->pacer);
}

static void add_argument(struct text *text, const struct scenario *scenario,
                         const struct param *param, const struct argument *argument)
{
    char scratch[20];
    text_addf(text, " %s=", param->name);
    if (param->kind == PARAM_CHOICE)
        text_add(text, param->choices[argument->number]);
    else if (param->kind == PARAM_REAL)
        text_addf(text, "%g", argument->real);
    else if (param->kind == PARAM_TIME)
        text_add_time(text, (uint64_t)argument->number);
    else if (param->kind == PARAM_HEX)
        text_add_hex(text, argument->bytes, argument->length, 0);
    else if (param->kind == PARAM_PARTY)
        text_add(text, scenario_party_name(scenario, &argument->party, scratch));
    else
        text_add_number(text, argument->number);
}

static void add_order(struct text *text, const struct scenario *scenario, const struct verb *verb,
                      const struct argument *arguments)
{
    text_addf(text, "do \"%s", verb->name);
    for (size_t i = 0; i < verb->params.count; i++)
        if (arguments[i].given)
            add_argument(text, scenario, &verb->params.items[i], &arguments[i]);
    text_add(text, "\"");
}

static const char *power_words(bool on)
{
    return on ? "switch it on" : "switch it off";
}

static void ask_to_obey(void *context, int node, const struct order *order)
{
    struct prompter *prompter = context;
    struct text what = {0};
    add_order(&what, prompter->scenario, order->verb, order->arguments);
    ask(prompter, node, what.bytes);
    text_free(&what);
}

static void ask_for_power(void *context, int node, bool on)
{
    ask(context, node, power_words(on));
}

static bool needs_hand(const struct prompter *prompter, const struct action *action)
{
    return (action->kind == ACTION_POWER_OFF || action->kind == ACTION_POWER_ON ||
            (action->kind == ACTION_VERB && action->order.verb)) &&
           action->node != NODE_ANY && is_worked_by_hand(prompter, action->node);
}

/* When it is next done after `after_us`, or NEVER_US. */
static uint64_t next_time_us(const struct step *step, uint64_t after_us)
{
    if (step->at_us > after_us)
        return step->at_us;
    if (!step->every_us)
        return NEVER_US;
    uint64_t at_us = after_us + step->every_us - (after_us - step->at_us) % step->every_us;
    return at_us <= step->until_us ? at_us : NEVER_US;
}

static void warn_of(const struct prompter *prompter, const struct action *action, uint64_t seconds)
{
    struct text what = {0};
    if (action->kind == ACTION_VERB)
        add_order(&what, prompter->scenario, action->order.verb, action->order.arguments);
    else
        text_add(&what, power_words(action->kind == ACTION_POWER_ON));
    fprintf(stderr, "... %s: get ready to %s in %u s\n", name_of(prompter, action->node),
            what.bytes, (unsigned)seconds);
    text_free(&what);
}

/* Fires a whole number of seconds before the next step that needs a hand, and at that step. */
static void count_down(void *context)
{
    struct prompter *prompter = context;
    const struct scenario *scenario = prompter->scenario;
    uint64_t now_us = prompter->tick.queue->now_us, next_us = NEVER_US;
    const struct step *next = NULL;
    for (const struct step *step = scenario->steps;
         step < scenario->steps + scenario->step_count && step->at_us < next_us; step++) {
        if (needs_hand(prompter, &step->action) && next_time_us(step, now_us) < next_us) {
            next = step;
            next_us = next_time_us(step, now_us);
        }
    }
    if (!next || next_us > scenario->duration_us)
        return;
    uint64_t left_us = next_us - now_us, seconds = (left_us - 1) / SECONDS_US(1);
    if (left_us % SECONDS_US(1) == 0 && seconds < COUNTDOWN_SECONDS && !may_hold(prompter))
        warn_of(prompter, &next->action, seconds + 1);
    timer_arm(&prompter->tick,
              next_us - SECONDS_US(seconds < COUNTDOWN_SECONDS ? seconds : COUNTDOWN_SECONDS));
}

static void take_pairing(void *context, const struct event *event)
{
    struct prompter *prompter = context;
    if (event->node.kind == PARTY_NODE)
        prompter->is_paired[event->node.node] = event->kind == EVENT_PAIRED;
}

/* Anew, since watching standard input itself would leave the shell's terminal non-blocking. */
static int open_terminal(void)
{
    char name[128];
    if (!isatty(STDERR_FILENO) || ttyname_r(STDIN_FILENO, name, sizeof name) != 0)
        return -1;
    return open(name, O_RDONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
}

struct prompter *prompter_create(struct live *live)
{
    struct prompter *prompter = memory_new(1, sizeof *prompter);
    prompter->live = live;
    prompter->scenario = world_scenario(live->world);
    prompter->is_paired = memory_new((size_t)prompter->scenario->node_count, sizeof(bool));
    prompter->terminal = open_terminal();
    watch_init(&prompter->keys, &live->pacer, take_keys, prompter);
    timer_init(&prompter->tick, live->pacer.match, count_down, prompter);
    timer_arm(&prompter->tick, 0);
    world_listen(live->world,
                 &(struct event_sink){EVENT_BIT(EVENT_PAIRED) | EVENT_BIT(EVENT_UNPAIRED),
                                      take_pairing, prompter});
    live->outside.attendant = (struct attendant){ask_to_obey, ask_for_power, prompter};
    return prompter;
}

void prompter_destroy(struct prompter *prompter)
{
    timer_cancel(&prompter->tick);
    watch_stop(&prompter->keys);
    if (prompter->terminal >= 0)
        close(prompter->terminal);
    free(prompter->is_paired);
    free(prompter);
}
