/* What a node is wired to: a port, a program or a dongle. */
#include "src/scenario/parts.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { COMMAND_WORDS_MAX = 256 };

/* 0 if `path` is a file that may be run, or else an errno. */
static int program_error(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0 || access(path, X_OK) != 0)
        return errno;
    return S_ISDIR(status.st_mode) ? EISDIR : 0;
}

static const char *in_folder(const struct reader *reader, const struct scenario *scenario,
                             const char *path)
{
    if (path[0] == '/')
        return path;
    path += strncmp(path, "./", 2) == 0 ? 2 : 0;
    size_t size = strlen(scenario->folder) + strlen(path) + 2;
    char *joined = arena_new(reader->arena, size, 1);
    snprintf(joined, size, "%s/%s", scenario->folder, path);
    return joined;
}

static int read_command(const struct reader *reader, const struct scenario *scenario,
                        const cJSON *list, char ***command)
{
    size_t count = 0;
    if (!list)
        return 0;
    if (!cJSON_IsArray(list) || !list->child)
        return reader_fail(reader, list,
                           "should list a program and its arguments, such as [\"./fw\", \"-v\"]");
    if (read_list(reader, list, COMMAND_WORDS_MAX, &count))
        return -1;
    char **words = *command = arena_new(reader->arena, count + 1, sizeof(char *));
    for (const cJSON *item = list->child; item; item = item->next) {
        const char *word = "";
        if (read_text(reader, item, &word))
            return -1;
        if (item == list->child && strchr(word, '/'))
            word = in_folder(reader, scenario, word);
        *words++ = arena_copy_text(reader->arena, word);
    }
    return 0;
}

static int read_device(const struct reader *reader, const struct scenario *scenario,
                       const cJSON *item, const char **device)
{
    if (read_text(reader, item, device))
        return -1;
    if (*device && !**device)
        return reader_fail(reader, item, "is empty; name a port, such as \"/dev/ttyUSB0\"");
    if (*device && strncmp(*device, "usb:", 4) != 0)
        *device = in_folder(reader, scenario, *device);
    return 0;
}

static int read_host_kind(const struct reader *reader, const cJSON *node, enum host_kind *kind)
{
    static const char *const keys[] = {[HOST_PUPPET] = "puppet",
                                       [HOST_EXEC] = "exec",
                                       [HOST_PTY] = "pty",
                                       [HOST_TCP] = "tcp",
                                       [HOST_SERIAL] = "serial"};
    *kind = HOST_STAND_IN;
    for (size_t i = HOST_PUPPET; i < COUNT_OF(keys); i++) {
        const cJSON *item = json_get(node, keys[i]);
        bool is_chosen = item != NULL;
        if ((i == HOST_PUPPET || i == HOST_PTY) && read_flag(reader, item, &is_chosen))
            return -1;
        if (is_chosen && *kind != HOST_STAND_IN)
            return reader_fail(reader, item, "a node has one host; keep \"%s\" or \"%s\"",
                               keys[*kind], keys[i]);
        if (is_chosen)
            *kind = (enum host_kind)i;
    }
    if (*kind == HOST_STAND_IN && !json_get(node, "role"))
        *kind = HOST_PUPPET;
    return 0;
}

int read_wiring(const struct reader *reader, const struct scenario *scenario, const cJSON *node,
                struct wiring *wiring)
{
    const cJSON *command = json_get(node, "command");
    int64_t port = 0;
    if (read_host_kind(reader, node, &wiring->host) ||
        read_whole(reader, json_get(node, "tcp"), 1, UINT16_MAX, &port) ||
        read_device(reader, scenario, json_get(node, "serial"), &wiring->serial) ||
        read_device(reader, scenario, json_get(node, "dongle"), &wiring->dongle))
        return -1;
    wiring->tcp_port = (uint16_t)port;
    if (command && wiring->host != HOST_PTY && wiring->host != HOST_TCP)
        return reader_fail(reader, command,
                           "a command needs a port; add \"pty\": true, or use \"exec\" instead");
    return read_command(reader, scenario, command ? command : json_get(node, "exec"),
                        &wiring->command);
}

static int search_path_error(const char *name)
{
    const char *folders = getenv("PATH");
    for (folders = folders ? folders : "/bin:/usr/bin"; *folders; folders += *folders == ':') {
        char path[PATH_MAX];
        int length = (int)strcspn(folders, ":");
        snprintf(path, sizeof path, "%.*s/%s", length, folders, name);
        if (program_error(path) == 0)
            return 0;
        folders += length;
    }
    return ENOENT;
}

int scenario_check_programs(const struct scenario *scenario, struct problem *problem)
{
    for (int i = 0; i < scenario->node_count; i++) {
        const char *program = scenario->wiring[i].command ? scenario->wiring[i].command[0] : NULL;
        if (!program)
            continue;
        bool is_path = strchr(program, '/') != NULL;
        int error = is_path ? program_error(program) : search_path_error(program);
        const char *cure = !is_path          ? "it is not on PATH; for a file, write ./ before it"
                           : error == EACCES ? "make it executable with chmod +x"
                                             : "build it first, or correct the path";
        if (error)
            return problem_device(problem, "%s: node \"%s\": cannot run %s: %s; %s", scenario->path,
                                  scenario->game.members[i].name, program, strerror(error), cure);
    }
    return 0;
}
