/* The settings that the shared engine reads, by name. A protocol lists those that mean something
 * to it, with these macros, and may add its own. */
#ifndef FIELD_TIMING_H
#define FIELD_TIMING_H

#include "field/protocol.h"

#define SETTING_TIME(label, least_us, fallback_us, text)                                           \
    {                                                                                              \
        .name = (label), .kind = PARAM_TIME, .least = (least_us), .most = SECONDS_US(86400),       \
        .fallback = (fallback_us), .help = (text)                                                  \
    }
#define SETTING_COUNT(label, count, text)                                                          \
    {                                                                                              \
        .name = (label), .kind = PARAM_NUMBER, .most = 1000, .fallback = (count), .help = (text)   \
    }

#define SETTING_PERIOD(us) SETTING_TIME("period", MS_US(20), us, "the time between heartbeats")
#define SETTING_SHORTEST_PERIOD(us)                                                                \
    SETTING_TIME("shortest_period", MS_US(1), us, "the least time between messages, on average")
#define SETTING_TIMEOUT(us)                                                                        \
    SETTING_TIME("timeout", MS_US(20), us, "the silence that ends a pairing")
#define SETTING_REQUEST_TIMEOUT(us)                                                                \
    SETTING_TIME("request_timeout", MS_US(20), us, "how long a request waits for its answer")
#define SETTING_ACCEPT_PERIOD(us)                                                                  \
    SETTING_TIME("accept_period", MS_US(20), us, "the time between repeats of an acceptance")
#define SETTING_REPLY_TIME(us)                                                                     \
    SETTING_TIME("reply_time", MS_US(20), us, "how long a reply may take")
#define SETTING_LONGEST_PAIRING(us)                                                                \
    SETTING_TIME("longest_pairing", 0, us, "how long a pairing may last; 0s for ever")
#define SETTING_LOCKOUT(us)                                                                        \
    SETTING_TIME("lockout", 0, us, "how long a partner that was thrown off is ignored")
#define SETTING_MATCH_LENGTH(us)                                                                   \
    SETTING_TIME("match_length", 0, us, "from start_game to the end; 0s waits for end_game")
#define SETTING_RETRIES(count)                                                                     \
    SETTING_COUNT("retries", count, "how often a command is repeated to a node that is silent")
#define SETTING_RETRY_PERIOD(us)                                                                   \
    SETTING_TIME("retry_period", MS_US(20), us, "the time between repeats of a command")

/* Every protocol has these. */
#define SETTINGS_OF_REFEREE                                                                        \
    SETTING_TIME("tolerance", 0, MS_US(50),                                                        \
                 "the slack on every deadline; unless set, four times this in real time"),         \
        {.name = "rate_tolerance",                                                                 \
         .kind = PARAM_REAL,                                                                       \
         .most = 1,                                                                                \
         .real_fallback = 0.1,                                                                     \
         .help = "the share by which a period may be off, on average"},                            \
        SETTING_TIME("boot_time", 0, SECONDS_US(2), "how long a node may be deaf after power-on"), \
        SETTING_COUNT("resend_limit", 10, "how often in a row a failed packet may be sent again")

/* Each comment says what holds if the protocol lacks the setting. */
struct timing {
    uint64_t period_us;          /* 200 ms */
    uint64_t shortest_period_us; /* the period; and it is never more */
    uint64_t accept_period_us;   /* the period */
    uint64_t reply_time_us;      /* two periods */
    uint64_t retry_period_us;    /* two periods */
    uint64_t lockout_us;         /* 0 */
    /* These are FOREVER_US if it lacks them, or if they are 0. But a request that does not repeat
     * waits for the `timeout`. */
    uint64_t timeout_us, request_timeout_us, longest_pairing_us, match_length_us;
    uint64_t tolerance_us, boot_time_us;
    double rate_tolerance;
    int retries; /* 5 */
    int resend_limit;
};

/* Longer than any run, and safe to add to. */
#define FOREVER_US (UINT64_C(1) << 60)

/* The game may have no protocol. */
struct timing game_timing(const struct game *game);
/* NULL if the protocol has no such setting. */
const struct argument *game_setting(const struct game *game, const char *name);

/* The index of the parameter, or -1. */
int params_find(struct params params, const char *name);

#endif
