#include "src/live/directory.h"

#include "sim/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

/* It holds the daemon's process id and then the name of each symlink, a line each, so that the
 * next daemon removes those and nothing else. The dot keeps it apart from every node's name. */
#define LOCK_NAME "xbeesim.lock"
#define PTY_FOLDER "/dev/pts/"

struct directory {
    struct text path;
    int fd;
    FILE *lock;
};

void directory_add_default(struct text *path)
{
    const char *runtime = getenv("XDG_RUNTIME_DIR");

    if (runtime && runtime[0] == '/')
        text_addf(path, "%s/xbeesim", runtime);
    else
        text_addf(path, "/tmp/xbeesim-%u", (unsigned)geteuid());
}

static int make_with_parents(char *path)
{
    for (char *slash = path; *slash && (slash = strchr(slash + 1, '/'));) {
        *slash = 0;
        mkdir(path, 0700);
        *slash = '/';
    }
    return mkdir(path, 0700) == 0 || errno == EEXIST ? 0 : -1;
}

static int open_folder(struct directory *directory, bool is_default, struct problem *problem)
{
    char *path = directory->path.bytes;
    if (make_with_parents(path) == 0)
        directory->fd = open(path, O_DIRECTORY | O_CLOEXEC | (is_default ? O_NOFOLLOW : 0));
    struct stat status;
    if (directory->fd < 0 || fstat(directory->fd, &status) != 0)
        return problem_device(problem,
                              "%s: cannot use it as a folder: %s; choose another with --dir", path,
                              strerror(errno));
    /* Anyone can make the default in /tmp first, and would then own the ports' names. */
    if (is_default && (status.st_uid != geteuid() || (status.st_mode & 022)))
        return problem_device(problem,
                              "%s: is not yours alone; remove it, or choose another with "
                              "--dir",
                              path);
    return 0;
}

static int refuse_second_daemon(const struct directory *directory, int lock_fd,
                                struct problem *problem)
{
    char first_line[16] = "";
    long pid =
        read(lock_fd, first_line, sizeof first_line - 1) > 0 ? strtol(first_line, NULL, 10) : 0;
    struct text quoted = {0};
    text_add_shell_word(&quoted, directory->path.bytes);
    problem_device(problem,
                   "%s: another xbeesim (process %ld) is already running there; end it with "
                   "\"xbeesim ctl --dir %s stop\", or choose another --dir",
                   directory->path.bytes, pid, quoted.bytes);
    text_free(&quoted);
    return -1;
}

static int take_lock(struct directory *directory, struct problem *problem)
{
    while (!directory->lock) {
        int fd = openat(directory->fd, LOCK_NAME,
                        O_RDWR | O_APPEND | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0600);
        if (fd < 0)
            return problem_device(problem, "%s: cannot write in it: %s; choose another with --dir",
                                  directory->path.bytes, strerror(errno));
        if (flock(fd, LOCK_EX | LOCK_NB) != 0) {
            refuse_second_daemon(directory, fd, problem);
            close(fd);
            return -1;
        }
        /* A daemon that was just leaving may have removed the file that we locked. */
        struct stat status;
        if (fstat(fd, &status) == 0 && status.st_nlink == 0)
            close(fd);
        else
            directory->lock = fdopen(fd, "a+");
    }
    return 0;
}

static void remove_pty_link(const struct directory *directory, const char *name)
{
    char start[sizeof PTY_FOLDER] = "";
    if (!strchr(name, '/') && readlinkat(directory->fd, name, start, sizeof start - 1) > 0 &&
        strcmp(start, PTY_FOLDER) == 0)
        unlinkat(directory->fd, name, 0);
}

static void remove_listed_links(const struct directory *directory)
{
    char name[512];
    rewind(directory->lock);
    for (bool is_pid = true; fgets(name, sizeof name, directory->lock); is_pid = false) {
        name[strcspn(name, "\n")] = 0;
        if (!is_pid)
            remove_pty_link(directory, name);
    }
}

struct directory *directory_claim(const char *path, struct problem *problem)
{
    struct directory *directory = memory_new(1, sizeof *directory);
    directory->fd = -1;
    if (path)
        text_add(&directory->path, path);
    else
        directory_add_default(&directory->path);
    while (directory->path.length > 1 && directory->path.bytes[directory->path.length - 1] == '/')
        directory->path.bytes[--directory->path.length] = 0;
    if (open_folder(directory, !path, problem) != 0 || take_lock(directory, problem) != 0) {
        directory_release(directory);
        return NULL;
    }
    remove_listed_links(directory);
    /* The lock holds even if a full disk refuses its contents. */
    if (ftruncate(fileno(directory->lock), 0) == 0)
        dprintf(fileno(directory->lock), "%ld\n", (long)getpid());
    return directory;
}

void directory_release(struct directory *directory)
{
    if (!directory)
        return;
    if (directory->lock) {
        remove_listed_links(directory);
        unlinkat(directory->fd, LOCK_NAME, 0);
        fclose(directory->lock);
    }
    if (directory->fd >= 0)
        close(directory->fd);
    text_free(&directory->path);
    free(directory);
}

const char *directory_path(const struct directory *directory)
{
    return directory->path.bytes;
}

int directory_link(struct directory *directory, const char *name, const char *target,
                   struct text *path, struct problem *problem)
{
    text_addf(path, "%s/%s", directory->path.bytes, name);
    remove_pty_link(directory, name);
    if (dprintf(fileno(directory->lock), "%s\n", name) > 0 &&
        symlinkat(target, directory->fd, name) == 0)
        return 0;
    if (errno == EEXIST)
        return problem_device(problem,
                              "%s: is in the way of that node's port; move it, or choose "
                              "another --dir",
                              path->bytes);
    return problem_device(problem, "%s: cannot make the symlink: %s", path->bytes, strerror(errno));
}
