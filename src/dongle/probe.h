/* Finds an XBee's baud rate and mode, and gets it to speak in API frames. */
#ifndef SRC_DONGLE_PROBE_H
#define SRC_DONGLE_PROBE_H

#include "src/dongle/link.h"

enum probe_result {
    PROBE_FOUND, /* the link is set to match */
    PROBE_SILENT,
    PROBE_NO_API, /* it has a command mode, but would not leave it in API mode */
};

enum { PROBE_BAUDS_MAX = 10 };

struct probe {
    enum api_mode found_mode;
    bool has_answer; /* so it may have been changed, and should not be left half-way */
    /* The rest is private. */
    struct link *link;
    uint32_t bauds[PROBE_BAUDS_MAX];
    size_t baud_count, attempt;
    void (*done)(void *context, enum probe_result result);
    void *context;
};

/* It tries the link's present rate first, then `likely_baud` unless that is 0, then each of BD's.
 * Resetting the link abandons it. */
void probe_start(struct probe *probe, struct link *link, uint32_t likely_baud,
                 void (*done)(void *context, enum probe_result result), void *context);

/* The rate that a port is set to for this value of BD. */
uint32_t probe_baud_of(uint64_t bd);

#endif
