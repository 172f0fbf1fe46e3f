#include "src/json/syntax.h"

#include "sim/memory.h"
#include "src/text/utf8.h"

#include <ctype.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* cJSON reads no more than 63 characters of a number. */
enum { NUMBER_LENGTH_MAX = 60, WORD_SHOWN_MAX = 40 };

struct scanner {
    char *at;
    const char *end, *path;
    uint32_t line;
    struct value_lines *lines;
    struct problem *problem;
};

__attribute__((format(printf, 2, 3))) static int fail(const struct scanner *scanner,
                                                      const char *format, ...)
{
    struct text text = {0};
    va_list arguments;
    va_start(arguments, format);
    text_addv(&text, format, arguments);
    va_end(arguments);
    problem_input(scanner->problem, "%s:%u: %s", scanner->path, scanner->line, text_string(&text));
    text_free(&text);
    return -1;
}

static bool is_curly_quote(const char *at)
{
    uint32_t code;
    return utf8_read(at, &code) &&
           ((code >= 0x2018 && code <= 0x201F) || code == 0xAB || code == 0xBB);
}

static int fail_curly_quote(const struct scanner *scanner)
{
    return fail(scanner, "curly quotes, as a word processor makes, do not enclose text; "
                         "type straight quotes (\")");
}

/* The length of a space that came along with text pasted from a page, or 0. */
static size_t odd_space_length(const char *at)
{
    uint32_t code;
    size_t length = utf8_read(at, &code);
    bool is_space = code == 0xA0 || (code >= 0x2000 && code <= 0x200B) || code == 0x202F ||
                    code == 0x3000 || code == 0xFEFF || code == '\f';
    return is_space ? length : 0;
}

static void blank_out(struct scanner *scanner, size_t length)
{
    for (; length; length--) {
        scanner->line += *scanner->at == '\n';
        *scanner->at++ = ' ';
    }
}

static int skip_space(struct scanner *scanner)
{
    for (;;) {
        const char *at = scanner->at;
        if (*at == ' ' || *at == '\t' || *at == '\n' || *at == '\r') {
            blank_out(scanner, 1);
        } else if (*at == '#' || (at[0] == '/' && at[1] == '/')) {
            blank_out(scanner, strcspn(at, "\n"));
        } else if (at[0] == '/' && at[1] == '*') {
            const char *close = strstr(at + 2, "*/");
            if (!close)
                return fail(scanner, "this comment never ends; close it with */");
            blank_out(scanner, (size_t)(close + 2 - at));
        } else if (odd_space_length(at)) {
            blank_out(scanner, odd_space_length(at));
        } else {
            return 0;
        }
    }
}

static int word_length(const char *at)
{
    size_t length = strcspn(at, " \t\n,:[]{}\"");
    return length > WORD_SHOWN_MAX ? WORD_SHOWN_MAX : length ? (int)length : 1;
}

static int fail_unexpected(const struct scanner *scanner, const char *wanted)
{
    const char *at = scanner->at;
    if (at == scanner->end)
        return fail(scanner, "the file ends where %s should be; is it cut short?", wanted);
    if (!*at)
        return fail(scanner, "there is a NUL byte where %s should be; save it as plain text",
                    wanted);
    if (is_curly_quote(at))
        return fail_curly_quote(scanner);
    if (*at == '\'' || *at == '`')
        return fail(scanner, "text goes in double quotes (\"), not in %c", *at);
    return fail(scanner, "found %.*s where %s should be", word_length(at), at, wanted);
}

/* The code of a \uXXXX at `at`, or -1. */
static long escaped_code(const char *at)
{
    if (at[0] != '\\' || at[1] != 'u')
        return -1;
    char digits[5] = {0};
    for (int i = 0; i < 4; i++) {
        if (!isxdigit((unsigned char)at[2 + i]))
            return -1;
        digits[i] = at[2 + i];
    }
    return strtol(digits, NULL, 16);
}

