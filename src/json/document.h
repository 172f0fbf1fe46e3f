/* A JSON file that remembers where each of its values was. */
#ifndef SRC_JSON_DOCUMENT_H
#define SRC_JSON_DOCUMENT_H

#include "sim/event.h"
#include "sim/memory.h"
#include "src/json/syntax.h"

#include <cjson/cJSON.h>
#include <stdbool.h>
#include <string.h>

enum { DOCUMENT_BYTES_MAX = 32 << 20 };

/* One made by hand around a tree has no lines, and may have no path. */
struct document {
    const char *path;
    cJSON *root;
    struct value_lines lines;
};

/* `path` must outlive the document. On failure there is nothing to free. */
int document_load(struct document *document, const char *path, struct problem *problem);
/* Likewise from the bytes of a file, which it alters. */
int document_parse(struct document *document, struct text *bytes, const char *path,
                   struct problem *problem);
void document_free(struct document *document);

/* Add where `item` is, such as "pair.json:12: script[3].to: ". It walks the whole document. */
void document_add_place(struct text *text, const struct document *document, const cJSON *item);

/* Add `item` on one line. Unlike cJSON's printer, this keeps every integer below 2^53 exact. */
void json_add(struct text *text, const cJSON *item);

/* `item` as an event's detail, which points into it and into `arena`. */
struct value json_to_value(const cJSON *item, struct arena *arena);

/* NULL if `object` is NULL or lacks the key. */
static inline const cJSON *json_get(const cJSON *object, const char *key)
{
    return cJSON_GetObjectItemCaseSensitive(object, key);
}

/* Any object may have a "comment", which its reader passes over. */
static inline bool json_is_comment(const cJSON *member)
{
    return strcmp(member->string, "comment") == 0;
}

#endif
