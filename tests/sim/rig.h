/* A few radios on a bench, named a, b, c... with the addresses 0001, 0002, 0003... and AP=1. Check
 * runs each test in a process of its own, so there is one rig. */
#ifndef TESTS_SIM_RIG_H
#define TESTS_SIM_RIG_H

#include "sim/api.h"
#include "sim/memory.h"
#include "sim/network.h"
#include "src/text/text.h"
#include "tests/support/suite.h"

enum { A, B, C, D, RIG_NODES_MAX = 40 };

struct rig {
    struct queue queue;
    struct network *network;
    /* What is set here before rig_start() is kept. */
    struct node_config nodes[RIG_NODES_MAX];
    struct network_config config;
    uint64_t seed;
    struct text output[RIG_NODES_MAX]; /* what each host has been given */
    /* A line for each event, such as "12500 tx a b 41" or "14000 drop b a cut 41". */
    struct text log;
    void (*see)(const struct event *event); /* optional */
};

extern struct rig rig;

/* One radio for each string of saved settings, such as "BD=7 NI=left"; they end with NULL. */
void rig_start_with(const char *const *settings);
#define rig_start(...) rig_start_with((const char *const[]){__VA_ARGS__, NULL})

void rig_run_ms(uint64_t ms);
void rig_write(int node, const char *hex);
void rig_type(int node, const char *text);
/* Write an unescaped frame around this body. Text in quotes stands for its bytes: "08 01 'CH'". */
void rig_frame(int node, const char *body);
/* The same, and then run for 100 ms. */
void rig_ask(int node, const char *body);

/* How many lines of the log hold this text. */
int rig_count(const char *text);

/* These return what the host has been given since the last such call: as it is, as hex, or as the
 * bodies of unescaped frames with " | " between them. It lasts until the next call. */
const char *rig_text(int node);
const char *rig_hex(int node);
const char *rig_frames(int node);

#define assert_logged(text, count)                                                                 \
    ck_assert_msg(rig_count(text) == (count), "\"%s\" is not %d times in:\n%.3000s", text, count,  \
                  text_string(&rig.log))

#endif
