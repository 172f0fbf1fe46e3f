/* `xbeesim serve`: chooses the scenario and the log, and hands them to serve_match(). */
#include "src/cli/command.h"
#include "src/serve/ready_made.h"
#include "src/serve/serve.h"

#include <string.h>

enum { PTYS_MAX = 1000 };

enum {
    OPTION_NODES,
    OPTION_PROTOCOL,
    OPTION_DONGLE,
    OPTION_DIR,
    OPTION_LOG,
    OPTION_RESUME,
    OPTION_PCAP,
    OPTION_HTTP,
    OPTION_SEED,
    OPTION_VERBOSE,
};

static const struct command_option options[] = {
    [OPTION_NODES] = {"nodes", "N", "no scenario: N ptys, node1 at 0x0001 and so on", 0},
    [OPTION_PROTOCOL] = {"protocol", "P", "no scenario: the protocol to referee", 0},
    [OPTION_DONGLE] = {"dongle", "DEV", "no scenario: referee through the XBee on this port", 0},
    [OPTION_DIR] = {"dir", "D", "the folder for the control socket and the ptys' names", 0},
    [OPTION_LOG] = {"log", "F", "keep the match's log, which is also its journal", 0},
    [OPTION_RESUME] = {"resume", NULL, "go on with the match in --log, if it holds one", 0},
    [OPTION_PCAP] = {"pcap", "F", "capture the simulated air for Wireshark", 0},
    [OPTION_HTTP] = {"http", "[ADDR:]PORT", "serve the browser console", 0},
    [OPTION_SEED] = {"seed", "N", "use this seed in place of the scenario's", 0},
    [OPTION_VERBOSE] = {"verbose", NULL, "show every packet", 'v'},
};

/* What is wrong with this mixture of options, or NULL. */
static const char *find_misuse(const struct invocation *call)
{
    const char *const *values = call->values;
    int sources = call->operand_count + !!values[OPTION_NODES] + !!values[OPTION_DONGLE];
    if (sources > 1)
        return "give only one scenario, or else --nodes, or else --dongle";
    if (values[OPTION_DONGLE] && !values[OPTION_PROTOCOL])
        return "--dongle needs --protocol; \"xbeesim protocols\" lists them";
    if (values[OPTION_PROTOCOL] && !values[OPTION_DONGLE] && !values[OPTION_NODES])
        return "--protocol goes with --dongle or --nodes; a scenario names its own";
    if (values[OPTION_RESUME] && !values[OPTION_LOG])
        return "--resume needs the match's --log";
    if (!sources && !values[OPTION_RESUME])
        return "give a scenario, or --nodes N, or --protocol P --dongle DEV";
    if (values[OPTION_LOG] && values[OPTION_PCAP] &&
        strcmp(values[OPTION_LOG], values[OPTION_PCAP]) == 0)
        return "--log and --pcap each need a file of their own";
    if (values[OPTION_DIR] && !*values[OPTION_DIR])
        return "--dir needs the name of a folder";
    return NULL;
}

/* `*scenario` stays NULL if the command line names none. */
static int load_scenario(const struct invocation *call, struct scenario **scenario,
                         struct problem *problem)
{
    const char *const *values = call->values;
    uint64_t count = 0;
    if (invocation_number(call, OPTION_NODES, 1, PTYS_MAX, &count, problem) != 0)
        return -1;
    if (call->operand_count)
        *scenario = scenario_load(call->operands[0], problem);
    else if (count)
        *scenario = scenario_of_ptys((int)count, values[OPTION_PROTOCOL], problem);
    else if (values[OPTION_DONGLE])
        *scenario =
            scenario_of_base_station(values[OPTION_PROTOCOL], values[OPTION_DONGLE], problem);
    else
        return 0;
    return *scenario ? 0 : -1;
}

static int serve_with(const struct invocation *call, const struct scenario *given,
                      struct log_file *log, struct problem *problem)
{
    const char *const *values = call->values;
    if (values[OPTION_LOG] &&
        log_file_open(log, values[OPTION_LOG], values[OPTION_RESUME] != NULL, problem) != 0)
        return -1;
    if (!given && !log->reader)
        return problem_input(problem, "%s: holds no match to resume; give the scenario too",
                             log->output.path);
    /* Even one with no port is in real time here. */
    struct scenario scenario = given ? *given : *log_reader_scenario(log->reader);
    scenario.game.is_real_time = true;
    struct serve_plan plan = {
        .scenario = &scenario,
        .log = log,
        .directory = values[OPTION_DIR],
        .pcap = values[OPTION_PCAP],
        .http = values[OPTION_HTTP],
        .is_verbose = values[OPTION_VERBOSE] != NULL,
    };
    plan.seed = log->reader ? log_reader_seed(log->reader) : plan.scenario->seed;
    if (invocation_number(call, OPTION_SEED, 0, SEED_MAX, &plan.seed, problem) != 0 ||
        log_file_check_scenario(log, plan.scenario, problem) != 0 ||
        scenario_check_programs(plan.scenario, problem) != 0)
        return -1;
    return serve_match(&plan, problem);
}

static int serve(const struct invocation *call)
{
    const char *misuse = find_misuse(call);
    if (misuse)
        return invocation_misuse(call, "%s", misuse);
    struct problem problem;
    struct scenario *scenario = NULL;
    struct log_file log = {0};
    int result = load_scenario(call, &scenario, &problem);
    if (result == 0)
        result = serve_with(call, scenario, &log, &problem);
    log_file_close(&log);
    scenario_free(scenario);
    return result == 0 ? STATUS_PASSED : problem_report(&problem);
}

const struct command serve_command = {
    .name = "serve",
    .operands = "[SCENARIO]",
    .summary = "Run a network or referee a match in real time, until stopped.",
    .options = options,
    .option_count = COUNT_OF(options),
    .run = serve,
};
