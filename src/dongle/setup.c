#include "src/dongle/setup.h"

#include "sim/bytes.h"
#include "sim/memory.h"

#include <stdlib.h>
#include <string.h>

enum { TRIES = 4 };

static const char fact_names[FACTS][3] = {
    [FACT_VR] = "VR", [FACT_HV] = "HV", [FACT_SL] = "SL", [FACT_CH] = "CH", [FACT_ID] = "ID",
    [FACT_RR] = "RR", [FACT_RO] = "RO", [FACT_DH] = "DH", [FACT_DL] = "DL",
};

static void read_fact(struct setup *setup);
static void apply_next(struct setup *setup);

static bool is_named(const struct radio_setting *setting, const char *name)
{
    return strcmp(setting->name, name) == 0;
}

static uint64_t number_of(const struct radio_setting *setting)
{
    return bytes_get(setting->value, setting->length);
}

static struct radio_setting setting_of(const char *name, size_t size, uint64_t number)
{
    struct radio_setting setting = {.name = {name[0], name[1]}, .length = (uint8_t)size};
    bytes_put(setting.value, size, number);
    return setting;
}

static void settings_add(struct settings *settings, struct radio_setting setting)
{
    settings->items =
        memory_grow(settings->items, &settings->capacity, settings->count + 1, sizeof setting);
    settings->items[settings->count++] = setting;
}

static void ask_for(struct setup *setup, const char *name, link_answered *answered)
{
    struct radio_setting empty = setting_of(name, 0, 0);
    link_ask(setup->link, &empty, TRIES, answered, setup);
}

__attribute__((format(printf, 2, 3))) static void fail(struct setup *setup, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_clear(&setup->trouble);
    text_addv(&setup->trouble, format, arguments);
    va_end(arguments);
    setup->done(setup->context, setup->trouble.bytes);
}

/* Keep the first value seen: after a reconnection the XBee may still have ours. */
static void remember(struct setup *setup, const char *name, struct radio_setting value)
{
    memcpy(value.name, name, sizeof value.name);
    for (size_t i = 0; i < setup->originals.count; i++)
        if (is_named(&setup->originals.items[i], name))
            return;
    if (value.length)
        settings_add(&setup->originals, value);
    else
        setup->needs_reset = true; /* a key, which cannot be read */
}

static bool is_putting_back(const struct setup *setup)
{
    return setup->plan == &setup->originals;
}

/* Put back in reverse, so that a transparent XBee stops taking frames last of all. */
static const struct radio_setting *setting_in_hand(const struct setup *setup)
{
    size_t count = setup->plan->count;
    return &setup->plan->items[is_putting_back(setup) ? count - 1 - setup->at : setup->at];
}

static void fail_on_setting(struct setup *setup, int status)
{
    const struct radio_setting *setting = setting_in_hand(setup);
    struct text value = {0};
    text_add_hex(&value, setting->value, setting->length, 0);
    if (status == ANSWER_NONE)
        fail(setup,
             "the XBee stopped answering while %s was being set; check that it sits firmly in "
             "its socket",
             setting->name);
    else
        fail(setup,
             "the XBee refuses %s=%s (status %d); check the node's \"radio\" against its "
             "manual",
             setting->name, text_string(&value), status);
    text_free(&value);
}

static void wrote(void *context, int status, const struct radio_setting *value)
{
    (void)value;
    struct setup *setup = context;
    if (status != ANSWER_OK) {
        fail_on_setting(setup, status);
        return;
    }
    setup->at++;
    apply_next(setup);
}

/* The reply to a new AP or BD may come in the old form or the new, so silence proves nothing. A
 * further question settles it. */
static void wrote_line_setting(void *context, int status, const struct radio_setting *value)
{
    struct setup *setup = context;
    const struct radio_setting *setting = setting_in_hand(setup);
    bool is_transparent = is_named(setting, "AP") && number_of(setting) == API_OFF;
    if (status > ANSWER_OK || is_transparent) {
        wrote(setup, status == ANSWER_NONE ? ANSWER_OK : status, value);
        return;
    }
    if (is_named(setting, "AP"))
        setup->link->parser.mode = (enum api_mode)number_of(setting);
    else
        link_set_baud(setup->link, probe_baud_of(number_of(setting)));
    ask_for(setup, "AP", wrote);
}

static void write_setting(struct setup *setup)
{
    const struct radio_setting *setting = setting_in_hand(setup);
    if (is_named(setting, "AP") || is_named(setting, "BD"))
        link_ask(setup->link, setting, 1, wrote_line_setting, setup);
    else
        link_ask(setup->link, setting, TRIES, wrote, setup);
}

static bool is_same_value(const struct radio_setting *a, const struct radio_setting *b)
{
    if (a->length == b->length)
        return memcmp(a->value, b->value, a->length) == 0;
    return !is_named(a, "NI") && b->length && number_of(a) == number_of(b);
}

static void compare(void *context, int status, const struct radio_setting *value)
{
    struct setup *setup = context;
    const struct radio_setting *setting = setting_in_hand(setup);
    if (status != ANSWER_OK || is_same_value(setting, value)) {
        wrote(setup, status, value);
        return;
    }
    if (!is_putting_back(setup))
        remember(setup, setting->name, *value);
    write_setting(setup);
}

