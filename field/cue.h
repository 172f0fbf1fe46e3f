/* A cue is a message with certain values in it: "PAIR_RESP with acc 0 and perr 1". */
#ifndef FIELD_CUE_H
#define FIELD_CUE_H

#include "field/message.h"

enum { CUE_TERMS = 4 };

/* With no `message` there is no such cue. */
struct cue {
    const struct message *message;
    struct cue_term {
        const struct field *field; /* NULL after the last */
        int64_t number;
    } terms[CUE_TERMS];
};

/* `message` may be NULL. `plain` is as long as it says. */
static inline bool cue_matches(const struct cue *cue, const struct message *message,
                               const uint8_t *plain)
{
    if (!message || cue->message != message)
        return false;
    for (size_t i = 0; i < CUE_TERMS && cue->terms[i].field; i++)
        if (field_get(cue->terms[i].field, plain) != cue->terms[i].number)
            return false;
    return true;
}

static inline void cue_put(const struct cue *cue, uint8_t *plain)
{
    for (size_t i = 0; i < CUE_TERMS && cue->terms[i].field; i++)
        field_put(cue->terms[i].field, plain, cue->terms[i].number);
}

#endif
