#include "src/control/request.h"

#include "src/json/read.h"

#include <stdlib.h>
#include <string.h>

static const char *const kind_names[] = {
    [REQUEST_ACT] = "act",     [REQUEST_STATUS] = "status", [REQUEST_ACTIONS] = "actions",
    [REQUEST_WATCH] = "watch", [REQUEST_STOP] = "stop",     NULL};

void request_free(struct request *request)
{
    cJSON_Delete(request->action);
    request->action = NULL;
}

static int parse_json(struct document *document, const char *json, size_t length, const char *name,
                      struct problem *problem)
{
    struct text bytes = {0};
    text_add_bytes(&bytes, json, length);
    int result = document_parse(document, &bytes, name, problem);
    text_free(&bytes);
    return result;
}

static int read_request(const struct reader *reader, struct request *request)
{
    const cJSON *root = reader->document->root;
    int64_t kind = 0;
    if (read_object(reader, root, KEYS("request", "action", "json", "verbose", "colour")) ||
        read_required(reader, root, "request", "\"status\"") ||
        read_choice(reader, json_get(root, "request"), kind_names, &kind) ||
        read_flag(reader, json_get(root, "json"), &request->is_json) ||
        read_flag(reader, json_get(root, "verbose"), &request->is_verbose) ||
        read_flag(reader, json_get(root, "colour"), &request->has_colour))
        return -1;
    request->kind = (enum request_kind)kind;
    if (kind != REQUEST_ACT)
        return 0;
    if (read_required(reader, root, "action", "{\"do\": \"start_game\"}") ||
        read_object(reader, json_get(root, "action"), NULL))
        return -1;
    request->action = cJSON_Duplicate(json_get(root, "action"), true);
    return 0;
}

int request_parse(struct request *request, const char *line, size_t length, struct problem *problem)
{
    *request = (struct request){0};
    struct document document;
    if (parse_json(&document, line, length, "request", problem) != 0)
        return -1;
    int result = read_request(&(struct reader){.document = &document, .problem = problem}, request);
    document_free(&document);
    return result;
}

static cJSON *parse_value(const char *key, const char *value, struct problem *problem)
{
    if (*value != '[' && *value != '{')
        return cJSON_CreateString(value);
    /* A document is an object, so a list needs one around it. */
    struct text wrapped = {0};
    text_addf(&wrapped, "{\"value\": %s}", value);
    struct document document;
    int result = parse_json(&document, wrapped.bytes, wrapped.length, key, problem);
    text_free(&wrapped);
    if (result != 0)
        return NULL;
    cJSON *item = cJSON_Duplicate(document.root->child, true);
    document_free(&document);
    return item;
}

/* `key` is changed. */
static int put_value(cJSON *object, char *key, const char *value, struct problem *problem)
{
    char *inner = strchr(key, '.');
    if (inner)
        *inner++ = 0;
    cJSON *item = cJSON_GetObjectItemCaseSensitive(object, key);
    if (item && !(inner && cJSON_IsObject(item)))
        return problem_input(problem, "\"%s\" is given twice", key);
    if (inner) {
        object = item ? item : cJSON_AddObjectToObject(object, key);
        if (json_get(object, inner))
            return problem_input(problem, "\"%s.%s\" is given twice", key, inner);
        key = inner;
    }
    if (!(item = parse_value(key, value, problem)))
        return -1;
    cJSON_AddItemToObject(object, key, item);
    return 0;
}

static int put_word(cJSON *action, const char *word, struct problem *problem)
{
    size_t length = strcspn(word, "=");
    if (!length || !word[length])
        return problem_input(problem,
                             "\"%s\" is not key=value; write, say, to=helm or hex=\"01 02\", with "
                             "no space around the =",
                             word);
    char *key = memory_copy_text(word);
    key[length] = 0;
    int result = put_value(action, key, word + length + 1, problem);
    free(key);
    return result;
}

int request_from_words(struct request *request, char *const *words, int count,
                       struct problem *problem)
{
    *request = (struct request){.kind = REQUEST_ACT};
    for (int kind = REQUEST_STATUS; kind_names[kind]; kind++) {
        if (strcmp(words[0], kind_names[kind]) != 0)
            continue;
        request->kind = (enum request_kind)kind;
        if (count > 1)
            return problem_input(problem, "%s takes nothing after it, but \"%s\" follows", words[0],
                                 words[1]);
        return 0;
    }
    request->action = cJSON_CreateObject();
    bool is_named = !strchr(words[0], '=');
    if (is_named)
        cJSON_AddStringToObject(request->action, "do", words[0]);
    for (int i = is_named; i < count; i++) {
        if (put_word(request->action, words[i], problem) != 0) {
            request_free(request);
            return -1;
        }
    }
    return 0;
}

void request_add(struct text *text, const struct request *request)
{
    text_addf(text, "{\"request\":\"%s\"", kind_names[request->kind]);
    if (request->action) {
        text_add(text, ",\"action\":");
        json_add(text, request->action);
    }
    text_addf(text, "%s%s%s}\n", request->is_json ? ",\"json\":true" : "",
              request->is_verbose ? ",\"verbose\":true" : "",
              request->has_colour ? ",\"colour\":true" : "");
}
