/* No slave descriptor is held, as that would hide a client's close and keep its unread bytes for
 * the next. So with no client the master shows POLLHUP, cannot be watched, and is not written to;
 * inotify says when to look again. */
#include "src/ports/pty.h"

#include "sim/memory.h"
#include "src/ports/line.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/ioctl.h>
#include <unistd.h>

/* Nothing marks a change of baud. So the client is asked whenever it writes, this often while it
 * only listens, and this often by timer for as long as it disagrees with its radio. */
#define LINE_CHECK_US MS_US(25)

struct pty {
    struct port port;
    struct pty *next;
    int master, inotify_watch;
    /* inotify merges repeats, so this count is only a hint, and POLLHUP corrects it. */
    unsigned openers;
    bool was_opened, was_deserted; /* since inotify was last read */
    uint64_t check_line_at_us;
    uint32_t radio_baud; /* when the line was last checked */
    struct timer check_again;
};

/* Throw away what the last client left unread, and its claim to exclusive use. */
static int clean_slave(int master)
{
    int slave = ioctl(master, TIOCGPTPEER, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (slave < 0)
        return -1;
    tcflush(slave, TCIFLUSH);
    ioctl(slave, TIOCNXCL);
    return close(slave);
}

static void look_for_client(struct pty *pty)
{
    struct pollfd state = {.fd = pty->master, .events = POLLIN};
    if (pty->port.fd >= 0 || poll(&state, 1, 0) < 0 ||
        (state.revents & (POLLIN | POLLHUP)) == POLLHUP)
        return;
    port_attach(&pty->port, pty->master, true);
    /* It needs a moment to set its baud, and until then shows the last client's. */
    pty->radio_baud = uart_baud(pty->port.site.place.uart);
    pty->check_line_at_us = pty->port.site.pacer->wall.now_us + LINE_CHECK_US;
    timer_arm(&pty->check_again, pty->check_line_at_us);
    port_status_set(&pty->port.status, PORT_CONNECTED, "a program opened %s",
                    pty->port.status.path.bytes);
}

static void lose_client(struct port *port)
{
    struct pty *pty = (struct pty *)port;
    port->fd = -1;
    pty->openers = 0;
    clean_slave(pty->master);
    timer_cancel(&pty->check_again);
    uart_set_host_line(port->site.place.uart, 0, 1);
    port_status_set(&port->status, PORT_DISCONNECTED, "its program closed %s",
                    port->status.path.bytes);
}

static void check_line(void *context)
{
    struct pty *pty = context;
    struct uart *uart = pty->port.site.place.uart;
    struct line line;
    if (line_get(pty->master, &line) != 0)
        return;
    uart_set_host_line(uart, line.baud, line.stop_bits);
    pty->radio_baud = uart_baud(uart);
    pty->check_line_at_us = pty->port.site.pacer->wall.now_us + LINE_CHECK_US;
    timer_arm(&pty->check_again,
              line.baud && line.baud != pty->radio_baud ? pty->check_line_at_us : NEVER_US);
}

static void use_line(struct port *port, enum uart_end from, size_t length)
{
    (void)length;
    struct pty *pty = (struct pty *)port;
    if (from == UART_HOST || port->site.pacer->wall.now_us >= pty->check_line_at_us ||
        pty->radio_baud != uart_baud(port->site.place.uart))
        check_line(pty);
}

static void close_pty(struct port *port)
{
    struct pty *pty = (struct pty *)port;
    timer_cancel(&pty->check_again);
    if (pty->master >= 0)
        close(pty->master);
}

static const struct port_ops pty_ops = {
    .kind = "pty", .lose = lose_client, .use_line = use_line, .close = close_pty};

static void note(struct pty *pty, uint32_t mask)
{
    pty->was_opened |= (mask & (IN_OPEN | IN_Q_OVERFLOW)) != 0;
    if (mask & IN_OPEN)
        pty->openers++;
    else if ((mask & IN_CLOSE) && pty->openers > 0 && --pty->openers == 0)
        pty->was_deserted = true;
}

/* A client that closes and opens again at once leaves no POLLHUP to be seen. */
static void act_on_notes(struct pty *pty)
{
    if (pty->port.fd >= 0 && pty->was_deserted && pty->openers > 0) {
        unsigned openers = pty->openers;
        port_hang_up(&pty->port);
        pty->openers = openers;
    }
    if (pty->was_opened)
        look_for_client(pty);
    pty->was_opened = pty->was_deserted = false;
}

static void take_opens(void *context, int events)
{
    (void)events;
    const struct pty_set *set = context;
    struct inotify_event notes[256]; /* watches on files carry no names */
    ssize_t length = read(set->inotify_fd, notes, sizeof notes);
    for (struct pty *pty = set->first; pty; pty = pty->next) {
        for (ssize_t i = 0; i < length / (ssize_t)sizeof *notes; i++)
            if (notes[i].wd == pty->inotify_watch || (notes[i].mask & IN_Q_OVERFLOW))
                note(pty, notes[i].mask);
        act_on_notes(pty);
    }
}

static int join_set(struct pty_set *set, struct pty *pty)
{
    if (!set->watch.handle) {
        set->inotify_fd = inotify_init1(IN_CLOEXEC);
        if (set->inotify_fd < 0)
            return -1;
        watch_init(&set->watch, pty->port.site.pacer, take_opens, set);
        watch_start(&set->watch, set->inotify_fd, UV_READABLE);
    }
    pty->inotify_watch =
        inotify_add_watch(set->inotify_fd, pty->port.address.bytes, IN_OPEN | IN_CLOSE);
    return pty->inotify_watch < 0 ? -1 : 0;
}

/* Its baud starts as 0, so that a client which sets none is told from one which sets it wrong. */
static int make_pty(struct pty *pty)
{
    char name[64];
    pty->master = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (pty->master < 0 || unlockpt(pty->master) != 0 ||
        ptsname_r(pty->master, name, sizeof name) != 0 || line_make_raw(pty->master) != 0 ||
        line_set(pty->master, (struct line){0, 1}) != 0 || clean_slave(pty->master) != 0)
        return -1;
    text_add(&pty->port.address, name);
    return 0;
}

struct port *pty_open(struct pty_set *set, const struct port_site *site,
                      struct directory *directory, struct problem *problem)
{
    struct pty *pty = memory_new(1, sizeof *pty);
    struct port *port = &pty->port;
    port_init(port, &pty_ops, site);
    timer_init(&pty->check_again, &site->pacer->wall, check_line, pty);
    if (make_pty(pty) != 0 || join_set(set, pty) != 0) {
        problem_device(problem, "%s: cannot make its pty: %s%s", site->place.name, strerror(errno),
                       errno == EMFILE ? "; raise \"ulimit -n\" or fs.inotify.max_user_instances"
                                       : "");
        goto fail;
    }
    if (!directory)
        text_add(&port->status.path, port->address.bytes);
    else if (directory_link(directory, site->place.name, port->address.bytes, &port->status.path,
                            problem) != 0)
        goto fail;
    pty->next = set->first;
    set->first = pty;
    port_status_set(&port->status, PORT_WAITING, "waiting for a program to open %s",
                    port->status.path.bytes);
    return port;
fail:
    port_close(port);
    return NULL;
}

void pty_set_close(struct pty_set *set)
{
    if (!set->watch.handle)
        return;
    watch_stop(&set->watch);
    close(set->inotify_fd);
}
