#include "src/cli/command.h"
#include "src/hunt/account.h"
#include "src/hunt/hunt.h"
#include "src/hunt/relocate.h"
#include "src/json/layout.h"
#include "src/scenario/recast.h"
#include "src/text/file.h"

#include <errno.h>
#include <inttypes.h>
#include <libgen.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

enum { OPTION_RUNS, OPTION_SEED, OPTION_OUT, OPTION_AS };
enum { SEEDED_RUNS = 300, PROGRESS_EVERY = 10 };

#define LONG_SCENARIO_US SECONDS_US(30)

static const struct command_option options[] = {
    [OPTION_RUNS] = {"runs", "N", "make N runs (default: the systematic ones and 300 more)", 0},
    [OPTION_SEED] = {"seed", "N", "seed the hunt (default: the scenario's seed)", 0},
    [OPTION_OUT] =
        {"out", "FILE",
         "write the first finding here, and number others beside it (default: finding.json)", 0},
    [OPTION_AS] = {"as", "ROLE=exec:COMMAND", "put your firmware in place of a stand-in", 0},
};

/* Where findings go. */
struct outlet {
    const char *path;
    char *folder;   /* absolute */
    bool is_stream; /* standard output or a device, which takes them all */
    FILE *report;
    bool shows_progress;
};

static bool is_same_file(const char *a, const char *b)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

/* Find out now, and not after a long hunt, whether its findings can be kept. */
static int outlet_open(struct outlet *outlet, const char *path, const struct scenario *scenario,
                       struct problem *problem)
{
    struct stat status;
    bool is_standard = strcmp(path, "-") == 0, exists = !is_standard && stat(path, &status) == 0;
    if (!*path || path[strlen(path) - 1] == '/' || (exists && S_ISDIR(status.st_mode)))
        return problem_input(problem, "--out takes a file's name, such as finding.json");
    if (exists && is_same_file(path, scenario->path))
        return problem_input(problem, "a finding would replace %s itself; give another --out",
                             path);
    *outlet = (struct outlet){.path = path,
                              .is_stream = is_standard || (exists && !S_ISREG(status.st_mode)),
                              .report = is_standard ? stderr : stdout,
                              .shows_progress = isatty(STDERR_FILENO)};
    char *copy = memory_copy_text(path);
    outlet->folder = realpath(outlet->is_stream ? "." : dirname(copy), NULL);
    free(copy);
    if (!outlet->folder || (!outlet->is_stream && access(outlet->folder, W_OK) != 0))
        return problem_device(problem, "cannot write %s: %s; give another --out", path,
                              strerror(errno));
    return 0;
}

/* finding.json, finding-2.json and so on, passing over the scenario that is being hunted in. */
static void add_path(struct text *text, const struct outlet *outlet, size_t index,
                     const struct scenario *scenario)
{
    const char *path = outlet->path, *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path, *dot = strrchr(name + 1, '.');
    int stem_length = (int)(dot ? (size_t)(dot - path) : strlen(path));
    text_add(text, path);
    for (size_t number = 2; index > 0 && !outlet->is_stream; number++) {
        text_clear(text);
        text_addf(text, "%.*s-%zu%s", stem_length, path, number, path + stem_length);
        index -= !is_same_file(text->bytes, scenario->path);
    }
}

static int write_finding(const struct hunt *hunt, size_t index, const struct outlet *outlet,
                         const char *path, struct problem *problem)
{
    const struct scenario *scenario = hunt->survey.scenario;
    struct text text = {0};
    cJSON *json = account_to_json(&hunt->findings[index], &hunt->survey);
    scenario_json_relocate(json, scenario->folder, outlet->folder, scenario->description != NULL);
    json_add_laid_out(&text, json);
    cJSON_Delete(json);
    int result = file_write(path, &text, problem);
    text_free(&text);
    return result;
}

static void print(const struct outlet *outlet, struct text *text)
{
    if (outlet->shows_progress)
        fputs("\r\033[K", stderr);
    fputs(text_string(text), outlet->report);
    fflush(outlet->report);
    text_free(text);
}

static int tell_finding(const struct hunt *hunt, size_t index, const struct outlet *outlet,
                        struct problem *problem)
{
    struct text text = {0}, path = {0};
    add_path(&path, outlet, index, hunt->survey.scenario);
    text_addf(&text, "\n%zu. ", index + 1);
    struct text title = {0};
    account_add_title(&title, &hunt->findings[index], &hunt->survey);
    text_add_printable(&text, title.bytes);
    text_free(&title);
    text_add(&text, "\n");
    account_add_lines(&text, &hunt->findings[index], &hunt->survey);
    int result = write_finding(hunt, index, outlet, path.bytes, problem);
    if (result == 0 && !outlet->is_stream) {
        text_add(&text, "  Repeat xbeesim run ");
        text_add_shell_word(&text, path.bytes);
        text_add(&text, "\n");
    }
    print(outlet, &text);
    text_free(&path);
    return result;
}

static void tell_start(const struct hunt *hunt, uint64_t runs, const struct outlet *outlet)
{
    const struct survey *survey = &hunt->survey;
    uint64_t systematic = hunt_systematic_runs(hunt);
    struct text text = {0};
    text_add(&text, "Hunting in ");
    text_add_printable(&text, survey->scenario->path);
    if (runs < systematic)
        text_addf(&text, ": %" PRIu64 " of its %" PRIu64 " systematic runs.\n", runs, systematic);
    else
        text_addf(&text, ": %" PRIu64 " systematic runs, then %" PRIu64 " from seed %" PRIu64 ".\n",
                  systematic, runs - systematic, hunt->seed);
    if (survey->scenario->duration_us > LONG_SCENARIO_US)
        text_add(&text,
                 "Each run plays the whole scenario; a few seconds of it would be quicker.\n");
    if (survey->outline.initiator && !survey->couple_count)
        text_addf(&text, "Little will be tested, as %s in the scenario as it stands.\n",
                  survey->has_suspects ? "the firmware never pairs" : "no nodes pair");
    print(outlet, &text);
}

