/* The newest part of a stream of server-sent events, in fixed memory. Each reader keeps its own
 * place, so the writer never waits for one, and one that falls too far behind is cut off. */
#ifndef SRC_CONSOLE_FEED_H
#define SRC_CONSOLE_FEED_H

#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

struct feed {
    char *ring;
    size_t capacity;
    uint64_t length; /* of all that was ever added */
};

void feed_init(struct feed *feed, size_t capacity);
void feed_free(struct feed *feed);

/* Add one event, which ends with its only blank line. One too long to keep is left out. */
void feed_add(struct feed *feed, const char *event, size_t length);

/* Where a new reader starts: at the oldest event in the newer half of the ring, which leaves it the
 * other half to catch up in. */
uint64_t feed_start(const struct feed *feed);

/* Copy from `*place` on, and advance it. Returns how many bytes, which may be 0; or -1 if they have
 * been overwritten. */
ssize_t feed_read(const struct feed *feed, uint64_t *place, char *bytes, size_t most);

#endif
