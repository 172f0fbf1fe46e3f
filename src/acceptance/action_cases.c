/* What users do: each action of the protocol, spending its counter, and moving a stick. */
#include "src/acceptance/cases.h"

#include <math.h>
#include <stdio.h>

enum { ACTIONS_TRIED = 64, LONGEST_DRAIN_S = 600, START_BYTE = 0x7E };
/* The referee lets firmware spend at half the rate, or twice it. */
static const double mixing = 2;

/* The first role that has the verb, or -1. */
static int owner_of(const struct protocol *protocol, const char *verb)
{
    for (size_t role = 0; role < protocol->role_count; role++) {
        for (size_t i = 0; i < protocol->roles[role].verb_count; i++) {
            if (strcmp(protocol->roles[role].verbs[i].name, verb) == 0)
                return (int)role;
        }
    }
    return -1;
}

static void begin_action(struct plot *plot, const char *verb, const char *role)
{
    struct label file;
    snprintf(file.text, sizeof file.text, "action-%s", verb);
    plot_begin(plot, file.text, "The %s is told to %s", role, verb);
    plot_couple(plot);
}

static void after_ending(struct plot *plot, const char *node, bool locks_out)
{
    const struct margins *margins = &plot->margins;
    uint64_t early_us = margins->steady_us + margins->settle_us;
    uint64_t quiet_us = early_us + margins->settle_us;
    uint64_t free_us = margins->steady_us + (locks_out ? plot->timing->lockout_us : 0);
    plot_expect(plot, margins->steady_us, margins->steady_us + margins->handshake_us,
                "'event': 'unpaired', 'node': '%s'", node);
    /* Requests that went on past the lockout would pair, and the next press would undo that. */
    bool may_probe = !plot->pairing->pair_restarts || !plot->pairing->request_repeats ||
                     plot->pairing->asks_by_itself;
    if (may_probe && early_us + plot->timing->reply_time_us + margins->slack_us < free_us) {
        plot_press(plot, early_us, "$initiator");
        plot_expect(plot, early_us, free_us - margins->slack_us, "'event': 'paired', 'count': 0");
    }
    free_us += locks_out ? margins->handshake_us : 0;
    plot_recover(plot, quiet_us > free_us ? quiet_us : free_us);
}

static void deed(struct plot *plot, size_t index)
{
    const struct protocol *protocol = plot->protocol;
    if (index >= protocol->play->deed_count || protocol->play->deeds[index].kind == DEED_REFILL)
        return;
    const struct deed *deed = &protocol->play->deeds[index];
    const struct ending *ending = pairing_ending_by(plot->pairing, &deed->cue);
    const char *node = protocol->roles[owner_of(protocol, deed->verb)].name;
    uint64_t at_us = plot->margins.steady_us, done_us = at_us + plot->margins.handshake_us;
    begin_action(plot, deed->verb, node);
    plot_step(plot, at_us, "'node': '%s', 'do': '%s'", node, deed->verb);
    if (deed->kind == DEED_SEND)
        plot_expect(plot, at_us, done_us, "'event': 'tx', 'node': '%s', 'message': '%s'", node,
                    deed->cue.message->name);
    if (deed->kind == DEED_LEAVE || (ending && !ending->is_optional))
        after_ending(plot, node, ending ? ending->locks_out : deed->locks_out);
    else if (!ending)
        plot_expect_unbroken(plot, done_us);
}

static void call(struct plot *plot, size_t index)
{
    const struct protocol *protocol = plot->protocol;
    const struct timing *timing = plot->timing;
    if (index >= protocol->play->call_count)
        return;
    const struct call *call = &protocol->play->calls[index];
    const struct message *message = call->cue.message;
    const struct ending *ending = pairing_ending_by(plot->pairing, &call->cue);
    unsigned hearers = call->acknowledgers ? call->acknowledgers : message->to;
    if (!(hearers & (1U << plot->pairing->responder | 1U << plot->pairing->initiator)))
        return;
    const char *hearer = hearers & 1U << plot->pairing->responder ? "$responder" : "$initiator";
    int role = owner_of(protocol, call->verb);
    const char *node = protocol->roles[role].name;
    uint64_t at_us = plot->margins.steady_us;
    uint64_t done_us = at_us + plot->margins.handshake_us + 2 * timing->retry_period_us;
    begin_action(plot, call->verb, node);
    plot_node(plot, node, role, NULL);
    if (call->acknowledgers && timing->retries > 0)
        plot_step(plot, at_us, "'do': 'drop', 'from': '%s', 'to': '%s'", hearer, node);
    plot_step(plot, at_us, "'node': '%s', 'do': '%s'%s%s%s", node, call->verb,
              message->is_broadcast ? "" : ", 'to': '", message->is_broadcast ? "" : hearer,
              message->is_broadcast ? "" : "'");
    plot_expect(plot, at_us, done_us, "'event': 'outcome', 'do': '%s'%s", call->verb,
                call->acknowledgers || !message->is_broadcast ? ", 'ok': true" : "");
    /* Nothing repeats a broadcast that collides, unless it is to be acknowledged. */
    if (!ending)
        plot_expect_unbroken(plot, done_us);
    else if (!ending->is_optional && (call->acknowledgers || !message->is_broadcast))
        after_ending(plot, hearer, ending->locks_out);
}

