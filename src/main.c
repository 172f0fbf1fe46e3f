#include "src/cli/command.h"
#include "src/text/file.h"
#include "src/text/suggest.h"

#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

extern const struct command run_command, check_command, serve_command, ctl_command, hunt_command,
    replay_command, report_command, decode_command, protocols_command, ports_command;

static const struct command *const commands[] = {&run_command,
                                                 &check_command,
                                                 &serve_command,
                                                 &ctl_command,
                                                 &hunt_command,
                                                 &replay_command,
                                                 &report_command,
                                                 &decode_command,
                                                 &protocols_command,
                                                 &ports_command,
                                                 NULL};

static void print_usage(FILE *stream)
{
    fputs("Usage: xbeesim COMMAND [OPTION]... [ARGUMENT]...\n"
          "Emulate a network of XBee 802.15.4 radios, and referee robot matches on it.\n\n",
          stream);
    for (size_t i = 0; commands[i]; i++)
        fprintf(stream, "  %-10s %s\n", commands[i]->name, commands[i]->summary);
    fputs("\nSee \"xbeesim COMMAND --help\" or \"man xbeesim\".\n", stream);
}

static int dispatch(int argc, char **argv)
{
    if (argc < 2) {
        print_usage(stderr);
        return STATUS_BAD_INPUT;
    }
    const char *name = argv[1];
    if (strcmp(name, "--help") == 0 || strcmp(name, "-h") == 0 || strcmp(name, "help") == 0) {
        print_usage(stdout);
        return STATUS_PASSED;
    }
    if (strcmp(name, "--version") == 0) {
        puts(PACKAGE_STRING);
        return STATUS_PASSED;
    }
    struct suggestion suggestion;
    suggestion_init(&suggestion, name);
    for (size_t i = 0; commands[i]; i++) {
        if (strcmp(name, commands[i]->name) == 0)
            return command_invoke(commands[i], argv[0], argc - 1, argv + 1);
        suggestion_offer(&suggestion, commands[i]->name);
    }
    struct problem problem;
    problem_input(&problem, "unknown command \"%s\"%s", name, suggestion_cure(&suggestion));
    return problem_report(&problem);
}

/* Otherwise the next file opened would take a closed stream's number, and get its output. They are
 * opened for reading, so that writes still fail. */
static void hold_standard_streams(void)
{
    for (int fd = 0; fd <= STDERR_FILENO; fd++) {
        if (fcntl(fd, F_GETFD) < 0)
            open("/dev/null", O_RDONLY);
    }
}

int main(int argc, char **argv)
{
    hold_standard_streams();
    /* A closed pipe or a file too large is then an error to report, and not a silent death. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);

    int status = dispatch(argc, argv);
    struct problem problem;
    if (file_finish(stdout, "standard output", &problem) != 0)
        return problem_report(&problem);
    return status;
}
