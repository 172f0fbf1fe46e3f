#include "src/dongle/probe.h"

#include "sim/memory.h"

enum { API_TRIES = 2 };

static const uint32_t standard_bauds[] = {1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200};
static const struct radio_setting read_ap = {.name = "AP"};

static void try_next(struct probe *probe);

uint32_t probe_baud_of(uint64_t bd)
{
    return bd < COUNT_OF(standard_bauds) ? standard_bauds[bd] : bd < UINT32_MAX ? bd : UINT32_MAX;
}

/* Whether this reply to AP shows an API mode, in which case the link takes it up. */
static bool adopt_mode(struct probe *probe, int status, const struct radio_setting *value)
{
    uint8_t mode = value->length ? value->value[value->length - 1] : API_OFF;
    if (status != ANSWER_OK || (mode != API_PLAIN && mode != API_ESCAPED))
        return false;
    probe->link->parser.mode = (enum api_mode)mode;
    return true;
}

static void checked_api(void *context, int status, const struct radio_setting *value)
{
    struct probe *probe = context;
    probe->done(probe->context, adopt_mode(probe, status, value) ? PROBE_FOUND : PROBE_NO_API);
}

static void left_command_mode(void *context, int status, const struct radio_setting *value)
{
    (void)status;
    (void)value;
    struct probe *probe = context;
    link_ask(probe->link, &read_ap, API_TRIES + 1, checked_api, probe);
}

static void leave_command_mode(void *context, int status, const struct radio_setting *value)
{
    (void)status;
    (void)value;
    struct probe *probe = context;
    link_type(probe->link, "ATCN\r", false, left_command_mode, probe);
}

static void read_typed_mode(void *context, int status, const struct radio_setting *value)
{
    struct probe *probe = context;
    if (status == ANSWER_OK && value->value[0] <= API_ESCAPED)
        probe->found_mode = (enum api_mode)value->value[0];
    if (probe->found_mode == API_OFF)
        link_type(probe->link, "ATAP1\r", false, leave_command_mode, probe);
    else
        leave_command_mode(probe, status, value);
}

static void tried_command_mode(void *context, int status, const struct radio_setting *value)
{
    (void)value;
    struct probe *probe = context;
    probe->has_answer = status == ANSWER_OK;
    if (probe->has_answer)
        link_type(probe->link, "ATAP\r", true, read_typed_mode, probe);
    else
        try_next(probe);
}

static void tried_api(void *context, int status, const struct radio_setting *value)
{
    struct probe *probe = context;
    probe->has_answer = adopt_mode(probe, status, value);
    if (!probe->has_answer) {
        try_next(probe);
        return;
    }
    probe->found_mode = probe->link->parser.mode;
    probe->done(probe->context, PROBE_FOUND);
}

/* Both ways at the first rate, which finds a factory-fresh XBee. Then frames at every rate, since
 * they are quick, and last the slow "+++" at every rate. */
static void try_next(struct probe *probe)
{
    size_t attempt = probe->attempt++, count = probe->baud_count;
    if (attempt == 2 + 2 * count) {
        probe->done(probe->context, PROBE_SILENT);
        return;
    }
    link_set_baud(probe->link, probe->bauds[attempt < 2 ? 0 : (attempt - 1) % count]);
    if (attempt == 1 || attempt >= 2 + count)
        link_type(probe->link, "+++", false, tried_command_mode, probe);
    else
        link_ask(probe->link, &read_ap, API_TRIES, tried_api, probe);
}

static void add_baud(struct probe *probe, uint32_t baud)
{
    for (size_t i = 0; i < probe->baud_count; i++)
        if (probe->bauds[i] == baud)
            return;
    if (baud)
        probe->bauds[probe->baud_count++] = baud;
}

void probe_start(struct probe *probe, struct link *link, uint32_t likely_baud,
                 void (*done)(void *context, enum probe_result result), void *context)
{
    *probe = (struct probe){.link = link, .done = done, .context = context};
    add_baud(probe, link->line.baud);
    add_baud(probe, likely_baud);
    add_baud(probe, 9600);
    for (size_t i = COUNT_OF(standard_bauds); i-- > 0;)
        add_baud(probe, standard_bauds[i]);
    link_reset(link);
    try_next(probe);
}
