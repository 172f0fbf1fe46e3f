#include "src/ports/device.h"

#include "src/ports/adapters.h"
#include "src/ports/holder.h"

#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <libserialport.h>
#include <limits.h>
#include <linux/major.h>
#include <linux/serial.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#define FIRST_RETRY_US MS_US(100)
#define LONGEST_RETRY_US SECONDS_US(1)

/* One try at opening a device. */
struct attempt {
    struct device *device;
    bool is_first; /* someone will read the problem, so it is worth a search of every process */
    char path[PATH_MAX];
    struct stat status;
    struct problem *problem;
};

static int find_by_serial(struct attempt *attempt, const char *serial)
{
    struct adapters adapters;
    struct text all = {0}, matching = {0};
    size_t count = 0;
    adapters_list(&adapters);
    for (size_t i = 0; i < adapters.count; i++) {
        const struct adapter *adapter = &adapters.items[i];
        if (!*adapter->serial)
            continue;
        text_addf(&all, "%s" ADAPTER_PREFIX "%s", all.length ? ", " : "", adapter->serial);
        if (strcasecmp(adapter->serial, serial) == 0) {
            text_addf(&matching, "%s%s", count++ ? ", " : "", adapter->path);
            snprintf(attempt->path, sizeof attempt->path, "%s", adapter->path);
        }
    }
    if (count == 0)
        problem_device(attempt->problem, "no adapter has that serial number (have: %s); plug it in",
                       all.length ? all.bytes : "none");
    else if (count > 1)
        problem_device(attempt->problem,
                       "several ports have that serial number (%s); name one by "
                       "its path",
                       matching.bytes);
    text_free(&all);
    text_free(&matching);
    adapters_free(&adapters);
    return count == 1 ? 0 : -1;
}

static int explain_busy(const struct attempt *attempt)
{
    struct text holder = {0};
    if (attempt->is_first && holder_add(&holder, attempt->path))
        problem_device(attempt->problem, "is in use by %s; close that first", holder.bytes);
    else
        problem_device(attempt->problem,
                       "is in use, by another node of this scenario or by another "
                       "user's program; \"sudo fuser -v %s\" shows which",
                       attempt->path);
    text_free(&holder);
    return -1;
}

static int explain_forbidden(const struct attempt *attempt)
{
    const struct group *group = attempt->is_first ? getgrgid(attempt->status.st_gid) : NULL;
    bool helps = group && group->gr_gid != 0 && (attempt->status.st_mode & S_IWGRP);
    const char *name = helps ? group->gr_name : "dialout";
    return problem_device(attempt->problem,
                          "permission denied; join the %s group with \"sudo usermod -aG %s "
                          "$USER\", then log in again",
                          name, name);
}

static int explain(const struct attempt *attempt, int error)
{
    switch (error) {
    case ENOENT:
    case ENODEV:
    case ENXIO:
        return problem_device(attempt->problem, "no such port; plug it in, or find its name with "
                                                "\"xbeesim ports\"");
    case EACCES:
    case EPERM:
        return explain_forbidden(attempt);
    case EBUSY:
    case EWOULDBLOCK:
        return explain_busy(attempt);
    case ENOTTY:
        return problem_device(attempt->problem,
                              "is not a serial port; \"xbeesim ports\" lists them");
    default:
        return problem_device(attempt->problem, "cannot open it: %s", strerror(error));
    }
}

static int resolve(struct attempt *attempt)
{
    const char *name = attempt->device->name;
    if (strncasecmp(name, ADAPTER_PREFIX, strlen(ADAPTER_PREFIX)) == 0) {
        if (find_by_serial(attempt, name + strlen(ADAPTER_PREFIX)) != 0)
            return -1;
    } else if (!realpath(name, attempt->path)) {
        return explain(attempt, errno);
    }
    if (stat(attempt->path, &attempt->status) != 0)
        return explain(attempt, errno);
    return S_ISCHR(attempt->status.st_mode) ? 0 : explain(attempt, ENOTTY);
}

static bool is_pty(const struct stat *status)
{
    unsigned number = major(status->st_rdev);
    return number >= UNIX98_PTY_SLAVE_MAJOR &&
           number < UNIX98_PTY_SLAVE_MAJOR + UNIX98_PTY_MAJOR_COUNT;
}

static uint64_t changed_ns(const struct stat *status)
{
    return (uint64_t)status->st_ctim.tv_sec * 1000000000 + (uint64_t)status->st_ctim.tv_nsec;
}

/* When the last symlink on the way from `name` was made; 0 if there is none. */
static uint64_t link_made_ns(const char *name)
{
    char path[PATH_MAX], target[PATH_MAX];
    uint64_t made_ns = 0;
    struct stat status;
    snprintf(path, sizeof path, "%s", name);
    for (int hops = 0; hops < 8 && lstat(path, &status) == 0; hops++) {
        ssize_t length = readlink(path, target, sizeof target);
        if (length <= 0)
            break;
        made_ns = changed_ns(&status);
        const char *slash = strrchr(path, '/');
        size_t kept = slash && target[0] != '/' ? (size_t)(slash + 1 - path) : 0;
        snprintf(path + kept, sizeof path - kept, "%.*s", (int)length, target);
    }
    return made_ns;
}

