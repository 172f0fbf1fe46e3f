/* Pairing, the loss of each of its messages, and requests that must come to nothing. */
#include "src/acceptance/cases.h"

#include <stdio.h>

static void pairing(struct plot *plot, size_t index)
{
    const struct margins *margins = &plot->margins;
    (void)index;
    plot_begin(plot, "pairing", "The $initiator and the $responder pair, and stay paired");
    plot_couple(plot);
    plot_expect(plot, 0, margins->steady_us, "'event': 'paired', 'count': 2");
    plot_expect(plot, 0, NEVER_US, "'event': 'unpaired', 'count': 0");
    bool has_time =
        plot->timing->longest_pairing_us > 2 * (margins->steady_us + margins->settle_us);
    plot_expect_play(plot, "$initiator", margins->steady_us + (has_time ? margins->settle_us : 0));
}

static void lose_first(struct plot *plot, const char *message)
{
    plot_step(plot, 0, "'do': 'drop', 'message': '%s'", message);
    plot_couple(plot);
}

/* When a handshake that has stalled is surely over for both sides. */
static uint64_t stalled_until_us(const struct plot *plot)
{
    const struct timing *timing = plot->timing;
    uint64_t asking_us = timing->request_timeout_us == FOREVER_US ? 0 : timing->request_timeout_us;
    return plot->margins.steady_us + asking_us + 2 * plot->margins.settle_us;
}

/* Firmware may have sent the lost packet again and paired after all, which a cut undoes. */
static void start_again(struct plot *plot)
{
    uint64_t until_us = stalled_until_us(plot), from_us = until_us - plot->margins.settle_us;
    plot_step(plot, from_us, "'do': 'cut', 'node': '$responder', 'for': %s",
              plot_time(until_us - from_us).text);
    plot_recover(plot, until_us + plot->margins.slack_us);
}

static void lost_request(struct plot *plot, size_t index)
{
    const struct margins *margins = &plot->margins;
    (void)index;
    plot_begin(plot, "lost-request", "The first $request is lost");
    lose_first(plot, "$request");
    if (plot->pairing->request_repeats) {
        plot_expect_unbroken(plot, margins->steady_us + margins->slowest_us);
        return;
    }
    if (plot->pairing->pair_restarts) {
        start_again(plot);
        return;
    }
    plot_press(plot, margins->steady_us, "$initiator");
    plot_expect_unbroken(plot, margins->steady_us + margins->handshake_us);
}

static void lost_acceptance(struct plot *plot, size_t index)
{
    const struct pairing *pairing = plot->pairing;
    bool is_said_again =
        pairing->accept_repeats || (pairing->request_repeats && pairing->accepts_partner_again);
    (void)index;
    plot_begin(plot, "lost-acceptance", "The first $accept is lost");
    lose_first(plot, "$accept");
    if (is_said_again)
        plot_expect_play(plot, "$initiator", plot->margins.steady_us + plot->margins.slowest_us);
    else
        start_again(plot);
}

static void lost_key(struct plot *plot, size_t index)
{
    (void)index;
    if (!plot->pairing->key)
        return;
    plot_begin(plot, "lost-key", "The first $key is lost");
    lose_first(plot, "$key");
    start_again(plot);
}

static void lost_first_control(struct plot *plot, size_t index)
{
    const struct pairing *pairing = plot->pairing;
    (void)index;
    if (pairing->control->is_enciphered || pairing->may_await_status ||
        plot->timing->timeout_us < 4 * plot->margins.slowest_us)
        return;
    plot_begin(plot, "lost-first-control", "The first $control is lost");
    lose_first(plot, "$control");
    plot_expect_unbroken(plot, plot->margins.steady_us + plot->margins.slowest_us);
}

static void nothing_follows(struct plot *plot, size_t index)
{
    uint64_t cut_us = 2 * plot->margins.settle_us;
    (void)index;
    plot_begin(plot, "nothing-follows", "The $responder accepts, and then hears nothing more");
    plot_couple(plot);
    plot_trigger(plot,
                 "'on': {'event': 'rx', 'node': '$responder', 'message': '$request'}, 'times': 1, "
                 "'do': 'cut', 'from': '$initiator', 'to': '$responder', 'for': %s",
                 plot_time(cut_us).text);
    plot_recover(plot, plot->margins.steady_us + cut_us);
}

static void late_responder(struct plot *plot, size_t index)
{
    const struct timing *timing = plot->timing;
    const struct margins *margins = &plot->margins;
    uint64_t wait_us = timing->request_timeout_us,
             last_us = timing->reply_time_us + margins->slack_us + 2 * margins->slowest_us;
    (void)index;
    wait_us = wait_us == FOREVER_US ? 2 * margins->settle_us : wait_us;
    if (!plot->pairing->request_repeats || wait_us <= last_us)
        return;
    uint64_t until_us = margins->press_us + wait_us - last_us;
    plot_begin(plot, "late-answer",
               "The $responder comes in range while $request is still repeated");
    plot_step(plot, 0, "'do': 'cut', 'node': '$responder', 'for': %s", plot_time(until_us).text);
    plot_couple(plot);
    plot_expect_unbroken(plot, until_us + margins->handshake_us);
}

static void slow_acceptance(struct plot *plot, size_t index)
{
    const struct timing *timing = plot->timing;
    uint64_t wait_us = timing->request_timeout_us < timing->timeout_us ? timing->request_timeout_us
                                                                       : timing->timeout_us;
    (void)index;
    if (plot->pairing->request_repeats ||
        wait_us / 2 < plot->margins.slowest_us + plot->margins.slack_us)
        return;
    plot_begin(plot, "late-answer", "$accept is slow, but in time");
    plot_step(plot, 0, "'do': 'delay', 'message': '$accept', 'by': %s",
              plot_time(wait_us / 2).text);
    plot_couple(plot);
    plot_expect_unbroken(plot, plot->margins.steady_us + wait_us / 2);
}

