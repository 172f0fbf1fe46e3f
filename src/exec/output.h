/* What a firmware process prints: the last of it is kept to explain a crash or a hang. */
#ifndef SRC_EXEC_OUTPUT_H
#define SRC_EXEC_OUTPUT_H

#include "src/text/text.h"

#include <stdbool.h>
#include <stdio.h>

/* Room for the whole of a sanitizer's report. */
enum { OUTPUT_TAIL_MAX = 6144 };

struct output {
    const char *name;
    FILE *echo;
    struct text tail, line;
};

/* Standard error if the user has set XBEESIM_SHOW_OUTPUT to anything but 0; or else NULL. */
FILE *output_echo_stream(void);

/* Unless `echo` is NULL each line is copied there too, after `name`. Both outlive the output. */
void output_init(struct output *output, const char *name, FILE *echo);
/* Echo any unfinished line, and free what it holds. */
void output_finish(struct output *output);

void output_add(struct output *output, const char *bytes, size_t length);
/* Add what a non-blocking pipe holds. False once its other end has closed. */
bool output_read(struct output *output, int fd);
/* Add the last whole lines that fit in OUTPUT_TAIL_MAX, under a heading; or nothing if there are
 * none. Control characters other than the line ends are spelt out. */
void output_add_tail(const struct output *output, struct text *text);

#endif
