/* What can befall a pairing: silences either side of the timeout, strangers and reboots. Those that
 * come in twos are about the initiator and then the responder. */
#include "src/acceptance/cases.h"

#include "sim/output.h"

#include <inttypes.h>
#include <stdio.h>

enum { INITIATOR, RESPONDER };
enum { FRAME_BYTES = 9 }; /* what an RX frame adds */

struct side {
    const char *name, *partner;
    const char *hears; /* its partner's heartbeat */
};

static const struct side sides[] = {{"$initiator", "$responder", "$status"},
                                    {"$responder", "$initiator", "$control"}};

static struct label file_for(const struct side *side, const char *ending)
{
    struct label file;
    snprintf(file.text, sizeof file.text, "%s-%s", side->name, ending);
    return file;
}

/* Where losing a heartbeat would upset a cipher, or stall firmware that awaits each answer, the
 * silence is made by holding one up. */
static void short_silence(struct plot *plot, size_t index)
{
    const struct side *side = &sides[index];
    const struct pairing *pairing = plot->pairing;
    const struct margins *margins = &plot->margins;
    const struct timing *timing = plot->timing;
    uint64_t jitter_us = pairing_has_replies(pairing) ? timing->period_us / 2 : 0;
    uint64_t usual_us = margins->slowest_us + jitter_us + timing->tolerance_us;
    if (timing->timeout_us < usual_us + margins->slowest_us)
        return;
    uint64_t spare_us = timing->timeout_us - usual_us;
    plot_begin(plot, file_for(side, "short-silence").text,
               "The %s hears nothing for just under the timeout", side->name);
    plot_couple(plot);
    /* What is held up arrives all at once, and must fit in the radio's buffer. */
    uint64_t room_us = timing->shortest_period_us *
                       (OUTPUT_BUFFER_BYTES / (pairing->control->length + FRAME_BYTES) - 1);
    if (pairing->control->is_enciphered && index == RESPONDER && spare_us > room_us)
        spare_us = room_us;
    if (pairing->control->is_enciphered || pairing->may_await_status)
        plot_step(plot, margins->steady_us, "'do': 'delay', 'from': '%s', 'by': %s", side->partner,
                  plot_time(spare_us).text);
    else
        plot_step(plot, margins->steady_us, "'do': 'drop', 'from': '%s', 'count': %" PRIu64,
                  side->partner, spare_us / margins->slowest_us);
    plot_expect_unbroken(plot, margins->steady_us + margins->settle_us);
}

static void expect_timeout(struct plot *plot, const struct side *side)
{
    const struct margins *margins = &plot->margins;
    uint64_t due_us = margins->steady_us + plot->timing->timeout_us;
    uint64_t early_us = margins->slowest_us + plot->timing->reply_time_us + margins->slack_us;
    plot_expect(plot, due_us > early_us ? due_us - early_us : 0, due_us + margins->slack_us,
                "'event': 'unpaired', 'node': '%s', 'count': 1", side->name);
}

/* A node that speaks only when spoken to shows its timeout only if something then reaches it. */
static void long_silence(struct plot *plot, size_t index)
{
    const struct side *side = &sides[index];
    const struct margins *margins = &plot->margins;
    plot_begin(plot, file_for(side, "long-silence").text,
               "%s reaches the %s just after its timeout", side->hears, side->name);
    plot_couple(plot);
    plot_step(plot, margins->steady_us, "'do': 'delay', 'from': '%s', 'by': %s", side->partner,
              plot_time(plot->timing->timeout_us + margins->slack_us).text);
    expect_timeout(plot, side);
    plot_recover(plot, margins->steady_us + 3 * margins->settle_us);
}

static void one_way(struct plot *plot, size_t index)
{
    const struct side *side = &sides[index];
    const struct margins *margins = &plot->margins;
    plot_begin(plot, file_for(side, "deaf").text, "The %s is heard, but hears nothing", side->name);
    plot_couple(plot);
    plot_step(plot, margins->steady_us, "'do': 'cut', 'from': '%s', 'to': '%s', 'for': %s",
              side->partner, side->name, plot_time(2 * margins->settle_us).text);
    expect_timeout(plot, side);
    plot_recover(plot, margins->steady_us + 2 * margins->settle_us + margins->slack_us);
}

static void cut(struct plot *plot, size_t index)
{
    const struct margins *margins = &plot->margins;
    (void)index;
    plot_begin(plot, "out-of-range", "The link is lost both ways, and both sides time out");
    plot_couple(plot);
    plot_step(plot, margins->steady_us, "'do': 'cut', 'node': '$responder', 'for': %s",
              plot_time(margins->settle_us).text);
    expect_timeout(plot, &sides[INITIATOR]);
    expect_timeout(plot, &sides[RESPONDER]);
    plot_recover(plot, margins->steady_us + margins->settle_us + margins->slack_us);
}

