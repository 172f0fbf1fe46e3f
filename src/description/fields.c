#include "src/description/fields.h"

#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>

/* A field has at most one of these. The first three leave its value to a stand-in's user. */
#define MEANINGS                                                                                   \
    "range", "advised_range", "values", "constant", "reserved", "equals", "echo", "check",         \
        "complement_of"

enum type { U8, I8, U16, I16, U32, I32, ADDRESS, BYTES };

void field_mark(const struct field *field, uint8_t *mask)
{
    if (field->kind == FIELD_BYTES)
        memset(mask + field->offset, 0xFF, field->size);
    else
        field_put(field, mask, -1);
}

static int find_meaning(const struct reader *reader, const cJSON *item, const cJSON **meaning)
{
    FOR_EACH_MEMBER (member, item) {
        if (!name_is_among(member->string, KEYS(MEANINGS)))
            continue;
        if (*meaning)
            return reader_fail(reader, member,
                               "a field cannot have both \"%s\" and \"%s\"; keep one",
                               (*meaning)->string, member->string);
        *meaning = member;
    }
    return 0;
}

static int read_bits(const struct reader *reader, const cJSON *item, struct field *field)
{
    const cJSON *bit = json_get(item, "bit"), *bits = json_get(item, "bits");
    int64_t top = 8 * field->size - 1, ends[2] = {0, top};
    if (bit && bits)
        return reader_fail(reader, bits, "give \"bit\" or \"bits\", not both");
    if (bits && !cJSON_IsArray(bits))
        return reader_fail(reader, bits,
                           "should list the two ends, such as [7, 4]; for one bit use \"bit\"");
    if (read_ends(reader, bits, 0, top, ends) || read_whole(reader, bit, 0, top, &ends[0]))
        return -1;
    field->shift = (uint8_t)ends[0];
    field->bits = (uint8_t)(bit ? 1 : ends[1] - ends[0] + 1);
    int64_t span = (int64_t)1 << field->bits;
    field->least = field->is_signed ? -span / 2 : 0;
    field->most = field->least + span - 1;
    return 0;
}

static int read_bytes_length(const struct reader *reader, const cJSON *item, struct field *field)
{
    int64_t length = 1;
    if (refuse_keys(reader, item, KEYS("bit", "bits", "byte_order", "default", MEANINGS),
                    "a \"type\" that is a number") ||
        read_required(reader, item, "length", "4") ||
        read_whole(reader, json_get(item, "length"), 1, PACKET_MAX, &length))
        return -1;
    field->kind = FIELD_BYTES;
    field->size = (uint8_t)length;
    return 0;
}

static int read_type(const struct reader *reader, const cJSON *item, struct field *field)
{
    static const uint8_t sizes[] = {1, 1, 2, 2, 4, 4, [ADDRESS] = 2};
    bool equals = json_get(item, "equals") != NULL;
    int64_t type = equals ? ADDRESS : U8;
    if (read_choice(reader, json_get(item, "type"),
                    KEYS("u8", "i8", "u16", "i16", "u32", "i32", "address", "bytes"), &type))
        return -1;
    if (type == BYTES)
        return read_bytes_length(reader, item, field);
    if (equals && type != ADDRESS && type != U16 && type != U8)
        return reader_fail(reader, json_get(item, "type"),
                           "with \"equals\" it is \"address\", or \"u8\" for the low byte");
    field->size = sizes[type];
    field->is_signed = type == I8 || type == I16 || type == I32;
    field->kind = equals || type == ADDRESS ? FIELD_ADDRESS : FIELD_NUMBER;
    return refuse_keys(reader, item, KEYS("length"), "\"type\": \"bytes\"") ||
           (field->kind == FIELD_ADDRESS &&
            refuse_keys(reader, item,
                        KEYS("bit", "bits", "range", "advised_range", "values", "constant",
                             "reserved", "check", "complement_of"),
                        "a number, not an address")) ||
           read_byte_order(reader, json_get(item, "byte_order"), &field->is_little_endian) ||
           read_bits(reader, item, field);
}

static int read_place(const struct reader *reader, const cJSON *item, struct field *field)
{
    int64_t offset = 0;
    if (read_required(reader, item, "byte", "1") ||
        read_whole(reader, json_get(item, "byte"), 0, PACKET_MAX - 1, &offset) ||
        read_type(reader, item, field))
        return -1;
    field->offset = (uint8_t)offset;
    if (offset + field->size > PACKET_MAX)
        return reader_fail(reader, item, "ends past the %d bytes that a packet holds; move it",
                           PACKET_MAX);
    return 0;
}

static int compare_values(const void *left, const void *right)
{
    const struct field_name *a = left, *b = right;
    return (a->number > b->number) - (a->number < b->number);
}

static int read_values(const struct reader *reader, const cJSON *values, struct field *field)
{
    size_t count = 0, filled = 0;
    if (read_members(reader, values, NAME_PLAIN, VALUES_MAX, &count))
        return -1;
    if (!count)
        return reader_fail(reader, values, "is empty; add values, such as \"red\": 0, \"blue\": 1");
    struct field_name *names = arena_new(reader->arena, count + 1, sizeof *names);
    field->names = names;
    FOR_EACH_MEMBER (item, values) {
        int64_t number = 0;
        if (read_integer(reader, item, field->least, field->most, &number))
            return -1;
        if (field_name_of(field, number))
            return reader_fail(reader, item, "%" PRId64 " is already \"%s\"; keep one name", number,
                               field_name_of(field, number));
        names[filled++] =
            (struct field_name){number, fold_name(reader->arena, item->string, NAME_PLAIN)};
    }
    qsort(names, count, sizeof *names, compare_values);
    field->least = names[0].number;
    field->most = names[count - 1].number;
    field->is_only_named = field->most - field->least + 1 > (int64_t)count;
    return 0;
}

