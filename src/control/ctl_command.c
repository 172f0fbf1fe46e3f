/* `xbeesim ctl`: the client's end of the control socket. */
#include "src/cli/command.h"
#include "src/control/address.h"
#include "src/control/answers.h"
#include "src/control/request.h"
#include "src/control/service.h"
#include "src/json/edit.h"
#include "src/live/directory.h"
#include "src/view/timeline.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/pidfd.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <unistd.h>

enum { OPTION_DIR, OPTION_JSON, OPTION_VERBOSE, OPTION_TIMEOUT };
enum { TIMEOUT_DEFAULT_S = 60, TIMEOUT_MAX_S = 86400 };

static const struct command_option options[] = {
    [OPTION_DIR] = {"dir", "D", "the directory that serve was given (default: as for serve)", 0},
    [OPTION_JSON] = {"json", NULL, "print JSON; for watch, the lines of the log", 0},
    [OPTION_VERBOSE] = {"verbose", NULL, "for watch: show every packet too", 'v'},
    [OPTION_TIMEOUT] = {"timeout", "SECONDS", "how long to wait for an answer (default: 60)", 0},
};

struct connection {
    const char *directory;
    bool is_default;
    int timeout_s;
    FILE *stream;
    pid_t daemon;
    char *line;
    size_t capacity;
};

static int explain_absence(const struct connection *connection, int error, struct problem *problem)
{
    const char *directory = connection->directory;
    if (error == ENOENT || error == ENOTDIR || error == ECONNREFUSED)
        return problem_device(problem, "no daemon is running in %s; start \"xbeesim serve\", or %s",
                              directory,
                              connection->is_default ? "give the --dir that it was given"
                                                     : "check that --dir is the one it was given");
    if (error == EACCES)
        return problem_device(problem, "%s: only the user who started that daemon may control it",
                              directory);
    return problem_device(problem, "%s: cannot reach the daemon: %s", directory, strerror(error));
}

static void set_patience(int fd, int seconds)
{
    struct timeval timeout = {.tv_sec = seconds};
    setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof timeout);
}

static int open_connection(struct connection *connection, struct problem *problem)
{
    int fd = control_connect(connection->directory, connection->timeout_s);
    if (fd < 0)
        return explain_absence(connection, -fd, problem);
    if (!(connection->stream = fdopen(fd, "r"))) {
        close(fd);
        return explain_absence(connection, ENOMEM, problem);
    }
    set_patience(fd, connection->timeout_s);
    struct ucred peer;
    socklen_t size = sizeof peer;
    if (getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &size) != 0)
        return explain_absence(connection, errno, problem);
    connection->daemon = peer.pid;
    /* The default may lie in /tmp, where anybody could have made it first. */
    if (connection->is_default && peer.uid != geteuid())
        return problem_device(problem, "%s: the daemon there is another user's; give your --dir",
                              connection->directory);
    return 0;
}

/* A failure to send is left for the reading to find, since the daemon may have said why. */
static void send_line(const struct connection *connection, const struct text *line)
{
    ssize_t length = 0;
    for (size_t at = 0; at < line->length && length >= 0; at += (size_t)length)
        length =
            send(fileno(connection->stream), line->bytes + at, line->length - at, MSG_NOSIGNAL);
}

static bool read_line(struct connection *connection)
{
    errno = 0;
    ssize_t length = getline(&connection->line, &connection->capacity, connection->stream);
    return length > 0 && connection->line[length - 1] == '\n';
}

static cJSON *read_answer(struct connection *connection, const struct request *request,
                          struct problem *problem)
{
    cJSON *answer = read_line(connection) ? cJSON_Parse(connection->line) : NULL;
    if (answer)
        return answer;
    const char *doubt = request->kind == REQUEST_ACT
                            ? "; the action may have been done, so look at the status or the log"
                            : "";
    if (errno == EAGAIN)
        problem_device(problem, "%s: no answer from the daemon in %d s%s", connection->directory,
                       connection->timeout_s, doubt);
    else
        problem_device(problem, "%s: the daemon hung up without an answer%s", connection->directory,
                       doubt);
    return NULL;
}

/* Connecting is no proof: a daemon that is dying may close its listener last. */
static bool daemon_answers(const struct connection *connection)
{
    int fd = control_connect(connection->directory, connection->timeout_s);
    if (fd < 0)
        return false;
    set_patience(fd, connection->timeout_s);
    char byte = '\n';
    bool answers = send(fd, &byte, 1, MSG_NOSIGNAL) == 1 && recv(fd, &byte, 1, 0) == 1;
    close(fd);
    return answers;
}

