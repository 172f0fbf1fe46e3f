/* One line of text that spells bytes: pasted hex, source code, or a terminal's or analyser's log.
 */
#ifndef SRC_DECODE_HEX_LINE_H
#define SRC_DECODE_HEX_LINE_H

#include "src/text/text.h"

#include <stdbool.h>

#define HEX_DIGITS "0123456789abcdefABCDEF"

enum hex_line_result {
    HEX_LINE_READ, /* also a line with nothing on it */
    HEX_LINE_PROSE,
    HEX_LINE_BAD,
};

/* What carries over from line to line. Zeroed, it is ready for the first. */
struct hex_lines {
    bool is_decimal; /* set by the caller: numbers with no 0x are decimal */
    bool in_comment;
    /* After HEX_LINE_BAD: the word that is no byte, within the line. */
    const char *bad_word;
    size_t bad_length;
};

/* Add the bytes of `line`, which has no newline and is changed, to `bytes`. */
enum hex_line_result hex_line_read(struct hex_lines *lines, char *line, struct text *bytes);

/* The value of `count` hex digits, which the caller has checked. */
uint64_t hex_value(const char *digits, size_t count);

#endif
