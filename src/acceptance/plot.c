#include "src/acceptance/plot.h"

#include "src/description/phrase.h"

#include <inttypes.h>
#include <stdio.h>

/* How long firmware may take over a button; and about what a packet takes from UART to UART. */
#define DEBOUNCE_US MS_US(500)
#define TRANSIT_US MS_US(50)

static uint64_t round_up(uint64_t time_us, uint64_t step_us)
{
    return (time_us + step_us - 1) / step_us * step_us;
}

static struct margins margins_of(const struct pairing *pairing, const struct timing *timing)
{
    struct margins margins = {
        .press_us = round_up(timing->boot_time_us + MS_US(500), MS_US(100)),
        .slowest_us = (uint64_t)((double)timing->period_us * (1 + timing->rate_tolerance)),
        .slack_us = timing->tolerance_us + TRANSIT_US,
    };
    uint64_t turn_us = margins.slowest_us + timing->reply_time_us + margins.slack_us;
    uint64_t answer_us =
        pairing->request_repeats ? timing->accept_period_us : timing->request_timeout_us;
    margins.handshake_us = round_up(DEBOUNCE_US + answer_us + 2 * turn_us, MS_US(500));
    margins.steady_us = margins.press_us + margins.handshake_us;
    margins.settle_us = round_up(timing->timeout_us + turn_us, MS_US(500));
    return margins;
}

void plot_init(struct plot *plot, const struct protocol *protocol, const struct timing *timing)
{
    const struct pairing *pairing = protocol->play->pairing;
    *plot = (struct plot){.protocol = protocol,
                          .pairing = pairing,
                          .timing = timing,
                          .margins = margins_of(pairing, timing)};
}

void plot_free(struct plot *plot)
{
    text_free(&plot->file);
    text_free(&plot->title);
    text_free(&plot->nodes);
    text_free(&plot->script);
    text_free(&plot->expect);
}

struct label plot_time(uint64_t time_us)
{
    struct label label;
    struct text text = {0};
    text_add_time(&text, round_up(time_us, MS_US(1)));
    snprintf(label.text, sizeof label.text, "'%s'", text_string(&text));
    text_free(&text);
    return label;
}

struct label plot_value(const struct field *field, int64_t number)
{
    struct label label;
    if (field_name_of(field, number))
        snprintf(label.text, sizeof label.text, "'%s'", field_name_of(field, number));
    else
        snprintf(label.text, sizeof label.text, "%" PRId64, number);
    return label;
}

static __attribute__((format(printf, 3, 0))) void
add_phrase(struct text *text, const struct plot *plot, const char *format, va_list arguments)
{
    struct text phrase = {0};
    text_addv(&phrase, format, arguments);
    phrase_add(text, plot->protocol, text_string(&phrase));
    text_free(&phrase);
}

static void open_item(struct text *list)
{
    text_add(list, list->length ? ",\n    {" : "    {");
}

void plot_begin(struct plot *plot, const char *file, const char *title, ...)
{
    va_list arguments;
    va_start(arguments, title);
    add_phrase(&plot->title, plot, title, arguments);
    va_end(arguments);
    phrase_add(&plot->file, plot->protocol, file);
}

static bool is_taken(const struct plot *plot, uint16_t address)
{
    for (size_t i = 0; i < plot->node_count; i++) {
        if (plot->addresses[i] == address)
            return true;
    }
    return false;
}

/* The role's usual address or the next that is free, round and round its range while it can. */
static uint16_t pick_address(const struct plot *plot, const struct role *role)
{
    unsigned least = role && role->most_address ? role->least_address : 1;
    unsigned span = role && role->most_address ? role->most_address - least + 1U : 0xFFFD;
    unsigned start = role && role->usual_address ? role->usual_address - least : 0;
    for (unsigned i = 0; i < span; i++) {
        uint16_t address = (uint16_t)(least + (start + i) % span);
        if (!is_taken(plot, address))
            return address;
    }
    return pick_address(plot, NULL);
}

static int64_t other_value(const struct field *field)
{
    return field->fallback == field->most ? field->least : field->most;
}

static void add_with(struct plot *plot, int role, const struct field *mismatch)
{
    const struct pairing *pairing = plot->pairing;
    struct text with = {0};
    if (role == pairing->initiator && pairing->target)
        text_addf(&with, ", '%s': '%s'", pairing->target,
                  plot->protocol->roles[pairing->responder].name);
    for (size_t i = 0; i < MATCHES_MAX && pairing->matches[i].field; i++) {
        const struct field *field = pairing->matches[i].field;
        if (params_find(plot->protocol->roles[role].with, field->name) >= 0)
            text_addf(
                &with, ", '%s': %s", field->name,
                plot_value(field, field == mismatch ? other_value(field) : field->fallback).text);
    }
    if (with.length)
        text_addf(&plot->nodes, ", 'with': {%s}", with.bytes + strlen(", "));
    text_free(&with);
}

