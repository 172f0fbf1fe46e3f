/* A subcommand and its options. One table gives the parsing, the errors and --help. */
#ifndef SRC_CLI_COMMAND_H
#define SRC_CLI_COMMAND_H

#include "src/cli/problem.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { COMMAND_OPTIONS_MAX = 24 };

struct command_option {
    const char *name;  /* without its dashes */
    const char *value; /* what --help calls its value; NULL for a switch */
    const char *help;
    char letter; /* optional short form */
};

/* The command line, parsed. Options may come before or after operands. */
struct invocation {
    const struct command *command;
    const char *program; /* argv[0] */
    /* By the command's options: NULL if absent, "" for a switch, else the last value given. */
    const char *values[COMMAND_OPTIONS_MAX];
    char **operands;
    int operand_count;
    /* Every option in the order given, for those that may be repeated. */
    struct given_option {
        size_t option;
        const char *value;
    } * given;
    size_t given_count;
};

struct command {
    const char *name;
    const char *operands; /* as --help shows them */
    const char *summary;
    const struct command_option *options;
    size_t option_count;
    /* Returns an exit status. The caller flushes standard output and checks it for errors. */
    int (*run)(const struct invocation *call);
};

/* Parse argv, whose first word is the command's name, and run it or print its --help. */
int command_invoke(const struct command *command, const char *program, int argc, char **argv);

/* Read a whole-number option into `*number`, which is left alone if the option is absent. */
int invocation_number(const struct invocation *call, size_t option, uint64_t least, uint64_t most,
                      uint64_t *number, struct problem *problem);

/* Report a wrong command line, point to --help, and return STATUS_BAD_INPUT. */
int invocation_misuse(const struct invocation *call, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif
