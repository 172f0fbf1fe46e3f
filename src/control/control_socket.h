/* The daemon's end of `xbeesim ctl`: a Unix socket that only its owner can use. */
#ifndef SRC_CONTROL_CONTROL_SOCKET_H
#define SRC_CONTROL_CONTROL_SOCKET_H

#include "src/control/service.h"

enum {
    CONTROL_CLIENTS_MAX = 32,
    CONTROL_WATCHERS_MAX = 16,       /* of those, so that watchers never lock the referee out */
    CONTROL_PATIENCE_MS = 5000,      /* for a request to arrive, or an answer to be taken */
    CONTROL_BACKLOG_MAX = 256 << 10, /* bytes that a watcher may fall behind its socket's buffer */
};

struct control_socket;

/* Listen in the daemon's directory, replacing any stale socket. NULL on failure. */
struct control_socket *control_socket_open(struct live *live, struct service *service,
                                           struct problem *problem);

/* After world_finish(), and once the log is saved: answer whoever asked to stop, hang up and remove
 * the socket. It is freed once the loop has run again. NULL is harmless. */
void control_socket_close(struct control_socket *control);

#endif
