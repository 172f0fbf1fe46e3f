/* A terminal's settings, through the kernel's own structure, which takes any baud rate but cannot
 * share a file with <termios.h>. These return 0, or -1 with errno. */
#ifndef SRC_PORTS_LINE_H
#define SRC_PORTS_LINE_H

#include <stddef.h>
#include <stdint.h>

struct line {
    uint32_t baud;
    int stop_bits;
};

static inline uint64_t line_time_us(struct line line, size_t bytes)
{
    return (uint64_t)bytes * (9U + (unsigned)line.stop_bits) * 1000000U / line.baud;
}

/* Pass all 256 byte values untouched, with no echo, flow control or parity. When idle, a read then
 * gives EAGAIN, so that 0 always means that the port has gone. */
int line_make_raw(int fd);
int line_set(int fd, struct line line);
int line_get(int fd, struct line *line);

#endif
