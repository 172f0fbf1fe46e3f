/* Small changes to cJSON trees. */
#ifndef SRC_JSON_EDIT_H
#define SRC_JSON_EDIT_H

#include "src/json/document.h"

#include <stdbool.h>

/* These add the key, or replace its value where it stands. `object` then owns `item`. */
void json_set(cJSON *object, const char *key, cJSON *item);
/* NULL and "" give null. */
void json_set_text(cJSON *object, const char *key, const char *text);
void json_set_number(cJSON *object, const char *key, double number);
void json_set_flag(cJSON *object, const char *key, bool flag);
/* A copy of `item`, or null for NULL. */
void json_set_copy(cJSON *object, const char *key, const cJSON *item);

/* The value of `key`, which `create` makes if there is none yet. */
cJSON *json_part(cJSON *object, const char *key, cJSON *(*create)(void));
/* A new object at the end of `list`. */
cJSON *json_append_object(cJSON *list);

/* "" unless the key holds a string. */
const char *json_text(const cJSON *object, const char *key);
/* 0 unless the key holds a number. */
double json_number(const cJSON *object, const char *key);
bool json_text_is(const cJSON *object, const char *key, const char *text);

#endif
