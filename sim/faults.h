/* The faults that a script has ordered for packets still to come. */
#ifndef SIM_FAULTS_H
#define SIM_FAULTS_H

#include "sim/jobs.h"
#include "sim/network.h"
#include "sim/rng.h"

struct faults {
    struct fault *waiting;
    size_t count, capacity;
    struct rng rng;
};

void faults_add(struct faults *faults, const struct fault *fault);
void faults_free(struct faults *faults);

/* Mark the job's fates with the faults that match. A packet counts once against a fault however
 * many radios it is for, and against only the oldest of each kind. */
void faults_befall(struct faults *faults, struct job *job);

#endif
