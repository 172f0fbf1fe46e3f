/* Takes an XBee as it is found, gives it a node's settings without saving them, and later puts back
 * what it changed. */
#ifndef SRC_DONGLE_SETUP_H
#define SRC_DONGLE_SETUP_H

#include "src/dongle/probe.h"
#include "src/text/text.h"

/* What is read from the XBee: its identity before it is set up, and the rest after. */
enum fact {
    FACT_VR,
    FACT_HV,
    FACT_SL,
    FACT_CH,
    FACT_ID,
    FACT_RR,
    FACT_RO,
    FACT_DH,
    FACT_DL,
    FACTS
};

struct settings {
    struct radio_setting *items;
    size_t count, capacity;
};

struct setup {
    uint32_t facts[FACTS]; /* 0 where it would not say */
    struct probe probe;
    uint32_t found_baud;
    /* It has a change that cannot be undone one setting at a time, and is reset instead. */
    bool needs_reset;
    /* The rest is private. */
    struct link *link;
    struct settings wanted, originals, *plan;
    uint32_t likely_baud, good_baud; /* where else to look, and where it last worked */
    uint32_t originals_of;           /* the SL of the XBee that they came from */
    size_t at;
    struct text trouble;
    void (*done)(void *context, const char *trouble);
    void *context;
};

/* `done` ends each setup_start() and setup_put_back(), with NULL or with the cause and cure. */
void setup_init(struct setup *setup, struct link *link, const struct node_config *node,
                void (*done)(void *context, const char *trouble), void *context);
void setup_free(struct setup *setup);

/* Resetting the link abandons either. */
void setup_start(struct setup *setup);
/* `done` may be called from within. */
void setup_put_back(struct setup *setup);

#endif
