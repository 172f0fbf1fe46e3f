#include "src/description/values.h"

#include "src/scenario/action.h"

#include <ctype.h>
#include <inttypes.h>
#include <strings.h>

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define NAME_CHARACTERS LETTERS "0123456789_- "

const cJSON *member_named(const cJSON *object, const char *name)
{
    FOR_EACH_MEMBER (member, object) {
        if (same_name(member->string, name))
            return member;
    }
    return NULL;
}

static bool is_taken(const char *name)
{
    static const char *const taken[] = {STEP_KEYS, "node",    "pins",   "comment", "event",   "id",
                                        "t_us",    "between", "after",  "count",   "min",     "max",
                                        "to",      "within",  "defect", "header",  "reserved"};
    for (size_t i = 0; i < COUNT_OF(taken); i++) {
        if (same_name(name, taken[i]))
            return true;
    }
    return false;
}

int check_name(const struct reader *reader, const cJSON *item, const char *name,
               enum name_kind kind)
{
    bool is_label = kind == NAME_LABEL;
    size_t length = strspn(name, is_label ? NAME_CHARACTERS "." : NAME_CHARACTERS);
    if (!strspn(name, is_label ? LETTERS "0123456789" : LETTERS) || name[length] ||
        length > NAME_BYTES_MAX || name[length - 1] == ' ')
        return reader_fail(reader, item,
                           "\"%.60s\" cannot be a name; start with a letter%s, and use up to %d "
                           "letters, digits, %sinner spaces, _ and -",
                           name, is_label ? " or a digit" : "", NAME_BYTES_MAX,
                           is_label ? "dots, " : "");
    if (kind == NAME_KEY && is_taken(name))
        return reader_fail(reader, item,
                           "the name \"%s\" already means something in scenarios and logs; choose "
                           "another, such as \"my_%s\"",
                           name, name);
    return 0;
}

const char *fold_name(struct arena *arena, const char *name, enum name_kind kind)
{
    char *folded = arena_copy_text(arena, name);
    for (char *at = folded; *at; at++) {
        bool is_gap = *at == ' ' || (*at == '-' && kind != NAME_LABEL);
        *at = (char)(is_gap ? '_' : tolower((unsigned char)*at));
    }
    return folded;
}

int read_name(const struct reader *reader, const cJSON *item, enum name_kind kind,
              const char **name)
{
    const char *given = "";
    if (!item)
        return 0;
    if (read_text(reader, item, &given) || check_name(reader, item, given, kind))
        return -1;
    *name = fold_name(reader->arena, given, kind);
    return 0;
}

int read_members(const struct reader *reader, const cJSON *item, enum name_kind kind, size_t most,
                 size_t *count)
{
    if (cJSON_IsArray(item))
        return reader_fail(reader, item,
                           "should be an object by name, such as {\"first\": ..., \"second\": "
                           "...}, not a list");
    if (read_object(reader, item, NULL))
        return -1;
    *count = 0;
    FOR_EACH_MEMBER (member, item) {
        if (++*count > most)
            return reader_fail(reader, member, "is over the limit of %zu %s", most, item->string);
        if (check_name(reader, member, member->string, kind))
            return -1;
        const cJSON *first = member_named(item, member->string);
        if (first && first != member)
            return reader_fail(reader, member,
                               "is the same name as \"%s\", as case, spaces, - and _ do not count; "
                               "rename one",
                               first->string);
    }
    return 0;
}

int read_line(const struct reader *reader, const cJSON *item, const char **line)
{
    const char *given = "";
    if (!item)
        return 0;
    if (read_text(reader, item, &given))
        return -1;
    if (strlen(given) > LINE_BYTES_MAX)
        return reader_fail(reader, item,
                           "is over the limit of %d bytes; put the rest in a \"comment\"",
                           LINE_BYTES_MAX);
    for (const unsigned char *at = (const unsigned char *)given; *at; at++) {
        bool is_c1 = at[0] == 0xC2 && at[1] < 0xA0;
        if (iscntrl(*at) || is_c1)
            return reader_fail(reader, item, "should be one line; remove its control characters");
    }
    *line = arena_copy_text(reader->arena, given);
    return 0;
}

int read_integer(const struct reader *reader, const cJSON *item, int64_t least, int64_t most,
                 int64_t *number)
{
    uint64_t hex = 0;
    if (!item || !cJSON_IsString(item))
        return read_whole(reader, item, least, most, number);
    if (strncasecmp(item->valuestring, "0x", 2) != 0)
        return reader_fail(reader, item,
                           "should be a number without quotes, or hex with its 0x such as "
                           "\"0x7F\"; not the text \"%.60s\"",
                           item->valuestring);
    if (read_hex_number(reader, item, 4, &hex))
        return -1;
    if ((int64_t)hex < least || (int64_t)hex > most)
        return reader_fail(reader, item, "should be from %" PRId64 " to %" PRId64 ", not %" PRIu64,
                           least, most, hex);
    *number = (int64_t)hex;
    return 0;
}

int read_ends(const struct reader *reader, const cJSON *item, int64_t least, int64_t most,
              int64_t ends[2])
{
    const cJSON *pair[2] = {NULL, NULL};
    int64_t first = ends[0], second = ends[1];
    if (read_pair(reader, item, "[1, 3]", pair) ||
        read_integer(reader, pair[0], least, most, &first) ||
        read_integer(reader, pair[1], least, most, &second))
        return -1;
    ends[0] = first < second ? first : second;
    ends[1] = first < second ? second : first;
    return 0;
}

int read_byte_order(const struct reader *reader, const cJSON *item, bool *is_little_endian)
{
    int64_t order = *is_little_endian;
    int result = read_choice(reader, item, KEYS("big", "little"), &order);
    *is_little_endian = order == 1;
    return result;
}

int read_rule_id(const struct reader *reader, const struct protocol *protocol, const cJSON *member,
                 size_t *index)
{
    struct suggestion suggestion;
    suggestion_init(&suggestion, member->string);
    for (*index = 0; *index < protocol->rule_count; ++*index) {
        if (same_name(member->string, protocol->rules[*index].id))
            return 0;
        suggestion_offer(&suggestion, protocol->rules[*index].id);
    }
    return reader_fail_unknown(reader, member, "rule", &suggestion);
}

int read_severity(const struct reader *reader, const cJSON *item, enum severity *severity)
{
    int64_t index = *severity;
    int result = read_choice(reader, item, KEYS("off", "warning", "violation"), &index);
    *severity = (enum severity)index;
    return result;
}

int refuse_keys(const struct reader *reader, const cJSON *object, const char *const *keys,
                const char *what)
{
    for (; *keys; keys++) {
        if (json_get(object, *keys))
            return reader_fail(reader, json_get(object, *keys),
                               "goes with %s; change that, or remove this", what);
    }
    return 0;
}
