#include "sim/memory.h"
#include "sim/queue.h"
#include "sim/rng.h"
#include "tests/support/suite.h"

#include <stdlib.h>

/* A timer, and what a plain list would hold for it. */
struct probe {
    struct timer timer;
    uint64_t due_us, order;
};

static struct queue queue;
static struct probe probes[200];
static struct rng rng;
static uint64_t armings, fired;

static void arm_at_random(struct probe *probe)
{
    /* Ties, crowded slots, the wheel's rim and the heap. */
    static const uint64_t reach_us[] = {0, 3, 200, 5000, 262500, 3000000};
    uint64_t most_us = reach_us[rng_between(&rng, 0, COUNT_OF(reach_us) - 1)];
    probe->due_us = queue.now_us + rng_between(&rng, most_us * 9 / 10, most_us);
    probe->order = armings++;
    timer_arm(&probe->timer, probe->due_us);
}

static const struct probe *earliest(void)
{
    const struct probe *first = probes;
    for (const struct probe *probe = probes; probe < probes + COUNT_OF(probes); probe++)
        if (probe->due_us < first->due_us ||
            (probe->due_us == first->due_us && probe->order < first->order))
            first = probe;
    return first;
}

static void check_and_shuffle(void *context)
{
    struct probe *probe = context, *other = &probes[rng_between(&rng, 0, COUNT_OF(probes) - 1)];
    if (probe != earliest() || probe->due_us != queue.now_us || timer_is_armed(&probe->timer))
        ck_abort_msg("firing %llu was out of turn", (unsigned long long)fired);
    fired++;
    if (rng_chance(&rng, 0.3)) {
        timer_cancel(&other->timer);
        other->due_us = NEVER_US;
    } else {
        arm_at_random(other);
    }
    arm_at_random(probe);
}

START_TEST(timers_fire_by_time_and_then_in_the_order_armed)
{
    queue_init(&queue);
    rng_init(&rng, _i);
    for (size_t i = 0; i < COUNT_OF(probes); i++) {
        timer_init(&probes[i].timer, &queue, check_and_shuffle, &probes[i]);
        arm_at_random(&probes[i]);
    }
    while (fired < 10000) {
        queue_run_until(&queue, queue.now_us + 70001);
        ck_assert_uint_eq(queue_next_us(&queue), earliest()->due_us);
        ck_assert_uint_gt(queue_next_us(&queue), queue.now_us);
    }
    queue_free(&queue);
}
END_TEST

static void stop(void *context)
{
    fired++;
    queue_stop(context);
}

START_TEST(a_crowd_armed_backwards_in_one_slot_keeps_its_order)
{
    queue_init(&queue);
    for (size_t i = 0; i < COUNT_OF(probes); i++) {
        timer_init(&probes[i].timer, &queue, stop, &queue);
        timer_arm(&probes[i].timer, i ? COUNT_OF(probes) - i : 0);
    }
    for (size_t i = 0; i < COUNT_OF(probes); i++) {
        queue_run_until(&queue, 1000);
        ck_assert_uint_eq(queue.now_us, i);
    }
    queue_free(&queue);
}
END_TEST

START_TEST(the_past_means_now_and_never_means_never)
{
    struct timer timer;
    queue_init(&queue);
    timer_init(&timer, &queue, stop, &queue);
    queue_run_until(&queue, 500);
    timer_arm(&timer, 100);
    ck_assert_uint_eq(queue_next_us(&queue), 500);
    timer_arm(&timer, NEVER_US);
    ck_assert_uint_eq(queue_next_us(&queue), NEVER_US);
    queue_run_until(&queue, 400);
    ck_assert_uint_eq(queue.now_us, 500);
    ck_assert_uint_eq(fired, 0);
    queue_free(&queue);
}
END_TEST

START_TEST(once_the_queue_is_freed_no_timer_touches_another)
{
    struct timer *gone = memory_new(1, sizeof *gone), kept;
    queue_init(&queue);
    timer_init(gone, &queue, stop, &queue);
    timer_init(&kept, &queue, stop, &queue);
    timer_arm(gone, SECONDS_US(_i));
    timer_arm(&kept, SECONDS_US(_i));
    queue_free(&queue);
    free(gone);
    timer_cancel(&kept);
    ck_assert(!timer_is_armed(&kept));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, timers_fire_by_time_and_then_in_the_order_armed, 0, 4);
    tcase_add_test(tests, a_crowd_armed_backwards_in_one_slot_keeps_its_order);
    tcase_add_test(tests, the_past_means_now_and_never_means_never);
    tcase_add_loop_test(tests, once_the_queue_is_freed_no_timer_touches_another, 0, 2);
}
