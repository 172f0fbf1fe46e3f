/* `xbeesim check`. */
#include "src/cli/command.h"
#include "src/run/suite.h"
#include "src/scenario/script.h"

#include <stdio.h>

static void add_warnings(struct text *text, const struct scenario *scenario)
{
    for (int node = 0; node < scenario->node_count; node++) {
        if (scenario->address_twins[node] < 0)
            continue;
        text_add(text, "  warning: ");
        scenario_add_twin_warning(text, scenario, node);
        text_add(text, "\n");
    }
    if (!scenario->duration_us) {
        text_add(text, "  warning: it has no \"duration\", so it is for serve and not for run\n");
        return;
    }
    for (size_t i = 0; i < scenario->step_count; i++) {
        if (scenario->steps[i].at_us <= scenario->duration_us)
            continue;
        text_addf(text, "  warning: script[%zu] is due after \"duration\", so run never does it\n",
                  scenario->steps[i].index);
        break;
    }
}

static void print_findings(const struct scenario *scenario)
{
    struct text text = {0};
    size_t steps = scenario->step_count + scenario->trigger_count;
    text_add_printable(&text, scenario->path);
    text_addf(&text, ": ok; %d node%s, %zu step%s, %zu expectation%s\n", scenario->node_count,
              plural((uint64_t)scenario->node_count), steps, plural(steps),
              scenario->expectation_count, plural(scenario->expectation_count));
    add_warnings(&text, scenario);
    fputs(text_string(&text), stdout);
    text_free(&text);
}

static int check_files(const struct invocation *call)
{
    if (!call->operand_count)
        return invocation_misuse(call, "name a scenario, a description or a folder");
    int status = STATUS_PASSED;
    for (int i = 0; i < call->operand_count; i++) {
        struct suite suite = {0};
        struct problem problem;
        int result = suite_add_path(&suite, call->operands[i], &problem);
        for (size_t j = 0; j < suite.count; j++)
            print_findings(suite.entries[j].scenario);
        if (result)
            status = problem_report(&problem);
        suite_free(&suite);
    }
    return status;
}

const struct command check_command = {
    .name = "check",
    .operands = "FILE...",
    .summary = "Check scenarios and protocol descriptions without playing them.",
    .run = check_files,
};
