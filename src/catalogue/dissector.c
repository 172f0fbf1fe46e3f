#include "src/catalogue/dissector.h"

#include "src/catalogue/catalogue.h"
#include "src/json/document.h"

#include <string.h>

/* A description's names are a user's text, so nothing in them may end the string. */
static void add_string(struct text *text, const char *string)
{
    text_add(text, "\"");
    for (const uint8_t *at = (const uint8_t *)string; *at; at++)
        text_addf(text, *at < ' ' || *at > '~' || strchr("\"\\", *at) ? "\\%03d" : "%c", *at);
    text_add(text, "\"");
}

static bool holds_objects(const cJSON *item)
{
    return cJSON_IsArray(item) && cJSON_IsObject(item->child);
}

static void add_lua(struct text *text, const cJSON *item, int depth)
{
    if (cJSON_IsString(item)) {
        add_string(text, item->valuestring);
        return;
    }
    if (!cJSON_IsArray(item) && !cJSON_IsObject(item)) {
        json_add(text, item);
        return;
    }
    text_add(text, "{");
    const char *joint = "";
    for (const cJSON *child = item->child; child; child = child->next) {
        if (cJSON_IsFalse(child) || cJSON_IsNull(child))
            continue;
        if (holds_objects(item))
            text_addf(text, "%s\n%*s", *joint ? "," : "", 4 * (depth + 1), "");
        else
            text_add(text, joint);
        if (cJSON_IsObject(item)) {
            text_add(text, "[");
            add_string(text, child->string);
            text_add(text, "] = ");
        }
        add_lua(text, child, depth + holds_objects(item));
        joint = ", ";
    }
    text_add(text, "}");
}

void dissector_add(struct text *text, const struct protocol *protocol)
{
    static const char *const script[] = {
#include "dissector_lua.h"
        NULL};
    cJSON *json = catalogue_json(protocol);
    cJSON_DeleteItemFromObjectCaseSensitive(json, "roles");
    cJSON_DeleteItemFromObjectCaseSensitive(json, "settings");
    cJSON_DeleteItemFromObjectCaseSensitive(json, "rules");
    text_add(text,
             "-- Made by \"xbeesim protocols --dissector\". Give it to Wireshark or tshark with\n"
             "-- -X lua_script:FILE, or put it in ~/.local/lib/wireshark/plugins.\n\n"
             "local spec = ");
    add_lua(text, json, 0);
    text_add(text, "\n\n");
    for (const char *const *line = script; *line; line++)
        text_addf(text, "%s\n", *line);
    cJSON_Delete(json);
}
