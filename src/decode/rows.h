/* The labelled rows in which `decode` explains a frame. */
#ifndef SRC_DECODE_ROWS_H
#define SRC_DECODE_ROWS_H

#include "src/text/text.h"

/* Start a row; the caller adds its value and ends the line. */
void row_begin(struct text *text, const char *label);
void row_add(struct text *text, const char *label, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
/* A whole row of hex, wrapped, and then the same as text if it reads as text. */
void row_add_bytes(struct text *text, const char *label, const uint8_t *bytes, size_t length);
/* In quotes, with all but printable ASCII escaped. */
void row_add_quoted(struct text *text, const uint8_t *bytes, size_t length);

#endif