static void stranger(struct plot *plot, size_t index)
{
    const struct side *side = &sides[index];
    const struct margins *margins = &plot->margins;
    uint64_t from_us = margins->steady_us - 2 * margins->slowest_us;
    uint64_t until_us = margins->steady_us + 2 * margins->settle_us;
    plot_begin(plot, file_for(side, "stranger").text,
               "%s from a stranger is not answered by the %s, and keeps nothing alive", side->hears,
               side->name);
    plot_couple(plot);
    plot_node(plot, STRANGER, -1, NULL);
    plot_step(plot, from_us,
              "'every': %s, 'until': %s, 'node': '" STRANGER
              "', 'do': 'send', 'to': '%s', 'message': '%s'",
              plot_time(margins->slowest_us).text, plot_time(until_us).text, side->name,
              side->hears);
    plot_step(plot, margins->steady_us,
              "'do': 'cut', 'nodes': ['$initiator', '$responder'], 'for': %s",
              plot_time(until_us - margins->steady_us).text);
    expect_timeout(plot, side);
    plot_expect(plot, 0, NEVER_US, "'event': 'tx', 'peer': '" STRANGER "', 'count': 0");
    plot_recover(plot, until_us + margins->slowest_us);
}

static void reboot(struct plot *plot, size_t index)
{
    const struct side *side = &sides[index];
    const struct margins *margins = &plot->margins;
    plot_begin(plot, file_for(side, "reboot").text, "The %s reboots in mid-game", side->name);
    plot_couple(plot);
    plot_step(plot, margins->steady_us, "'node': '%s', 'do': 'power_off', 'for': '300ms'",
              side->name);
    plot_expect(plot, 0, NEVER_US, "'event': 'unpaired', 'node': '%s'", side->name);
    plot_recover(plot, margins->steady_us + margins->press_us + margins->settle_us);
}

/* It is spoilt in a header or a check, so that it never deciphers by chance. */
static void garbled(struct plot *plot, size_t index)
{
    const struct pairing *pairing = plot->pairing;
    const struct margins *margins = &plot->margins;
    const struct field *field = pairing->control->fields;
    uint8_t mask[PACKET_MAX] = {0};
    (void)index;
    if (!pairing->garbled.message)
        return;
    while (field->kind != FIELD_CONSTANT && field->kind != FIELD_CHECK)
        field++;
    field_put(field, mask, 1);
    int offset = field->offset;
    while (!mask[offset])
        offset++;
    plot_begin(plot, "garbled-control", "One $control does not decipher");
    plot_couple(plot);
    plot_step(plot, margins->steady_us,
              "'do': 'corrupt', 'message': '$control', 'offset': %d, 'mask': '0x%02X'", offset,
              mask[offset]);
    const struct ending *ending = pairing_ending_by(pairing, &pairing->garbled);
    if (!ending) {
        plot_expect(plot, 0, NEVER_US, "'event': 'tx', 'message': '$error'");
        plot_expect_unbroken(plot, margins->steady_us + margins->settle_us);
        return;
    }
    plot_expect(plot, margins->steady_us, margins->steady_us + margins->settle_us,
                "'event': 'unpaired', 'reason': '%s'", ending->reason);
    if (!ending->is_optional && !ending->locks_out)
        plot_recover(plot, margins->steady_us + 2 * margins->settle_us);
}

static void expiry(struct plot *plot, size_t index)
{
    const struct margins *margins = &plot->margins;
    uint64_t longest_us = plot->timing->longest_pairing_us;
    (void)index;
    if (longest_us == FOREVER_US)
        return;
    uint64_t began_us = plot->pairing->asks_by_itself ? 0 : margins->press_us;
    uint64_t over_us = margins->steady_us + longest_us;
    plot_begin(plot, "longest-pairing", "A pairing ends when it has lasted $longest_pairing");
    plot->is_about_expiry = true;
    plot_couple(plot);
    plot_expect(plot, 0, began_us + longest_us - plot->timing->period_us,
                "'event': 'unpaired', 'count': 0");
    plot_expect(plot, 0, over_us, "'event': 'unpaired', 'node': '$responder'");
    if (longest_us > 4 * margins->handshake_us && !plot->pairing->asks_by_itself)
        plot_recover(plot, over_us + margins->settle_us);
}

const struct acceptance_case link_cases[] = {
    {short_silence, 2}, {long_silence, 2}, {one_way, 2}, {cut, 1},  {stranger, 2},
    {reboot, 2},        {garbled, 1},      {expiry, 1},  {NULL, 0},
};
