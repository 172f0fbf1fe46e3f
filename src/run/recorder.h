/* The files that record one run: its log, its capture and its report. */
#ifndef SRC_RUN_RECORDER_H
#define SRC_RUN_RECORDER_H

#include "src/world/world.h"

#include <stdio.h>

/* Each may be NULL. */
struct recording_paths {
    const char *log, *pcap, *html;
};

struct recorder;

/* Create the files, so that a bad path is found before the run. NULL on failure. */
struct recorder *recorder_open(struct recording_paths paths, struct problem *problem);
/* Record this world, which has not started. */
void recorder_attach(struct recorder *recorder, struct world *world);
/* Finish the files and free the recorder, which may be NULL. */
int recorder_close(struct recorder *recorder, struct problem *problem);

#endif
