#include "src/decode/rows.h"

#include <stdbool.h>

enum { LABEL_WIDTH = 16, BYTES_PER_LINE = 20 };

void row_begin(struct text *text, const char *label)
{
    size_t start = text->length;
    text_add(text, "  ");
    text_add_printable(text, label);
    do
        text_add(text, " ");
    while (text->length - start < 2 + LABEL_WIDTH);
}

void row_add(struct text *text, const char *label, const char *format, ...)
{
    row_begin(text, label);
    va_list arguments;
    va_start(arguments, format);
    text_addv(text, format, arguments);
    va_end(arguments);
    text_add(text, "\n");
}

static bool is_printable(uint8_t byte)
{
    return byte >= ' ' && byte <= '~';
}

void row_add_quoted(struct text *text, const uint8_t *bytes, size_t length)
{
    text_add(text, "\"");
    for (size_t i = 0; i < length; i++) {
        if (bytes[i] == '\r' || bytes[i] == '\n')
            text_add(text, bytes[i] == '\r' ? "\\r" : "\\n");
        else if (bytes[i] == '"' || bytes[i] == '\\')
            text_addf(text, "\\%c", bytes[i]);
        else
            text_addf(text, is_printable(bytes[i]) ? "%c" : "\\x%02X", bytes[i]);
    }
    text_add(text, "\"");
}

void row_add_bytes(struct text *text, const char *label, const uint8_t *bytes, size_t length)
{
    if (!length)
        row_add(text, label, "none");
    for (size_t at = 0; at < length; at += BYTES_PER_LINE) {
        row_begin(text, at ? "" : label);
        text_add_hex(text, bytes + at, length - at < BYTES_PER_LINE ? length - at : BYTES_PER_LINE,
                     ' ');
        text_add(text, "\n");
    }
    bool reads_as_text = length >= 2;
    for (size_t i = 0; i < length; i++)
        reads_as_text &= is_printable(bytes[i]) || bytes[i] == '\r' || bytes[i] == '\n';
    if (reads_as_text) {
        row_begin(text, "as text");
        row_add_quoted(text, bytes, length);
        text_add(text, "\n");
    }
}
