/* The directory that holds a daemon's control socket, its lock and a symlink for each pty. */
#ifndef SRC_LIVE_DIRECTORY_H
#define SRC_LIVE_DIRECTORY_H

#include "src/cli/problem.h"
#include "src/text/text.h"

/* Add the default to `path`: $XDG_RUNTIME_DIR/xbeesim, or else /tmp/xbeesim-UID. */
void directory_add_default(struct text *path);

struct directory;

/* Make it if need be, lock it, and remove the symlinks that a dead daemon left. `path` is NULL for
 * the default. NULL on failure, as when another daemon has it. */
struct directory *directory_claim(const char *path, struct problem *problem);
/* Remove the symlinks and the lock. Takes NULL. */
void directory_release(struct directory *directory);

const char *directory_path(const struct directory *directory);

/* Make a symlink called `name` to the pty `target`, and add its path to `path`. */
int directory_link(struct directory *directory, const char *name, const char *target,
                   struct text *path, struct problem *problem);

#endif
