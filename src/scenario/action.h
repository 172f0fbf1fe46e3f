/* Something to do to a world. Scripts, `ctl` and the console all read theirs here. */
#ifndef SRC_SCENARIO_ACTION_H
#define SRC_SCENARIO_ACTION_H

#include "sim/api.h"
#include "src/scenario/links.h"

#define STEP_KEYS "do", "at", "every", "until", "on", "delay", "times"
enum { PIN_COUNT = 9 };

enum action_kind {
    ACTION_VERB, /* one of a role's */
    ACTION_SEND,
    ACTION_WRITE,
    ACTION_CUT,
    ACTION_RESTORE,
    ACTION_FAULT,
    ACTION_POWER_OFF,
    ACTION_POWER_ON,
    ACTION_MOVE,
    ACTION_JAM,
    ACTION_AIR,
};

struct action {
    enum action_kind kind;
    const char *name;
    int node;              /* or NODE_ANY */
    struct link_ends ends; /* of a cut, a restore or a change to the air */
    uint64_t undo_us;      /* its `for`, or 0 */
    const cJSON *json;     /* as it was written, for the log */
    union {
        struct {
            const struct verb *verb; /* NULL for a `set` of pins alone */
            const struct argument *arguments;
            int16_t pins[PIN_COUNT]; /* -1 to leave one alone */
        } order;
        struct api_packet packet; /* for `write`, only its data */
        struct {
            struct fault fault;
            const struct message *message; /* or NULL for any */
        } fault;
        struct {
            double x_m, y_m;
        } position;
        struct jam jam;
        struct {
            struct link_change change;
            bool has_path_loss;
            struct path_loss path_loss;
        } air;
    };
};

/* An action that needs no role. */
struct general_action {
    const char *name;
    enum action_kind kind;
    const char *const *keys; /* ends with NULL */
    const char *help;
    int (*read)(const struct reader *reader, const struct scenario *scenario,
                struct action *action);
};

/* From 0; NULL past the last. */
const struct general_action *general_action(size_t index);

/* Read an object with `do` and its parameters, such as {"do": "ping", "to": "helm"}. Since it may
 * have been typed as key=value words, a string also serves for a number, a flag or (with commas) a
 * list. The action lives in `arena` and points into `json`. NULL on failure. */
const struct action *action_from_json(const struct scenario *scenario, const cJSON *json,
                                      struct arena *arena, struct problem *problem);

/* The action of a script's step, which may also have STEP_KEYS. */
int read_action(const struct reader *reader, const struct scenario *scenario, const cJSON *step,
                struct action *action);

/* The action with this name among all that the scenario has, spelt as the log spells it. */
int read_action_name(const struct reader *reader, const struct scenario *scenario,
                     const cJSON *item, const char **name);

#endif