static int scan_escape(struct scanner *scanner)
{
    const char *at = scanner->at;
    if (at[1] && strchr("\"\\/bfnrt", at[1])) {
        scanner->at += 2;
        return 0;
    }
    long code = escaped_code(at);
    if (code < 0)
        return fail(scanner, "a backslash in text begins an escape; write \\\\ for the backslash "
                             "itself, and / in a path");
    bool is_pair = code >> 10 == 0x36 && escaped_code(at + 6) >> 10 == 0x37;
    if (code == 0 || (!is_pair && code >= 0xD800 && code <= 0xDFFF))
        return fail(scanner, "%.6s is not a character that text can hold; remove it", at);
    scanner->at += is_pair ? 12 : 6;
    return 0;
}

static int scan_string(struct scanner *scanner)
{
    bool has_curly_quote = false;
    for (scanner->at++; *scanner->at != '"';) {
        unsigned char c = (unsigned char)*scanner->at;
        if (c == '\\') {
            if (scan_escape(scanner))
                return -1;
            continue;
        }
        if (c == '\n' || scanner->at == scanner->end)
            return has_curly_quote ? fail_curly_quote(scanner)
                                   : fail(scanner, "this text has no closing quote on its line; "
                                                   "add one, or write \\n for a new line");
        if (c < 0x20 && c != '\t')
            return fail(scanner, "this text holds control character 0x%02X; remove it", c);
        has_curly_quote |= c >= 0x80 && is_curly_quote(scanner->at);
        scanner->at++;
    }
    /* In "name”: "x", the quote that opens x seems to close the key. */
    scanner->at++;
    return has_curly_quote && isalnum((unsigned char)*scanner->at) ? fail_curly_quote(scanner) : 0;
}

static const char *past_digits(const char *at)
{
    while (isdigit((unsigned char)*at))
        at++;
    return at;
}

/* Past a well-formed JSON number at `at`, or NULL. */
static const char *past_number(const char *at)
{
    at += *at == '-';
    const char *end = *at == '0' ? at + 1 : past_digits(at);
    if (end == at)
        return NULL;
    if (*end == '.' && isdigit((unsigned char)end[1]))
        end = past_digits(end + 1);
    if (*end == 'e' || *end == 'E') {
        const char *digits = end + 1 + (end[1] == '-' || end[1] == '+');
        end = isdigit((unsigned char)*digits) ? past_digits(digits) : end;
    }
    return end;
}

static int scan_number(struct scanner *scanner)
{
    const char *at = scanner->at, *end = past_number(at);
    int shown = word_length(at);
    if (end && *end == '%')
        return fail(scanner,
                    "%.*s is not a number; write a share from 0 to 1, such as 0.1 for 10%%", shown,
                    at);
    if (end && isalpha((unsigned char)*end))
        return fail(scanner, "times and hex values go in quotes: \"%.*s\"", shown, at);
    if (!end || isdigit((unsigned char)*end) || *end == '.')
        return fail(scanner,
                    "%.*s is not a number as JSON writes one; write it like 7, -3 or 0.5, or put "
                    "it in quotes if it is hex",
                    shown, at);
    if (end - at > NUMBER_LENGTH_MAX || !isfinite(strtod(at, NULL)))
        return fail(scanner, "the number %.*s is too large or too long", shown, at);
    scanner->at += end - at;
    return 0;
}

static int scan_word(struct scanner *scanner)
{
    static const char *const words[] = {"true", "false", "null"};
    const char *at = scanner->at;
    size_t length = 0;
    while (isalnum((unsigned char)at[length]) || at[length] == '_')
        length++;
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (length != strlen(words[i]) || strncasecmp(at, words[i], length) != 0)
            continue;
        memcpy(scanner->at, words[i], length);
        scanner->at += length;
        return 0;
    }
    return fail(scanner, "text goes in quotes: \"%.*s\"", word_length(at), at);
}

static int scan_value(struct scanner *scanner, int depth);

static int scan_member(struct scanner *scanner, int depth)
{
    const char *at = scanner->at;
    if (isdigit((unsigned char)*at) && at[-1] == ',' && isdigit((unsigned char)at[-2]))
        return fail(scanner, "a number takes a decimal point, not a comma: write 0.5, not 0,5");
    if (isalpha((unsigned char)*at))
        return fail(scanner, "a key goes in quotes: \"%.*s\"", word_length(at), at);
    if (*at != '"')
        return fail_unexpected(scanner, "a key in quotes");
    if (scan_string(scanner) || skip_space(scanner))
        return -1;
    if (*scanner->at != ':')
        return fail_unexpected(scanner, "the colon after a key");
    scanner->at++;
    return skip_space(scanner) || scan_value(scanner, depth) ? -1 : 0;
}

