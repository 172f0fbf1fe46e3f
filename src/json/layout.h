/* JSON laid out for people to read and edit, as the scenarios that ship are. */
#ifndef SRC_JSON_LAYOUT_H
#define SRC_JSON_LAYOUT_H

#include "src/json/document.h"

/* Add `item` on one line, with a space after each comma and colon. */
void json_add_spaced(struct text *text, const cJSON *item);

/* Add the object `root` as a whole file: a line for each key, and for each item of a list. */
void json_add_laid_out(struct text *text, const cJSON *root);

#endif
