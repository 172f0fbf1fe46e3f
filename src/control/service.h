/* What a running match offers to those who watch and steer it. The control socket and the console's
 * JSON routes both call this, so they cannot disagree. It does no I/O of its own.
 *
 * In the JSON below, a key marked ? may be null, but is always there. A node is named as in the
 * log: by its name, or by its address if the scenario lacks it. Times are on the log's clock. */
#ifndef SRC_CONTROL_SERVICE_H
#define SRC_CONTROL_SERVICE_H

#include "src/live/live.h"

enum {
    SERVICE_REQUEST_MAX = 16384, /* bytes of JSON that a front end should take for one action */
    SERVICE_CALLS_MAX = 64,      /* actions that may await their outcome at once */
};

struct service;

/* Before world_start(). */
struct service *service_create(struct live *live);
/* After world_finish(), once the front ends have closed. The world must not run again. */
void service_destroy(struct service *service);

/* On resuming a match, before world_start(): every event of its log, in order. */
void service_restore(struct service *service, const struct event *event);

const struct scenario *service_scenario(const struct service *service);

/* A question that awaits its answer. The caller fills it in, and keeps it in place until `reply`
 * or service_cancel() has been called. `reply` is called once, from the loop: never from within the
 * function that took the call, nor from a listener. `answer` lasts for that call only. */
struct service_call {
    void (*reply)(void *context, const cJSON *answer);
    void *context;
};

/* The asker has gone. An action goes on regardless. Harmless if the call has been answered. */
void service_cancel(struct service *service, struct service_call *call);

/* The state of the match as of now, answered once all that it tells of is on disk:
 *
 * {"format": 1, "name"?, "protocol"?, "t_us", "timeout_us"?: the protocol's,
 *  "log_failure": why the log is not being saved, only if it is not,
 *  "match": {"phase"?: "waiting" | "playing" | "ended", "goal"?, "clock_us": time played so far,
 *            "running": bool, "length_us"?},
 *  "states": {the last value of each `state` event that has no node, such as "log" and "clock"},
 *  "nodes": [{"name", "address", "role"?, "officiates": bool,
 *             "host": "stand-in" | "puppet" | "exec" | "pty" | "tcp" | "serial" | "stranger",
 *             "powered": bool, "team"?: such as "red", "partner"?,
 *             "state"?: the last that a roster said of it,
 *             "states": {the last value of each `state` event of its own},
 *             "rssi_dbm"?: how strongly it was last heard,
 *             "loss"?: 0 to 1, of its last 50 unicasts,
 *             "sent", "received", "heard_us"?, "heartbeat_us"?: when it was last heard,
 *             "heartbeat"?: the name of the last heartbeat that it sent,
 *             "fields": {the last value of each field that it has sent},
 *             "with": {its role's parameters, as the scenario and each `set` have left them},
 *             "violations", "warnings"}],
 *  "ports": [{"node", "kind": "pty" | "tcp" | "serial" | "dongle", "path"?,
 *             "state": "waiting" | "connected" | "disconnected", "text"?, "since_us"}],
 *  "pairs": [{"nodes": [a, b], "evidence"?, "since_us", "team"?,
 *             "state": "paired" | "one-sided" (only a holds it) | "requested" (by a; b may be
 *                      "broadcast"),
 *             "rssi_dbm"?, "loss"?, "heartbeat_age_us"?: each the worse of the two sides}],
 *  "findings": [{"severity": "violation" | "warning", "node"?, "rule", "text", "count",
 *                "first_us", "last_us"}],
 *  "conditions": [each `cut` in force and each `air` change that still holds, oldest first, as the
 *                 action was given: {"do": "cut", "nodes": [a, b]}],
 *  "outcomes": [the last 20 actions, newest first, each as service_act() answers]} */
void service_status(struct service *service, struct service_call *call);

/* The actions on offer, which never change during a match. The caller deletes it.
 *
 * [{"do", "help", "asks_first": bool,
 *   "node"?, "role"?: whose action it is (pass `node` along), or null for a general one,
 *   "officiates": bool,
 *   "params": [{"name", "help", "required": bool,
 *               "kind": "number" | "real" | "flag" | "choice" | "time" | "hex" | "party",
 *                       or, in a general action, also "node" | "text",
 *               and where they apply "least", "most" (microseconds of a time, bytes of hex),
 *               "choices": [...], "roles": [whom an official can send it to],
 *               "default": as a scenario would write it}]}] */
cJSON *service_actions(const struct service *service);

/* Do `request`, such as {"do": "ping", "to": "helm"}, in which any value may be a string. It is
 * answered once the action has ended and is on disk:
 *
 * {"state": "done" | "failed" | "refused" (the request is wrong, and nothing was done),
 *  "ok": bool, "text": for a person, "id"?, "action"?, "node"?, "t_us", any "to",
 *  and, from an action that collects acknowledgements, "acknowledged" and "missing": [names],
 *  and "log_failure" if it could not be saved}
 *
 * Among a status's outcomes, "state" may also be "pending". */
void service_act(struct service *service, const cJSON *request, struct service_call *call);

/* Answered, with {"log_failure"?}, once every event so far is on disk. */
void service_when_saved(struct service *service, struct service_call *call);

/* Give `watcher` the events that it wants (log_add_event() makes lines of them), until
 * service_unwatch(), which it may call from within. It stays in place meanwhile, and must not act
 * on the world from within its call. */
void service_watch(struct service *service, const struct event_sink *watcher);
void service_unwatch(struct service *service, const struct event_sink *watcher);

/* End the match. Actions that are still pending are answered as failed. */
void service_stop(struct service *service);

#endif
