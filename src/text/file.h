/* Whole files, read as people save them and written so that a failure is never missed. */
#ifndef SRC_TEXT_FILE_H
#define SRC_TEXT_FILE_H

#include "src/cli/problem.h"
#include "src/text/text.h"

#include <stdio.h>

/* Add the file's bytes to `text`; "-" is standard input. Over `most` bytes is refused. */
int file_read(const char *path, size_t most, struct text *text, struct problem *problem);

/* Turn UTF-16, UTF-32 or Windows-1252 into UTF-8, drop a byte-order mark, and end lines with LF. */
void text_normalise(struct text *text);

/* Open `path` to write it anew; "-" is standard output. NULL on failure. */
FILE *file_create(const char *path, struct problem *problem);
/* Close it, and fail if any write to it did. */
int file_finish(FILE *file, const char *path, struct problem *problem);
int file_write(const char *path, const struct text *text, struct problem *problem);

#endif
