/* `xbeesim run`. */
#include "src/cli/command.h"
#include "src/run/results.h"
#include "src/run/sweep.h"
#include "src/run/trial.h"
#include "src/text/file.h"
#include "src/view/colour.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { SEED, SEEDS, JOBS, SHARD, STRICT, AS, VERBOSE, JSON, TAP, JUNIT, LOG, PCAP, HTML, DIR };

static const struct command_option options[] = {
    [SEED] = {"seed", "N", "use this seed (default: the scenario's)", 0},
    [SEEDS] = {"seeds", "A..B", "run once with each of these seeds", 0},
    [JOBS] = {"jobs", "N", "share the runs among N processes (default: 1)", 'j'},
    [SHARD] = {"shard", "K/N", "play only the Kth of N equal parts, from 1/N", 0},
    [STRICT] = {"strict", NULL, "fail on warnings too", 0},
    [AS] = {"as", "ROLE=HOST", "put exec:PROGRAM, pty, tcp:PORT or serial:DEV in a role", 0},
    [VERBOSE] = {"verbose", NULL, "show every packet", 'v'},
    [JSON] = {"json", NULL, "print a line of JSON for each scenario", 0},
    [TAP] = {"tap", NULL, "print the results as TAP", 0},
    [JUNIT] = {"junit", "FILE", "write the results as JUnit XML", 0},
    [LOG] = {"log", "FILE", "write every event as JSON Lines", 0},
    [PCAP] = {"pcap", "FILE", "write every frame on the air, for Wireshark", 0},
    [HTML] = {"html", "FILE", "write a report to open in a browser", 0},
    [DIR] = {"dir", "DIR", "put the links to ptys here", 0},
};

static const size_t file_options[] = {JUNIT, LOG, PCAP, HTML};

struct run {
    const struct invocation *call;
    struct suite suite;
    struct seeds seeds;
    uint64_t jobs, shard, shards, total;
    enum { PRINT_WORDS, PRINT_JSON, PRINT_TAP, PRINT_NOTHING } style;
    struct recorder *recorder;
    FILE *junit;

    size_t printed; /* entries */
    bool has_colour, shows_progress;
    struct text text;
    struct text ending; /* held back until the files are safe, so that it is never a false pass */
};

/* Two whole numbers with `between` between them. */
static bool parse_two(const char *text, const char *between, uint64_t *first, uint64_t *second)
{
    char *end;
    *first = strtoull(text, &end, 10);
    if (!isdigit((unsigned char)*text) || strncmp(end, between, strlen(between)) != 0)
        return false;
    text = end + strlen(between);
    *second = strtoull(text, &end, 10);
    return isdigit((unsigned char)*text) && !*end && *first <= *second && *second <= SEED_MAX;
}

static int read_numbers(struct run *run, struct problem *problem)
{
    const char *const *values = run->call->values;
    run->jobs = run->shard = run->shards = 1;
    run->seeds.is_given = values[SEED] || values[SEEDS];
    if (invocation_number(run->call, JOBS, 1, JOBS_MAX, &run->jobs, problem) ||
        invocation_number(run->call, SEED, 0, SEED_MAX, &run->seeds.first, problem))
        return -1;
    run->seeds.last = run->seeds.first;
    if (values[SEED] && values[SEEDS])
        return problem_input(problem, "give either --seed or --seeds");
    if (values[SEEDS] && !parse_two(values[SEEDS], "..", &run->seeds.first, &run->seeds.last))
        return problem_input(problem, "--seeds takes a range such as 1..1000, not \"%s\"",
                             values[SEEDS]);
    if (values[SHARD] && (!parse_two(values[SHARD], "/", &run->shard, &run->shards) || !run->shard))
        return problem_input(problem,
                             "--shard takes K/N with K from 1 to N, such as 2/4, not \"%s\"",
                             values[SHARD]);
    return 0;
}

static int read_options(struct run *run, struct problem *problem)
{
    const struct invocation *call = run->call;
    struct suite *suite = &run->suite;
    suite->is_strict = call->values[STRICT] != NULL;
    suite->directory = call->values[DIR];
    suite->program = call->program;
    for (size_t i = 0; i < call->given_count; i++) {
        if (call->given[i].option != AS)
            continue;
        if (suite->casting_count == CASTINGS_MAX)
            return problem_input(problem, "--as may be given at most %d times", CASTINGS_MAX);
        suite->castings[suite->casting_count++] = call->given[i].value;
    }

    int printers = (call->values[JSON] != NULL) + (call->values[TAP] != NULL);
    run->style = call->values[JSON] ? PRINT_JSON : call->values[TAP] ? PRINT_TAP : PRINT_WORDS;
    for (size_t i = 0; i < COUNT_OF(file_options); i++) {
        const char *path = call->values[file_options[i]];
        if (path && strcmp(path, "-") == 0) {
            run->style = PRINT_NOTHING;
            printers++;
        }
    }
    if (printers > 1)
        return problem_input(problem, "only one of --json, --tap and a file named - can have "
                                      "standard output");
    return read_numbers(run, problem);
}

