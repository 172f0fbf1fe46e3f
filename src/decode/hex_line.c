#include "src/decode/hex_line.h"

#include "sim/memory.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define DECIMAL_DIGITS "0123456789"
#define SEPARATORS " \t\f\v,;|()[]{}<>\"`"

enum { START_BYTE = 0x7E };

struct word {
    const char *start;
    size_t length;
};

/* How the words of one line are to be taken. */
struct spelling {
    bool is_decimal;
    bool is_source; /* a list with 0x in it, where 10 is ten and 'N' is a letter */
};

uint64_t hex_value(const char *digits, size_t count)
{
    uint64_t value = 0;
    for (size_t i = 0; i < count; i++)
        value = value << 4 | (digits[i] <= '9' ? digits[i] - '0' : (digits[i] | 0x20) - 'a' + 10);
    return value;
}

static void add_byte(struct text *bytes, uint64_t value)
{
    uint8_t byte = (uint8_t)value;
    text_add_bytes(bytes, &byte, 1);
}

static size_t span(struct word word, const char *set)
{
    size_t length = 0;
    while (length < word.length && strchr(set, word.start[length]))
        length++;
    return length;
}

static bool word_is(struct word word, const char *text)
{
    return word.length == strlen(text) && strncasecmp(word.start, text, word.length) == 0;
}

static bool take_prefix(struct word *word, const char *prefix)
{
    size_t length = strlen(prefix);
    if (word->length <= length || strncasecmp(word->start, prefix, length) != 0)
        return false;
    word->start += length;
    word->length -= length;
    return true;
}

static bool next_word(const char **at, struct word *word)
{
    word->start = *at + strspn(*at, SEPARATORS);
    word->length = strcspn(word->start, SEPARATORS);
    *at = word->start + word->length;
    return word->length > 0;
}

/* Strings such as b'~\x00\x04', as Python prints bytes and as C and printf(1) take them. */

static const char *add_escape(const char *at, struct text *bytes)
{
    static const char letters[] = "abfnrtv", codes[] = "\a\b\f\n\r\t\v";
    if (*at == 'x' && isxdigit((unsigned char)at[1])) {
        size_t count = isxdigit((unsigned char)at[2]) ? 2 : 1;
        add_byte(bytes, hex_value(at + 1, count));
        return at + 1 + count;
    }
    unsigned octal = 0, count = 0;
    for (; count < 3 && at[count] >= '0' && at[count] <= '7'; count++)
        octal = octal * 8 + (unsigned)(at[count] - '0');
    const char *letter = strchr(letters, *at);
    add_byte(bytes, count ? octal : (uint8_t)(letter ? codes[letter - letters] : *at));
    return at + (count ? count : 1);
}

static bool add_strings(const char *line, struct text *bytes)
{
    const char *escape = strstr(line, "\\x"), *at = strpbrk(line, "\"'");
    if (!escape || !at || at > escape || memchr(line, '#', (size_t)(at - line)) ||
        memmem(line, (size_t)(at - line), "//", 2))
        return false;
    while (at && (*at == '"' || *at == '\'')) {
        char quote = *at++;
        while (*at && *at != quote) {
            if (*at == '\\' && at[1])
                at = add_escape(at + 1, bytes);
            else
                add_byte(bytes, (uint8_t)*at++);
        }
        at = *at ? strpbrk(at + 1, "\"'#/") : NULL;
    }
    return true;
}

/* Blank out comments, a terminal's colours, and the odd spaces and quotes of web pages and PDFs. */
static void blank_remarks(struct hex_lines *lines, char *line)
{
    for (char *at = line; *at;) {
        size_t length = 0;
        if (lines->in_comment) {
            lines->in_comment = strncmp(at, "*/", 2) != 0;
            length = lines->in_comment ? 1 : 2;
        } else if (strncmp(at, "/*", 2) == 0) {
            lines->in_comment = true;
            length = 2;
        } else if (*at == '#' || strncmp(at, "//", 2) == 0) {
            length = strlen(at);
        } else if (strncmp(at, "\x1B[", 2) == 0) {
            length = 2 + strspn(at + 2, DECIMAL_DIGITS ";");
            length += at[length] != 0;
        } else if (strncmp(at, "\xC2\xA0", 2) == 0) {
            length = 2;
        } else if ((strncmp(at, "\xE2\x80", 2) == 0 && at[2]) ||
                   strncmp(at, "\xEF\xBB\xBF", 3) == 0) {
            length = 3;
        }
        memset(at, ' ', length);
        at += length ? length : 1;
    }
}

