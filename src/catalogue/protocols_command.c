#include "src/acceptance/acceptance.h"
#include "src/catalogue/catalogue.h"
#include "src/catalogue/choose.h"
#include "src/catalogue/dissector.h"
#include "src/catalogue/words.h"
#include "src/cli/command.h"
#include "src/description/named.h"
#include "src/json/document.h"

#include <stdio.h>

enum { OPTION_VARIANT, OPTION_JSON, OPTION_DISSECTOR, OPTION_SUITE };
enum { TITLE_COLUMN = 14 };

static const struct command_option options[] = {
    [OPTION_VARIANT] = {"variant", "V", "which version of the protocol (default: its own)", 0},
    [OPTION_JSON] = {"json", NULL, "print each protocol as a line of JSON", 0},
    [OPTION_DISSECTOR] = {"dissector", NULL, "print a Lua dissector for Wireshark", 0},
    [OPTION_SUITE] = {"suite", "DIR", "write an acceptance suite into this folder", 0},
};

static void add_json(struct text *text, const struct protocol *protocol)
{
    cJSON *json = catalogue_json(protocol);
    json_add(text, json);
    text_add(text, "\n");
    cJSON_Delete(json);
}

static void add_headline(struct text *text, const struct protocol *protocol)
{
    struct text meaning = {0};
    text_add(&meaning, protocol->title);
    for (size_t i = 0; i < protocol->role_count; i++)
        text_addf(&meaning, "%s%s", i ? ", " : " (", protocol->roles[i].name);
    text_add(&meaning, ")");
    words_add_entry(text, 0, protocol->name, TITLE_COLUMN, meaning.bytes);
    text_free(&meaning);
}

static int add_one(struct text *text, const struct invocation *call)
{
    struct arena arena = {0};
    struct problem problem;
    const struct protocol *protocol =
        protocol_choose(call->operands[0], call->values[OPTION_VARIANT], &arena, &problem);
    struct acceptance_order suite = {protocol, call->operands[0], call->values[OPTION_VARIANT],
                                     call->values[OPTION_SUITE]};
    if (protocol && suite.folder)
        protocol = acceptance_write(&suite, text, &problem) == 0 ? protocol : NULL;
    else if (protocol && call->values[OPTION_DISSECTOR])
        dissector_add(text, protocol);
    else if (protocol && call->values[OPTION_JSON])
        add_json(text, protocol);
    else if (protocol)
        catalogue_add_listing(text, protocol);
    arena_free(&arena);
    return protocol ? STATUS_PASSED : problem_report(&problem);
}

static void add_all(struct text *text, bool as_json)
{
    struct arena arena = {0};
    for (size_t i = 0; protocol_name(i); i++)
        (as_json ? add_json : add_headline)(text, protocol_named(i, &arena));
    arena_free(&arena);
}

static int run(const struct invocation *call)
{
    if (call->operand_count > 1)
        return invocation_misuse(call, "name one protocol at a time");
    if (call->values[OPTION_DISSECTOR] && call->values[OPTION_JSON])
        return invocation_misuse(call, "give --dissector or --json, not both");
    if (call->values[OPTION_SUITE] && (call->values[OPTION_DISSECTOR] || call->values[OPTION_JSON]))
        return invocation_misuse(call, "give --suite without --dissector or --json");
    if (!call->operand_count && (call->values[OPTION_DISSECTOR] || call->values[OPTION_VARIANT] ||
                                 call->values[OPTION_SUITE]))
        return invocation_misuse(call, "name a protocol too; \"xbeesim protocols\" lists them");

    struct text text = {0};
    int status = call->operand_count ? add_one(&text, call) : STATUS_PASSED;
    if (!call->operand_count)
        add_all(&text, call->values[OPTION_JSON] != NULL);
    fputs(text_string(&text), stdout);
    text_free(&text);
    return status;
}

const struct command protocols_command = {
    .name = "protocols",
    .operands = "[PROTOCOL]",
    .summary = "List the protocols, or one's roles, actions, messages, settings and rules.",
    .options = options,
    .option_count = COUNT_OF(options),
    .run = run,
};
