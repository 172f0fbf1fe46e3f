#include "src/ports/holder.h"

#include <dirent.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool has_open(long pid, const char *path)
{
    char name[64];
    snprintf(name, sizeof name, "/proc/%ld/fd", pid);
    DIR *descriptors = opendir(name);
    if (!descriptors)
        return false;
    bool found = false;
    for (const struct dirent *entry; !found && (entry = readdir(descriptors));) {
        char target[PATH_MAX];
        ssize_t length = readlinkat(dirfd(descriptors), entry->d_name, target, sizeof target);
        found = length == (ssize_t)strlen(path) && memcmp(target, path, (size_t)length) == 0;
    }
    closedir(descriptors);
    return found;
}

static void add_process(struct text *text, long pid)
{
    char name[64];
    snprintf(name, sizeof name, "/proc/%ld/comm", pid);
    FILE *file = fopen(name, "re");
    if (file && fgets(name, sizeof name, file))
        text_addf(text, "%.*s ", (int)strcspn(name, "\n"), name);
    if (file)
        fclose(file);
    text_addf(text, "(process %ld)", pid);
}

bool holder_add(struct text *text, const char *path)
{
    DIR *processes = opendir("/proc");
    if (!processes)
        return false;
    bool found = false;
    for (const struct dirent *entry; !found && (entry = readdir(processes));) {
        long pid = strtol(entry->d_name, NULL, 10);
        found = pid > 0 && pid != getpid() && has_open(pid, path);
        if (found)
            add_process(text, pid);
    }
    closedir(processes);
    return found;
}
