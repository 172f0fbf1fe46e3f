/* A growing string, and the ways that a user's text is quoted so that it stays text. */
#ifndef SRC_TEXT_TEXT_H
#define SRC_TEXT_TEXT_H

#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

/* Zeroed, it is empty. Once added to, `bytes` ends with a NUL. */
struct text {
    char *bytes;
    size_t length, capacity;
};

void text_free(struct text *text);
void text_clear(struct text *text);
/* Never NULL. */
const char *text_string(const struct text *text);

void text_add_bytes(struct text *text, const void *bytes, size_t length);
void text_add(struct text *text, const char *string);
void text_addf(struct text *text, const char *format, ...) __attribute__((format(printf, 2, 3)));
void text_addv(struct text *text, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));
void text_add_number(struct text *text, int64_t number);
/* Upper case; `separator` goes between bytes, unless it is 0. */
void text_add_hex(struct text *text, const uint8_t *bytes, size_t length, char separator);
/* As a scenario writes it, exactly: "250ms", "1.5s". */
void text_add_time(struct text *text, uint64_t time_us);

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
