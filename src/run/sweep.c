#include "src/run/sweep.h"

#include "src/run/trial.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

/* How long a worker plays before it reports. */
#define BATCH_SECONDS 0.1

struct report {
    size_t entry;
    struct score score;
};

struct sweep {
    struct suite *suite;
    /* For each entry, how many of its runs have been taken; shared with the workers. */
    _Atomic uint64_t *taken;
    void (*advanced)(void *context);
    void *context;
    struct problem *problem;
    int report_fd; /* in a worker, its pipe; else -1 */
    struct report *report;
};

static double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static void take_report(const struct sweep *sweep)
{
    score_add(entry_score(&sweep->suite->entries[sweep->report->entry]), &sweep->report->score);
    sweep->advanced(sweep->context);
}

/* Move a whole report through a pipe. False at its end, or on an error. */
static bool transfer(int fd, struct report *report, bool is_writing)
{
    for (size_t done = 0; done < sizeof *report;) {
        char *at = (char *)report + done;
        size_t rest = sizeof *report - done;
        ssize_t length = is_writing ? write(fd, at, rest) : read(fd, at, rest);
        if (length <= 0 && (length == 0 || errno != EINTR))
            return false;
        done += length > 0 ? (size_t)length : 0;
    }
    return true;
}

/* Play runs of one entry for a while, and report them. Returns 0 when it has no more. */
static int play_batch(const struct sweep *sweep, size_t index)
{
    const struct entry *entry = &sweep->suite->entries[index];
    struct score *score = &sweep->report->score;
    double started = seconds_now();
    memset(sweep->report, 0, sizeof *sweep->report);
    sweep->report->entry = index;
    while (score->seconds < BATCH_SECONDS) {
        uint64_t run = atomic_fetch_add(&sweep->taken[index], 1);
        if (run >= entry->run_count)
            break;
        struct trial trial = {.suite = sweep->suite,
                              .entry = entry,
                              .seed = entry->first_seed + run * sweep->suite->seed_step};
        if (trial_play(&trial, score, sweep->problem))
            return -1;
        score->seconds = seconds_now() - started;
    }
    if (!score->runs)
        return 0;
    if (sweep->report_fd >= 0)
        return transfer(sweep->report_fd, sweep->report, true) ? 1 : -1;
    take_report(sweep);
    return 1;
}

static int play_entries(const struct sweep *sweep, bool is_real_time)
{
    for (size_t i = 0; i < sweep->suite->count; i++) {
        const struct entry *entry = &sweep->suite->entries[i];
        int result = entry->scenario->game.is_real_time == is_real_time;
        while (result > 0 && atomic_load(&sweep->taken[i]) < entry->run_count)
            result = play_batch(sweep, i);
        if (result < 0)
            return -1;
    }
    return 0;
}

/* Returns the worker's pid, and the pipe that it reports on; or -1. */
static pid_t start_worker(struct sweep *sweep, int *fd)
{
    int ends[2];
    pid_t parent = getpid();
    if (pipe2(ends, O_CLOEXEC) != 0)
        return -1;
    pid_t pid = fork();
    if (pid == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        sweep->report_fd = ends[1];
        _exit(getppid() != parent || play_entries(sweep, false) ? EXIT_FAILURE : EXIT_SUCCESS);
    }
    close(ends[1]);
    if (pid < 0)
        close(ends[0]);
    *fd = ends[0];
    return pid;
}

static void collect_reports(const struct sweep *sweep, struct pollfd *pipes, size_t count)
{
    for (size_t open = count; open;) {
        if (poll(pipes, count, -1) < 0)
            continue;
        for (size_t i = 0; i < count; i++) {
            if (!pipes[i].revents)
                continue;
            if (transfer(pipes[i].fd, sweep->report, false)) {
                take_report(sweep);
                continue;
            }
            close(pipes[i].fd);
            pipes[i].fd = -1;
            open--;
        }
    }
}

/* If fewer workers can be started than were asked for, the rest of the work waits for them. */
static int play_in_workers(struct sweep *sweep, size_t jobs)
{
    pid_t pids[JOBS_MAX];
    struct pollfd pipes[JOBS_MAX];
    size_t count = 0;
    fflush(NULL);
    while (count < jobs && (pids[count] = start_worker(sweep, &pipes[count].fd)) > 0)
        pipes[count++].events = POLLIN;
    collect_reports(sweep, pipes, count);

    int result = 0;
    for (size_t i = 0; i < count; i++) {
        int status = 0;
        if (waitpid(pids[i], &status, 0) == pids[i] && status != 0)
            result = problem_device(sweep->problem, "a job died (%s), so some runs have no result",
                                    WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "error");
    }
    return result;
}

int sweep_play(struct suite *suite, size_t jobs, void (*advanced)(void *context), void *context,
               struct problem *problem)
{
    size_t size = suite->count * sizeof(uint64_t);
    void *shared = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (shared == MAP_FAILED)
        return problem_device(problem, "cannot share memory between jobs: %s", strerror(errno));
    struct sweep sweep = {
        suite, shared, advanced, context, problem, -1, memory_new(1, sizeof(struct report))};
    bool has_failed = (jobs > 1 && play_in_workers(&sweep, jobs)) || play_entries(&sweep, false) ||
                      play_entries(&sweep, true);
    free(sweep.report);
    munmap(shared, size);
    return has_failed ? -1 : 0;
}