static int follow(struct connection *connection, struct problem *problem)
{
    set_patience(fileno(connection->stream), 0);
    if (isatty(STDERR_FILENO))
        fputs("Watching; Ctrl-C leaves the match running.\n", stderr);
    while (read_line(connection)) {
        if (strncmp(connection->line, WATCH_ANSWER_START, strlen(WATCH_ANSWER_START)) == 0)
            return 0;
        if (fputs(connection->line, stdout) < 0 || fflush(stdout) != 0)
            return 0;
    }
    if (!daemon_answers(connection))
        return problem_device(problem, "%s: the daemon has gone", connection->directory);
    return problem_device(problem, "the daemon dropped this watcher for falling behind; the match "
                                   "goes on, and its --log misses nothing");
}

/* So that whatever is run next finds the ports free and the directory unlocked. */
static void await_exit(const struct connection *connection)
{
    struct pollfd process = {.fd = pidfd_open(connection->daemon, 0), .events = POLLIN};
    if (process.fd < 0)
        return;
    poll(&process, 1, connection->timeout_s * 1000);
    close(process.fd);
}

static void print_answer(const struct request *request, const cJSON *answer, bool as_json)
{
    struct text text = {0};
    if (as_json) {
        json_add(&text, answer);
        text_add(&text, "\n");
    } else if (request->kind == REQUEST_STATUS) {
        answer_add_status(&text, answer);
    } else if (request->kind == REQUEST_ACTIONS) {
        answer_add_actions(&text, answer);
    } else if (request->kind == REQUEST_ACT) {
        answer_add_outcome(&text, answer);
    } else {
        text_add(&text, "stopped\n");
    }
    fputs(text_string(&text), stdout);
    text_free(&text);
}

/* Returns an exit status, or -1. */
static int heed_answer(struct connection *connection, const struct request *request,
                       const cJSON *answer, bool as_json, struct problem *problem)
{
    bool is_refused = json_text_is(answer, "state", "refused");
    bool is_busy = json_text_is(answer, "state", "busy");
    if (request->kind == REQUEST_STOP && !is_refused && !is_busy)
        await_exit(connection);
    if (request->kind == REQUEST_WATCH && !is_refused && !is_busy)
        return follow(connection, problem);
    if (as_json || (!is_refused && !is_busy))
        print_answer(request, answer, as_json);

    if (is_refused)
        return problem_input(problem, "%s", json_text(answer, "text"));
    if (is_busy)
        return problem_device(problem, "%s", json_text(answer, "text"));
    if (request->kind == REQUEST_ACT && json_get(answer, "log_failure"))
        return problem_device(problem, "that is not in the log: %s",
                              json_text(answer, "log_failure"));
    return cJSON_IsFalse(json_get(answer, "ok")) ? STATUS_FAILED : STATUS_PASSED;
}

static int converse(struct connection *connection, const struct request *request, bool as_json,
                    struct problem *problem)
{
    struct text line = {0};
    request_add(&line, request);
    int result = line.length - 1 > SERVICE_REQUEST_MAX
                     ? problem_input(problem, "the action is over the limit of %d bytes",
                                     SERVICE_REQUEST_MAX)
                     : open_connection(connection, problem);
    if (result == 0) {
        send_line(connection, &line);
        cJSON *answer = read_answer(connection, request, problem);
        result = answer ? heed_answer(connection, request, answer, as_json, problem) : -1;
        cJSON_Delete(answer);
    }
    if (connection->stream)
        fclose(connection->stream);
    free(connection->line);
    text_free(&line);
    return result;
}

static int run(const struct invocation *call)
{
    if (!call->operand_count)
        return invocation_misuse(call, "say what to do: status, actions, watch, stop or an action");
    struct problem problem;
    struct request request;
    uint64_t timeout_s = TIMEOUT_DEFAULT_S;
    if (invocation_number(call, OPTION_TIMEOUT, 1, TIMEOUT_MAX_S, &timeout_s, &problem) != 0 ||
        request_from_words(&request, call->operands, call->operand_count, &problem) != 0)
        return problem_report(&problem);
    bool as_json = call->values[OPTION_JSON] != NULL;
    if (request.kind == REQUEST_WATCH) {
        request.is_json = as_json;
        request.is_verbose = call->values[OPTION_VERBOSE] != NULL;
        request.has_colour = colour_suits(stdout);
    }

    struct text directory = {0};
    if (call->values[OPTION_DIR])
        text_add(&directory, call->values[OPTION_DIR]);
    else
        directory_add_default(&directory);
    struct connection connection = {.directory = text_string(&directory),
                                    .is_default = !call->values[OPTION_DIR],
                                    .timeout_s = (int)timeout_s};
    int status = converse(&connection, &request, as_json, &problem);
    text_free(&directory);
    request_free(&request);
    return status < 0 ? problem_report(&problem) : status;
}

const struct command ctl_command = {
    .name = "ctl",
    .operands = "ACTION [KEY=VALUE]... | status | actions | watch | stop",
    .summary = "Steer or watch the match that a running daemon plays.",
    .options = options,
    .option_count = COUNT_OF(options),
    .run = run,
};
