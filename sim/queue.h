/* The clock and the one event queue that drives everything, in integer microseconds. */
#ifndef SIM_QUEUE_H
#define SIM_QUEUE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define NEVER_US UINT64_MAX
#define MS_US(ms) ((uint64_t)(ms)*1000U)
#define SECONDS_US(seconds) ((uint64_t)(seconds)*1000000U)

enum { QUEUE_SLOTS = 64 * 64 };

struct queue {
    uint64_t now_us;
    /* The rest is private. */
    uint64_t armings;
    bool is_stopping, is_freed;
    struct timer **heap;
    size_t heap_count, heap_capacity;
    uint64_t occupied_words, occupied[QUEUE_SLOTS / 64]; /* a bit for each word, and each slot */
    struct timer *slots[QUEUE_SLOTS]; /* only those marked in `occupied` mean anything */
};

/* Embedded in its owner, so that arming allocates nothing. It must not move while armed, and
 * must be cancelled before it is freed unless queue_free() has been called. */
struct timer {
    struct queue *queue;
    void (*fire)(void *context);
    void *context;
    uint64_t at_us; /* NEVER_US unless armed */
    /* The rest is private. */
    uint64_t order;
    struct timer *next, *previous; /* `next` is NULL for a timer in the heap */
    size_t heap_index;
};

void queue_init(struct queue *queue);
/* Touches no timer, and from here on neither does cancelling another. Call it first, and their
 * owners may then be freed in any order. */
void queue_free(struct queue *queue);

/* When the next timer is due, or NEVER_US. */
uint64_t queue_next_us(const struct queue *queue);

/* Fire every timer due at or before `until_us`, by time and then in the order armed, and leave
 * the clock at `until_us`. */
void queue_run_until(struct queue *queue, uint64_t until_us);

/* From a timer: make queue_run_until() return once it has fired, with the clock where it is. */
void queue_stop(struct queue *queue);

void timer_init(struct timer *timer, struct queue *queue, void (*fire)(void *), void *context);
/* Arm or move the timer. A time in the past means now. */
void timer_arm(struct timer *timer, uint64_t at_us);
void timer_cancel(struct timer *timer);

static inline bool timer_is_armed(const struct timer *timer)
{
    return timer->at_us != NEVER_US;
}

#endif