static bool add_decimal(struct word word, struct text *bytes)
{
    if (word.length > 3 || span(word, DECIMAL_DIGITS) != word.length)
        return false;
    unsigned long value = strtoul(word.start, NULL, 10);
    if (value <= UINT8_MAX)
        add_byte(bytes, value);
    return value <= UINT8_MAX;
}

/* 7E, 7, 7E0004, 0x7E, \x7E, $7E, %7E or 7Eh. */
static bool add_group(struct word group, struct spelling spelling, struct text *bytes)
{
    bool is_marked = take_prefix(&group, "0x") || take_prefix(&group, "\\x") ||
                     take_prefix(&group, "$") || take_prefix(&group, "%");
    if (group.length > (is_marked ? 1U : 2U) && strchr("hHuU", group.start[group.length - 1]))
        group.length--;
    bool is_number = span(group, DECIMAL_DIGITS) == group.length;
    if (!is_marked && (spelling.is_decimal || (spelling.is_source && is_number)))
        return add_decimal(group, bytes);
    if (span(group, HEX_DIGITS) != group.length || (group.length > 1 && group.length % 2))
        return false;
    for (size_t at = 0; at < group.length; at += 2)
        add_byte(bytes, hex_value(group.start + at, group.length == 1 ? 1 : 2));
    return true;
}

static size_t group_length(struct word word)
{
    size_t length = 1;
    while (length < word.length && !strchr(":-_\\$%", word.start[length]) &&
           strncasecmp(word.start + length, "0x", 2) != 0)
        length++;
    return length;
}

/* Groups may be run together, or joined as in 7E:00 and 7E-00. It may add some and then fail. */
static bool add_word(struct word word, struct spelling spelling, struct text *bytes)
{
    if (word.length >= 3 && word.start[0] == '\'' && word.start[word.length - 1] == '\'') {
        word = (struct word){word.start + 1, word.length - 2};
        if (word.length == 1 && spelling.is_source) {
            add_byte(bytes, (uint8_t)word.start[0]);
            return true;
        }
    }
    if (word.start[word.length - 1] == '.')
        word.length--;
    while (word.length) {
        size_t length = span(word, ":-_\\") == word.length ? word.length : span(word, ":-_");
        if (!length) {
            length = group_length(word);
            if (!add_group((struct word){word.start, length}, spelling, bytes))
                return false;
        }
        word = (struct word){word.start + length, word.length - length};
    }
    return true;
}

static void cut_back(struct text *bytes, size_t length)
{
    if (bytes->length > length)
        bytes->bytes[bytes->length = length] = 0;
}

static bool spells_bytes(struct word word, struct spelling spelling, struct text *scratch)
{
    size_t length = scratch->length;
    bool does = add_word(word, spelling, scratch) && scratch->length > length;
    cut_back(scratch, length);
    return does;
}

/* A time or a date. Three pairs of digits alone on a line are taken as bytes. */
static bool is_stamp(struct word word, const char *rest)
{
    if (span(word, DECIMAL_DIGITS ":.-+/TZeE") != word.length)
        return false;
    if (memchr(word.start, '.', word.length - 1) || memchr(word.start, '/', word.length))
        return true;
    size_t joins = 0;
    for (size_t i = 0; i + 1 < word.length; i++)
        joins += word.start[i] == ':' || word.start[i] == '-';
    struct word next;
    return (joins == 2 || memchr(word.start, 'T', word.length)) &&
           strcspn(word.start, "eE") >= word.length && next_word(&rest, &next);
}

