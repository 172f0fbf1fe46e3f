#include "src/decode/capture.h"

#include "sim/memory.h"
#include "src/decode/dump_line.h"
#include "src/decode/hex_line.h"
#include "src/text/file.h"
#include "src/text/utf8.h"

#include <stdlib.h>
#include <string.h>

struct reading {
    struct capture *capture;
    const char *name;
    size_t line_number;
    struct hex_lines hex;
    struct dump_lines dump;
};

void capture_free(struct capture *capture)
{
    text_free(&capture->bytes);
    free(capture->line_ends);
    *capture = (struct capture){0};
}

static bool is_plain_utf8(const struct text *input)
{
    uint32_t code = 0;
    for (size_t at = 0, length; at < input->length; at += length)
        if (!input->bytes[at] || !(length = utf8_read(input->bytes + at, &code)))
            return false;
    return true;
}

/* A raw frame begins 7E 00, which is also "~" in UTF-16, so it is what follows that decides. */
static bool is_text(const struct text *input, const struct text *normal)
{
    size_t ascii = 0, letters = 0;
    for (size_t i = 0; i < normal->length; i++) {
        uint8_t byte = (uint8_t)normal->bytes[i];
        if (byte < ' ' && (!byte || !strchr("\t\n\f\x1B", byte)))
            return false;
        ascii += byte < 0x80;
        letters += (byte & 0xC0) != 0x80;
    }
    return normal->bytes[0] != '~' && (is_plain_utf8(input) || ascii * 4 >= letters * 3);
}

static void end_line(struct capture *capture)
{
    capture->line_ends = memory_grow(capture->line_ends, &capture->line_capacity,
                                     capture->line_count + 1, sizeof *capture->line_ends);
    capture->line_ends[capture->line_count++] = capture->bytes.length;
}

static int read_hex(struct reading *reading, char *line, struct problem *problem)
{
    struct capture *capture = reading->capture;
    size_t before = capture->bytes.length;
    enum hex_line_result result = hex_line_read(&reading->hex, line, &capture->bytes);
    if (result == HEX_LINE_BAD) {
        size_t length = reading->hex.bad_length;
        bool is_odd = strspn(reading->hex.bad_word, HEX_DIGITS) == length;
        return problem_input(problem, "%s:%zu:%zu: \"%.*s%s\" %s", reading->name,
                             reading->line_number, (size_t)(reading->hex.bad_word - line) + 1,
                             length > 40 ? 40 : (int)length, reading->hex.bad_word,
                             length > 40 ? "..." : "",
                             is_odd ? "has an odd number of hex digits; is one missing?"
                                    : "is not hex; write bytes as 7E or 0x7E, and remarks after #");
    }
    if (result == HEX_LINE_PROSE && !capture->skipped_lines++)
        capture->first_skipped_line = reading->line_number;
    if (capture->bytes.length > before)
        end_line(capture);
    return 0;
}

static int read_line(struct reading *reading, char *line, struct problem *problem)
{
    enum dump_line_result result = DUMP_LINE_OTHER;
    if (!reading->hex.in_comment)
        result = dump_line_read(&reading->dump, line, &reading->capture->bytes);
    if (result == DUMP_LINE_OCTAL)
        return problem_input(problem, "%s:%zu: this dump is in octal; make it with od -t x1",
                             reading->name, reading->line_number);
    if (result == DUMP_LINE_BAD_REPEAT)
        return problem_input(problem,
                             "%s:%zu: cannot tell what the \"*\" above stands for; make the dump "
                             "with -v, or give the raw file",
                             reading->name, reading->line_number);
    return result == DUMP_LINE_OTHER ? read_hex(reading, line, problem) : 0;
}

static int read_lines(struct reading *reading, const struct text *normal, struct problem *problem)
{
    char *copy = memory_copy_text(text_string(normal)), *rest = copy;
    int result = 0;
    for (char *line; result == 0 && (line = strsep(&rest, "\n"));) {
        reading->line_number++;
        result = read_line(reading, line, problem);
    }
    free(copy);
    return result;
}

/* 126, the start of a frame in decimal, is no hex, so decimal is tried only if hex finds no frame.
 */
static int read_text(struct capture *capture, const struct text *normal, const char *name,
                     struct problem *problem)
{
    int result = read_lines(&(struct reading){.capture = capture, .name = name}, normal, problem);
    if (memchr(capture_bytes(capture), 126, capture->bytes.length) || !strstr(normal->bytes, "126"))
        return result;

    struct capture decimal = {0};
    struct problem ignored;
    struct reading reading = {.capture = &decimal, .name = name, .hex.is_decimal = true};
    if (read_lines(&reading, normal, &ignored) == 0 &&
        memchr(capture_bytes(&decimal), 126, decimal.bytes.length)) {
        capture_free(capture);
        *capture = decimal;
        return 0;
    }
    capture_free(&decimal);
    return result;
}

int capture_read(struct capture *capture, const struct text *input, const char *name,
                 struct problem *problem)
{
    struct text normal = {0};
    text_add_bytes(&normal, text_string(input), input->length);
    text_normalise(&normal);
    int result = 0;
    if (is_text(input, &normal))
        result = read_text(capture, &normal, name, problem);
    else
        text_add_bytes(&capture->bytes, text_string(input), input->length);
    text_free(&normal);
    return result;
}
