#include "src/catalogue/words.h"

#include "src/json/edit.h"

#include <string.h>

enum { LINE_WIDTH = 80 };

void words_add_roles(struct text *text, const struct protocol *protocol, unsigned role_bits)
{
    const char *joint = "";
    bool is_all = (size_t)__builtin_popcount(role_bits) >= protocol->role_count;
    for (size_t i = 0; !is_all && i < protocol->role_count; i++) {
        if (!(role_bits >> i & 1))
            continue;
        text_add(text, joint);
        text_add_printable(text, protocol->roles[i].name);
        joint = " or ";
    }
    text_add(text, *joint ? "" : "all");
}

void words_add_route(struct text *text, const struct protocol *protocol,
                     const struct message *message)
{
    words_add_roles(text, protocol, message->from);
    text_add(text, " to ");
    words_add_roles(text, protocol, message->to);
}

void words_add_entry(struct text *text, size_t indent, const char *term, size_t column,
                     const char *meaning)
{
    size_t line_start = text->length;
    text_addf(text, "%*s", (int)indent, "");
    text_add_printable(text, term);
    struct text safe = {0};
    text_add_printable(&safe, meaning);
    bool is_first = true;
    for (const char *at = text_string(&safe); *(at += strspn(at, " ")); is_first = false) {
        size_t length = strcspn(at, " "), used = text->length - line_start;
        if (is_first ? *term && used + 2 > column : used + 1 + length > LINE_WIDTH) {
            text_add(text, "\n");
            line_start = text->length;
            used = 0;
        }
        text_addf(text, "%*s%.*s", used <= column ? (int)(column - used) : 1, "", (int)length, at);
        at += length;
    }
    text_add(text, "\n");
    text_free(&safe);
}

static void add_bound(struct text *text, const cJSON *param, const char *key)
{
    if (json_text_is(param, "kind", "time"))
        text_add_time(text, (uint64_t)json_number(param, key));
    else
        text_addf(text, "%.15g", json_number(param, key));
}

static void add_domain(struct text *text, const cJSON *param)
{
    const cJSON *choice;
    cJSON_ArrayForEach (choice, json_get(param, "choices")) {
        text_addf(text, "%s%s", choice->valuestring,
                  !choice->next        ? ""
                  : choice->next->next ? ", "
                                       : " or ");
    }
    bool is_hex = json_text_is(param, "kind", "hex");
    if (json_get(param, "least")) {
        text_add(text, is_hex ? "hex, " : "");
        if (json_number(param, "least") != json_number(param, "most")) {
            add_bound(text, param, "least");
            text_add(text, " to ");
        }
        add_bound(text, param, "most");
        if (is_hex)
            text_addf(text, " byte%s", plural((size_t)json_number(param, "most")));
    } else if (json_text_is(param, "kind", "flag")) {
        text_add(text, "true or false");
    } else if (json_text_is(param, "kind", "party")) {
        text_add(text, "a node or an address");
    }
}

static void add_terms(struct text *text, const cJSON *param)
{
    const cJSON *fallback = json_get(param, "default");
    add_domain(text, param);
    if (cJSON_IsTrue(json_get(param, "required")))
        text_add(text, "; required");
    else if (fallback)
        text_add(text, "; default ");
    if (cJSON_IsString(fallback))
        text_add(text, json_text(param, "default"));
    else if (fallback)
        json_add(text, fallback);
}

void words_add_params(struct text *text, size_t indent, const cJSON *params)
{
    const cJSON *param;
    cJSON_ArrayForEach (param, params) {
        struct text terms = {0}, meaning = {0};
        add_terms(&terms, param);
        text_add(&meaning, json_text(param, "help"));
        if (terms.length)
            text_addf(&meaning, " (%s)", terms.bytes);
        words_add_entry(text, indent, json_text(param, "name"), WORDS_COLUMN, meaning.bytes);
        text_free(&terms);
        text_free(&meaning);
    }
}

void words_add_action(struct text *text, size_t indent, const cJSON *action)
{
    words_add_entry(text, indent, json_text(action, "do"), WORDS_COLUMN, json_text(action, "help"));
    words_add_params(text, indent + 2, json_get(action, "params"));
}
