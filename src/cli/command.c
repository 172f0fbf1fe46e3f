#include "src/cli/command.h"

#include "sim/memory.h"
#include "src/text/suggest.h"
#include "src/text/text.h"

#include <assert.h>
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void print_help(const struct command *command)
{
    printf("Usage: xbeesim %s%s %s\n%s\n", command->name,
           command->option_count ? " [OPTION]..." : "", command->operands, command->summary);
    if (command->option_count)
        putchar('\n');
    for (size_t i = 0; i < command->option_count; i++) {
        const struct command_option *option = &command->options[i];
        char form[64];
        snprintf(form, sizeof form, "--%s %s", option->name, option->value ? option->value : "");
        if (option->letter)
            printf("  -%c, %-22s %s\n", option->letter, form, option->help);
        else
            printf("      %-22s %s\n", form, option->help);
    }
}

int invocation_misuse(const struct invocation *call, const char *format, ...)
{
    struct text text = {0};
    va_list arguments;
    va_start(arguments, format);
    text_addv(&text, format, arguments);
    va_end(arguments);

    struct problem problem;
    problem_input(&problem, "%s: %s", call->command->name, text_string(&text));
    text_free(&text);
    problem_report(&problem);
    fprintf(stderr, "Try \"xbeesim %s --help\".\n", call->command->name);
    return STATUS_BAD_INPUT;
}

int invocation_number(const struct invocation *call, size_t option, uint64_t least, uint64_t most,
                      uint64_t *number, struct problem *problem)
{
    const char *value = call->values[option];
    if (!value)
        return 0;
    char *end;
    errno = 0;
    uint64_t parsed = strtoull(value, &end, 10);
    if (!isdigit((unsigned char)*value) || *end || errno || parsed < least || parsed > most)
        return problem_input(
            problem, "--%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not \"%s\"",
            call->command->options[option].name, least, most, value);
    *number = parsed;
    return 0;
}

/* `word` is "--name" or "-x", with no value. Returns its index, or -1 once it has complained. */
static int find_option(const struct invocation *call, const char *word)
{
    struct suggestion suggestion;
    suggestion_init(&suggestion, word + strspn(word, "-"));
    for (size_t i = 0; i < call->command->option_count; i++) {
        const struct command_option *option = &call->command->options[i];
        if (word[1] == '-' ? strcmp(word + 2, option->name) == 0
                           : word[1] == option->letter && !word[2])
            return (int)i;
        suggestion_offer(&suggestion, option->name);
    }
    invocation_misuse(call, "unknown option \"%s\"%s", word, suggestion_cure(&suggestion));
    return -1;
}

/* Take the option at argv[*at], and its value. False once it has complained. */
static bool take_option(struct invocation *call, int argc, char **argv, int *at)
{
    char word[64];
    const char *value = strchr(argv[*at], '=');
    snprintf(word, sizeof word, "%.*s", (int)strcspn(argv[*at], "="), argv[*at]);
    int index = find_option(call, word);
    if (index < 0)
        return false;
    const char *takes = call->command->options[index].value;
    if (!takes && value) {
        invocation_misuse(call, "%s takes no value", word);
        return false;
    }
    if (takes && !value && (*at + 1 == argc || strncmp(argv[*at + 1], "--", 2) == 0)) {
        invocation_misuse(call, "%s needs a value: %s %s", word, word, takes);
        return false;
    }
    value = !takes ? "" : value ? value + 1 : argv[++*at];
    call->values[index] = value;
    call->given[call->given_count++] = (struct given_option){(size_t)index, value};
    return true;
}

static int parse_and_run(struct invocation *call, int argc, char **argv)
{
    bool takes_options = true;
    for (int at = 1; at < argc; at++) {
        char *word = argv[at];
        if (!takes_options || word[0] != '-' || !word[1]) {
            call->operands[call->operand_count++] = word;
        } else if (strcmp(word, "--") == 0) {
            takes_options = false;
        } else if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0) {
            print_help(call->command);
            return STATUS_PASSED;
        } else if (!take_option(call, argc, argv, &at)) {
            return STATUS_BAD_INPUT;
        }
    }
    return call->command->run(call);
}

int command_invoke(const struct command *command, const char *program, int argc, char **argv)
{
    assert(command->option_count <= COMMAND_OPTIONS_MAX);
    struct invocation call = {
        .command = command,
        .program = program,
        .operands = memory_new((size_t)argc, sizeof(char *)),
        .given = memory_new((size_t)argc, sizeof(struct given_option)),
    };
    int status = parse_and_run(&call, argc, argv);
    free(call.operands);
    free(call.given);
    return status;
}
