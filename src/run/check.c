/* `xbeesim check`. */
#include "field/play.h"
#include "src/cli/command.h"
#include "src/description/description.h"
#include "src/run/suite.h"
#include "src/scenario/script.h"
#include "src/text/file.h"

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

static void print_protocol(const char *path, const struct protocol *protocol)
{
    struct text text = {0};
    text_add_printable(&text, path);
    text_addf(&text, ": ok; protocol %s, %zu role%s, %zu message%s, %zu rules\n", protocol->name,
              protocol->role_count, plural(protocol->role_count), protocol->message_count,
              plural(protocol->message_count), protocol->rule_count);
    if (!protocol->play->pairing)
        text_add(&text, "  note: it has no \"pairing\", so it gives decoding but no stand-in that "
                        "pairs\n");
    fputs(text_string(&text), stdout);
    text_free(&text);
}

static int check_description(const struct document *document, size_t size, struct problem *problem)
{
    struct arena arena = {0};
    const struct protocol *protocol = NULL;
    if (size > DESCRIPTION_BYTES_MAX)
        problem_input(problem, "%s: is over a description's limit of %d MiB; shorten its comments",
                      document->path, DESCRIPTION_BYTES_MAX >> 20);
    else
        protocol = description_read(document, &arena, problem);
    if (protocol)
        print_protocol(document->path, protocol);
    arena_free(&arena);
    return protocol ? 0 : -1;
}

static int check_scenario(struct text *bytes, const char *path, struct problem *problem)
{
    struct scenario *scenario = scenario_parse(bytes, path, problem);
    if (!scenario)
        return -1;
    print_findings(scenario);
    scenario_free(scenario);
    return 0;
}

/* The file is read once, since it may be a pipe. Scenarios can be large, so they are tried first.
 */
static int check_file(const char *path, struct problem *problem)
{
    struct text bytes = {0}, copy = {0};
    struct document document = {0};
    int result = file_read(path, DOCUMENT_BYTES_MAX, &bytes, problem);
    text_add_bytes(&copy, bytes.bytes, bytes.length);
    if (result == 0 && check_scenario(&copy, path, problem)) {
        size_t size = bytes.length;
        result = document_parse(&document, &bytes, path, problem) ||
                 !json_is_description(document.root) || check_description(&document, size, problem);
    }
    document_free(&document);
    text_free(&copy);
    text_free(&bytes);
    return result;
}

struct tally {
    size_t files;
    int status;
};

/* One bad file does not hide the next. */
static int visit(void *context, const char *path, struct problem *problem)
{
    struct tally *tally = context;
    tally->files++;
    if (check_file(path, problem))
        tally->status = problem_report(problem);
    return 0;
}

static int check_files(const struct invocation *call)
{
    if (!call->operand_count)
        return invocation_misuse(call, "name a scenario, a description or a folder");
    struct tally tally = {.status = STATUS_PASSED};
    for (int i = 0; i < call->operand_count; i++) {
        struct problem problem;
        tally.files = 0;
        int result = walk_json_files(call->operands[i], visit, &tally, &problem);
        if (result == 0 && !tally.files)
            result = problem_input(&problem,
                                   "%s: this folder holds no scenario or description "
                                   "(*.json)",
                                   call->operands[i]);
        if (result)
            tally.status = problem_report(&problem);
    }
    return tally.status;
}

const struct command check_command = {
    .name = "check",
    .operands = "FILE...",
    .summary = "Check scenarios and protocol descriptions without playing them.",
    .run = check_files,
};
