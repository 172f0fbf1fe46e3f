#include "src/world/director.h"

#include "src/scenario/script.h"

#include <stdio.h>
#include <stdlib.h>

/* Triggers can feed each other. These bound them, far above what a radio can carry. */
enum { FIRINGS_PER_SECOND_MAX = 20000, FIRINGS_WAITING_MAX = 100000, FIRINGS_MAX = 10000000 };

struct repeater {
    struct timer timer;
    struct director *director;
    const struct step *step;
};

struct trigger {
    struct timer timer;
    struct director *director;
    const struct step *step;
    uint64_t fired;
    /* When each firing is due. The delay is fixed, so the oldest is always next. */
    uint64_t *due_us;
    size_t first, count, capacity;
};

struct director {
    struct world *world;
    const struct scenario *scenario;
    struct queue *queue;
    struct arena arena;

    size_t next_step;
    struct timer step_timer;

    struct trigger *triggers;
    uint64_t second_us, fired_this_second, fired, waiting;
    const struct step *runaway;
    struct timer complaint;
};

static void perform(const struct director *director, const struct step *step)
{
    struct outcome outcome;
    world_act(director->world, &step->action, &outcome);
}

static void arm_repeat(struct repeater *repeater, uint64_t at_us)
{
    if (at_us <= repeater->step->until_us)
        timer_arm(&repeater->timer, at_us);
}

static void repeat_step(void *context)
{
    struct repeater *repeater = context;
    perform(repeater->director, repeater->step);
    arm_repeat(repeater, repeater->director->queue->now_us + repeater->step->every_us);
}

static void start_repeating(struct director *director, const struct step *step)
{
    struct repeater *repeater = arena_new(&director->arena, 1, sizeof *repeater);
    repeater->director = director;
    repeater->step = step;
    timer_init(&repeater->timer, director->queue, repeat_step, repeater);
    uint64_t periods_past = (director->queue->now_us - step->at_us) / step->every_us;
    arm_repeat(repeater, step->at_us + (periods_past + 1) * step->every_us);
}

/* One timer walks the script, so that its length does not weigh on the queue. */
static void take_due_steps(void *context)
{
    struct director *director = context;
    const struct scenario *scenario = director->scenario;
    for (; director->next_step < scenario->step_count; director->next_step++) {
        const struct step *step = &scenario->steps[director->next_step];
        if (step->at_us > director->queue->now_us) {
            timer_arm(&director->step_timer, step->at_us);
            return;
        }
        /* An earlier one was done before the match was resumed. */
        if (step->at_us == director->queue->now_us)
            perform(director, step);
        if (step->every_us)
            start_repeating(director, step);
    }
}

static void fire_trigger(void *context)
{
    struct trigger *trigger = context;
    trigger->director->waiting--;
    if (++trigger->first > trigger->count / 2) {
        trigger->count -= trigger->first;
        memmove(trigger->due_us, trigger->due_us + trigger->first,
                trigger->count * sizeof(uint64_t));
        trigger->first = 0;
    }
    if (trigger->count)
        timer_arm(&trigger->timer, trigger->due_us[trigger->first]);
    if (!trigger->director->runaway)
        perform(trigger->director, trigger->step);
}

static void complain_of_runaway(void *context)
{
    const struct director *director = context;
    char text[200];
    snprintf(text, sizeof text,
             "script[%zu] keeps firing, so every trigger is now off; triggers that feed each "
             "other need \"times\" or a longer \"delay\"",
             director->runaway->index);
    event_emit(world_events(director->world), &(struct event){
                                                  .kind = EVENT_VIOLATION,
                                                  .t_us = director->queue->now_us,
                                                  .rule = "runaway_trigger",
                                                  .text = text,
                                              });
}

struct director *director_create(struct world *world)
{
    struct director *director = memory_new(1, sizeof *director);
    const struct scenario *scenario = director->scenario = world_scenario(world);
    director->world = world;
    director->queue = world_queue(world);
    director->triggers = memory_new(scenario->trigger_count, sizeof *director->triggers);
    for (size_t i = 0; i < scenario->trigger_count; i++) {
        struct trigger *trigger = &director->triggers[i];
        trigger->director = director;
        trigger->step = &scenario->triggers[i];
        timer_init(&trigger->timer, director->queue, fire_trigger, trigger);
    }
    timer_init(&director->complaint, director->queue, complain_of_runaway, director);
    timer_init(&director->step_timer, director->queue, take_due_steps, director);
    timer_arm(&director->step_timer, director->queue->now_us);
    return director;
}

void director_destroy(struct director *director)
{
    if (!director)
        return;
    for (size_t i = 0; i < director->scenario->trigger_count; i++)
        free(director->triggers[i].due_us);
    free(director->triggers);
    arena_free(&director->arena);
    free(director);
}

unsigned director_wanted(const struct scenario *scenario)
{
    unsigned wanted = 0;
    for (size_t i = 0; i < scenario->trigger_count; i++)
        wanted |= scenario->triggers[i].on.kinds;
    return wanted;
}

static bool count_firing(struct director *director)
{
    uint64_t now_us = director->queue->now_us;
    if (now_us - director->second_us >= SECONDS_US(1)) {
        director->second_us = now_us;
        director->fired_this_second = 0;
    }
    /* A daemon may run for months, and the wall clock bounds its work. */
    director->fired += !director->scenario->game.is_real_time;
    return ++director->fired_this_second <= FIRINGS_PER_SECOND_MAX &&
           ++director->waiting <= FIRINGS_WAITING_MAX && director->fired <= FIRINGS_MAX;
}

void director_take(struct director *director, const struct event *event)
{
    for (size_t i = 0; i < director->scenario->trigger_count && !director->runaway; i++) {
        struct trigger *trigger = &director->triggers[i];
        const struct step *step = trigger->step;
        if (trigger->fired == step->times || !pattern_matches(&step->on, event))
            continue;
        if (!count_firing(director)) {
            director->runaway = step;
            timer_arm(&director->complaint, director->queue->now_us);
            return;
        }
        trigger->fired++;
        trigger->due_us =
            memory_grow(trigger->due_us, &trigger->capacity, trigger->count + 1, sizeof(uint64_t));
        trigger->due_us[trigger->count++] = director->queue->now_us + step->delay_us;
        if (!timer_is_armed(&trigger->timer))
            timer_arm(&trigger->timer, trigger->due_us[trigger->first]);
    }
}
