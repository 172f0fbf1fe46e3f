#include "field/stand_in/tank.h"

#include <math.h>

/* What would be reported as empty is empty, so that a refill is never refused for a dreg. */
static void spend(struct tank *tank, double amount)
{
    tank->level -= amount;
    if (tank->level < 0.5)
        tank->level = 0;
}

int64_t tank_level(struct tank *tank, uint64_t now_us)
{
    spend(tank, tank->effort * tank->counter->per_second * (double)(now_us - tank->as_of_us) / 1e6);
    tank->as_of_us = now_us;
    return (int64_t)(tank->level + 0.5);
}

void tank_set(struct tank *tank, uint64_t now_us, int64_t level)
{
    tank->level = (double)level;
    tank->effort = 0;
    tank->as_of_us = now_us;
}

void tank_obey(struct tank *tank, uint64_t now_us, const struct message *control,
               const uint8_t *plain)
{
    const struct counter *counter = tank->counter;
    double full = (double)counter->level->most;
    bool is_empty = tank_level(tank, now_us) == 0;
    bool is_due = is_empty || !counter->refills_only_when_empty;
    if (cue_matches(&counter->refill, control, plain) &&
        (is_due || tank->defect == DEFECT_EARLY_REFUEL))
        tank->level = counter->refill_amount
                          ? fmin(tank->level + (double)counter->refill_amount, full)
                          : full;
    if (tank->defect == DEFECT_FREE_FUEL && tank->level < full / 2)
        tank->level = full;
    tank->effort = counter_effort(counter, control, plain, NULL);
    spend(tank, tank->effort * counter->per_control);
}
