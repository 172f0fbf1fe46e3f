#include "src/json/edit.h"

#include <string.h>

void json_set(cJSON *object, const char *key, cJSON *item)
{
    if (json_get(object, key))
        cJSON_ReplaceItemInObjectCaseSensitive(object, key, item);
    else
        cJSON_AddItemToObject(object, key, item);
}

void json_set_text(cJSON *object, const char *key, const char *text)
{
    json_set(object, key, text && *text ? cJSON_CreateString(text) : cJSON_CreateNull());
}

void json_set_number(cJSON *object, const char *key, double number)
{
    json_set(object, key, cJSON_CreateNumber(number));
}

void json_set_flag(cJSON *object, const char *key, bool flag)
{
    json_set(object, key, cJSON_CreateBool(flag));
}

void json_set_copy(cJSON *object, const char *key, const cJSON *item)
{
    json_set(object, key, item ? cJSON_Duplicate(item, true) : cJSON_CreateNull());
}

cJSON *json_part(cJSON *object, const char *key, cJSON *(*create)(void))
{
    if (!json_get(object, key))
        cJSON_AddItemToObject(object, key, create());
    return cJSON_GetObjectItemCaseSensitive(object, key);
}

cJSON *json_append_object(cJSON *list)
{
    cJSON *object = cJSON_CreateObject();
    cJSON_AddItemToArray(list, object);
    return object;
}

const char *json_text(const cJSON *object, const char *key)
{
    const char *text = cJSON_GetStringValue(json_get(object, key));
    return text ? text : "";
}

double json_number(const cJSON *object, const char *key)
{
    const cJSON *item = json_get(object, key);
    return cJSON_IsNumber(item) ? item->valuedouble : 0;
}

bool json_text_is(const cJSON *object, const char *key, const char *text)
{
    return strcmp(json_text(object, key), text) == 0;
}