static int fail_after_item(struct scanner *scanner, char close, uint32_t opened, uint32_t ended)
{
    char c = *scanner->at, open = close == '}' ? '{' : '[';
    if (scanner->at == scanner->end || c == '}' || c == ']' || c == ':')
        return fail(scanner, "the %c on line %u is not closed; add the %c that is missing", open,
                    opened, close);
    if (c != '"' && c != '{' && c != '[' && !isalnum((unsigned char)c))
        return fail_unexpected(scanner, "a comma");
    scanner->line = ended;
    return fail(scanner, "a comma is missing before the next %s", close == '}' ? "key" : "item");
}

static int scan_container(struct scanner *scanner, int depth)
{
    if (depth == JSON_DEPTH_MAX)
        return fail(scanner, "lists and objects are nested past the limit of %d deep",
                    JSON_DEPTH_MAX);
    char close = *scanner->at++ == '{' ? '}' : ']';
    uint32_t opened = scanner->line;
    if (skip_space(scanner))
        return -1;
    while (*scanner->at != close) {
        if (close == '}' ? scan_member(scanner, depth + 1) : scan_value(scanner, depth + 1))
            return -1;
        uint32_t ended = scanner->line;
        if (skip_space(scanner))
            return -1;
        if (*scanner->at == close)
            break;
        if (*scanner->at != ',')
            return fail_after_item(scanner, close, opened, ended);
        char *comma = scanner->at++;
        if (skip_space(scanner))
            return -1;
        if (*scanner->at == close)
            *comma = ' ';
    }
    scanner->at++;
    return 0;
}

static int scan_value(struct scanner *scanner, int depth)
{
    struct value_lines *lines = scanner->lines;
    if (lines->count == JSON_VALUES_MAX)
        return fail(scanner, "the file is over the limit of %d values; split it", JSON_VALUES_MAX);
    lines->items = memory_grow(lines->items, &lines->capacity, lines->count + 1, sizeof(uint32_t));
    lines->items[lines->count++] = scanner->line;

    unsigned char c = (unsigned char)*scanner->at;
    if (c == '{' || c == '[')
        return scan_container(scanner, depth);
    if (c == '"')
        return scan_string(scanner);
    if (isdigit(c) || c == '-' || c == '+' || c == '.')
        return scan_number(scanner);
    return isalpha(c) ? scan_word(scanner) : fail_unexpected(scanner, "a value");
}

static int refuse_other_formats(const struct scanner *scanner)
{
    static const char *const formats[][2] = {
        {"{\\rtf", "this is rich text; save it as plain text"},
        {"PK\3\4", "this is a zip or office file; save it as plain text"},
        {"%PDF", "this is a PDF; copy its text into a plain file"},
        {"\x1F", "this is compressed; unpack it first"},
        {"<", "this is HTML or XML, not JSON; download the raw file"},
        {"```", "remove the ``` lines around the JSON"},
        {"---", "this looks like YAML; write it as JSON, beginning with {"},
    };
    if (scanner->at == scanner->end)
        return fail(scanner, "the file is empty; it should hold a JSON object, from { to }");
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (strncmp(scanner->at, formats[i][0], strlen(formats[i][0])) == 0)
            return fail(scanner, "%s", formats[i][1]);
    }
    return *scanner->at == '{' ? 0 : fail_unexpected(scanner, "the { that begins a JSON object");
}

int json_check_syntax(struct text *text, const char *path, struct value_lines *lines,
                      struct problem *problem)
{
    text_add(text, "");
    struct scanner scanner = {text->bytes, text->bytes + text->length, path, 1, lines, problem};
    if (skip_space(&scanner) || refuse_other_formats(&scanner) || scan_value(&scanner, 0))
        return -1;
    uint32_t ended = scanner.line;
    if (skip_space(&scanner))
        return -1;
    if (scanner.at != scanner.end)
        return fail(&scanner,
                    "there is trailing text after the } that ends the object on line %u; remove "
                    "it, or look for a } too many",
                    ended);
    return 0;
}
