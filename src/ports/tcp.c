#include "src/ports/tcp.h"

#include "sim/memory.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

/* A client that has finished sending may still await its replies, as after `printf ... | nc`. */
#define LINGER_US SECONDS_US(1)
#define ACCEPT_AGAIN_US SECONDS_US(1)

enum { SOCKET_BUFFER_BYTES = 8192 }; /* about a tty's, so that a flood soon blocks its writer */

struct tcp {
    struct port port;
    int listener;
    struct watch arrivals;
    struct timer linger, accept_again;
};

static void close_client(void *context)
{
    struct tcp *tcp = context;
    timer_cancel(&tcp->linger);
    if (tcp->port.fd >= 0)
        close(tcp->port.fd);
    tcp->port.fd = -1;
}

static void lose_client(struct port *port)
{
    timer_arm(&((struct tcp *)port)->linger, port->site.pacer->wall.now_us + LINGER_US);
    port_status_set(&port->status, PORT_DISCONNECTED, "its client left %s",
                    port->status.path.bytes);
}

static void watch_arrivals(void *context)
{
    struct tcp *tcp = context;
    watch_start(&tcp->arrivals, tcp->listener, UV_READABLE);
}

static void take_arrival(void *context, int events)
{
    (void)events;
    struct tcp *tcp = context;
    struct port *port = &tcp->port;
    int client = accept4(tcp->listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (client < 0) {
        /* As when descriptors have run out. The listener stays readable, and would spin. */
        watch_stop(&tcp->arrivals);
        timer_arm(&tcp->accept_again, port->site.pacer->wall.now_us + ACCEPT_AGAIN_US);
        return;
    }
    if (port->status.state == PORT_CONNECTED &&
        poll(&(struct pollfd){.fd = port->fd, .events = POLLRDHUP}, 1, 0) > 0)
        port_hang_up(port);
    if (port->status.state == PORT_CONNECTED) {
        close(client);
        return;
    }
    close_client(tcp);
    setsockopt(client, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    port_attach(port, client, true);
    port_status_set(&port->status, PORT_CONNECTED, "a client connected to %s",
                    port->status.path.bytes);
}

static void close_tcp(struct port *port)
{
    struct tcp *tcp = (struct tcp *)port;
    close_client(tcp);
    timer_cancel(&tcp->accept_again);
    watch_stop(&tcp->arrivals);
    if (tcp->listener >= 0)
        close(tcp->listener);
}

static const struct port_ops tcp_ops = {.kind = "tcp", .lose = lose_client, .close = close_tcp};

static int listen_on_loopback(struct tcp *tcp, uint16_t number)
{
    const struct sockaddr_in address = {
        .sin_family = AF_INET, .sin_port = htons(number), .sin_addr = {htonl(INADDR_LOOPBACK)}};
    int fd = tcp->listener = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (fd < 0)
        return -1;
    setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int));
    setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &(int){SOCKET_BUFFER_BYTES}, sizeof(int));
    if (bind(fd, (const struct sockaddr *)&address, sizeof address) != 0)
        return -1;
    return listen(fd, 4);
}

struct port *tcp_open(const struct port_site *site, uint16_t number, struct problem *problem)
{
    struct tcp *tcp = memory_new(1, sizeof *tcp);
    struct port *port = &tcp->port;
    port_init(port, &tcp_ops, site);
    watch_init(&tcp->arrivals, site->pacer, take_arrival, tcp);
    timer_init(&tcp->linger, &site->pacer->wall, close_client, tcp);
    timer_init(&tcp->accept_again, &site->pacer->wall, watch_arrivals, tcp);
    text_addf(&port->address, "%u", number);
    text_addf(&port->status.path, "127.0.0.1:%u", number);
    if (listen_on_loopback(tcp, number) != 0) {
        problem_device(problem, "%s: cannot listen on %s: %s; give it another \"tcp\" port",
                       site->place.name, port->status.path.bytes, strerror(errno));
        port_close(port);
        return NULL;
    }
    watch_arrivals(tcp);
    port_status_set(&port->status, PORT_WAITING, "waiting for a client on %s",
                    port->status.path.bytes);
    return port;
}