static bool names_direction(struct word word)
{
    static const char *const words[] = {"tx", "rx",  "sent", "send",  "recv", "received",
                                        "in", "out", "read", "write", "data", "buffer"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (word_is(word, words[i]))
            return true;
    return false;
}

/* Such as 7G or OO: better refused than passed over as a label. */
static bool is_mistyped(struct word word)
{
    return take_prefix(&word, "0x") ||
           (span(word, HEX_DIGITS) == word.length && span(word, DECIMAL_DIGITS)) ||
           (word.length == 2 && isalnum((unsigned char)word.start[1]) &&
            (isdigit((unsigned char)word.start[0]) || span(word, HEX_DIGITS "Ol") == 2)) ||
           (word.length > 2 && take_prefix(&word, "7E") && isxdigit((unsigned char)*word.start));
}

/* Skip to the end of what is surely a label: "12:00:01.5 ->", "frame[9] =", "3,SENT," or "RX:". */
static const char *after_label(const char *line, bool *has_words)
{
    const char *start = line;
    bool has_direction = false;
    for (const char *at = line; *at; at++) {
        size_t length = 0;
        while (isalpha((unsigned char)at[length]))
            length++;
        struct word word = {at, length};
        if (*at == '=' || strncmp(at, "->", 2) == 0) {
            start = at + (*at == '=' ? 1 : 2);
            *has_words = *at == '=' && !has_direction;
        } else if (names_direction(word) && (at == line || !isalnum((unsigned char)at[-1]))) {
            start = at + length;
            has_direction = true;
            *has_words = false;
        } else if (at[length] == ':' && span(word, HEX_DIGITS) < length) {
            start = at + length;
            *has_words = !has_direction;
        } else if (word_is(word, "x") && at > line && at[-1] == '0' && start == line) {
            break;
        }
        at += length ? length - 1 : 0;
    }
    return start;
}

static enum hex_line_result refuse(struct hex_lines *lines, struct word word)
{
    lines->bad_word = word.start;
    lines->bad_length = word.length;
    return HEX_LINE_BAD;
}

/* After words of its own, a line counts only if it begins a frame or goes on with several bytes:
 * "paired with jersey 12" is no byte. */
static enum hex_line_result add_words(struct hex_lines *lines, const char *at,
                                      struct spelling spelling, bool has_words, struct text *bytes)
{
    size_t before = bytes->length, count = 0;
    bool is_interrupted = false;
    struct word word;
    for (; next_word(&at, &word); count++) {
        if (add_word(word, spelling, bytes))
            continue;
        if (!has_words || (bytes->length > before && bytes->bytes[before] == START_BYTE))
            return refuse(lines, word);
        cut_back(bytes, before);
        is_interrupted = true;
    }
    size_t added = bytes->length - before;
    bool is_several = !is_interrupted && (count >= 3 || added >= 4);
    if (!has_words || (added && bytes->bytes[before] == START_BYTE) || is_several)
        return HEX_LINE_READ;
    cut_back(bytes, before);
    return HEX_LINE_PROSE;
}

enum hex_line_result hex_line_read(struct hex_lines *lines, char *line, struct text *bytes)
{
    if (!lines->in_comment && add_strings(line, bytes))
        return HEX_LINE_READ;
    blank_remarks(lines, line);

    bool has_words = false;
    const char *at = after_label(line, &has_words), *mark = strcasestr(at, "0x");
    /* A table with semicolons has decimal commas, so its times would pass for bytes. */
    if (mark && memchr(at, ';', (size_t)(mark - at)))
        at = mark;
    const char *rest = at;
    struct spelling spelling = {lines->is_decimal, mark && strchr(mark, ',')};
    for (struct word word; next_word(&rest, &word); at = rest) {
        if (is_stamp(word, rest) || span(word, ":-") == word.length)
            continue;
        if (spells_bytes(word, spelling, bytes))
            break;
        if (is_mistyped(word) && !has_words)
            return refuse(lines, word);
        has_words = true;
    }
    return add_words(lines, at, spelling, has_words, bytes);
}