void plot_node(struct plot *plot, const char *name, int role, const struct field *mismatch)
{
    uint16_t address = pick_address(plot, role < 0 ? NULL : &plot->protocol->roles[role]);
    plot->addresses[plot->node_count++] = address;
    open_item(&plot->nodes);
    text_add(&plot->nodes, "'name': '");
    phrase_add(&plot->nodes, plot->protocol, name);
    text_addf(&plot->nodes, "', 'address': '0x%04X'", address);
    if (role >= 0) {
        text_addf(&plot->nodes, ", 'role': '%s'", plot->protocol->roles[role].name);
        add_with(plot, role, mismatch);
    }
    text_add(&plot->nodes, "}");
}

void plot_press(struct plot *plot, uint64_t at_us, const char *node)
{
    if (!plot->pairing->asks_by_itself)
        plot_step(plot, at_us, "'node': '%s', 'do': 'pair'", node);
}

void plot_couple(struct plot *plot)
{
    plot_node(plot, "$initiator", plot->pairing->initiator, NULL);
    plot_node(plot, "$responder", plot->pairing->responder, NULL);
    plot_press(plot, plot->margins.press_us, "$initiator");
}

static void last_until(struct plot *plot, uint64_t time_us)
{
    if (time_us != NEVER_US && time_us > plot->duration_us)
        plot->duration_us = round_up(time_us, MS_US(100));
}

void plot_step(struct plot *plot, uint64_t at_us, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    open_item(&plot->script);
    text_addf(&plot->script, "'at': %s, ", plot_time(at_us).text);
    add_phrase(&plot->script, plot, format, arguments);
    text_add(&plot->script, "}");
    va_end(arguments);
    last_until(plot, at_us);
}

void plot_trigger(struct plot *plot, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    open_item(&plot->script);
    add_phrase(&plot->script, plot, format, arguments);
    text_add(&plot->script, "}");
    va_end(arguments);
}

void plot_expect(struct plot *plot, uint64_t from_us, uint64_t to_us, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    open_item(&plot->expect);
    add_phrase(&plot->expect, plot, format, arguments);
    if (to_us != NEVER_US)
        text_addf(&plot->expect, ", 'between': [%s, %s]", plot_time(from_us).text,
                  plot_time(to_us).text);
    text_add(&plot->expect, "}");
    va_end(arguments);
    last_until(plot, to_us);
}

void plot_expect_play(struct plot *plot, const char *initiator, uint64_t from_us)
{
    uint64_t to_us =
        from_us + round_up(4 * plot->margins.slowest_us + plot->timing->reply_time_us, MS_US(500));
    plot_expect(
        plot, from_us, to_us,
        "'event': 'rx', 'node': '$responder', 'peer': '%s', 'message': '$control', 'min': 2",
        initiator);
    plot_expect(plot, from_us, to_us, "'event': 'rx', 'node': '%s', 'peer': '$responder', 'min': 2",
                initiator);
}

void plot_expect_unbroken(struct plot *plot, uint64_t from_us)
{
    plot_expect(plot, 0, NEVER_US, "'event': 'paired', 'count': 2");
    plot_expect(plot, 0, NEVER_US, "'event': 'unpaired', 'count': 0");
    plot_expect_play(plot, "$initiator", from_us);
}

void plot_rival(struct plot *plot, uint64_t at_us)
{
    plot_node(plot, RIVAL, plot->pairing->initiator, NULL);
    if (plot->pairing->asks_by_itself)
        plot_step(plot, 0, "'node': '" RIVAL "', 'do': 'power_off', 'for': %s",
                  plot_time(at_us).text);
    plot_press(plot, at_us, RIVAL);
}

bool plot_refuses_last_partner(const struct plot *plot)
{
    return plot->pairing->locks_out_last_partner &&
           guard_holds(plot->pairing->lockout_guard, false);
}

void plot_recover(struct plot *plot, uint64_t at_us)
{
    const struct margins *margins = &plot->margins;
    bool needs_rival = plot_refuses_last_partner(plot);
    if (needs_rival)
        plot_step(plot, at_us, "'node': '$initiator', 'do': 'cut'");
    /* One that is still asking may have just been accepted, unheard. */
    if (plot->pairing->asks_by_itself || (needs_rival && plot->pairing->request_repeats))
        at_us += margins->settle_us;
    if (needs_rival)
        plot_rival(plot, at_us);
    else
        plot_press(plot, at_us, "$initiator");
    plot_expect_play(plot, needs_rival ? RIVAL : "$initiator", at_us + margins->handshake_us);
}

void plot_add_scenario(struct text *text, const struct plot *plot, const char *head)
{
    text_add(text, "{\n  \"name\": ");
    text_add_json(text, text_string(&plot->title));
    text_addf(text, ",\n%s", head);
    size_t start = text->length;
    text_addf(text, "  'duration': %s,\n  'nodes': [\n%s\n  ],\n",
              plot_time(plot->duration_us).text, text_string(&plot->nodes));
    if (plot->script.length)
        text_addf(text, "  'script': [\n%s\n  ],\n", text_string(&plot->script));
    text_addf(text, "  'expect': [\n%s\n  ]\n}\n", text_string(&plot->expect));
    for (char *quote = text->bytes + start; (quote = strchr(quote, '\''));)
        *quote = '"';
}
