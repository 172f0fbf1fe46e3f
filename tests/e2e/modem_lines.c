/* Preloaded by the rig, so that a pty passes for a USB serial adapter. It answers the requests
 * about modem lines and latency that the kernel refuses for a pty, and notes on standard error a
 * request for low latency. */
#include <errno.h>
#include <linux/serial.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

int ioctl(int fd, unsigned long request, ...)
{
    va_list arguments;
    va_start(arguments, request);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);

    int result = (int)syscall(SYS_ioctl, fd, request, argument);
    if (result >= 0 || errno != ENOTTY || !isatty(fd))
        return result;
    switch (request) {
    case TIOCMGET:
        *(int *)argument = TIOCM_CTS | TIOCM_DSR;
        return 0;
    case TIOCSSERIAL:
        if (((struct serial_struct *)argument)->flags & ASYNC_LOW_LATENCY)
            fputs("adapter: low latency\n", stderr);
        return 0;
    case TIOCGSERIAL:
    case TIOCMSET:
    case TIOCMBIS:
    case TIOCMBIC:
        return 0;
    default:
        errno = ENOTTY;
        return -1;
    }
}
