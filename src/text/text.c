#include "src/text/text.h"

#include "sim/memory.h"
#include "src/text/utf8.h"

#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#define REPLACEMENT_CHARACTER "\xEF\xBF\xBD"

void text_free(struct text *text)
{
    free(text->bytes);
    *text = (struct text){0};
}

void text_clear(struct text *text)
{
    text->length = 0;
    if (text->bytes)
        text->bytes[0] = 0;
}

const char *text_string(const struct text *text)
{
    return text->bytes ? text->bytes : "";
}

void text_reserve(struct text *text, size_t length)
{
    text->bytes = memory_grow(text->bytes, &text->capacity, text->length + length + 1, 1);
}

void text_addv(struct text *text, const char *format, va_list arguments)
{
    char *formatted;
    int length = vasprintf(&formatted, format, arguments);
    if (length < 0)
        abort();
    text_add_bytes(text, formatted, (size_t)length);
    free(formatted);
}

void text_addf(struct text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_addv(text, format, arguments);
    va_end(arguments);
}

void text_add_number(struct text *text, int64_t number)
{
    char digits[20];
    size_t start = sizeof digits;
    uint64_t rest = number < 0 ? -(uint64_t)number : (uint64_t)number;
    do {
        digits[--start] = (char)('0' + rest % 10);
    } while (rest /= 10);
    if (number < 0)
        digits[--start] = '-';
    text_add_bytes(text, digits + start, sizeof digits - start);
}

void text_add_hex(struct text *text, const uint8_t *bytes, size_t length, char separator)
{
    static const char digits[] = "0123456789ABCDEF";
    char *out = text_extend(text, 2 * length + (separator && length ? length - 1 : 0));
    for (size_t i = 0; i < length; i++) {
        if (separator && i)
            *out++ = separator;
        *out++ = digits[bytes[i] >> 4];
        *out++ = digits[bytes[i] & 15];
    }
}

void text_add_time(struct text *text, uint64_t time_us)
{
    bool in_seconds = time_us >= 1000000 || time_us == 0;
    uint64_t unit_us = in_seconds ? 1000000 : 1000;
    text_add_number(text, (int64_t)(time_us / unit_us));
    if (time_us % unit_us) {
        text_addf(text, ".%0*" PRIu64, in_seconds ? 6 : 3, time_us % unit_us);
        while (text->bytes[text->length - 1] == '0')
            text->length--;
    }
    text_add(text, in_seconds ? "s" : "ms");
}

static bool is_control(uint32_t code)
{
    return code < 0x20 || (code >= 0x7F && code < 0xA0);
}

/* Copy `string`, handing each control character, and each of `special`, to `escape` instead. */
static void add_escaped(struct text *text, const char *string, const char *special,
                        void (*escape)(struct text *, uint32_t))
{
    const char *run = string;
    while (*string) {
        uint32_t code;
        size_t length = utf8_read(string, &code);
        bool is_invalid = !length || code == 0xFFFE || code == 0xFFFF;
        bool is_word =
            length == 1 && code >= '0' && code != '<' && code != '>' && code != '\\' && code < 0x7F;
        if (is_word ||
            (!is_invalid && !is_control(code) && (code > 0x7F || !strchr(special, (int)code)))) {
            string += length;
            continue;
        }
        text_add_bytes(text, run, (size_t)(string - run));
        if (is_invalid)
            text_add(text, REPLACEMENT_CHARACTER);
        else
            escape(text, code);
        run = string += length ? length : 1;
    }
    text_add_bytes(text, run, (size_t)(string - run));
}

static void escape_json(struct text *text, uint32_t code)
{
    if (code == '"' || code == '\\')
        text_addf(text, "\\%c", (char)code);
    else if (code == '\n')
        text_add(text, "\\n");
    else
        text_addf(text, "\\u%04" PRIx32, code);
}

void text_add_json(struct text *text, const char *string)
{
    text_add_bytes(text, "\"", 1);
    add_escaped(text, string, "\"\\<", escape_json);
    text_add_bytes(text, "\"", 1);
}

static void escape_printable(struct text *text, uint32_t code)
{
    text_addf(text, "\\x%02" PRIX32, code);
}

void text_add_printable(struct text *text, const char *string)
{
    add_escaped(text, string, "", escape_printable);
}

static void escape_markup(struct text *text, uint32_t code)
{
    /* XML 1.0 has no way to write the other control characters. */
    if (is_control(code) && code != '\n' && code != '\t')
        escape_printable(text, code);
    else
        text_addf(text, "&#%" PRIu32 ";", code);
}

void text_add_markup(struct text *text, const char *string)
{
    add_escaped(text, string, "<>&\"'", escape_markup);
}

static void escape_shell(struct text *text, uint32_t code)
{
    char bytes[4];
    size_t length = utf8_write(code, bytes);
    text_add(text, code == '\'' ? "'\\'" : "'$'");
    for (size_t i = 0; i < length && code != '\''; i++)
        text_addf(text, "\\x%02X%s", (unsigned char)bytes[i], i + 1 == length ? "'" : "");
    text_add(text, "'");
}

void text_add_shell_word(struct text *text, const char *string)
{
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,:/@%";
    if (*string && !string[strspn(string, plain)]) {
        text_add(text, string);
        return;
    }
    text_add(text, "'");
    add_escaped(text, string, "'", escape_shell);
    text_add(text, "'");
}
