#include "src/serve/log_file.h"

#include "src/live/daemon.h"

#include <string.h>

#define FIRST_LINE_START "{\"t_us\":0,\"event\":\"start\""

/* A longer gap is a calendar that has been set, as on a computer with no clock battery. */
#define DOWNTIME_MAX_MS (366ULL * 24 * 3600 * 1000)

/* Whether all that it holds is the beginning of a first line. */
static bool is_torn_at_first_line(FILE *file)
{
    const char *expected = FIRST_LINE_START;
    for (int c; (c = getc(file)) != EOF; expected += *expected != 0)
        if (c == '\n' || (*expected && c != *expected))
            return false;
    return !ferror(file);
}

int log_file_open(struct log_file *log, const char *path, bool resumes, struct problem *problem)
{
    *log = (struct log_file){0};
    if (output_file_open(&log->output, path, problem) != 0)
        return -1;
    FILE *file = log->output.file;
    if (!log->output.is_regular)
        return resumes ? problem_input(problem, "%s: --resume needs an ordinary file", path) : 0;
    if (!resumes && getc(file) != EOF)
        return problem_device(problem,
                              "%s: already exists; add --resume to go on with that match, "
                              "or choose another --log",
                              path);
    if (!resumes || is_torn_at_first_line(file))
        return 0;
    rewind(file);
    log->reader = log_reader_open(file, path, problem);
    return log->reader ? 0 : -1;
}

void log_file_close(struct log_file *log)
{
    log_reader_close(log->reader);
    output_file_close(&log->output);
}

static const char *protocol_name(const struct scenario *scenario)
{
    return scenario->game.protocol ? scenario->game.protocol->name : "no protocol";
}

static bool is_same_member(const struct member *a, const struct member *b)
{
    return strcmp(a->name, b->name) == 0 && a->address == b->address &&
           strcmp(a->role ? a->role->name : "", b->role ? b->role->name : "") == 0;
}

int log_file_check_scenario(const struct log_file *log, const struct scenario *scenario,
                            struct problem *problem)
{
    static const char cure[] = "give --resume and --log alone to go on with it, or choose another "
                               "--log";
    if (!log->reader)
        return 0;
    const struct scenario *old = log_reader_scenario(log->reader);
    if (strcmp(protocol_name(old), protocol_name(scenario)) != 0)
        return problem_input(problem, "%s: is a match of %s, not of %s; %s", log->output.path,
                             protocol_name(old), protocol_name(scenario), cure);
    if ((old->description || scenario->description) &&
        !cJSON_Compare(old->description, scenario->description, true))
        return problem_input(problem, "%s: is a match of another description of %s; %s",
                             log->output.path, protocol_name(old), cure);
    bool is_same = old->node_count == scenario->node_count;
    for (int i = 0; is_same && i < old->node_count; i++)
        is_same = is_same_member(&old->game.members[i], &scenario->game.members[i]);
    return is_same ? 0
                   : problem_input(problem, "%s: is a match of other nodes; %s", log->output.path,
                                   cure);
}

/* What the clock would show at `unix_ms`, if this line ties it to the calendar; or else 0. */
static uint64_t project_clock(const struct log_line *line, uint64_t unix_ms)
{
    const cJSON *stamp = cJSON_GetObjectItemCaseSensitive(line->json, CLOCK_DETAIL);
    if (line->event.kind != EVENT_STATE || strcmp(line->event.state, CLOCK_STATE) != 0 ||
        !cJSON_IsNumber(stamp))
        return 0;
    double since_ms = (double)unix_ms - stamp->valuedouble;
    return line->event.t_us + (since_ms > 0 && since_ms < DOWNTIME_MAX_MS ? MS_US(since_ms) : 0);
}

int log_file_replay(struct log_file *log, const struct event_sink *restorer, uint64_t unix_ms,
                    uint64_t *resume_us, struct problem *problem)
{
    /* From 1, since a match that starts at 0 is a new one. */
    uint64_t last_us = log->reader ? 1 : 0, projected_us = 0;
    struct log_line line;
    int result = 0;
    while (log->reader && (result = log_reader_next(log->reader, &line, problem)) > 0) {
        uint64_t clock_us = project_clock(&line, unix_ms);
        projected_us = clock_us ? clock_us : projected_us;
        if (line.event.t_us >= last_us)
            last_us = line.event.t_us + 1;
        event_emit(restorer, &line.event);
    }
    if (result < 0)
        return -1;
    *resume_us = projected_us > last_us ? projected_us : last_us;
    return output_file_cut(&log->output, log->reader ? log_reader_whole_bytes(log->reader) : 0,
                           problem);
}
