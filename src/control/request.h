/* What is said on the control socket. A client sends one line of JSON, the daemon answers with one,
 * and hangs up. After the answer to `watch` come the events, and then one last answer. */
#ifndef SRC_CONTROL_REQUEST_H
#define SRC_CONTROL_REQUEST_H

#include "src/cli/problem.h"
#include "src/text/text.h"

#include <cjson/cJSON.h>
#include <stdbool.h>

/* How the answers to `watch` begin, and no event's line does. */
#define WATCH_ANSWER_START "{\"state\":"

enum request_kind { REQUEST_ACT, REQUEST_STATUS, REQUEST_ACTIONS, REQUEST_WATCH, REQUEST_STOP };

struct request {
    enum request_kind kind;
    cJSON *action;                        /* REQUEST_ACT */
    bool is_json, is_verbose, has_colour; /* REQUEST_WATCH */
};

/* From a line without its newline. On failure there is nothing to free. */
int request_parse(struct request *request, const char *line, size_t length,
                  struct problem *problem);
/* From `status` and the like, or ACTION key=value...; there is at least one word. A dotted key goes
 * in an object, and a value that begins with [ or { is JSON. On failure there is nothing to free.
 */
int request_from_words(struct request *request, char *const *words, int count,
                       struct problem *problem);
/* Add its line, with the newline. */
void request_add(struct text *text, const struct request *request);
void request_free(struct request *request);

#endif
