#include "src/json/document.h"

#include "src/text/file.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

/* Find `wanted` under `item`, leaving its key path in `path` and counting the values before it. */
static bool find_item(const cJSON *item, const cJSON *wanted, struct text *path, size_t *ordinal)
{
    if (item == wanted)
        return true;
    size_t length = path->length, index = 0;
    for (const cJSON *child = item->child; child; child = child->next, index++) {
        ++*ordinal;
        if (child != wanted && !child->child)
            continue;
        if (cJSON_IsObject(item))
            text_addf(path, "%s%.60s", length ? "." : "", child->string);
        else
            text_addf(path, "[%zu]", index);
        if (find_item(child, wanted, path, ordinal))
            return true;
        path->bytes[path->length = length] = 0;
    }
    return false;
}

void document_add_place(struct text *text, const struct document *document, const cJSON *item)
{
    struct text path = {0};
    size_t ordinal = 0;
    bool is_found = item && document->root && find_item(document->root, item, &path, &ordinal);
    if (document->path && is_found && ordinal < document->lines.count)
        text_addf(text, "%s:%u: ", document->path, document->lines.items[ordinal]);
    else if (document->path)
        text_addf(text, "%s: ", document->path);
    if (path.length)
        text_addf(text, "%s: ", text_string(&path));
    text_free(&path);
}

struct member_key {
    const cJSON *item;
    size_t index;
};

static int compare_keys(const void *left, const void *right)
{
    const struct member_key *a = left, *b = right;
    int order = strcmp(a->item->string, b->item->string);
    return order ? order : (a->index > b->index) - (a->index < b->index);
}

static const cJSON *repeated_key_of(const cJSON *object)
{
    size_t count = 0;
    struct member_key *keys = memory_new((size_t)cJSON_GetArraySize(object), sizeof *keys);
    for (const cJSON *child = object->child; child; child = child->next, count++)
        keys[count] = (struct member_key){child, count};
    qsort(keys, count, sizeof *keys, compare_keys);
    const cJSON *repeated = NULL;
    for (size_t i = 1; i < count && !repeated; i++) {
        if (strcmp(keys[i - 1].item->string, keys[i].item->string) == 0)
            repeated = keys[i].item;
    }
    free(keys);
    return repeated;
}

static const cJSON *find_repeated_key(const cJSON *item)
{
    const cJSON *repeated = cJSON_IsObject(item) ? repeated_key_of(item) : NULL;
    for (const cJSON *child = item->child; child && !repeated; child = child->next)
        repeated = find_repeated_key(child);
    return repeated;
}

static int parse(struct document *document, struct text *bytes, struct problem *problem)
{
    text_normalise(bytes);
    if (json_check_syntax(bytes, document->path, &document->lines, problem))
        return -1;
    document->root = cJSON_ParseWithLengthOpts(bytes->bytes, bytes->length + 1, NULL, 1);
    if (!document->root)
        return problem_device(problem, "%s: there is not enough memory to read it", document->path);
    const cJSON *repeated = find_repeated_key(document->root);
    if (!repeated)
        return 0;
    struct text place = {0};
    document_add_place(&place, document, repeated);
    problem_input(problem, "%sduplicate key \"%.60s\"; keep one of the two", text_string(&place),
                  repeated->string);
    text_free(&place);
    return -1;
}

int document_parse(struct document *document, struct text *bytes, const char *path,
                   struct problem *problem)
{
    *document = (struct document){.path = path};
    int result = parse(document, bytes, problem);
    if (result)
        document_free(document);
    return result;
}

int document_load(struct document *document, const char *path, struct problem *problem)
{
    struct text bytes = {0};
    bool has_failed = file_read(path, DOCUMENT_BYTES_MAX, &bytes, problem) ||
                      document_parse(document, &bytes, path, problem);
    text_free(&bytes);
    return has_failed ? -1 : 0;
}

void document_free(struct document *document)
{
    cJSON_Delete(document->root);
    free(document->lines.items);
    *document = (struct document){0};
}

static bool is_whole(double number)
{
    return number == floor(number) && fabs(number) < 0x1p63;
}

static void add_real(struct text *text, double number)
{
    if (is_whole(number)) {
        text_add_number(text, (int64_t)number);
        return;
    }
    char digits[32];
    snprintf(digits, sizeof digits, "%.15g", number);
    if (strtod(digits, NULL) != number)
        snprintf(digits, sizeof digits, "%.17g", number);
    text_add(text, isfinite(number) ? digits : "null");
}

void json_add(struct text *text, const cJSON *item)
{
    if (cJSON_IsString(item)) {
        text_add_json(text, item->valuestring);
    } else if (cJSON_IsNumber(item)) {
        add_real(text, item->valuedouble);
    } else if (cJSON_IsObject(item) || cJSON_IsArray(item)) {
        text_add(text, cJSON_IsObject(item) ? "{" : "[");
        for (const cJSON *child = item->child; child; child = child->next) {
            if (cJSON_IsObject(item)) {
                text_add_json(text, child->string);
                text_add(text, ":");
            }
            json_add(text, child);
            text_add(text, child->next ? "," : "");
        }
        text_add(text, cJSON_IsObject(item) ? "}" : "]");
    } else {
        text_add(text, cJSON_IsTrue(item) ? "true" : cJSON_IsFalse(item) ? "false" : "null");
    }
}

struct value json_to_value(const cJSON *item, struct arena *arena)
{
    double number = item->valuedouble;
    if (cJSON_IsString(item))
        return (struct value){.kind = VALUE_TEXT, .text = item->valuestring};
    if (cJSON_IsBool(item))
        return (struct value){.kind = VALUE_FLAG, .number = cJSON_IsTrue(item)};
    if (cJSON_IsNumber(item) && is_whole(number))
        return (struct value){.kind = VALUE_NUMBER, .number = (int64_t)number};
    struct text text = {0};
    json_add(&text, item);
    struct value value = {.kind = VALUE_JSON, .text = arena_copy_text(arena, text_string(&text))};
    text_free(&text);
    return value;
}