/* A pty's number passes to whoever asks next, such as a terminal window. So another pty is taken
 * for the old one's return only if its symlink was made anew. */
static bool is_strangers_pty(const struct attempt *attempt)
{
    struct device *device = attempt->device;
    uint64_t pty_ns = changed_ns(&attempt->status), link_ns = link_made_ns(device->name);
    if (!attempt->is_first && pty_ns != device->pty_made_ns && link_ns == device->link_made_ns)
        return true;
    device->pty_made_ns = pty_ns;
    device->link_made_ns = link_ns;
    return false;
}

/* Many programs take no lock, and would silently steal half of a real port's bytes. A pty is let
 * be, as the program that made it often holds it open. */
static bool is_shared(const struct attempt *attempt)
{
    struct text holder = {0};
    bool found = attempt->is_first && attempt->device->port && holder_add(&holder, attempt->path);
    text_free(&holder);
    return found;
}

/* On a descriptor of its own, since sp_open() would already change a port that another is using. */
static int lock(struct attempt *attempt)
{
    if (is_shared(attempt))
        return explain_busy(attempt);
    int fd = open(attempt->path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (fd < 0)
        return explain(attempt, errno);
    attempt->device->lock_fd = fd;
    return flock(fd, LOCK_EX | LOCK_NB) == 0 ? 0 : explain(attempt, errno);
}

/* An FTDI adapter otherwise sits on what it has received for 16 ms. Other drivers refuse. */
static void ask_for_low_latency(int fd)
{
    struct serial_struct serial = {0};
    if (ioctl(fd, TIOCGSERIAL, &serial) != 0)
        return;
    serial.flags |= ASYNC_LOW_LATENCY;
    ioctl(fd, TIOCSSERIAL, &serial);
}

static int open_real_port(struct device *device)
{
    if (sp_open(device->port, SP_MODE_READ_WRITE) != SP_OK ||
        sp_get_port_handle(device->port, &device->fd) != SP_OK ||
        sp_set_flowcontrol(device->port, SP_FLOWCONTROL_NONE) != SP_OK)
        return -1;
    fcntl(device->fd, F_SETFD, FD_CLOEXEC);
    ioctl(device->fd, TIOCEXCL);
    ask_for_low_latency(device->fd);
    return 0;
}

static int open_and_set(struct attempt *attempt)
{
    struct device *device = attempt->device;
    if (resolve(attempt) != 0)
        return -1;
    if (sp_get_port_by_name(attempt->path, &device->port) != SP_OK && !is_pty(&attempt->status))
        return explain(attempt, ENOTTY);
    if (!device->port && is_strangers_pty(attempt))
        return explain(attempt, ENOENT);
    if (lock(attempt) != 0)
        return -1;
    if (!device->port)
        device->fd = device->lock_fd;
    if ((device->port && open_real_port(device) != 0) || line_make_raw(device->fd) != 0 ||
        line_set(device->fd, device->line) != 0)
        return explain(attempt, errno);
    tcflush(device->fd, TCIFLUSH);
    return 0;
}

static int try_to_open(struct device *device, bool is_first, struct problem *problem)
{
    if (open_and_set(
            &(struct attempt){.device = device, .is_first = is_first, .problem = problem}) == 0)
        return 0;
    device_close(device);
    return -1;
}

static void retry(void *context)
{
    struct device *device = context;
    if (try_to_open(device, false, &(struct problem){0}) == 0) {
        device->returned(device->context);
        return;
    }
    device->retry_after_us *= 2;
    if (device->retry_after_us > LONGEST_RETRY_US)
        device->retry_after_us = LONGEST_RETRY_US;
    timer_arm(&device->retry, device->retry.queue->now_us + device->retry_after_us);
}

void device_init(struct device *device, const char *name, struct line line, struct queue *wall,
                 void (*returned)(void *context), void *context)
{
    *device = (struct device){.name = name,
                              .fd = -1,
                              .line = line,
                              .lock_fd = -1,
                              .returned = returned,
                              .context = context};
    timer_init(&device->retry, wall, retry, device);
}

int device_open(struct device *device, const char *node, struct problem *problem)
{
    struct problem cause;
    if (try_to_open(device, true, &cause) == 0)
        return 0;
    return problem_device(problem, "%s: %s: %s", node, device->name, cause.text);
}

void device_close(struct device *device)
{
    timer_cancel(&device->retry);
    if (device->port && device->fd >= 0) {
        /* Or close() would wait for them, for up to half a minute. */
        sp_flush(device->port, SP_BUF_OUTPUT);
        ioctl(device->fd, TIOCNXCL);
        sp_close(device->port);
    }
    if (device->port)
        sp_free_port(device->port);
    if (device->lock_fd >= 0)
        close(device->lock_fd);
    device->port = NULL;
    device->fd = device->lock_fd = -1;
}

void device_await(struct device *device)
{
    device_close(device);
    device->retry_after_us = FIRST_RETRY_US;
    timer_arm(&device->retry, device->retry.queue->now_us + device->retry_after_us);
}

void device_set_line(struct device *device, struct line line)
{
    device->line = line;
    if (device->fd >= 0)
        line_set(device->fd, line);
}
