/* The service's answers, for a person. All of it is safe for a terminal. */
#ifndef SRC_CONTROL_ANSWERS_H
#define SRC_CONTROL_ANSWERS_H

#include "src/text/text.h"

#include <cjson/cJSON.h>

void answer_add_status(struct text *text, const cJSON *status);
void answer_add_actions(struct text *text, const cJSON *actions);
void answer_add_outcome(struct text *text, const cJSON *outcome);

#endif
