/* A pseudo-terminal that firmware opens as if it were a serial port. */
#ifndef SRC_PORTS_PTY_H
#define SRC_PORTS_PTY_H

#include "src/live/directory.h"
#include "src/ports/port.h"

/* Notices clients opening any of a daemon's ptys, since a user may have few inotify instances.
 * Zeroed, it is ready for use. */
struct pty_set {
    struct pty *first;
    int inotify_fd;
    struct watch watch;
};

/* With a symlink named as its node, unless `directory` is NULL. NULL on failure. */
struct port *pty_open(struct pty_set *set, const struct port_site *site,
                      struct directory *directory, struct problem *problem);

/* Once its ptys are closed. */
void pty_set_close(struct pty_set *set);

#endif
