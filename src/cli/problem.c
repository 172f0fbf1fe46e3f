#include "src/cli/problem.h"

#include "src/text/text.h"

#include <stdio.h>

static int describe(struct problem *problem, enum exit_status status, const char *format,
                    va_list arguments)
{
    /* Through a copy, so that a caller may add to the text that is already there. */
    struct text text = {0};
    text_addv(&text, format, arguments);
    snprintf(problem->text, sizeof problem->text, "%s", text_string(&text));
    text_free(&text);
    problem->status = status;
    return -1;
}

int problem_input(struct problem *problem, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int result = describe(problem, STATUS_BAD_INPUT, format, arguments);
    va_end(arguments);
    return result;
}

int problem_device(struct problem *problem, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int result = describe(problem, STATUS_BAD_DEVICE, format, arguments);
    va_end(arguments);
    return result;
}

int problem_report(const struct problem *problem)
{
    struct text text = {0};
    text_add_printable(&text, problem->text);
    fflush(stdout);
    fprintf(stderr, "xbeesim: %s\n", text_string(&text));
    text_free(&text);
    return problem->status;
}
