#include "src/exec/schedule.h"

#include "src/scenario/script.h"

#include <stdlib.h>

/* Past this, looking through them would cost more than the turns that it saves. */
enum { SCHEDULED_MAX = 1000 };

void schedule_init(struct schedule *schedule, const struct scenario *scenario, int node)
{
    size_t capacity = 0;
    *schedule = (struct schedule){0};
    for (size_t i = 0; i < scenario->trigger_count; i++) {
        if (scenario->triggers[i].action.node == node)
            return;
    }
    for (size_t i = 0; i < scenario->step_count; i++) {
        if (scenario->steps[i].action.node != node)
            continue;
        if (schedule->count == SCHEDULED_MAX)
            return;
        schedule->steps =
            memory_grow(schedule->steps, &capacity, schedule->count + 1, sizeof(void *));
        schedule->steps[schedule->count++] = &scenario->steps[i];
    }
    schedule->is_known = true;
}

void schedule_free(struct schedule *schedule)
{
    free(schedule->steps);
}

static uint64_t next_firing_us(const struct step *step, uint64_t now_us)
{
    if (step->at_us >= now_us)
        return step->at_us;
    if (!step->every_us)
        return NEVER_US;
    uint64_t periods = (now_us - step->at_us + step->every_us - 1) / step->every_us;
    uint64_t at_us = step->at_us + periods * step->every_us;
    return at_us <= step->until_us ? at_us : NEVER_US;
}

uint64_t schedule_next_us(const struct schedule *schedule, uint64_t now_us)
{
    uint64_t next_us = NEVER_US;
    for (size_t i = 0; i < schedule->count; i++) {
        uint64_t at_us = next_firing_us(schedule->steps[i], now_us);
        if (at_us < next_us)
            next_us = at_us;
    }
    return next_us;
}
