#include "src/json/read.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int reader_fail(const struct reader *reader, const cJSON *item, const char *format, ...)
{
    struct text text = {0};
    document_add_place(&text, reader->document, item);
    va_list arguments;
    va_start(arguments, format);
    text_addv(&text, format, arguments);
    va_end(arguments);
    problem_input(reader->problem, "%s", text_string(&text));
    text_free(&text);
    return -1;
}

int reader_fail_unknown(const struct reader *reader, const cJSON *item, const char *what,
                        struct suggestion *suggestion)
{
    return reader_fail(reader, item, "unknown %s \"%.60s\"%s", what, suggestion->wrong,
                       suggestion_cure(suggestion));
}

static int fold(char c)
{
    return c == ' ' || c == '-' ? '_' : tolower((unsigned char)c);
}

bool same_name(const char *a, const char *b)
{
    for (size_t i = 0; fold(a[i]) == fold(b[i]); i++) {
        if (!a[i])
            return true;
    }
    return false;
}

bool name_is_among(const char *name, const char *const *names)
{
    for (; names && *names; names++) {
        if (strcmp(name, *names) == 0)
            return true;
    }
    return false;
}

void suggestion_offer_all(struct suggestion *suggestion, const char *const *names)
{
    for (; names && *names; names++)
        suggestion_offer(suggestion, *names);
}

static int fail_type(const struct reader *reader, const cJSON *item, const char *wanted)
{
    if (cJSON_IsNull(item))
        return reader_fail(reader, item, "is null; give %s, or leave it out", wanted);
    if (cJSON_IsString(item))
        return reader_fail(reader, item, "should be %s, not the text \"%.60s\"", wanted,
                           item->valuestring);
    const char *found = cJSON_IsNumber(item)  ? "a number"
                        : cJSON_IsArray(item) ? "a list"
                        : cJSON_IsBool(item)  ? "true or false"
                                              : "an object";
    return reader_fail(reader, item, "should be %s, not %s", wanted, found);
}

int read_required(const struct reader *reader, const cJSON *object, const char *key,
                  const char *example)
{
    if (json_get(object, key))
        return 0;
    return reader_fail(reader, object, "\"%s\" is missing; add it, such as \"%s\": %s", key, key,
                       example);
}

int read_object(const struct reader *reader, const cJSON *item, const char *const *keys)
{
    if (!item)
        return 0;
    if (!cJSON_IsObject(item))
        return fail_type(reader, item, "an object in { }");
    for (const cJSON *child = item->child; child && keys; child = child->next) {
        if (name_is_among(child->string, keys) || json_is_comment(child))
            continue;
        struct suggestion suggestion;
        suggestion_init(&suggestion, child->string);
        suggestion_offer_all(&suggestion, keys);
        suggestion_offer(&suggestion, "comment");
        return reader_fail_unknown(reader, child, "key", &suggestion);
    }
    return 0;
}

int read_list(const struct reader *reader, const cJSON *item, size_t most, size_t *count)
{
    if (!item)
        return 0;
    if (!cJSON_IsArray(item))
        return fail_type(reader, item, "a list in [ ]");
    *count = (size_t)cJSON_GetArraySize(item);
    if (*count > most)
        return reader_fail(reader, item, "has %zu items, over the limit of %zu", *count, most);
    return 0;
}

int read_pair(const struct reader *reader, const cJSON *item, const char *example,
              const cJSON *pair[2])
{
    if (!item)
        return 0;
    if (!cJSON_IsArray(item) || cJSON_GetArraySize(item) != 2)
        return reader_fail(reader, item, "should be a list of two, such as %s", example);
    pair[0] = item->child;
    pair[1] = item->child->next;
    return 0;
}

int read_text(const struct reader *reader, const cJSON *item, const char **text)
{
    if (!item)
        return 0;
    if (!cJSON_IsString(item))
        return fail_type(reader, item, "text in quotes");
    *text = item->valuestring;
    return 0;
}

int read_flag(const struct reader *reader, const cJSON *item, bool *flag)
{
    if (!item)
        return 0;
    if (cJSON_IsBool(item)) {
        *flag = cJSON_IsTrue(item);
        return 0;
    }
    const char *word = reader->is_loose && cJSON_IsString(item) ? item->valuestring : "";
    double bit = cJSON_IsNumber(item) ? item->valuedouble : -1;
    *flag = bit == 1 || name_is_among(word, KEYS("true", "yes", "on", "1"));
    if (*flag || bit == 0 || name_is_among(word, KEYS("false", "no", "off", "0")))
        return 0;
    return fail_type(reader, item, "true or false, without quotes");
}

static int read_number(const struct reader *reader, const cJSON *item, double *number)
{
    if (cJSON_IsNumber(item)) {
        *number = item->valuedouble;
        return 0;
    }
    if (reader->is_loose && cJSON_IsString(item)) {
        char *end;
        *number = strtod(item->valuestring, &end);
        if (end != item->valuestring && !*end && isfinite(*number))
            return 0;
    }
    return fail_type(reader, item, reader->is_loose ? "a number" : "a number without quotes");
}

int read_whole(const struct reader *reader, const cJSON *item, int64_t least, int64_t most,
               int64_t *number)
{
    double real = 0;
    if (!item)
        return 0;
    if (read_number(reader, item, &real))
        return -1;
    if (real != floor(real) || real < (double)least || real > (double)most || fabs(real) >= 0x1p53)
        return reader_fail(reader, item,
                           "should be a whole number from %" PRId64 " to %" PRId64 ", not %.15g",
                           least, most, real);
    *number = (int64_t)real;
    return 0;
}

int read_real(const struct reader *reader, const cJSON *item, double least, double most,
              double *number)
{
    if (!item)
        return 0;
    if (read_number(reader, item, number))
        return -1;
    if (*number < least || *number > most)
        return reader_fail(reader, item, "should be from %.15g to %.15g, not %.15g", least, most,
                           *number);
    return 0;
}

int read_chance(const struct reader *reader, const cJSON *item, double *chance)
{
    if (!item)
        return 0;
    bool has_percent = cJSON_IsString(item) && strchr(item->valuestring, '%');
    if (has_percent)
        *chance = strtod(item->valuestring, NULL);
    else if (read_number(reader, item, chance))
        return -1;
    if (has_percent || (*chance > 1 && *chance <= 100))
        return reader_fail(reader, item,
                           "is a chance from 0 to 1, not a percentage; for %g%% write %g", *chance,
                           *chance / 100);
    return read_real(reader, item, 0, 1, chance);
}

int read_choice(const struct reader *reader, const cJSON *item, const char *const *choices,
                int64_t *index)
{
    if (!item)
        return 0;
    /* A choice such as a version may look like a number. */
    char digits[32] = "";
    const char *word = digits;
    if (cJSON_IsNumber(item))
        snprintf(digits, sizeof digits, "%g", item->valuedouble);
    else if (read_text(reader, item, &word))
        return -1;
    for (int64_t i = 0; choices[i]; i++) {
        if (same_name(word, choices[i])) {
            *index = i;
            return 0;
        }
    }
    struct suggestion suggestion;
    suggestion_init(&suggestion, word);
    suggestion_offer_all(&suggestion, choices);
    return reader_fail_unknown(reader, item, item->string ? item->string : "value", &suggestion);
}
