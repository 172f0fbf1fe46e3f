/* A responder's counter, such as its fuel, as a stand-in keeps it. */
#ifndef FIELD_STAND_IN_TANK_H
#define FIELD_STAND_IN_TANK_H

#include "field/play.h"
#include "field/stand_in/defect.h"

struct tank {
    const struct counter *counter;
    enum defect defect;
    double level, effort;
    uint64_t as_of_us;
};

/* Also stops the motors. */
void tank_set(struct tank *tank, uint64_t now_us, int64_t level);
void tank_obey(struct tank *tank, uint64_t now_us, const struct message *control,
               const uint8_t *plain);
/* Rounded, as it is reported. */
int64_t tank_level(struct tank *tank, uint64_t now_us);

#endif
