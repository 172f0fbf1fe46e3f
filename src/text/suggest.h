/* The cure for a name that is not known: the nearest one that is, or the list of them. */
#ifndef SRC_TEXT_SUGGEST_H
#define SRC_TEXT_SUGGEST_H

#include <stdbool.h>
#include <stddef.h>

struct suggestion {
    const char *wrong;
    const char *nearest;
    size_t distance, count;
    bool list_is_cut;
    char list[320], cure[400];
};

void suggestion_init(struct suggestion *suggestion, const char *wrong);
/* `name` must outlive the suggestion. */
void suggestion_offer(struct suggestion *suggestion, const char *name);
/* Words to follow `unknown node "plyer"`: `; did you mean "player"?` or ` (have: a, b)`. */
const char *suggestion_cure(struct suggestion *suggestion);

#endif