static void apply_next(struct setup *setup)
{
    bool is_over = setup->at == setup->plan->count;
    if (is_over && is_putting_back(setup)) {
        setup->originals.count = 0;
        setup->done(setup->context, NULL);
    } else if (is_over) {
        setup->at = FACT_CH;
        read_fact(setup);
    } else {
        ask_for(setup, setting_in_hand(setup)->name, compare);
    }
}

/* Version numbers are reused between families, so the hardware says which one VR is from. */
static bool runs_802_15_4(const struct setup *setup)
{
    uint32_t version = setup->facts[FACT_VR];
    switch (setup->facts[FACT_HV] >> 8) {
    case 0x00: /* too old to have HV */
    case 0x17:
    case 0x18: /* Series 1 and its PRO, on which 8xxx is DigiMesh */
        return version >> 12 == 1;
    case 0x19:
    case 0x1A:
    case 0x1E: /* Series 2 and 2B, which run only ZigBee */
        return false;
    default: /* S2C and XBee 3 */
        return version >> 8 == 0x20;
    }
}

static void check_identity(struct setup *setup)
{
    if (setup->originals_of != setup->facts[FACT_SL]) {
        setup->originals.count = 0;
        setup->needs_reset = false;
    }
    setup->originals_of = setup->facts[FACT_SL];
    /* The probe may have changed it. Remembered first, it is put back last. */
    remember(setup, "AP", setting_of("AP", 1, setup->probe.found_mode));
    if (!runs_802_15_4(setup)) {
        fail(setup,
             "this XBee does not run 802.15.4 firmware (VR %04X, HV %04X); load that with "
             "XCTU, or use a Series 1",
             (unsigned)setup->facts[FACT_VR], (unsigned)setup->facts[FACT_HV]);
        return;
    }
    setup->plan = &setup->wanted;
    setup->at = 0;
    apply_next(setup);
}

static void succeed(struct setup *setup)
{
    setup->good_baud = setup->link->line.baud;
    if (setup->found_baud != setup->good_baud)
        setup->likely_baud = setup->found_baud; /* where a reset will leave it */
    setup->done(setup->context, NULL);
}

static void took_fact(void *context, int status, const struct radio_setting *value)
{
    struct setup *setup = context;
    if (status == ANSWER_NONE) {
        fail(setup,
             "the XBee stopped answering when asked for %s; check that it sits firmly in its "
             "socket",
             fact_names[setup->at]);
        return;
    }
    setup->facts[setup->at++] = status == ANSWER_OK ? (uint32_t)number_of(value) : 0;
    if (setup->at == FACT_CH)
        check_identity(setup);
    else if (setup->at == FACTS)
        succeed(setup);
    else
        read_fact(setup);
}

static void read_fact(struct setup *setup)
{
    ask_for(setup, fact_names[setup->at], took_fact);
}

static void probed(void *context, enum probe_result result)
{
    struct setup *setup = context;
    setup->found_baud = setup->link->line.baud;
    setup->plan = NULL;
    setup->at = FACT_VR;
    if (result == PROBE_SILENT)
        fail(setup, "no XBee answers at any rate from 1200 to 115200 baud; check that this is the "
                    "right port, and that the XBee is the right way round in its socket");
    else if (result == PROBE_NO_API)
        fail(setup,
             "this XBee has no API mode, so it does not run 802.15.4 firmware; load that with "
             "XCTU, or use a Series 1");
    else
        read_fact(setup);
}

void setup_start(struct setup *setup)
{
    link_set_baud(setup->link, setup->good_baud);
    probe_start(&setup->probe, setup->link, setup->likely_baud, probed, setup);
}

static void was_reset(void *context, int status, const struct radio_setting *value)
{
    (void)value;
    struct setup *setup = context;
    if (status == ANSWER_OK)
        setup->done(setup->context, NULL);
    else
        fail(setup, "the XBee would not reset");
}

void setup_put_back(struct setup *setup)
{
    setup->plan = &setup->originals;
    setup->at = 0;
    if (setup->needs_reset)
        ask_for(setup, "FR", was_reset);
    else
        apply_next(setup);
}

/* A transparent node's XBee still runs in API mode, which alone tells who sent a packet. Parity
 * concerns only the node's own line, and would cut us off. */
static void list_wanted(struct setup *setup, const struct node_config *node)
{
    enum api_mode mode = node->api_mode == API_OFF ? API_PLAIN : node->api_mode;
    settings_add(&setup->wanted, setting_of("AP", 1, mode));
    settings_add(&setup->wanted, setting_of("MY", 2, node->address));
    for (size_t i = 0; i < node->setting_count; i++) {
        const struct radio_setting *setting = &node->settings[i];
        if (is_named(setting, "BD"))
            setup->likely_baud = probe_baud_of(number_of(setting));
        if (!is_named(setting, "AP") && !is_named(setting, "NB"))
            settings_add(&setup->wanted, *setting);
    }
}

void setup_init(struct setup *setup, struct link *link, const struct node_config *node,
                void (*done)(void *context, const char *trouble), void *context)
{
    *setup = (struct setup){.link = link, .good_baud = 9600, .done = done, .context = context};
    list_wanted(setup, node);
}

void setup_free(struct setup *setup)
{
    free(setup->wanted.items);
    free(setup->originals.items);
    text_free(&setup->trouble);
}
