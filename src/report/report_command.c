#include "sim/memory.h"
#include "src/cli/command.h"
#include "src/report/report.h"
#include "src/text/text.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { OPTION_OUT, OPTION_CSV };

static const struct command_option options[] = {
    [OPTION_OUT] = {"out", "FILE", "write it here (default: standard output)", 'o'},
    [OPTION_CSV] = {"csv", NULL, "a table of the pairings, in place of the page", 0},
};

static bool is_same_file(FILE *log, const char *path)
{
    struct stat a, b;
    return fstat(fileno(log), &a) == 0 && S_ISREG(a.st_mode) && stat(path, &b) == 0 &&
           a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

static int write_report(FILE *log, const char *log_path, const char *out_path, bool is_csv,
                        struct problem *problem)
{
    if (is_same_file(log, out_path))
        return problem_input(problem, "%s: this is the log itself; give --out another file",
                             out_path);
    return (is_csv ? report_write_csv : report_write_html)(log, log_path, out_path, problem);
}

static int run(const struct invocation *call)
{
    if (call->operand_count != 1)
        return invocation_misuse(call, "give one log, as written by --log");
    const char *log_path = call->operands[0];
    const char *out_path = call->values[OPTION_OUT];
    bool is_csv = call->values[OPTION_CSV] != NULL;
    if (!out_path && !is_csv && isatty(STDOUT_FILENO))
        return invocation_misuse(call, "the report is a web page; save it with --out report.html");

    struct problem problem;
    bool is_piped = strcmp(log_path, "-") == 0;
    FILE *log = is_piped ? stdin : fopen(log_path, "re");
    if (!log) {
        problem_input(&problem, "%s: %s", log_path, strerror(errno));
        return problem_report(&problem);
    }
    int result = write_report(log, is_piped ? "standard input" : log_path,
                              out_path ? out_path : "-", is_csv, &problem);
    if (!is_piped)
        fclose(log);
    return result == 0 ? STATUS_PASSED : problem_report(&problem);
}

const struct command report_command = {
    .name = "report",
    .operands = "LOG",
    .summary = "Turn a log into a page that explains the run, or a table of its pairings.",
    .options = options,
    .option_count = COUNT_OF(options),
    .run = run,
};
