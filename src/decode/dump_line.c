#include "src/decode/dump_line.h"

#include "src/decode/hex_line.h"

#include <stdlib.h>
#include <string.h>

enum {
    ROW_MAX = 256,
    REPEATED_MAX = 1 << 20, /* bytes that all the "*" lines together may stand for */
    BARE_OFFSET_DIGITS = 7, /* od and plain hexdump; an odd count cannot be bytes */
};

static bool is_group(const char *at, size_t digits)
{
    return strspn(at, HEX_DIGITS) == digits && (at[digits] == ' ' || !at[digits]);
}

static bool is_offset(const struct dump_lines *dump, const char *at, size_t digits)
{
    const char *after = at + digits;
    if (digits < 4 || digits >= sizeof dump->row_offset || (*after && !strchr(" :", *after)))
        return false;
    if (*after == ':')
        return after[1] == ' ' && *at == '0';
    if (digits == dump->offset_digits)
        return true;
    const char *first = after + strspn(after, " ");
    if (digits == BARE_OFFSET_DIGITS)
        return *at == '0' && strspn(first, HEX_DIGITS) >= 2;
    return is_group(first, 2) && (strspn(at, "0") == digits || (*at == '0' && first > after + 1));
}

static uint64_t distance(const struct dump_lines *dump, const char *offset, bool is_octal)
{
    int base = is_octal ? 8 : 16;
    return strtoull(offset, NULL, base) - strtoull(dump->row_offset, NULL, base);
}

/* The next offset shows how much the last row stood for: more after a "*", and less where plain
 * hexdump padded an odd byte to a word. */
static bool settle_row(struct dump_lines *dump, const char *offset, struct text *bytes)
{
    size_t row_length = dump->row_length;
    if (!dump->is_repeating && distance(dump, offset, false) != distance(dump, offset, true))
        dump->is_octal = row_length - distance(dump, offset, true) <= 1;
    uint64_t length = distance(dump, offset, dump->is_octal);
    if (!dump->is_repeating) {
        if (row_length && dump->group_digits == 4 && length == row_length - 1)
            bytes->bytes[--bytes->length] = 0;
        return true;
    }
    if (!row_length || length % row_length || length > REPEATED_MAX - dump->repeated)
        return false;
    dump->repeated += length;
    uint8_t row[ROW_MAX];
    memcpy(row, bytes->bytes + bytes->length - row_length, row_length);
    for (; length > row_length; length -= row_length)
        text_add_bytes(bytes, row, row_length);
    return true;
}

/* A wider gap ends the bytes, except for the one that parts two runs of eight. */
static size_t read_row(const char *at, size_t digits, bool is_swapped, uint8_t row[ROW_MAX])
{
    size_t length = 0;
    for (;;) {
        size_t count = strspn(at, HEX_DIGITS);
        if (!count || count % 2 || count > digits || !is_group(at, count) ||
            length + count / 2 > ROW_MAX)
            return length;
        for (size_t i = 0; i < count; i += 2)
            row[length++] = (uint8_t)hex_value(at + (is_swapped ? count - 2 - i : i), 2);
        size_t gap = strspn(at + count, " ");
        if (gap != 1 && !(gap == 2 && length == 8 && digits == 2))
            return length;
        at += count + gap;
    }
}

enum dump_line_result dump_line_read(struct dump_lines *dump, const char *line, struct text *bytes)
{
    const char *at = line + strspn(line, " \t");
    if (dump->offset_digits && *at == '*' && !at[1 + strspn(at + 1, " ")]) {
        dump->is_repeating = true;
        return DUMP_LINE_READ;
    }
    at += strncmp(at, "0x", 2) == 0 ? 2 : 0;
    size_t digits = strspn(at, HEX_DIGITS);
    if (!is_offset(dump, at, digits)) {
        dump->offset_digits = 0;
        return DUMP_LINE_OTHER;
    }
    char offset[sizeof dump->row_offset] = {0};
    memcpy(offset, at, digits);
    bool is_bare = digits == BARE_OFFSET_DIGITS && at[digits] != ':';
    at += digits + strspn(at + digits, ": ");
    size_t group_digits = strspn(at, HEX_DIGITS);
    if (is_bare && (group_digits == 6 || group_digits == 3))
        return DUMP_LINE_OCTAL;

    if (!dump->offset_digits)
        dump->is_octal = is_bare && group_digits == 2;
    else if (!settle_row(dump, offset, bytes))
        return DUMP_LINE_BAD_REPEAT;

    /* Plain hexdump and od -x print 16-bit words, low byte first on the machines in use. */
    uint8_t row[ROW_MAX];
    dump->row_length = read_row(at, group_digits, is_bare, row);
    text_add_bytes(bytes, row, dump->row_length);
    memcpy(dump->row_offset, offset, sizeof offset);
    dump->offset_digits = digits;
    dump->group_digits = is_bare ? group_digits : 0;
    dump->is_repeating = false;
    return DUMP_LINE_READ;
}
