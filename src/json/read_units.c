/* The values that a scenario writes as strings: times and hex. */
#include "src/json/read.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define DIGITS "0123456789"

/* Past ordinary and no-break spaces. */
static const char *past_spaces(const char *at)
{
    for (;;) {
        if (isspace((unsigned char)*at))
            at++;
        else if (strncmp(at, "\xC2\xA0", 2) == 0)
            at += 2;
        else if (strncmp(at, "\xE2\x80\xAF", 3) == 0)
            at += 3;
        else
            return at;
    }
}

/* Microseconds in the unit that is all of `at`, or 0. */
static double unit_us(const char *at)
{
    static const struct {
        const char *name;
        double us;
    } units[] = {{"us", 1},  {"\xC2\xB5s", 1}, {"\xCE\xBCs", 1}, {"ms", 1e3},
                 {"s", 1e6}, {"sec", 1e6},     {"min", 60e6},    {"h", 3600e6}};
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        size_t length = strlen(units[i].name);
        if (strncasecmp(at, units[i].name, length) == 0 && !*past_spaces(at + length))
            return units[i].us;
    }
    return 0;
}

static int fail_time_range(const struct reader *reader, const cJSON *item, bool is_over,
                           uint64_t limit_us)
{
    struct text limit = {0};
    if (limit_us && limit_us % 3600000000U == 0)
        text_addf(&limit, "%uh", (unsigned)(limit_us / 3600000000U));
    else
        text_add_time(&limit, limit_us);
    reader_fail(reader, item, "\"%.40s\" is %s the limit of %s", item->valuestring,
                is_over ? "over" : "under", text_string(&limit));
    text_free(&limit);
    return -1;
}

int read_time(const struct reader *reader, const cJSON *item, uint64_t least_us, uint64_t most_us,
              uint64_t *time_us)
{
    const char *text = "";
    if (!item)
        return 0;
    if (cJSON_IsNumber(item))
        return reader_fail(reader, item, "a time needs a unit, in quotes: \"%gs\" or \"%gms\"",
                           item->valuedouble, item->valuedouble);
    if (read_text(reader, item, &text))
        return -1;
    const char *start = past_spaces(text), *end = start + strspn(start, DIGITS);
    if (*end == ',')
        return reader_fail(reader, item,
                           "\"%.40s\" has a comma; a time takes a decimal point and no "
                           "separators, such as \"1.5s\" or \"1500ms\"",
                           text);
    if (*end == '.')
        end += 1 + strspn(end + 1, DIGITS);
    bool has_digits = strcspn(start, DIGITS) < (size_t)(end - start);
    if (has_digits && !*past_spaces(end))
        return reader_fail(reader, item, "a time needs a unit: \"%.40ss\" or \"%.40sms\"", start,
                           start);
    double unit = has_digits ? unit_us(past_spaces(end)) : 0;
    if (unit == 0)
        return reader_fail(reader, item,
                           "\"%.40s\" is not a time; write a number that is not negative and one "
                           "of us, ms, s, min or h, such as \"200ms\"",
                           text);
    double us = round(strtod(start, NULL) * unit);
    if (us < (double)least_us || us > (double)most_us)
        return fail_time_range(reader, item, us > (double)most_us,
                               us > (double)most_us ? most_us : least_us);
    *time_us = (uint64_t)us;
    return 0;
}

static uint8_t digit_value(char c)
{
    return (uint8_t)(isdigit((unsigned char)c) ? c - '0' : tolower((unsigned char)c) - 'a' + 10);
}

/* `is_value` lets the first group have an odd number of digits, as in "7" or "3D090". */
static int parse_hex(const struct reader *reader, const cJSON *item, bool is_value, uint8_t *bytes,
                     size_t *length)
{
    *length = 0;
    for (const char *at = past_spaces(item->valuestring); *at; at = past_spaces(at)) {
        bool has_prefix = at[0] == '0' && tolower((unsigned char)at[1]) == 'x';
        at += has_prefix ? 2 : 0;
        size_t digits = strspn(at, DIGITS "abcdefABCDEF");
        if (!digits)
            return reader_fail(reader, item,
                               "\"%.60s\" is not hex; use 0-9 and A-F, such as \"0x2081\" or "
                               "\"01 7F\"",
                               item->valuestring);
        if (digits % 2 && !(is_value && *length == 0) && !(has_prefix && digits == 1))
            return reader_fail(reader, item,
                               "\"%.*s\" has an odd number of hex digits; give two for each byte",
                               digits > 60 ? 60 : (int)digits, at);
        if (digits % 2)
            bytes[(*length)++] = digit_value(*at++);
        for (digits /= 2; digits; digits--, at += 2)
            bytes[(*length)++] = (uint8_t)(digit_value(at[0]) << 4 | digit_value(at[1]));
        at = past_spaces(at);
        at += *at == ',' || *at == ':';
    }
    return 0;
}

static int read_bytes(const struct reader *reader, const cJSON *item, bool is_value,
                      const uint8_t **bytes, size_t *length)
{
    const char *text = "";
    if (cJSON_IsNumber(item))
        return reader_fail(reader, item,
                           "a bare number could be decimal or hex; write hex in quotes, such as "
                           "\"0x%.0f\" if these digits are hex",
                           fmin(fabs(item->valuedouble), 1e16));
    if (read_text(reader, item, &text))
        return -1;
    uint8_t *parsed = arena_new(reader->arena, strlen(text) / 2 + 1, 1);
    *bytes = parsed;
    return parse_hex(reader, item, is_value, parsed, length);
}

static int check_length(const struct reader *reader, const cJSON *item, size_t least, size_t most,
                        size_t length)
{
    if (length >= least && length <= most)
        return 0;
    if (least == most)
        return reader_fail(reader, item, "has %zu bytes; it takes %zu", length, most);
    return reader_fail(reader, item, "has %zu bytes; it takes %zu to %zu", length, least, most);
}

int read_hex(const struct reader *reader, const cJSON *item, size_t least, size_t most,
             const uint8_t **bytes, size_t *length)
{
    if (!item)
        return 0;
    if (read_bytes(reader, item, false, bytes, length))
        return -1;
    return check_length(reader, item, least, most, *length);
}

int read_hex_value(const struct reader *reader, const cJSON *item, size_t most,
                   const uint8_t **bytes, size_t *length)
{
    if (!item)
        return 0;
    if (read_bytes(reader, item, true, bytes, length))
        return -1;
    for (; *length > most && **bytes == 0; --*length)
        ++*bytes;
    return check_length(reader, item, 1, most, *length);
}

int read_hex_number(const struct reader *reader, const cJSON *item, size_t most, uint64_t *number)
{
    const uint8_t *bytes = NULL;
    size_t length = 0;
    if (read_hex_value(reader, item, most, &bytes, &length))
        return -1;
    if (bytes)
        *number = number_of_bytes(bytes, length);
    return 0;
}

uint64_t number_of_bytes(const uint8_t *bytes, size_t length)
{
    uint64_t number = 0;
    for (size_t i = 0; i < length; i++)
        number = number << 8 | bytes[i];
    return number;
}
