/* A growing string, and the ways that a user's text is quoted so that it stays text. */
#ifndef SRC_TEXT_TEXT_H
#define SRC_TEXT_TEXT_H

#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* Zeroed, it is empty. Once added to, `bytes` ends with a NUL. */
struct text {
    char *bytes;
    size_t length, capacity;
};

void text_free(struct text *text);
void text_clear(struct text *text);
/* Never NULL. */
const char *text_string(const struct text *text);

/* Make room for `length` more bytes and a NUL. */
void text_reserve(struct text *text, size_t length);

/* Lengthen the text, and return where the new bytes go. Inline, as a log is made of little else. */
static inline char *text_extend(struct text *text, size_t length)
{
    if (!text->bytes || text->length + length >= text->capacity)
        text_reserve(text, length);
    char *added = text->bytes + text->length;
    text->length += length;
    added[length] = 0;
    return added;
}

static inline void text_add_char(struct text *text, char c)
{
    *text_extend(text, 1) = c;
}

static inline void text_add_bytes(struct text *text, const void *bytes, size_t length)
{
    char *added = text_extend(text, length);
    if (length)
        memcpy(added, bytes, length);
}

static inline void text_add(struct text *text, const char *string)
{
    text_add_bytes(text, string, strlen(string));
}

void text_addf(struct text *text, const char *format, ...) __attribute__((format(printf, 2, 3)));
void text_addv(struct text *text, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));
void text_add_number(struct text *text, int64_t number);
/* Upper case; `separator` goes between bytes, unless it is 0. */
void text_add_hex(struct text *text, const uint8_t *bytes, size_t length, char separator);
/* As a scenario writes it, exactly: "250ms", "1.5s". */
void text_add_time(struct text *text, uint64_t time_us);

/* The ending of a noun that follows `count`. */
static inline const char *plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

/* These replace bytes that are not UTF-8, so their output always is. */
/* A JSON string with its quotes. '<' is escaped too, so it is safe inside a <script>. */
void text_add_json(struct text *text, const char *string);
/* Fit for XML or HTML content and for quoted attributes. */
void text_add_markup(struct text *text, const char *string);
/* With control characters shown as \xNN, so that it cannot drive a terminal. */
void text_add_printable(struct text *text, const char *string);
/* One word of a shell command, quoted if it needs to be. */
void text_add_shell_word(struct text *text, const char *string);

#endif
