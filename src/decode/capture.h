/* Bytes from a serial line, in whatever form somebody saved or pasted them. */
#ifndef SRC_DECODE_CAPTURE_H
#define SRC_DECODE_CAPTURE_H

#include "src/cli/problem.h"
#include "src/text/text.h"

#include <stdbool.h>

/* Zeroed, it is empty. */
struct capture {
    struct text bytes;
    /* Where the bytes of each line of hex end, in order. Raw bytes and dumps have none. */
    size_t *line_ends;
    size_t line_count, line_capacity;
    /* Lines that held words and no bytes. */
    size_t skipped_lines, first_skipped_line;
};

/* Take `input` as text that spells bytes if it is text, and otherwise as the bytes themselves.
 * `name` is for messages. Free the capture whether or not this fails. */
int capture_read(struct capture *capture, const struct text *input, const char *name,
                 struct problem *problem);
void capture_free(struct capture *capture);

static inline const uint8_t *capture_bytes(const struct capture *capture)
{
    return (const uint8_t *)text_string(&capture->bytes);
}

#endif
