#include "src/ports/line.h"

#include <asm/termbits.h>
#include <stddef.h>
#include <sys/ioctl.h>

int line_make_raw(int fd)
{
    struct termios2 settings;
    if (ioctl(fd, TCGETS2, &settings) != 0)
        return -1;
    settings.c_iflag = settings.c_oflag = settings.c_lflag = 0;
    settings.c_cflag &= ~(tcflag_t)(CSIZE | PARENB | CRTSCTS);
    settings.c_cflag |= CS8 | CREAD | CLOCAL;
    settings.c_cc[VMIN] = 1;
    settings.c_cc[VTIME] = 0;
    return ioctl(fd, TCSETS2, &settings);
}

/* Programs that use <termios.h> can read back only the rates that have a name. */
static tcflag_t baud_code(uint32_t baud)
{
    static const struct {
        uint32_t baud;
        tcflag_t code;
    } named[] = {{0, B0},         {1200, B1200},   {2400, B2400},   {4800, B4800},    {9600, B9600},
                 {19200, B19200}, {38400, B38400}, {57600, B57600}, {115200, B115200}};
    for (size_t i = 0; i < sizeof named / sizeof *named; i++)
        if (named[i].baud == baud)
            return named[i].code;
    return BOTHER;
}

int line_set(int fd, struct line line)
{
    struct termios2 settings;
    if (ioctl(fd, TCGETS2, &settings) != 0)
        return -1;
    settings.c_cflag &= ~(tcflag_t)(CBAUD | CIBAUD | CSTOPB);
    settings.c_cflag |= baud_code(line.baud) | (line.stop_bits == 2 ? CSTOPB : 0);
    settings.c_ispeed = settings.c_ospeed = line.baud;
    return ioctl(fd, TCSETS2, &settings);
}

int line_get(int fd, struct line *line)
{
    struct termios2 settings;
    if (ioctl(fd, TCGETS2, &settings) != 0)
        return -1;
    *line = (struct line){settings.c_ospeed, settings.c_cflag & CSTOPB ? 2 : 1};
    return 0;
}
