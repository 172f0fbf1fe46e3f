#include "src/text/file.h"

#include "src/text/utf8.h"

#include <errno.h>
#include <stdbool.h>
#include <string.h>

int file_read(const char *path, size_t most, struct text *text, struct problem *problem)
{
    bool is_stdin = strcmp(path, "-") == 0;
    FILE *file = is_stdin ? stdin : fopen(path, "rbe");
    if (!file)
        return problem_input(problem, "%s: cannot open it: %s", path, strerror(errno));
    char block[16384];
    size_t total = 0, length;
    text_add(text, "");
    while (total <= most && (length = fread(block, 1, sizeof block, file)) > 0) {
        text_add_bytes(text, block, length);
        total += length;
    }
    int error = ferror(file) ? errno : 0;
    if (!is_stdin)
        fclose(file);
    if (error == EISDIR)
        return problem_input(problem, "%s: is a folder; name a file in it", path);
    if (error)
        return problem_device(problem, "%s: cannot read it: %s", path, strerror(error));
    if (total > most)
        return problem_input(problem, "%s: is over the limit of %zu MiB; is it the right file?",
                             path, most >> 20);
    return 0;
}

static void add_code(struct text *text, uint32_t code)
{
    char bytes[4];
    bool is_valid = code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF);
    text_add_bytes(text, bytes, utf8_write(is_valid ? code : 0xFFFD, bytes));
}

struct wide_encoding {
    size_t width;
    bool is_big_endian;
};

static uint32_t wide_unit(const struct text *text, size_t at, struct wide_encoding encoding)
{
    uint32_t unit = 0;
    for (size_t i = 0; i < encoding.width; i++)
        unit = unit << 8 |
               (uint8_t)text->bytes[at + (encoding.is_big_endian ? i : encoding.width - 1 - i)];
    return unit;
}

/* Our files begin with ASCII, so the first unit shows the encoding even without a mark. */
static bool find_wide_encoding(const struct text *text, struct wide_encoding *found)
{
    static const struct wide_encoding encodings[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    for (size_t i = 0; i < sizeof encodings / sizeof *encodings; i++) {
        *found = encodings[i];
        uint32_t first = text->length >= found->width ? wide_unit(text, 0, *found) : 0;
        if (first == 0xFEFF || (first > 0 && first < 0x80))
            return true;
    }
    return false;
}

static void add_wide(struct text *out, const struct text *in, struct wide_encoding encoding)
{
    for (size_t at = 0; at + encoding.width <= in->length; at += encoding.width) {
        uint32_t code = wide_unit(in, at, encoding);
        if (encoding.width == 2 && code >> 10 == 0x36 && at + 4 <= in->length &&
            wide_unit(in, at + 2, encoding) >> 10 == 0x37) {
            at += 2;
            code = 0x10000 + ((code & 0x3FF) << 10 | (wide_unit(in, at, encoding) & 0x3FF));
        }
        add_code(out, code);
    }
}

/* Any byte that is not UTF-8 is taken as Windows-1252, which also covers Latin-1. */
static void add_narrow(struct text *out, const struct text *in)
{
    static const uint16_t from_0x80[32] = {
        0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
    size_t run = 0, at = 0;
    while (at < in->length) {
        uint32_t code;
        size_t length = utf8_read(in->bytes + at, &code);
        if (length) {
            at += length;
            continue;
        }
        uint8_t byte = (uint8_t)in->bytes[at];
        text_add_bytes(out, in->bytes + run, at - run);
        add_code(out, byte < 0xA0 ? from_0x80[byte & 31] : byte);
        run = ++at;
    }
    text_add_bytes(out, text_string(in) + run, at - run);
}

void text_normalise(struct text *text)
{
    struct text utf8 = {0};
    struct wide_encoding encoding;
    text_add(&utf8, "");
    if (find_wide_encoding(text, &encoding))
        add_wide(&utf8, text, encoding);
    else
        add_narrow(&utf8, text);

    size_t from = 0, to = 0;
    while (strncmp(utf8.bytes + from, "\xEF\xBB\xBF", 3) == 0)
        from += 3;
    for (; from < utf8.length; from++) {
        if (utf8.bytes[from] != '\r')
            utf8.bytes[to++] = utf8.bytes[from];
        else if (utf8.bytes[from + 1] != '\n')
            utf8.bytes[to++] = '\n';
    }
    utf8.bytes[utf8.length = to] = 0;
    text_free(text);
    *text = utf8;
}

FILE *file_create(const char *path, struct problem *problem)
{
    FILE *file = strcmp(path, "-") == 0 ? stdout : fopen(path, "wbe");
    if (!file)
        problem_device(problem, "%s: cannot write it: %s", path, strerror(errno));
    return file;
}

int file_finish(FILE *file, const char *path, struct problem *problem)
{
    bool has_failed = ferror(file) != 0;
    if ((file == stdout ? fflush(file) : fclose(file)) != 0)
        return problem_device(problem, "%s: cannot write it: %s", path, strerror(errno));
    if (has_failed)
        return problem_device(problem, "%s: cannot write all of it; is the disk full?", path);
    return 0;
}

int file_write(const char *path, const struct text *text, struct problem *problem)
{
    FILE *file = file_create(path, problem);
    if (!file)
        return -1;
    fwrite(text_string(text), 1, text->length, file);
    return file_finish(file, path, problem);
}
