#include "src/json/layout.h"

static void add_key(struct text *text, const cJSON *member)
{
    text_add_json(text, member->string);
    text_add(text, ": ");
}

void json_add_spaced(struct text *text, const cJSON *item)
{
    bool is_object = cJSON_IsObject(item);
    if (!is_object && !cJSON_IsArray(item)) {
        json_add(text, item);
        return;
    }
    text_add(text, is_object ? "{" : "[");
    for (const cJSON *child = item->child; child; child = child->next) {
        if (is_object)
            add_key(text, child);
        json_add_spaced(text, child);
        text_add(text, child->next ? ", " : "");
    }
    text_add(text, is_object ? "}" : "]");
}

static void add_list(struct text *text, const cJSON *list)
{
    text_add(text, "[\n");
    for (const cJSON *item = list->child; item; item = item->next) {
        text_add(text, "    ");
        json_add_spaced(text, item);
        text_add(text, item->next ? ",\n" : "\n");
    }
    text_add(text, "  ]");
}

void json_add_laid_out(struct text *text, const cJSON *root)
{
    text_add(text, "{\n");
    for (const cJSON *member = root->child; member; member = member->next) {
        text_add(text, "  ");
        add_key(text, member);
        if (cJSON_IsArray(member) && member->child)
            add_list(text, member);
        else
            json_add_spaced(text, member);
        text_add(text, member->next ? ",\n" : "\n");
    }
    text_add(text, "}\n");
}
