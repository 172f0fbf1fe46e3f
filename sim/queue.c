/* Most timers are due within a quarter of a second. Those go on a wheel, each slot of which is a
 * short ring in firing order, and cost the same however many there are. The rest go in a heap. */
#include "sim/queue.h"

#include "sim/memory.h"

#include <stdlib.h>
#include <string.h>

enum {
    SLOT_US = 64,
    LONGEST_WALK = 12, /* along a ring; past that the heap is quicker */
};

static bool fires_before(const struct timer *a, const struct timer *b)
{
    return a->at_us != b->at_us ? a->at_us < b->at_us : a->order < b->order;
}

static void heap_put(struct queue *queue, size_t index, struct timer *timer)
{
    queue->heap[index] = timer;
    timer->heap_index = index;
}

/* Fill the hole at `index` with `timer`, moving it up or down to where it belongs. */
static void heap_settle(struct queue *queue, size_t index, struct timer *timer)
{
    struct timer **heap = queue->heap;
    for (; index > 0 && fires_before(timer, heap[(index - 1) / 2]); index = (index - 1) / 2)
        heap_put(queue, index, heap[(index - 1) / 2]);
    for (size_t child; (child = 2 * index + 1) < queue->heap_count; index = child) {
        if (child + 1 < queue->heap_count && fires_before(heap[child + 1], heap[child]))
            child++;
        if (!fires_before(heap[child], timer))
            break;
        heap_put(queue, index, heap[child]);
    }
    heap_put(queue, index, timer);
}

static void heap_add(struct queue *queue, struct timer *timer)
{
    if (queue->heap_count == queue->heap_capacity)
        queue->heap =
            memory_grow(queue->heap, &queue->heap_capacity, queue->heap_count + 1, sizeof(void *));
    timer->next = NULL;
    heap_settle(queue, queue->heap_count++, timer);
}

static void heap_remove(struct queue *queue, const struct timer *timer)
{
    struct timer *last = queue->heap[--queue->heap_count];
    if (last != timer)
        heap_settle(queue, timer->heap_index, last);
}

static size_t slot_of(uint64_t at_us)
{
    return at_us / SLOT_US % QUEUE_SLOTS;
}

static uint64_t slot_bit(size_t slot)
{
    return UINT64_C(1) << slot % 64;
}

/* False if the timer is too far off, or its slot too crowded. */
static bool wheel_add(struct queue *queue, struct timer *timer)
{
    if (timer->at_us / SLOT_US - queue->now_us / SLOT_US >= QUEUE_SLOTS)
        return false;
    size_t slot = slot_of(timer->at_us);
    if (!(queue->occupied[slot / 64] & slot_bit(slot))) {
        queue->occupied[slot / 64] |= slot_bit(slot);
        queue->occupied_words |= slot_bit(slot / 64);
        queue->slots[slot] = timer->next = timer->previous = timer;
        return true;
    }
    struct timer *first = queue->slots[slot], *before = first->previous;
    if (timer->at_us < first->at_us) {
        queue->slots[slot] = timer;
    } else {
        for (int steps = 0; before->at_us > timer->at_us; before = before->previous)
            if (++steps > LONGEST_WALK)
                return false;
    }
    timer->previous = before;
    timer->next = before->next;
    before->next->previous = timer;
    before->next = timer;
    return true;
}

static inline void wheel_remove(struct queue *queue, const struct timer *timer)
{
    size_t slot = slot_of(timer->at_us);
    if (timer->next == timer) {
        queue->occupied[slot / 64] &= ~slot_bit(slot);
        queue->occupied_words &= ~((uint64_t)(queue->occupied[slot / 64] == 0) << slot / 64);
        return;
    }
    timer->previous->next = timer->next;
    timer->next->previous = timer->previous;
    if (queue->slots[slot] == timer)
        queue->slots[slot] = timer->next;
}

static inline struct timer *wheel_first(const struct queue *queue)
{
    size_t slot = slot_of(queue->now_us), word = slot / 64;
    uint64_t bits = queue->occupied[word] & ~(slot_bit(slot) - 1);
    if (!bits) {
        uint64_t later = queue->occupied_words & ~UINT64_C(1) << word;
        if (!queue->occupied_words)
            return NULL;
        word = (size_t)__builtin_ctzll(later ? later : queue->occupied_words);
        bits = queue->occupied[word];
    }
    return queue->slots[word * 64 + (size_t)__builtin_ctzll(bits)];
}

static inline struct timer *first_timer(const struct queue *queue)
{
    struct timer *soon = wheel_first(queue);
    if (queue->heap_count && (!soon || fires_before(queue->heap[0], soon)))
        return queue->heap[0];
    return soon;
}

static inline void disarm(struct queue *queue, struct timer *timer)
{
    if (timer->next)
        wheel_remove(queue, timer);
    else
        heap_remove(queue, timer);
    timer->at_us = NEVER_US;
}

void queue_init(struct queue *queue)
{
    memset(queue, 0, offsetof(struct queue, slots));
}

void queue_free(struct queue *queue)
{
    free(queue->heap);
    queue_init(queue);
    queue->is_freed = true;
}

uint64_t queue_next_us(const struct queue *queue)
{
    const struct timer *timer = first_timer(queue);
    return timer ? timer->at_us : NEVER_US;
}

void queue_run_until(struct queue *queue, uint64_t until_us)
{
    queue->is_stopping = false;
    for (struct timer *timer; (timer = first_timer(queue)) && timer->at_us <= until_us;) {
        queue->now_us = timer->at_us;
        disarm(queue, timer);
        timer->fire(timer->context);
        if (queue->is_stopping)
            return;
    }
    if (until_us > queue->now_us)
        queue->now_us = until_us;
}

void queue_stop(struct queue *queue)
{
    queue->is_stopping = true;
}

void timer_init(struct timer *timer, struct queue *queue, void (*fire)(void *), void *context)
{
    *timer = (struct timer){.queue = queue, .fire = fire, .context = context, .at_us = NEVER_US};
}

void timer_arm(struct timer *timer, uint64_t at_us)
{
    struct queue *queue = timer->queue;
    if (timer_is_armed(timer))
        timer_cancel(timer);
    if (at_us == NEVER_US || queue->is_freed)
        return;
    timer->at_us = at_us > queue->now_us ? at_us : queue->now_us;
    timer->order = queue->armings++;
    if (!wheel_add(queue, timer))
        heap_add(queue, timer);
}

void timer_cancel(struct timer *timer)
{
    if (timer_is_armed(timer) && !timer->queue->is_freed)
        disarm(timer->queue, timer);
    timer->at_us = NEVER_US;
}
