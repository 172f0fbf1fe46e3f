#include "src/console/feed.h"

#include "sim/memory.h"

#include <stdlib.h>
#include <string.h>

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

void feed_init(struct feed *feed, size_t capacity)
{
    *feed = (struct feed){.ring = memory_new(capacity, 1), .capacity = capacity};
}

void feed_free(struct feed *feed)
{
    free(feed->ring);
}

void feed_add(struct feed *feed, const char *event, size_t length)
{
    if (length > feed->capacity / 4)
        return;
    size_t at = feed->length % feed->capacity;
    size_t first = least(length, feed->capacity - at);
    memcpy(feed->ring + at, event, first);
    memcpy(feed->ring, event + first, length - first);
    feed->length += length;
}

uint64_t feed_start(const struct feed *feed)
{
    if (feed->length < feed->capacity / 2 + 2)
        return 0;
    uint64_t place = feed->length - feed->capacity / 2;
    while (place < feed->length && (feed->ring[(place - 1) % feed->capacity] != '\n' ||
                                    feed->ring[(place - 2) % feed->capacity] != '\n'))
        place++;
    return place;
}

ssize_t feed_read(const struct feed *feed, uint64_t *place, char *bytes, size_t most)
{
    if (feed->length - *place > feed->capacity)
        return -1;
    size_t at = *place % feed->capacity;
    size_t count = least(least(most, feed->length - *place), feed->capacity - at);
    memcpy(bytes, feed->ring + at, count);
    *place += count;
    return (ssize_t)count;
}
