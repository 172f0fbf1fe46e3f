#include "src/exec/output.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

FILE *output_echo_stream(void)
{
    const char *show = getenv("XBEESIM_SHOW_OUTPUT");
    return show && *show && strcmp(show, "0") != 0 ? stderr : NULL;
}

void output_init(struct output *output, const char *name, FILE *echo)
{
    *output = (struct output){.name = name, .echo = echo};
}

/* Firmware often ends its lines with CR LF and indents with tabs; neither is worth spelling out. */
static void add_printable_line(struct text *text, const char *bytes, size_t length)
{
    struct text line = {0};
    for (size_t i = 0; i < length; i++) {
        if (bytes[i] != '\r')
            text_add_bytes(&line, bytes[i] && bytes[i] != '\t' ? &bytes[i] : " ", 1);
    }
    text_add_printable(text, text_string(&line));
    text_free(&line);
}

static void echo_line(struct output *output)
{
    struct text shown = {0};
    add_printable_line(&shown, output->line.bytes, output->line.length);
    fprintf(output->echo, "%s| %s\n", output->name, text_string(&shown));
    text_free(&shown);
    text_clear(&output->line);
}

void output_finish(struct output *output)
{
    if (output->line.length)
        echo_line(output);
    text_free(&output->tail);
    text_free(&output->line);
}

void output_add(struct output *output, const char *bytes, size_t length)
{
    for (size_t i = 0; output->echo && i < length; i++) {
        if (bytes[i] != '\n')
            text_add_bytes(&output->line, &bytes[i], 1);
        if (bytes[i] == '\n' || output->line.length == OUTPUT_TAIL_MAX)
            echo_line(output);
    }
    struct text *tail = &output->tail;
    text_add_bytes(tail, bytes, length);
    /* One byte more than is shown tells whether the first line is whole. */
    size_t kept = OUTPUT_TAIL_MAX + 1;
    if (tail->length > 2 * kept) {
        memmove(tail->bytes, tail->bytes + tail->length - kept, kept + 1);
        tail->length = kept;
    }
}

/* One read takes all that a pipe holds, and cannot be kept going by a program that never stops. */
bool output_read(struct output *output, int fd)
{
    char bytes[65536];
    ssize_t length = read(fd, bytes, sizeof bytes);
    if (length > 0)
        output_add(output, bytes, (size_t)length);
    return length != 0;
}

void output_add_tail(const struct output *output, struct text *text)
{
    if (!output->tail.length)
        return;
    const char *at = output->tail.bytes;
    const char *end = at + output->tail.length;
    if (output->tail.length > OUTPUT_TAIL_MAX) {
        at = end - OUTPUT_TAIL_MAX;
        const char *line_end = memchr(at - 1, '\n', OUTPUT_TAIL_MAX);
        at = line_end ? line_end + 1 : at;
    }
    text_add(text, "; its last output was:");
    while (at < end) {
        const char *line_end = memchr(at, '\n', (size_t)(end - at));
        size_t length = (size_t)((line_end ? line_end : end) - at);
        text_add(text, "\n");
        add_printable_line(text, at, length);
        at += length + (line_end != NULL);
    }
}
