/* What a running match offers to those who watch and steer it. The control socket and the console's
 * JSON routes both call this, so they cannot disagree. It does no I/O of its own.
 *
 * In the JSON below, a key marked ? may be null, but is always there. A node is named as in the
 * log: by its name, or by its address if the scenario lacks it. Times are on the log's clock. */
#ifndef SRC_CONTROL_SERVICE_H
#define SRC_CONTROL_SERVICE_H

#include "src/world/world.h"

enum {
    SERVICE_REQUEST_MAX = 16384, /* bytes of JSON that a front end should take for one action */
    SERVICE_CALLS_MAX = 64,      /* actions that may await their outcome at once */
};

/* Whoever runs the world's queue. Any of these may be NULL. */
struct service_driver {
    /* Run the queue up to the present. */
    void (*catch_up)(void *context);
    /* The service has acted on the world, so timers may have moved. */
    void (*acted)(void *context);
    /* Call `saved` exactly once, perhaps at once, when every event so far is on disk, or when that
     * has failed: `failure` is then why, and otherwise NULL. Calls are answered in order. */
    void (*when_saved)(void *context, void (*saved)(void *argument, const char *failure),
                       void *argument);
    /* End the match and leave the loop, but not from within this call. */
    void (*stop)(void *context);
    void *context;
};

struct service;

/* Before world_start(). `driver` is copied. */
struct service *service_create(struct world *world, const struct service_driver *driver);
/* After world_finish(), once the front ends have closed and every `saved` has been called. The
 * world must not run again. */
void service_destroy(struct service *service);

/* On resuming a match, before world_start(): every event of its log, in order. */
void service_restore(struct service *service, const struct event *event);

const struct scenario *service_scenario(const struct service *service);

/* A question that awaits its answer. The caller fills it in, and keeps it in place until `reply`
 * has been called or service_cancel() has. `reply` is called once, perhaps before the function that
 * took the call returns, and perhaps from within an event, so it must not act or ask again from
 * there. `answer` lasts for that call only. */
struct service_call {
    void (*reply)(void *context, const cJSON *answer);
    void *context;
};

/* The asker has gone. An action goes on regardless. Harmless if the call has been answered. */
void service_cancel(struct service *service, struct service_call *call);

/* The state of the match as of now, answered once all that it tells of is on disk:
 *
 * {"format": 1, "name"?, "protocol"?, "t_us",
 *  "log_failure"?: why the log is not being saved,
 *  "match": {"phase"?: "waiting" | "playing" | "ended", "goal"?, "clock_us": time played so far},
 *  "nodes": [{"name", "address", "role"?, "officiates": bool,
 *             "host": "stand-in" | "puppet" | "exec" | "pty" | "tcp" | "serial" | "stranger",
 *             "powered": bool, "team"?: such as "red", "partner"?,
 *             "state"?: the last that a roster said of it,
 *             "states": {the last value of each `state` event of its own},
 *             "rssi_dbm"?: how strongly it was last heard,
 *             "loss"?: 0 to 1, of its last 50 unicasts,
 *             "sent", "received", "heard_us"?, "heartbeat_us"?: when it was last heard,
 *             "fields": {the last value of each field that it has sent},
 *             "violations", "warnings"}],
 *  "ports": [{"node", "kind": "pty" | "tcp" | "serial" | "dongle",
 *             "state": "waiting" until a `port` event gives one, "text"?, "since_us"}],
 *  "pairs": [{"nodes": [a, b], "evidence"?, "since_us", "team"?,
 *             "state": "paired" | "one-sided" (only a holds it) | "requested" (by a),
 *             "rssi_dbm"?, "loss"?, "heartbeat_age_us"?: each the worse of the two sides}],
 *  "findings": [{"severity": "violation" | "warning", "node"?, "rule", "text", "count",
 *                "first_us", "last_us"}],
 *  "outcomes": [the last 20 actions, newest first, each as service_act() answers]} */
void service_status(struct service *service, struct service_call *call);

/* The actions on offer, which never change during a match. The caller deletes it.
 *
 * [{"do", "help", "asks_first": bool,
 *   "node"?, "role"?: whose action it is (pass `node` along), or null for a general one,
 *   "officiates": bool,
 *   "params": [{"name", "help", "required": bool,
 *               "kind": "number" | "real" | "flag" | "choice" | "time" | "hex" | "party",
 *               and where they apply "least", "most" (microseconds of a time, bytes of hex),
 *               "choices": [...], "default": as a scenario would write it}]}] */
cJSON *service_actions(const struct service *service);

/* Do `request`, such as {"do": "ping", "to": "helm"}, in which any value may be a string. It is
 * answered once the action has ended and is on disk:
 *
 * {"state": "done" | "failed" | "refused" (the request is wrong, and nothing was done),
 *  "ok": bool, "text": for a person, "id"?, "action"?, "node"?, "t_us",
 *  and, from an action that collects acknowledgements, "acknowledged" and "missing": [names],
 *  and "log_failure" if it could not be saved}
 *
 * Among a status's outcomes, "state" may also be "pending". */
void service_act(struct service *service, const cJSON *request, struct service_call *call);

/* Answered, with {"log_failure"?}, once every event so far is on disk. */
void service_when_saved(struct service *service, struct service_call *call);

/* Give `watcher` the events that it wants, until service_unwatch(), which it may call from within.
 * It stays in place meanwhile, and must not act on the world from within its call. */
void service_watch(struct service *service, const struct event_sink *watcher);
void service_unwatch(struct service *service, const struct event_sink *watcher);

/* End the match. Actions that are still pending are answered as failed. */
void service_stop(struct service *service);

#endif
