#include "src/control/address.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <sys/un.h>
#include <unistd.h>

static int bind_privately(int fd, const struct sockaddr_un *address)
{
    struct stat found;
    if (lstat(address->sun_path, &found) == 0 && S_ISSOCK(found.st_mode))
        unlink(address->sun_path);
    /* Linux gives the file the mode that the socket has, so it is never open to others. */
    if (fchmod(fd, S_IRUSR | S_IWUSR) != 0)
        return -1;
    return bind(fd, (const struct sockaddr *)address, sizeof *address);
}

/* A `timeout_s` of 0 binds. */
static int open_socket(const char *directory, int timeout_s)
{
    int folder = open(directory, O_PATH | O_DIRECTORY | O_CLOEXEC);
    if (folder < 0)
        return -errno;
    /* An address holds only 107 bytes, so a deep directory is reached through its descriptor. */
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    size_t room = sizeof address.sun_path;
    if ((size_t)snprintf(address.sun_path, room, "%s/" CONTROL_SOCKET_NAME, directory) >= room)
        snprintf(address.sun_path, room, "/proc/self/fd/%d/" CONTROL_SOCKET_NAME, folder);

    int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0), result = fd;
    if (fd >= 0 && timeout_s) {
        struct timeval timeout = {.tv_sec = timeout_s};
        setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof timeout);
        result = connect(fd, (const struct sockaddr *)&address, sizeof address);
    } else if (fd >= 0) {
        result = bind_privately(fd, &address);
    }
    int error = errno;
    if (result < 0 && fd >= 0)
        close(fd);
    close(folder);
    return result < 0 ? -error : fd;
}

int control_bind(const char *directory)
{
    return open_socket(directory, 0);
}

int control_connect(const char *directory, int timeout_s)
{
    return open_socket(directory, timeout_s);
}
