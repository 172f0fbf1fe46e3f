#include "src/serve/log_file.h"

#include "src/live/daemon.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define FIRST_LINE_START "{\"t_us\":0,\"event\":\"start\""

/* A longer gap is a calendar that has been set, as on a computer with no clock battery. */
#define DOWNTIME_MAX_MS (366ULL * 24 * 3600 * 1000)

/* Or a power cut could lose the file's very name. */
static void sync_folder_of(const char *path)
{
    char *copy = memory_copy_text(path);
    int fd = open(dirname(copy), O_DIRECTORY | O_CLOEXEC);
    if (fd >= 0) {
        fsync(fd);
        close(fd);
    }
    free(copy);
}

static int open_descriptor(struct log_file *log, bool *is_regular)
{
    struct stat status;
    *is_regular =
        strcmp(log->path, "-") != 0 && (stat(log->path, &status) != 0 || S_ISREG(status.st_mode));
    if (strcmp(log->path, "-") == 0)
        return fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
    if (!*is_regular)
        return open(log->path, O_WRONLY | O_NOCTTY | O_CLOEXEC);
    int fd = open(log->path, O_RDWR | O_APPEND | O_CLOEXEC | O_CREAT | O_EXCL, 0666);
    log->is_new = fd >= 0;
    if (log->is_new)
        sync_folder_of(log->path);
    else if (errno == EEXIST)
        fd = open(log->path, O_RDWR | O_APPEND | O_CLOEXEC | O_CREAT, 0666);
    return fd;
}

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
    *log = (struct log_file){.path = path, .resumes = resumes};
    bool is_regular;
    int fd = open_descriptor(log, &is_regular);
    log->file = fd < 0 ? NULL : fdopen(fd, is_regular ? "r" : "w");
    if (!log->file)
        return problem_device(problem, "%s: cannot write it: %s", path, strerror(errno));
    if (!is_regular)
        return resumes ? problem_input(problem, "%s: --resume needs an ordinary file", path) : 0;
    if (flock(fd, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        log->is_new = false;
        return problem_device(problem,
                              "%s: another xbeesim is writing it; stop that one, or choose "
                              "another --log",
                              path);
    }
    if (!resumes && getc(log->file) != EOF)
        return problem_device(problem,
                              "%s: already exists; add --resume to go on with that match, "
                              "or choose another --log",
                              path);
    if (is_torn_at_first_line(log->file))
        return 0;
    rewind(log->file);
    log->reader = log_reader_open(log->file, path, problem);
    return log->reader ? 0 : -1;
}

void log_file_close(struct log_file *log)
{
    struct stat status;
    log_reader_close(log->reader);
    if (log->is_new && stat(log->path, &status) == 0 && status.st_size == 0)
        unlink(log->path);
    if (log->file)
        fclose(log->file);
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
        return problem_input(problem, "%s: is a match of %s, not of %s; %s", log->path,
                             protocol_name(old), protocol_name(scenario), cure);
    bool is_same = old->node_count == scenario->node_count;
    for (int i = 0; is_same && i < old->node_count; i++)
        is_same = is_same_member(&old->game.members[i], &scenario->game.members[i]);
    return is_same ? 0
                   : problem_input(problem, "%s: is a match of other nodes; %s", log->path, cure);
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
    off_t whole = log->reader ? (off_t)log_reader_whole_bytes(log->reader) : 0;
    if (log->resumes && ftruncate(fileno(log->file), whole) != 0)
        return problem_device(problem, "%s: cannot cut off its torn last line: %s", log->path,
                              strerror(errno));
    return 0;
}
