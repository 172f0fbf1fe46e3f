/* Output that a thread of its own writes, so that a slow disk or reader never stalls the radios.
 * After a failure it keeps what it holds and tries again each second, from the very byte. */
#ifndef SRC_LIVE_SPOOL_H
#define SRC_LIVE_SPOOL_H

#include "src/cli/problem.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct spool;

/* Counts are of bytes since the spool was made. */
struct spool_progress {
    uint64_t added, written, synced;
    int error; /* the errno of the last attempt, or 0 */
};

/* `fd` stays the caller's. `changed` is optional, and is called on the spool's thread whenever
 * `synced` or `error` changes. NULL on failure. */
struct spool *spool_create(int fd, void (*changed)(void *context), void *context,
                           struct problem *problem);

/* Add all of `bytes`, or none and return false if more than `most` would then be waiting. */
bool spool_add(struct spool *spool, const void *bytes, size_t length, size_t most);
/* Ask for all that has been added to reach the disk itself. */
void spool_sync(struct spool *spool);
struct spool_progress spool_progress(struct spool *spool);

/* Write what is left, and free the spool. It gives up at the first failure, or once a write has
 * made no headway for `patience_ms`. */
struct spool_progress spool_finish(struct spool *spool, unsigned patience_ms);

#endif
