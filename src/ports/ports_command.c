/* `xbeesim ports`: the USB serial adapters, and the names that a scenario can give them. */
#include "src/cli/command.h"
#include "src/ports/adapters.h"
#include "src/ports/holder.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { OPTION_JSON };

static const struct command_option options[] = {
    [OPTION_JSON] = {"json", NULL, "print one line of JSON for each adapter", 0},
};

static void add_row(struct text *text, const char *label, const char *prefix, const char *value)
{
    if (!*value)
        return;
    text_addf(text, "    %-9s%s", label, prefix);
    text_add_printable(text, value);
    text_add(text, "\n");
}

static void add_words(struct text *text, const struct adapter *adapter, const char *holder)
{
    text_add_printable(text, adapter->path);
    text_addf(text, "  %04x:%04x ", (unsigned)adapter->vendor_id, (unsigned)adapter->product_id);
    const char *const words[] = {adapter->manufacturer, adapter->product};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        text_add(text, *words[i] ? " " : "");
        text_add_printable(text, words[i]);
    }
    text_add(text, "\n");
    add_row(text, "serial", ADAPTER_PREFIX, adapter->serial);
    add_row(text, "by id", "", adapter->by_id);
    add_row(text, "in use", "by ", holder);
    if (access(adapter->path, R_OK | W_OK) != 0)
        add_row(text, "denied", "", "you may not open it; join the dialout group");
}

static void add_json_member(struct text *text, const char *key, const char *value)
{
    text_addf(text, ",\"%s\":", key);
    if (*value)
        text_add_json(text, value);
    else
        text_add(text, "null");
}

static void add_json(struct text *text, const struct adapter *adapter, const char *holder)
{
    text_add(text, "{\"path\":");
    text_add_json(text, adapter->path);
    text_addf(text, ",\"usb_id\":\"%04x:%04x\"", (unsigned)adapter->vendor_id,
              (unsigned)adapter->product_id);
    add_json_member(text, "serial", adapter->serial);
    add_json_member(text, "by_id", adapter->by_id);
    add_json_member(text, "manufacturer", adapter->manufacturer);
    add_json_member(text, "product", adapter->product);
    add_json_member(text, "used_by", holder);
    text_addf(text, ",\"permitted\":%s}\n",
              access(adapter->path, R_OK | W_OK) == 0 ? "true" : "false");
}

static int list_ports(const struct invocation *call)
{
    if (call->operand_count)
        return invocation_misuse(call, "it takes no argument, but was given \"%s\"",
                                 call->operands[0]);
    struct adapters adapters;
    struct text text = {0}, holder = {0};
    adapters_list(&adapters);
    for (size_t i = 0; i < adapters.count; i++) {
        text_clear(&holder);
        holder_add(&holder, adapters.items[i].path);
        (call->values[OPTION_JSON] ? add_json : add_words)(&text, &adapters.items[i],
                                                           text_string(&holder));
    }
    if (!adapters.count && !call->values[OPTION_JSON])
        text_add(&text,
                 "No USB serial adapter is plugged in. If one is, try another cable, and see "
                 "what \"sudo dmesg\" says.\n");
    fputs(text_string(&text), stdout);
    text_free(&text);
    text_free(&holder);
    adapters_free(&adapters);
    return STATUS_PASSED;
}

const struct command ports_command = {
    .name = "ports",
    .operands = "",
    .summary = "List the USB serial adapters.",
    .options = options,
    .option_count = COUNT_OF(options),
    .run = list_ports,
};
