#include "src/hunt/relocate.h"

#include "src/text/text.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Add the way from the folder to the file. Both are absolute, with no dots in them. */
static void add_route(struct text *route, const char *folder, const char *file)
{
    size_t shared = 0, length = strlen(folder);
    for (size_t i = 1; i <= length && folder[i - 1] == file[i - 1]; i++) {
        if (file[i] == '/' && (folder[i] == '/' || !folder[i]))
            shared = i;
    }
    if (!shared) {
        text_add(route, file);
        return;
    }
    for (const char *at = folder + shared; *at; at++)
        text_add(route, *at == '/' ? "../" : "");
    text_addf(route, "%s%s", route->length ? "" : "./", file + shared + 1);
}

/* A word that names no file is left alone. A link keeps its own name, as a program may go by it. */
static void relocate(cJSON *word, const char *from, const char *to)
{
    struct text path = {0}, route = {0};
    if (*word->valuestring != '/')
        text_addf(&path, "%s/", from);
    text_add(&path, word->valuestring);
    if (*word->valuestring && access(path.bytes, F_OK) == 0) {
        char *name = strrchr(path.bytes, '/');
        *name++ = '\0';
        char *folder = realpath(*path.bytes ? path.bytes : "/", NULL);
        if (folder) {
            struct text file = {0};
            text_addf(&file, "%s/%s", folder[1] ? folder : "", name);
            add_route(&route, to, file.bytes);
            cJSON_SetValuestring(word, route.bytes);
            text_free(&file);
        }
        free(folder);
    }
    text_free(&path);
    text_free(&route);
}

void scenario_json_relocate(cJSON *json, const char *from, const char *to, bool has_description)
{
    if (has_description)
        relocate(cJSON_GetObjectItemCaseSensitive(json, "protocol"), from, to);
    const cJSON *node;
    cJSON_ArrayForEach (node, cJSON_GetObjectItemCaseSensitive(json, "nodes")) {
        const cJSON *command = cJSON_GetObjectItemCaseSensitive(node, "exec");
        cJSON *word;
        cJSON_ArrayForEach (word, command) {
            bool is_on_path = word == command->child && !strchr(word->valuestring, '/');
            if (!is_on_path)
                relocate(word, from, to);
        }
    }
}
