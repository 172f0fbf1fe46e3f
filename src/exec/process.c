#include "src/exec/process.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/personality.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

/* The lifeline lies above the descriptors that shell scripts use. */
enum { FIRST_GIFT_FD = 3, LIFELINE_FD = 10, EXIT_CANNOT_RUN = 127 };

/* Have the kernel kill our whole process group once the pipe's other end closes. The parent's death
 * signal alone would miss a program started by a wrapper script. */
static void hold_lifeline(pid_t parent)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    fcntl(LIFELINE_FD, F_SETOWN, -getpid());
    fcntl(LIFELINE_FD, F_SETSIG, SIGKILL);
    fcntl(LIFELINE_FD, F_SETFL, O_ASYNC);
    if (getppid() != parent)
        _exit(EXIT_FAILURE);
}

static void reset_signals(void)
{
    sigset_t none;
    sigemptyset(&none);
    for (int number = 1; number < NSIG; number++)
        signal(number, SIG_DFL);
    sigprocmask(SIG_SETMASK, &none, NULL);
}

static void arrange_descriptors(int printed, int lifeline, const struct process_gift *gifts,
                                size_t gift_count)
{
    int fds[FIRST_GIFT_FD + PROCESS_GIFTS_MAX] = {open("/dev/null", O_RDONLY), printed, printed};
    int count = FIRST_GIFT_FD;
    for (size_t i = 0; i < gift_count; i++) {
        setenv(gifts[i].variable, (const char[]){'0' + count, '\0'}, 1);
        fds[count++] = gifts[i].fd;
    }
    /* Move them all clear first, since one may sit where another belongs. */
    lifeline = fcntl(lifeline, F_DUPFD, LIFELINE_FD + 1);
    for (int i = 0; i < count; i++)
        fds[i] = fcntl(fds[i], F_DUPFD, LIFELINE_FD + 1);
    for (int i = 0; i < count; i++)
        dup2(fds[i], i);
    dup2(lifeline, LIFELINE_FD);
    for (int fd = count; fd < LIFELINE_FD; fd++)
        close(fd);
    closefrom(LIFELINE_FD + 1);
}

static _Noreturn void become(char *const *command, const char *folder)
{
    /* With fixed addresses even a stray pointer behaves alike each time. Containers may refuse. */
    personality((unsigned long)personality(0xFFFFFFFF) | ADDR_NO_RANDOMIZE);
    if (chdir(folder) == 0)
        execvp(command[0], command);
    dprintf(STDERR_FILENO, "cannot run %s: %s\n", command[0], strerror(errno));
    _exit(EXIT_CANNOT_RUN);
}

int process_start(struct process *process, char *const *command, const char *folder,
                  const struct process_gift *gifts, size_t gift_count)
{
    assert(gift_count <= PROCESS_GIFTS_MAX);
    int printed[2], lifeline[2];
    *process = (struct process){0};
    if (pipe2(printed, O_CLOEXEC) < 0)
        return -errno;
    bool has_lifeline = pipe2(lifeline, O_CLOEXEC) == 0;
    pid_t parent = getpid();
    pid_t pid = has_lifeline ? fork() : -1;
    if (pid == 0) {
        setpgid(0, 0);
        reset_signals();
        arrange_descriptors(printed[1], lifeline[0], gifts, gift_count);
        hold_lifeline(parent);
        become(command, folder);
    }
    int error = errno;
    close(printed[1]);
    if (has_lifeline)
        close(lifeline[0]);
    if (pid < 0) {
        close(printed[0]);
        if (has_lifeline)
            close(lifeline[1]);
        return -error;
    }
    setpgid(pid, pid);
    fcntl(printed[0], F_SETFL, O_NONBLOCK);
    *process = (struct process){pid, printed[0], lifeline[1]};
    return 0;
}

void process_stop(struct process *process)
{
    if (!process->pid)
        return;
    /* It is reaped only here, so its number cannot have passed to another process. */
    kill(-process->pid, SIGKILL);
    kill(process->pid, SIGKILL);
    while (waitpid(process->pid, NULL, 0) < 0 && errno == EINTR)
        continue;
    close(process->printed);
    close(process->lifeline);
    *process = (struct process){0};
}

static bool find_end(const struct process *process, siginfo_t *end)
{
    end->si_pid = 0;
    return waitid(P_PID, (id_t)process->pid, end, WEXITED | WNOHANG | WNOWAIT) == 0 && end->si_pid;
}

bool process_has_ended(const struct process *process)
{
    siginfo_t end;
    return find_end(process, &end);
}

bool process_add_fate(const struct process *process, struct text *text, bool *is_clean)
{
    siginfo_t end;
    if (!find_end(process, &end))
        return false;
    const char *signal_name = sigabbrev_np(end.si_status);
    if (end.si_code == CLD_EXITED)
        text_addf(text, "exited with status %d", end.si_status);
    else if (signal_name)
        text_addf(text, "was killed by SIG%s (%s)", signal_name, sigdescr_np(end.si_status));
    else
        text_addf(text, "was killed by signal %d", end.si_status);
    if (is_clean)
        *is_clean = end.si_code == CLD_EXITED && end.si_status == 0;
    return true;
}
