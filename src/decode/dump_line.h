/* One line of a dump, with an offset before its bytes and perhaps their letters after: as xxd,
 * hexdump, od and Wireshark print them. */
#ifndef SRC_DECODE_DUMP_LINE_H
#define SRC_DECODE_DUMP_LINE_H

#include "src/text/text.h"

#include <stdbool.h>

enum dump_line_result {
    DUMP_LINE_READ,
    DUMP_LINE_OTHER, /* it is no line of a dump, and nothing was added */
    DUMP_LINE_OCTAL, /* od's default, which is not read */
    DUMP_LINE_BAD_REPEAT,
};

/* What carries over from line to line. Zeroed, it is ready for the first. */
struct dump_lines {
    size_t offset_digits; /* 0 outside a dump */
    size_t row_length, group_digits;
    char row_offset[17];
    bool is_octal, is_repeating;
    size_t repeated;
};

enum dump_line_result dump_line_read(struct dump_lines *dump, const char *line, struct text *bytes);

#endif
