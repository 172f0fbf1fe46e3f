#include "src/serve/output_file.h"

#include "sim/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

/* Or a power cut could lose the file's very name. */
static void sync_folder_of(const char *path)
{
    char *copy = memory_copy_text(path);
    int fd = open(dirname(copy), O_DIRECTORY | O_CLOEXEC);
    if (fd >= 0) {
        fsync(fd);
        close(fd);
    }
    free(copy);
}

static int open_descriptor(struct output_file *output)
{
    if (strcmp(output->path, "-") == 0)
        return fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
    struct stat status;
    bool exists = stat(output->path, &status) == 0;
    output->is_regular = !exists || S_ISREG(status.st_mode);
    if (!output->is_regular)
        return open(output->path, O_WRONLY | O_NOCTTY | O_CLOEXEC);
    int fd = open(output->path, O_RDWR | O_APPEND | O_CREAT | O_CLOEXEC, 0666);
    output->is_new = fd >= 0 && !exists;
    if (output->is_new)
        sync_folder_of(output->path);
    return fd;
}

int output_file_open(struct output_file *output, const char *path, struct problem *problem)
{
    *output = (struct output_file){.path = path};
    int fd = open_descriptor(output);
    output->file = fd < 0 ? NULL : fdopen(fd, output->is_regular ? "r" : "w");
    if (!output->file)
        return problem_device(problem, "%s: cannot write it: %s", path, strerror(errno));
    if (!output->is_regular || flock(fd, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK)
        return 0;
    output->is_new = false;
    return problem_device(problem,
                          "%s: is already being written, by another xbeesim or another "
                          "option; choose another file",
                          path);
}

void output_file_close(struct output_file *output)
{
    struct stat status;
    if (output->is_new && lstat(output->path, &status) == 0 && status.st_size == 0)
        unlink(output->path);
    if (output->file)
        fclose(output->file);
}

int output_file_cut(struct output_file *output, uint64_t length, struct problem *problem)
{
    if (output->is_regular && ftruncate(fileno(output->file), (off_t)length) != 0)
        return problem_device(problem, "%s: cannot write it: %s", output->path, strerror(errno));
    return 0;
}
