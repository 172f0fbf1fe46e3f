/* Typed parameters. One table describes a role's `with`, an action's keys or a protocol's
 * `settings`, and drives their checking, listing and buttons alike. */
#ifndef SIM_PARAM_H
#define SIM_PARAM_H

#include "sim/event.h"

enum param_kind {
    PARAM_NUMBER, /* whole, from `least` to `most` */
    PARAM_REAL,   /* from `least` to `most` */
    PARAM_FLAG,
    PARAM_CHOICE, /* `number` is the index in `choices` */
    PARAM_TIME,   /* `number` is in microseconds, from `least` to `most` */
    PARAM_HEX,    /* `bytes`, from `least` to `most` of them; `number` is the last eight */
    PARAM_PARTY,  /* a node or an address; `party.address` and `number` are that address */
};

struct param {
    const char *name;
    enum param_kind kind;
    int64_t least, most;
    const char *const *choices; /* ends with NULL */
    int64_t fallback;           /* `number` when it is not given */
    double real_fallback;
    bool required;
    const char *help; /* a phrase, with no full stop */
};

struct params {
    const struct param *items;
    size_t count;
};

#define PARAMS(array)                                                                              \
    {                                                                                              \
        (array), sizeof(array) / sizeof((array)[0])                                                \
    }

/* One for each parameter of a table, in its order, already checked against it. */
struct argument {
    bool given;
    int64_t number;
    double real;
    const uint8_t *bytes;
    size_t length;
    struct party party;
};

/* Something that a role can be told to do. */
struct verb {
    const char *name;
    struct params params;
    bool asks_first; /* it ends a game or resets a node, so a console confirms it */
    const char *help;
};

#endif
