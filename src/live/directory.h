/* The directory that holds a daemon's control socket, its lock and a symlink for each pty. */
#ifndef SRC_LIVE_DIRECTORY_H
#define SRC_LIVE_DIRECTORY_H

#include "src/text/text.h"

/* Add the default to `path`: $XDG_RUNTIME_DIR/xbeesim, or else /tmp/xbeesim-UID. */
void directory_add_default(struct text *path);

#endif