static int read_range(const struct reader *reader, const cJSON *range, struct field *field)
{
    int64_t ends[2] = {field->least, field->most};
    int result = read_ends(reader, range, field->least, field->most, ends);
    field->least = ends[0];
    field->most = ends[1];
    field->range_is_advice = strcmp(range->string, "advised_range") == 0;
    return result;
}

static int read_fixed(const struct reader *reader, const cJSON *number, struct field *field)
{
    int result = read_integer(reader, number, field->least, field->most, &field->fallback);
    field->kind = strcmp(number->string, "constant") == 0 ? FIELD_CONSTANT : FIELD_RESERVED;
    field->least = field->most = field->fallback;
    return result;
}

static int read_check(const struct reader *reader, const cJSON *item, struct field *field)
{
    const cJSON *over = json_get(item, "over");
    int64_t kind = 0, ends[2] = {0, field->offset ? field->offset - 1 : 0};
    if (!over && field->offset == 0)
        return reader_fail(
            reader, item, "no bytes come before it; say which it covers, such as \"over\": [1, 4]");
    /* In the order of enum check_kind. */
    if (read_choice(reader, json_get(item, "check"), KEYS("sum", "inverted_sum", "xor"), &kind) ||
        read_ends(reader, over, 0, PACKET_MAX - 1, ends))
        return -1;
    field->check = (enum check_kind)kind;
    field->check_offset = (uint8_t)ends[0];
    field->check_length = (uint8_t)(ends[1] - ends[0] + 1);
    return 0;
}

static int read_meaning(const struct reader *reader, const cJSON *item, const cJSON *meaning,
                        struct field *field)
{
    const char *key = meaning->string;
    if (name_is_among(key, KEYS("range", "advised_range")))
        return read_range(reader, meaning, field);
    if (strcmp(key, "values") == 0)
        return read_values(reader, meaning, field);
    if (json_get(item, "default"))
        return reader_fail(reader, json_get(item, "default"),
                           "\"%s\" already says what the field holds; remove this", key);
    if (name_is_among(key, KEYS("constant", "reserved")))
        return read_fixed(reader, meaning, field);
    if (strcmp(key, "equals") == 0) {
        int64_t whose = 0;
        int result = read_choice(reader, meaning, KEYS("sender", "receiver"), &whose);
        field->holds = whose ? HOLDS_RECEIVER : HOLDS_SENDER;
        return result;
    }
    if (strcmp(key, "echo") == 0)
        return 0;
    if (field->is_signed)
        return reader_fail(reader, json_get(item, "type"), "a check has no sign; use \"u8\"");
    field->kind = FIELD_CHECK;
    field->check = CHECK_COMPLEMENT;
    return strcmp(key, "check") == 0 ? read_check(reader, item, field) : 0;
}

static int read_default(const struct reader *reader, const cJSON *item, struct field *field)
{
    if (item)
        return read_value_of(reader, item, field, &field->fallback);
    bool allows_zero =
        field->least <= 0 && field->most >= 0 && (!field->names || field_name_of(field, 0));
    field->fallback = allows_zero ? 0 : field->least;
    return 0;
}

int read_value_of(const struct reader *reader, const cJSON *item, const struct field *field,
                  int64_t *number)
{
    if (field->names && cJSON_IsString(item) && strncasecmp(item->valuestring, "0x", 2) != 0) {
        int64_t index = 0;
        int result = read_choice(reader, item, field_choices(reader->arena, field), &index);
        *number = field->names[index].number;
        return result;
    }
    *number = cJSON_IsTrue(item);
    if (!cJSON_IsBool(item) && read_integer(reader, item, field->least, field->most, number))
        return -1;
    if (*number < field->least || *number > field->most ||
        (field->names && !field_name_of(field, *number)))
        return reader_fail(reader, item, "%s is never %" PRId64 "; give one of its values",
                           field->name, *number);
    return 0;
}

const char *const *field_choices(struct arena *arena, const struct field *field)
{
    size_t count = 0;
    while (field->names[count].name)
        count++;
    const char **choices = arena_new(arena, count + 1, sizeof *choices);
    for (size_t i = 0; i < count; i++)
        choices[i] = field->names[i].name;
    return choices;
}

int read_field(const struct reader *reader, const cJSON *item, bool is_little_endian,
               struct field *field)
{
    const cJSON *meaning = NULL;
    *field = (struct field){.name = fold_name(reader->arena, item->string, NAME_KEY),
                            .is_little_endian = is_little_endian};
    return read_object(reader, item,
                       KEYS("byte", "type", "length", "bit", "bits", "byte_order", "default",
                            MEANINGS, "over", "as_sent", "help")) ||
           find_meaning(reader, item, &meaning) || read_place(reader, item, field) ||
           (!json_get(item, "check") && refuse_keys(reader, item, KEYS("over"), "\"check\"")) ||
           (!json_get(item, "echo") && refuse_keys(reader, item, KEYS("as_sent"), "\"echo\"")) ||
           (meaning && read_meaning(reader, item, meaning, field)) ||
           read_default(reader, json_get(item, "default"), field) ||
           read_line(reader, json_get(item, "help"), &field->help);
}