static bool same_file(const char *a, const char *b)
{
    struct stat first, second;
    if (stat(a, &first) != 0 || stat(b, &second) != 0)
        return strcmp(a, b) == 0 && strcmp(a, "-") != 0;
    return S_ISREG(first.st_mode) && first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

/* `--log *.json` makes the first scenario the log's name. */
static int check_output(const struct run *run, size_t index, struct problem *problem)
{
    const char *const *values = run->call->values;
    const char *name = options[file_options[index]].name, *path = values[file_options[index]];
    struct problem ignored;
    struct stat status;
    if (!path || strcmp(path, "-") == 0)
        return 0;
    for (size_t i = 0; i < index; i++) {
        if (values[file_options[i]] && same_file(path, values[file_options[i]]))
            return problem_input(problem, "--%s and --%s both name %s; give each its own file",
                                 options[file_options[i]].name, name, path);
    }
    const char *ending = strrchr(path, '.');
    bool may_be_scenario = ending && strcmp(ending, ".json") == 0;
    for (size_t i = 0; i < run->suite.count; i++)
        may_be_scenario |= same_file(path, run->suite.entries[i].scenario->path);
    if (!may_be_scenario || stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return 0;
    struct scenario *scenario = scenario_load(path, &ignored);
    if (!scenario)
        return 0;
    scenario_free(scenario);
    return problem_input(problem, "--%s would overwrite the scenario %s; name another file", name,
                         path);
}

static int open_outputs(struct run *run, struct problem *problem)
{
    const char *const *values = run->call->values;
    for (size_t i = 0; i < COUNT_OF(file_options); i++) {
        if (check_output(run, i, problem))
            return -1;
    }
    bool records = values[LOG] || values[PCAP] || values[HTML];
    for (size_t i = 0; i < run->suite.count && records && run->total > 1; i++) {
        if (run->suite.entries[i].scenario->game.is_real_time)
            return problem_input(problem, "in real time --log, --pcap and --html record a single "
                                          "run; name one scenario and one seed");
    }
    if (values[JUNIT] && !(run->junit = file_create(values[JUNIT], problem)))
        return -1;
    struct recording_paths paths = {values[LOG], values[PCAP], values[HTML]};
    return records && !(run->recorder = recorder_open(paths, problem)) ? -1 : 0;
}

static void print_text(struct run *run)
{
    if (run->shows_progress)
        fputs("\r\033[K", stderr);
    fwrite(text_string(&run->text), 1, run->text.length, stdout);
    fflush(stdout);
    text_clear(&run->text);
}

/* Print the entries that are finished, in their order. */
static void print_finished(void *context)
{
    struct run *run = context;
    struct suite *suite = &run->suite;
    for (; run->printed < suite->count; run->printed++) {
        struct entry *entry = &suite->entries[run->printed];
        if (entry_score(entry)->runs < entry->run_count)
            break;
        if (run->style == PRINT_WORDS)
            results_add_words(&run->text, suite, entry, run->has_colour);
        else if (run->style == PRINT_JSON)
            results_add_json(&run->text, entry);
        else if (run->style == PRINT_TAP)
            results_add_tap(&run->text, suite, entry);
    }
    print_text(run);
    if (!run->shows_progress || run->printed == suite->count)
        return;
    uint64_t runs = 0, failed = 0;
    for (size_t i = 0; i < suite->count; i++) {
        runs += suite->entries[i].score ? suite->entries[i].score->runs : 0;
        failed += suite->entries[i].score ? suite->entries[i].score->failed : 0;
    }
    fprintf(stderr, "%" PRIu64 " of %" PRIu64 " runs, %" PRIu64 " failed ", runs, run->total,
            failed);
}

/* The first that failed, or else the first that ran; or NULL. */
static struct entry *most_telling_entry(const struct suite *suite)
{
    struct entry *found = NULL;
    for (size_t i = 0; i < suite->count; i++) {
        struct entry *entry = &suite->entries[i];
        if (entry->score && entry->score->failed)
            return entry;
        found = found || !entry->run_count ? found : entry;
    }
    return found;
}

static int play_alone(struct run *run, struct problem *problem)
{
    struct entry *entry = most_telling_entry(&run->suite);
    struct trial trial = {
        .suite = &run->suite,
        .entry = entry,
        .seed = entry->first_seed,
        .recorder = run->recorder,
        .ending = run->style == PRINT_WORDS && run->suite.count == 1 ? &run->ending : NULL,
        .is_verbose = run->call->values[VERBOSE] != NULL,
    };
    if (trial_play(&trial, entry_score(entry), problem))
        return -1;
    if (trial.ending)
        run->printed = 1;
    return 0;
}

/* A run in virtual time repeats exactly, so the one worth recording is played again. */
static int record_one(struct run *run, struct problem *problem)
{
    const struct entry *entry = most_telling_entry(&run->suite);
    if (!entry || !run->recorder)
        return 0;
    struct trial trial = {
        .suite = &run->suite,
        .entry = entry,
        .seed = entry->score->failed ? entry->score->first_failed_seed : entry->first_seed,
        .recorder = run->recorder,
    };
    text_add(&run->text, "Recorded ");
    text_add_printable(&run->text, entry->scenario->path);
    fprintf(stderr, "%s with seed %" PRIu64 ", the first run%s.\n", text_string(&run->text),
            trial.seed, entry->score->failed ? " that failed" : "");
    text_clear(&run->text);
    struct score *again = memory_new(1, sizeof *again);
    int result = trial_play(&trial, again, problem);
    free(again);
    return result;
}

static int play(struct run *run, struct problem *problem)
{
    struct suite *suite = &run->suite;
    run->has_colour = colour_suits(stdout);
    run->shows_progress = run->total > 1 && isatty(STDERR_FILENO);
    for (size_t i = 0; i < suite->count; i++)
        run->shows_progress &= !suite->entries[i].scenario->game.is_real_time;
    size_t jobs = (size_t)(run->jobs < run->total ? run->jobs : run->total);
    if (run->total == 1 ? play_alone(run, problem)
                        : sweep_play(suite, jobs, print_finished, run, problem))
        return -1;
    print_finished(run);
    if (run->total > 1 && record_one(run, problem))
        return -1;
    if (run->style == PRINT_WORDS && (run->total != 1 || suite->count > 1))
        results_add_totals(&run->ending, suite, run->has_colour);
    if (run->style == PRINT_WORDS)
        results_add_rules(&run->ending, suite, run->has_colour);
    if (run->junit) {
        results_add_junit(&run->text, suite);
        fwrite(text_string(&run->text), 1, run->text.length, run->junit);
    }
    return 0;
}

static int prepare(struct run *run, struct problem *problem)
{
    if (read_options(run, problem))
        return -1;
    for (int i = 0; i < run->call->operand_count; i++) {
        if (suite_add_path(&run->suite, run->call->operands[i], problem))
            return -1;
    }
    if (suite_prepare(&run->suite, problem))
        return -1;
    run->total = suite_deal(&run->suite, run->seeds, run->shard - 1, run->shards);
    return open_outputs(run, problem);
}

static int run_scenarios(const struct invocation *call)
{
    if (!call->operand_count)
        return invocation_misuse(call, "name a scenario, or a folder of them");
    struct run run = {.call = call};
    struct problem problem;
    int status = STATUS_PASSED;
    if (prepare(&run, &problem) || play(&run, &problem))
        status = problem_report(&problem);
    if (recorder_close(run.recorder, &problem))
        status = problem_report(&problem);
    if (run.junit && file_finish(run.junit, call->values[JUNIT], &problem))
        status = problem_report(&problem);
    const struct entry *entry = most_telling_entry(&run.suite);
    bool has_failed = entry && entry->score && entry->score->failed;
    if (status == STATUS_PASSED || has_failed)
        fputs(text_string(&run.ending), stdout);
    text_free(&run.ending);
    text_free(&run.text);
    suite_free(&run.suite);
    return status == STATUS_PASSED && has_failed ? STATUS_FAILED : status;
}

const struct command run_command = {
    .name = "run",
    .operands = "SCENARIO...",
    .summary = "Play scenarios, or folders of them, and judge them.",
    .options = options,
    .option_count = COUNT_OF(options),
    .run = run_scenarios,
};