static void tell_end(const struct hunt *hunt, const struct outlet *outlet)
{
    struct text text = {0};
    uint64_t runs = hunt->run_count;
    if (hunt->finding_count)
        text_addf(&text, "\n%zu finding%s", hunt->finding_count, plural(hunt->finding_count));
    else
        text_add(&text, "Nothing found");
    text_addf(&text, " in %" PRIu64 " run%s", runs, plural(runs));
    if (hunt->unplayable_count)
        text_addf(&text, ", of which %" PRIu64 " could not be played", hunt->unplayable_count);
    text_add(&text, hunt->finding_count ? ":\n" : ".\n");
    for (size_t i = 0; i < hunt->finding_count; i++) {
        struct text title = {0};
        account_add_title(&title, &hunt->findings[i], &hunt->survey);
        text_addf(&text, "%3zu. ", i + 1);
        text_add_printable(&text, title.bytes);
        text_addf(&text, ", seen in %" PRIu64 "\n", hunt->findings[i].run_count);
        text_free(&title);
    }
    print(outlet, &text);
}

/* `runs` is 0 for the default. Returns the number of findings, or -1. */
static int search(const struct scenario *scenario, uint64_t seed, uint64_t runs,
                  const struct outlet *outlet, struct problem *problem)
{
    struct hunt hunt;
    int result = 0;
    hunt_begin(&hunt, scenario, seed);
    runs = runs ? runs : hunt_systematic_runs(&hunt) + SEEDED_RUNS;
    tell_start(&hunt, runs, outlet);
    for (size_t told = 0; hunt.run_count < runs && result == 0;) {
        if (outlet->shows_progress && hunt.run_count % PROGRESS_EVERY == 0)
            fprintf(stderr, "\rrun %" PRIu64 " of %" PRIu64, hunt.run_count, runs);
        hunt_run(&hunt);
        while (told < hunt.finding_count && result == 0)
            result = tell_finding(&hunt, told++, outlet, problem);
    }
    if (result == 0) {
        tell_end(&hunt, outlet);
        result = (int)hunt.finding_count;
    }
    hunt_free(&hunt);
    return result;
}

static int recast(const struct invocation *call, struct scenario **scenario,
                  struct problem *problem)
{
    for (size_t i = 0; i < call->given_count; i++) {
        int node = 0;
        if (call->given[i].option == OPTION_AS &&
            scenario_recast(scenario, call->given[i].value, &node, problem) < 0)
            return -1;
        if (node < 0)
            return scenario_fail_casting(*scenario, call->given[i].value, problem);
    }
    return 0;
}

static int check_huntable(const struct scenario *scenario, struct problem *problem)
{
    for (int node = 0; node < scenario->node_count; node++) {
        const struct wiring *wiring = &scenario->wiring[node];
        if (wiring->dongle || wiring->host == HOST_PTY || wiring->host == HOST_TCP ||
            wiring->host == HOST_SERIAL)
            return problem_input(
                problem,
                "%s: node \"%s\" needs real time, and a hunt makes hundreds of runs "
                "in virtual time; use \"exec\", as xbeesim-firmware(7) shows",
                scenario->path, scenario->game.members[node].name);
    }
    if (!scenario->duration_us)
        return problem_input(problem, "%s needs a \"duration\", such as \"5s\"", scenario->path);
    return scenario_check_programs(scenario, problem);
}

/* Firmware may crash hundreds of times; `run` on the finding gives the one core that is wanted. */
static void forgo_core_dumps(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_CORE, &limit) == 0) {
        limit.rlim_cur = 0;
        setrlimit(RLIMIT_CORE, &limit);
    }
}

static int run_hunt(const struct invocation *call)
{
    if (call->operand_count != 1)
        return invocation_misuse(call, "give one scenario");
    struct problem problem;
    struct outlet outlet = {0};
    const char *out = call->values[OPTION_OUT] ? call->values[OPTION_OUT] : "finding.json";
    struct scenario *scenario = scenario_load(call->operands[0], &problem);
    if (!scenario)
        return problem_report(&problem);
    uint64_t runs = 0, seed = scenario->seed;
    int found = -1;
    forgo_core_dumps();
    if (invocation_number(call, OPTION_RUNS, 1, UINT32_MAX, &runs, &problem) == 0 &&
        invocation_number(call, OPTION_SEED, 0, SEED_MAX, &seed, &problem) == 0 &&
        recast(call, &scenario, &problem) == 0 && check_huntable(scenario, &problem) == 0 &&
        outlet_open(&outlet, out, scenario, &problem) == 0)
        found = search(scenario, seed, runs, &outlet, &problem);
    free(outlet.folder);
    scenario_free(scenario);
    if (found < 0)
        return problem_report(&problem);
    return found ? STATUS_FAILED : STATUS_PASSED;
}

const struct command hunt_command = {
    .name = "hunt",
    .operands = "SCENARIO",
    .summary = "Add faults until firmware breaks, and write the smallest scenario that shows it.",
    .options = options,
    .option_count = COUNT_OF(options),
    .run = run_hunt,
};
