/* The TUG of the 2022 ME218C protocol: pairing, driving and fuel. */
#ifndef TUG_H
#define TUG_H

#include "events.h"

void tug_init(void);
void tug_run(enum event event);

#endif
