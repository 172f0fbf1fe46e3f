#include "src/control/typing.h"

#include "src/json/edit.h"
#include "src/scenario/action.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool is_readable(const struct scenario *scenario, const cJSON *action)
{
    struct arena arena = {0};
    struct problem ignored;
    bool is = action_from_json(scenario, action, &arena, &ignored) != NULL;
    arena_free(&arena);
    return is;
}

static cJSON *split_list(const char *text)
{
    cJSON *list = cJSON_CreateArray();
    char *copy = memory_copy_text(text), *rest;
    for (char *word = strtok_r(copy, ", ", &rest); word; word = strtok_r(NULL, ", ", &rest))
        cJSON_AddItemToArray(list, cJSON_CreateString(word));
    free(copy);
    return list;
}

/* What else `text` could stand for, or NULL. */
static cJSON *guess(const char *text)
{
    char *end;
    double number = strtod(text, &end);
    if (end > text && !*end && isfinite(number))
        return cJSON_CreateNumber(number);
    bool is_true = name_is_among(text, KEYS("true", "yes", "on"));
    if (is_true || name_is_among(text, KEYS("false", "no", "off")))
        return cJSON_CreateBool(is_true);
    return NULL;
}

/* Exchange two values, leaving each where it is and with its key. */
static void exchange(cJSON *a, cJSON *b)
{
    cJSON was_a = *a;
    a->type = b->type;
    a->child = b->child;
    a->valuestring = b->valuestring;
    a->valuedouble = b->valuedouble;
    a->valueint = b->valueint;
    b->type = was_a.type;
    b->child = was_a.child;
    b->valuestring = was_a.valuestring;
    b->valuedouble = was_a.valuedouble;
    b->valueint = was_a.valueint;
}

/* The reader knows each key's type, and refuses a number for hex or a name; so it is asked. */
static void restore_within(const struct scenario *scenario, const cJSON *action, cJSON *parent)
{
    for (cJSON *item = parent->child; item; item = item->next) {
        cJSON *other = cJSON_IsString(item) ? guess(item->valuestring) : NULL;
        if (other) {
            exchange(item, other);
            if (!is_readable(scenario, action))
                exchange(item, other);
            cJSON_Delete(other);
        }
        if (!item->string || strcmp(item->string, "comment") != 0)
            restore_within(scenario, action, item);
    }
}

cJSON *typing_restore(const struct scenario *scenario, const cJSON *action)
{
    cJSON *copy = cJSON_Duplicate(action, true);
    for (const char *const *key = KEYS("nodes", "position"); *key; key++)
        if (strchr(json_text(copy, *key), ','))
            json_set(copy, *key, split_list(json_text(copy, *key)));
    if (is_readable(scenario, copy))
        restore_within(scenario, copy, copy);
    return copy;
}
