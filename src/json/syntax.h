/* Checks JSON as people type it, before cJSON sees it. cJSON gives no line numbers and no reasons,
 * refuses comments, and silently accepts much that is wrong. */
#ifndef SRC_JSON_SYNTAX_H
#define SRC_JSON_SYNTAX_H

#include "src/cli/problem.h"
#include "src/text/text.h"

enum { JSON_DEPTH_MAX = 32, JSON_VALUES_MAX = 2000000 };

/* The line of each value, in the order in which they begin. The caller frees `items`. */
struct value_lines {
    uint32_t *items;
    size_t count, capacity;
};

/* `text` is UTF-8. On success it is strict JSON: comments, trailing commas and odd spaces have been
 * blanked out. `path` is for messages. */
int json_check_syntax(struct text *text, const char *path, struct value_lines *lines,
                      struct problem *problem);

#endif