static void no_answer(struct plot *plot, size_t index)
{
    const struct margins *margins = &plot->margins;
    uint64_t wait_us = plot->timing->request_timeout_us;
    (void)index;
    if (wait_us == FOREVER_US)
        return;
    uint64_t over_us = margins->steady_us + wait_us, again_us = stalled_until_us(plot);
    if (plot->pairing->request_repeats) {
        plot_begin(plot, "no-answer", "Nobody answers, so the $initiator stops asking");
        plot_step(plot, 0, "'do': 'cut', 'node': '$responder', 'for': %s", plot_time(over_us).text);
        plot_expect(plot, over_us, again_us, "'event': 'tx', 'node': '$initiator', 'count': 0");
    } else {
        plot_begin(plot, "no-answer", "$accept comes after the $initiator has stopped waiting");
        plot_step(plot, 0, "'do': 'delay', 'message': '$accept', 'by': %s",
                  plot_time(wait_us + 2 * margins->slack_us).text);
    }
    plot_couple(plot);
    plot_expect(plot, 0, again_us, "'event': 'paired', 'node': '$initiator', 'count': 0");
    plot_recover(plot, again_us + margins->slack_us);
}

static void mismatch(struct plot *plot, size_t index)
{
    const struct pairing *pairing = plot->pairing;
    const struct match *match = &pairing->matches[index];
    const struct field *field = match->field;
    if (!field || !guard_holds(match->guard, false) || field->least == field->most ||
        params_find(plot->protocol->roles[pairing->initiator].with, field->name) < 0)
        return;
    struct label file;
    uint64_t steady_us = plot->margins.steady_us;
    snprintf(file.text, sizeof file.text, "wrong-%s", field->name);
    plot_begin(plot, file.text, "$request has another %s, so only the next $initiator pairs",
               field->name);
    plot_node(plot, "$initiator", pairing->initiator, field);
    plot_node(plot, "$responder", pairing->responder, NULL);
    plot_press(plot, plot->margins.press_us, "$initiator");
    plot_rival(plot, steady_us);
    if (match->denial.message)
        plot_expect(plot, 0, steady_us, "'event': 'pair_denied', 'reason': '%s'", match->reason);
    plot_expect(plot, 0, NEVER_US, "'event': 'paired', 'peer': '$initiator', 'count': 0");
    plot_expect_play(plot, RIVAL, steady_us + plot->margins.handshake_us);
}

/* Firmware that takes it is only warned, and then times out. */
static void malformed_request(struct plot *plot, size_t index)
{
    const struct message *request = plot->pairing->request;
    const struct margins *margins = &plot->margins;
    uint8_t plain[PACKET_MAX] = {0};
    struct text hex = {0};
    (void)index;
    if (request->length == PACKET_MAX)
        return;
    message_begin(request, plain);
    message_seal(request, plain);
    text_add_hex(&hex, plain, request->length + 1U, ' ');
    uint64_t free_us = margins->steady_us + margins->settle_us;
    plot_begin(plot, "malformed-request", "A stranger sends $request with a byte too many");
    plot_node(plot, "$initiator", plot->pairing->initiator, NULL);
    plot_node(plot, "$responder", plot->pairing->responder, NULL);
    plot_node(plot, STRANGER, -1, NULL);
    plot_step(plot, 0, "'do': 'cut', 'node': '$initiator', 'for': %s", plot_time(free_us).text);
    plot_step(plot, margins->press_us,
              "'node': '" STRANGER "', 'do': 'send', 'to': '%s', 'hex': '%s'",
              request->is_broadcast ? "broadcast" : "$responder", hex.bytes);
    plot_press(plot, free_us + margins->slack_us, "$initiator");
    plot_expect_play(plot, "$initiator", free_us + margins->slack_us + margins->handshake_us);
    text_free(&hex);
}

static void rival(struct plot *plot, size_t index)
{
    const struct margins *margins = &plot->margins;
    (void)index;
    plot_begin(plot, "rival", "A second $initiator asks for a $responder that is paired");
    plot_couple(plot);
    plot_rival(plot, margins->steady_us);
    if (plot->pairing->busy.message)
        plot_expect(plot, 0, NEVER_US, "'event': 'pair_denied', 'peer': '" RIVAL "'");
    plot_expect_unbroken(plot, margins->steady_us + margins->handshake_us);
}

static void last_partner(struct plot *plot, size_t index)
{
    const struct margins *margins = &plot->margins;
    (void)index;
    if (!plot_refuses_last_partner(plot))
        return;
    uint64_t again_us = margins->steady_us + margins->settle_us + margins->slack_us;
    plot_begin(plot, "last-partner", "The same $initiator cannot pair twice in a row");
    plot_couple(plot);
    plot_step(plot, margins->steady_us, "'do': 'cut', 'node': '$responder', 'for': %s",
              plot_time(margins->settle_us).text);
    plot_press(plot, again_us, "$initiator");
    plot_expect(plot, again_us, again_us + margins->handshake_us, "'event': 'paired', 'count': 0");
    plot_recover(plot, again_us + margins->handshake_us);
}

const struct acceptance_case handshake_cases[] = {
    {pairing, 1},
    {lost_request, 1},
    {lost_acceptance, 1},
    {lost_key, 1},
    {lost_first_control, 1},
    {nothing_follows, 1},
    {late_responder, 1},
    {slow_acceptance, 1},
    {no_answer, 1},
    {mismatch, MATCHES_MAX},
    {malformed_request, 1},
    {rival, 1},
    {last_partner, 1},
    {NULL, 0},
};
