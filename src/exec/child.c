#include "src/exec/child.h"

#include "sim/memory.h"
#include "src/exec/output.h"
#include "src/exec/process.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

enum {
    HANG_LIMIT_MS = 2000,
    /* Waiting uses no processor, so only the wall clock shows it. */
    BLOCKED_LIMIT_FACTOR = 5,
    /* Interpreters and Valgrind take a while to start. */
    START_LIMIT_FACTOR = 5,
    WATCH_PERIOD_MS = 20,
    FATE_WAIT_MS = 2000,
};

struct child {
    struct process process;
    int lockstep, clock;
    uint64_t hang_limit_ms;
    bool has_answered, may_print;
    struct output output;
};

/* Where things stood when the firmware's clock last moved. */
struct progress {
    bool is_known;
    uint64_t clock_us, processor_ms, waited_ms;
};

static uint64_t read_clock_ms(clockid_t clock)
{
    struct timespec now = {0};
    clock_gettime(clock, &now);
    return (uint64_t)now.tv_sec * 1000 + (uint64_t)now.tv_nsec / 1000000;
}

static uint64_t hang_limit_ms(void)
{
    const char *given = getenv(HANG_LIMIT_VARIABLE);
    if (!given || !*given)
        return HANG_LIMIT_MS;
    char *end;
    unsigned long limit = strtoul(given, &end, 10);
    return *end || limit > UINT32_MAX ? HANG_LIMIT_MS : limit;
}

struct child *child_start(char *const *command, const char *folder, const char *name)
{
    struct child *child = memory_new(1, sizeof *child);
    child->hang_limit_ms = hang_limit_ms();
    output_init(&child->output, name, output_echo_stream());
    child->clock = memfd_create("xbeesim-clock", MFD_CLOEXEC);

    int ends[2] = {-1, -1}, error;
    if (child->clock < 0 || ftruncate(child->clock, sizeof(uint64_t)) < 0 ||
        socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) < 0) {
        error = errno;
    } else {
        const struct process_gift gifts[] = {{"XBEESIM_LOCKSTEP", ends[1]},
                                             {"XBEESIM_CLOCK", child->clock}};
        error = -process_start(&child->process, command, folder, gifts, COUNT_OF(gifts));
        close(ends[1]);
    }
    child->lockstep = ends[0];
    child->may_print = !error;
    if (!error)
        return child;
    child_stop(child);
    errno = error;
    return NULL;
}

static void take_output(struct child *child)
{
    if (child->may_print)
        child->may_print = output_read(&child->output, child->process.printed);
}

void child_stop(struct child *child)
{
    if (!child)
        return;
    take_output(child);
    process_stop(&child->process);
    output_finish(&child->output);
    if (child->lockstep >= 0)
        close(child->lockstep);
    if (child->clock >= 0)
        close(child->clock);
    free(child);
}

uint64_t child_clock_us(const struct child *child)
{
    uint64_t clock_us;
    return pread(child->clock, &clock_us, sizeof clock_us, 0) == sizeof clock_us ? clock_us : 0;
}

/* Not if it is only starved of the processor, or held by a debugger. */
static bool is_blocked(pid_t pid)
{
    char path[32], status[128] = "";
    snprintf(path, sizeof path, "/proc/%d/stat", (int)pid);
    FILE *file = fopen(path, "re");
    if (file) {
        status[fread(status, 1, sizeof status - 1, file)] = '\0';
        fclose(file);
    }
    const char *name_end = strrchr(status, ')');
    return !name_end || (strncmp(name_end, ") R", 3) != 0 && strncmp(name_end, ") t", 3) != 0);
}

/* Called about every WATCH_PERIOD_MS of a long turn. Counting the calls rather than reading the
 * wall clock means that time spent suspended is not held against the firmware. Returns
 * CHILD_ANSWERED while it may yet answer. */
static enum child_answer watch(const struct child *child, struct progress *last)
{
    if (process_has_ended(&child->process))
        return CHILD_GONE;
    clockid_t processor;
    struct progress now = {.is_known = true, .clock_us = child_clock_us(child)};
    if (clock_getcpuclockid(child->process.pid, &processor) == 0)
        now.processor_ms = read_clock_ms(processor);
    if (!last->is_known || now.clock_us != last->clock_us)
        *last = now;
    else if (is_blocked(child->process.pid))
        last->waited_ms += WATCH_PERIOD_MS;

    uint64_t limit_ms = child->hang_limit_ms;
    if (!limit_ms)
        return CHILD_ANSWERED;
    if (now.processor_ms >
        last->processor_ms + limit_ms * (child->has_answered ? 1 : START_LIMIT_FACTOR))
        return CHILD_SPINS;
    return last->waited_ms > limit_ms * BLOCKED_LIMIT_FACTOR ? CHILD_BLOCKS : CHILD_ANSWERED;
}

/* Send what the socket will take of the rest. A child that is gone shows when we next read. */
static void send_some(const struct child *child, const struct text *message, size_t *sent)
{
    ssize_t length = send(child->lockstep, message->bytes + *sent, message->length - *sent,
                          MSG_NOSIGNAL | MSG_DONTWAIT);
    if (length >= 0)
        *sent += (size_t)length;
    else if (errno != EAGAIN && errno != EINTR)
        *sent = message->length;
}

/* False once the child has closed its end. */
static bool receive_some(const struct child *child, struct turn *turn)
{
    char bytes[4096];
    ssize_t length = recv(child->lockstep, bytes, sizeof bytes, MSG_DONTWAIT);
    if (length > 0)
        turn_feed(turn, bytes, (size_t)length);
    return length > 0 || (length < 0 && (errno == EAGAIN || errno == EINTR));
}

enum child_answer child_ask(struct child *child, const struct text *message, struct turn *turn)
{
    struct progress progress = {0};
    uint64_t watched_ms = read_clock_ms(CLOCK_MONOTONIC);
    size_t sent = 0;
    turn_begin(turn);
    for (;;) {
        if (sent < message->length)
            send_some(child, message, &sent);
        struct pollfd fds[] = {
            {.fd = child->lockstep, .events = sent < message->length ? POLLIN | POLLOUT : POLLIN},
            {.fd = child->may_print ? child->process.printed : -1, .events = POLLIN},
        };
        poll(fds, COUNT_OF(fds), WATCH_PERIOD_MS);
        if (fds[1].revents)
            take_output(child);
        if (fds[0].revents && !receive_some(child, turn))
            return CHILD_GONE;
        if (turn->state != TURN_OPEN) {
            child->has_answered = true;
            return CHILD_ANSWERED;
        }
        uint64_t now_ms = read_clock_ms(CLOCK_MONOTONIC);
        if (now_ms - watched_ms < WATCH_PERIOD_MS)
            continue;
        watched_ms = now_ms;
        enum child_answer answer = watch(child, &progress);
        if (answer != CHILD_ANSWERED)
            return answer;
    }
}

void child_add_fate(struct child *child, struct text *text)
{
    /* A dying process closes its socket a moment before it can be waited for. */
    for (int waited_ms = 0; !process_add_fate(&child->process, text, NULL); waited_ms++) {
        if (waited_ms == FATE_WAIT_MS) {
            text_add(text, "closed its lockstep socket");
            return;
        }
        take_output(child);
        poll(NULL, 0, 1);
    }
}

void child_add_output(struct child *child, struct text *text)
{
    take_output(child);
    output_add_tail(&child->output, text);
}
