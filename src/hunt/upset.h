/* One step that the hunt adds to a script, as data, as JSON and in words. */
#ifndef SRC_HUNT_UPSET_H
#define SRC_HUNT_UPSET_H

#include "src/hunt/survey.h"

enum upset_kind {
    /* These befall the next `count` packets of `message` from `from` to `to`. */
    UPSET_DROP,
    UPSET_DROP_ACK,
    UPSET_DUPLICATE, /* the copy comes `span_us` later */
    UPSET_DELAY,     /* by `span_us` */
    UPSET_CORRUPT,   /* at `offset`, by `mask` */
    /* These last for `span_us`. */
    UPSET_CUT_ONE_WAY,
    UPSET_CUT,
    UPSET_JAM,
    UPSET_REBOOT, /* of `from` */
    UPSET_SEND,   /* `data`, once or every period; `to` is NODE_ANY for a broadcast */

    UPSET_ARRIVAL, /* the rival, which is off until then, is switched on */
    UPSET_VERB,    /* of `from`; `to` serves for any parameter that names a node */
    UPSET_KINDS
};

struct upset {
    enum upset_kind kind;
    uint64_t at_us;
    /* If it has a cue, it comes `at_us` after that flow's first packet instead. */
    const struct flow *cue;
    int from, to;
    const struct message *message;
    uint32_t count;
    uint64_t span_us;
    uint8_t offset, mask;

    uint8_t data[PACKET_MAX];
    uint8_t length;
    const char *data_is; /* such as "a copy of" or "a truncated", before the message's name */

    const struct verb *verb;
    int like;                  /* the node whose own use of the verb is copied */
    const struct param *param; /* optional: one to set to `value` */
    int64_t value;
};

static inline bool upset_befalls_packets(const struct upset *upset)
{
    return upset->kind <= UPSET_CORRUPT;
}

/* About when it is over, if all before it goes as it did in the survey. */
uint64_t upset_end_us(const struct upset *upset, const struct survey *survey);

/* The script step, which the caller owns. */
cJSON *upset_to_json(const struct upset *upset, const struct survey *survey);
/* Add a clause such as "at 1.1s the link between pilot and tug is cut for 3.45s". */
void upset_add_words(struct text *text, const struct upset *upset, const struct survey *survey);

/* A time as scenarios write it: alone, or added to an object. */
cJSON *json_create_time(uint64_t time_us);
void json_put_time(cJSON *object, const char *key, uint64_t time_us);
void json_put_address(cJSON *object, const char *key, uint16_t address);

#endif
