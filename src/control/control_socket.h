/* The daemon's end of `xbeesim ctl`: a Unix socket that only its owner can use. */
#ifndef SRC_CONTROL_CONTROL_SOCKET_H
#define SRC_CONTROL_CONTROL_SOCKET_H

#include "src/control/service.h"

/* Its name within the directory. The dot keeps it apart from every node's name. */
#define CONTROL_SOCKET_NAME "control.sock"

struct control_socket;

/* Listen in the daemon's directory, replacing any stale socket. NULL on failure. */
struct control_socket *control_socket_open(struct live *live, struct service *service,
                                           struct problem *problem);

/* After world_finish(), and once the log is saved: answer whoever asked to stop, hang up and remove
 * the socket. It is freed once the loop has run again. */
void control_socket_close(struct control_socket *control);

#endif
