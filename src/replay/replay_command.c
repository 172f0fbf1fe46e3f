#include "src/cli/command.h"
#include "src/json/edit.h"
#include "src/json/layout.h"
#include "src/json/read.h"
#include "src/replay/rehearsal.h"
#include "src/replay/staging.h"
#include "src/text/file.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

enum { OPTION_OUT, OPTION_UNTIL };

static const struct command_option options[] = {
    [OPTION_OUT] = {"out", "SCENARIO", "the file to write, or - for standard output", 'o'},
    [OPTION_UNTIL] = {"until", "TIME", "end there, such as 90s (default: where the log ends)", 0},
};

struct candidate {
    enum staging staging;
    cJSON *json;
    struct rehearsal rehearsal;
};

static void free_candidate(struct candidate *candidate)
{
    cJSON_Delete(candidate->json);
    text_free(&candidate->rehearsal.account);
}

static int play(struct candidate *candidate, const struct recording *recording, const char *out,
                cJSON *amends, struct problem *problem)
{
    struct scenario *scenario =
        scenario_from_log(candidate->json, recording->scenario->description, out, problem);
    if (!scenario)
        return problem_input(problem, "this log makes no scenario: %s; try an earlier --until",
                             problem->text);
    text_free(&candidate->rehearsal.account);
    rehearsal_play(&candidate->rehearsal, recording, scenario, amends);
    scenario_free(scenario);
    return 0;
}

static int rehearse(struct candidate *candidate, const struct recording *recording, const char *out,
                    struct problem *problem)
{
    candidate->json = staging_json(recording, candidate->staging);
    cJSON *amends = cJSON_CreateArray();
    int result = play(candidate, recording, out, amends, problem);
    if (result == 0 && amends->child) {
        cJSON *expect = json_part(candidate->json, "expect", cJSON_CreateArray);
        while (amends->child)
            cJSON_AddItemToArray(expect, cJSON_DetachItemFromArray(amends, 0));
        result = play(candidate, recording, out, amends, problem);
    }
    cJSON_Delete(amends);
    return result;
}

/* The first staging that is true to the log, or else the one that comes closest. */
static int choose(struct candidate *best, const struct recording *recording, const char *out,
                  struct problem *problem)
{
    static const struct rehearsal perfect;
    if (rehearse(best, recording, out, problem) != 0)
        return -1;
    for (enum staging staging = best->staging + 1;
         staging < STAGINGS && rehearsal_is_closer(&perfect, &best->rehearsal); staging++) {
        struct candidate other = {.staging = staging};
        struct problem ignored;
        if (rehearse(&other, recording, out, &ignored) == 0 &&
            rehearsal_is_closer(&other.rehearsal, &best->rehearsal)) {
            struct candidate worse = *best;
            *best = other;
            other = worse;
        }
        free_candidate(&other);
    }
    return 0;
}

static int write_json(const char *path, const cJSON *json, struct problem *problem)
{
    struct text text = {0};
    json_add_laid_out(&text, json);
    int result = file_write(path, &text, problem);
    text_free(&text);
    return result;
}

/* The log holds the description as it was played, whatever has become of its file. */
static int write_description(cJSON *json, const cJSON *description, const char *out,
                             struct problem *problem)
{
    if (!description || strcmp(out, "-") == 0)
        return 0;
    size_t length = strlen(out), ending = strlen(".json");
    if (length > ending && strcmp(out + length - ending, ".json") == 0)
        length -= ending;
    struct text path = {0};
    text_addf(&path, "%.*s.protocol.json", (int)length, out);
    const char *slash = strrchr(path.bytes, '/');
    json_set_text(json, "protocol", slash ? slash + 1 : path.bytes);
    int result = write_json(path.bytes, description, problem);
    text_free(&path);
    return result;
}

static void print_account(const struct candidate *chosen, const char *out)
{
    static const char *const ways[STAGINGS] = {
        [STAGING_BY_SEED] = "",
        [STAGING_SET_LOSSES] = ", which also lose what the air lost",
        [STAGING_ALL_PUPPETS] = ", which also lose what the air lost and send for the stand-ins"};
    const struct rehearsal *rehearsal = &chosen->rehearsal;
    bool is_piped = strcmp(out, "-") == 0;
    size_t steps = (size_t)cJSON_GetArraySize(json_get(chosen->json, "script"));
    struct text text = {0};
    text_add(&text, "Wrote ");
    text_add_printable(&text, is_piped ? "a scenario" : out);
    text_addf(&text, ": %s in %zu step%s%s.\n%s", json_text(chosen->json, "duration"), steps,
              plural(steps), ways[chosen->staging], text_string(&rehearsal->account));
    text_addf(&text, "It %s under: xbeesim run ", rehearsal->fails ? "fails" : "passes");
    text_add_shell_word(&text, is_piped ? "FILE" : out);
    fprintf(is_piped ? stderr : stdout, "%s\n", text.bytes);
    text_free(&text);
}

static int read_until(const char *value, uint64_t *until_us, struct problem *problem)
{
    struct document document = {.root = value ? cJSON_CreateString(value) : NULL};
    int result = read_time(&(struct reader){.document = &document, .problem = problem},
                           document.root, 1, TIME_MAX_US, until_us);
    cJSON_Delete(document.root);
    return result ? problem_input(problem, "--until: %s", problem->text) : 0;
}

static bool is_same_file(FILE *file, const char *path)
{
    struct stat a, b;
    return fstat(fileno(file), &a) == 0 && stat(path, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

/* Returns an exit status, or -1. */
static int replay(FILE *file, const char *path, const char *out, uint64_t until_us,
                  struct problem *problem)
{
    if (is_same_file(file, out))
        return problem_input(problem, "%s: is the log itself; give --out another name", out);
    struct recording recording;
    struct candidate chosen = {0};
    int status = -1;
    if (recording_read(&recording, file, path, until_us, problem) == 0 &&
        choose(&chosen, &recording, out, problem) == 0 &&
        write_description(chosen.json, recording.scenario->description, out, problem) == 0 &&
        write_json(out, chosen.json, problem) == 0) {
        print_account(&chosen, out);
        status = chosen.rehearsal.violations_missing ? STATUS_FAILED : STATUS_PASSED;
    }
    free_candidate(&chosen);
    recording_free(&recording);
    return status;
}

static int run(const struct invocation *call)
{
    if (call->operand_count != 1)
        return invocation_misuse(call, "name one log, as written by --log");
    if (!call->values[OPTION_OUT])
        return invocation_misuse(call, "say where the scenario goes, with --out FILE");
    const char *path = call->operands[0];
    struct problem problem;
    uint64_t until_us = NEVER_US;
    if (read_until(call->values[OPTION_UNTIL], &until_us, &problem) != 0)
        return problem_report(&problem);
    FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "re");
    int status = file ? replay(file, path, call->values[OPTION_OUT], until_us, &problem)
                      : problem_input(&problem, "%s: cannot open it: %s", path, strerror(errno));
    if (file && file != stdin)
        fclose(file);
    return status < 0 ? problem_report(&problem) : status;
}

const struct command replay_command = {
    .name = "replay",
    .operands = "LOG --out SCENARIO",
    .summary = "Turn the log of a live run into a scenario that repeats it in virtual time.",
    .options = options,
    .option_count = COUNT_OF(options),
    .run = run,
};
