/* Which program has a device open. */
#ifndef SRC_PORTS_HOLDER_H
#define SRC_PORTS_HOLDER_H

#include "src/text/text.h"

#include <stdbool.h>

/* Add words such as "minicom (process 812)" for another process that has `path` open. False if
 * there is none that this user may see. `path` has no symlinks in it. */
bool holder_add(struct text *text, const char *path);

#endif