/* What full effort on the drain spends in a second, with `*value` set to that effort. */
static double spending_of(const struct plot *plot, const struct drain *drain, int64_t *value)
{
    const struct counter *counter = plot->protocol->play->counter;
    const struct field *field = drain->field;
    uint8_t plain[PACKET_MAX];
    *value = field->most - drain->rest >= drain->rest - field->least ? field->most : field->least;
    message_begin(drain->message, plain);
    field_put(field, plain, *value);
    return counter_effort(counter, drain->message, plain, NULL) *
           (counter->per_second + counter->per_control * 1e6 / (double)plot->margins.slowest_us);
}

static void set_control(struct plot *plot, uint64_t at_us, const struct field *field, int64_t value)
{
    plot_step(plot, at_us, "'node': '$initiator', 'do': 'set', '%s': %s", field->name,
              plot_value(field, value).text);
}

static void refill(struct plot *plot, uint64_t at_us)
{
    const struct play *play = plot->protocol->play;
    const struct deed *deed = play->deeds;
    while (deed->kind != DEED_REFILL)
        deed++;
    uint64_t done_us = at_us + plot->margins.handshake_us;
    uint64_t end_us = done_us + plot->margins.handshake_us;
    plot_step(plot, at_us + plot->margins.slowest_us, "'do': '%s'", deed->verb);
    plot_expect(plot, 0, NEVER_US, "'event': 'unpaired', 'count': 0");
    plot_expect(plot, done_us, end_us, "'event': 'tx', 'message': '$status'");
    plot_expect(plot, done_us, end_us,
                "'event': 'tx', 'message': '$status', 'fields': {'$level': 0}, 'count': 0");
}

/* A drain that the initiator's user can work, or NULL. */
static const struct drain *find_drain(const struct plot *plot)
{
    const struct counter *counter = plot->protocol->play->counter;
    const struct role *initiator = &plot->protocol->roles[plot->pairing->initiator];
    for (size_t i = 0; counter && i < DRAINS_MAX && counter->drains[i].field; i++) {
        const struct drain *drain = &counter->drains[i];
        if (drain->message == plot->pairing->control && drain->rest == drain->field->fallback &&
            params_find(initiator->with, drain->field->name) >= 0)
            return drain;
    }
    return NULL;
}

/* The second of the two goes on to a new pairing, whose level the referee checks. */
static void counter(struct plot *plot, size_t index)
{
    const struct counter *counter = plot->protocol->play->counter;
    const struct margins *margins = &plot->margins;
    const struct drain *drain = find_drain(plot);
    int64_t value = 0;
    double seconds = drain ? (double)counter->level->most / spending_of(plot, drain, &value) : 0;
    if (!drain || !(seconds < LONGEST_DRAIN_S) || (index && !counter->fills_on_pairing))
        return;
    uint64_t at_us = margins->steady_us;
    uint64_t empty_us =
        at_us + margins->handshake_us + SECONDS_US((uint64_t)ceil(mixing * seconds));
    plot_begin(plot, index ? "counter-new-pairing" : "counter",
               "The $responder spends all its $level, and %s",
               index                     ? "pairs anew"
               : counter->change_unpairs ? "unpairs"
                                         : "is refilled");
    plot_couple(plot);
    set_control(plot, at_us, drain->field, value);
    plot_expect(plot, at_us, empty_us, "%s",
                counter->change_unpairs
                    ? "'event': 'unpaired'"
                    : "'event': 'tx', 'message': '$status', 'fields': {'$level': 0}");
    set_control(plot, empty_us, drain->field, drain->rest);
    if (index) {
        plot_step(plot, empty_us, "'do': 'cut', 'node': '$responder', 'for': %s",
                  plot_time(margins->settle_us).text);
        plot_recover(plot, empty_us + margins->settle_us + margins->slack_us);
    } else if (!counter->change_unpairs) {
        refill(plot, empty_us);
    }
}

/* A frame's start byte, which a careless parser takes for the start of another. */
static void start_byte(struct plot *plot, size_t index)
{
    const struct counter *counter = plot->protocol->play->counter;
    const struct pairing *pairing = plot->pairing;
    const struct message *message = index ? pairing->control : pairing->status;
    const struct role *role =
        &plot->protocol->roles[index ? pairing->initiator : pairing->responder];
    for (size_t i = 0; i < message->field_count && !(counter && counter->change_unpairs); i++) {
        const struct field *field = &message->fields[i];
        if (field->kind != FIELD_NUMBER || field->shift != 0 || field->names ||
            field->least > START_BYTE || field->most < START_BYTE || message->is_enciphered ||
            (params_find(role->with, field->name) < 0 && !(counter && field == counter->level)))
            continue;
        plot_begin(plot, index ? "$responder-start-byte" : "$initiator-start-byte",
                   "%s has 0x7E in its data", message->name);
        plot_couple(plot);
        plot_step(plot, plot->margins.steady_us, "'node': '%s', 'do': 'set', '%s': %d", role->name,
                  field->name, START_BYTE);
        plot_expect_unbroken(plot, plot->margins.steady_us + plot->margins.settle_us);
        return;
    }
}

const struct acceptance_case action_cases[] = {
    {deed, ACTIONS_TRIED}, {call, ACTIONS_TRIED}, {counter, 2}, {start_byte, 2}, {NULL, 0}};
