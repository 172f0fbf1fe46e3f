/* A description's `messages`: where each goes, and how its fields fit together. */
#include "src/description/references.h"

#include <stdlib.h>

enum { HEADER_BYTES_MAX = 4 };

/* A message's fields so far, and the bits that they cover. */
struct layout {
    struct field *fields;
    size_t count, capacity;
    uint8_t covered[PACKET_MAX];
    size_t length;
};

static void add_field(struct layout *layout, struct field field)
{
    size_t end = (size_t)field.offset + field.size;
    layout->fields =
        memory_grow(layout->fields, &layout->capacity, layout->count + 1, sizeof *layout->fields);
    layout->fields[layout->count++] = field;
    layout->length = end > layout->length ? end : layout->length;
    field_mark(&field, layout->covered);
}

static int read_header(const struct reader *reader, const cJSON *item, struct layout *layout)
{
    static const char *const names[HEADER_BYTES_MAX] = {"header", "header 2", "header 3",
                                                        "header 4"};
    const uint8_t *bytes = NULL;
    size_t length = 0;
    if (read_hex(reader, item, 1, HEADER_BYTES_MAX, &bytes, &length))
        return -1;
    for (size_t i = 0; i < length; i++)
        add_field(layout, (struct field){CONSTANT_BYTE(names[i], (uint8_t)i, bytes[i])});
    return 0;
}

/* The first byte in which the field has bits that `mask` has too, or -1. */
static int find_overlap(const struct field *field, const uint8_t *mask)
{
    uint8_t own[PACKET_MAX] = {0};
    field_mark(field, own);
    for (int i = field->offset; i < field->offset + field->size; i++) {
        if (own[i] & mask[i])
            return i;
    }
    return -1;
}

static int check_room(const struct reader *reader, const cJSON *item, const struct layout *layout,
                      const struct field *field)
{
    if (find_overlap(field, layout->covered) < 0)
        return 0;
    for (size_t i = 0; i < layout->count; i++) {
        uint8_t mask[PACKET_MAX] = {0};
        field_mark(&layout->fields[i], mask);
        int byte = find_overlap(field, mask);
        if (byte < 0)
            continue;
        if (strncmp(layout->fields[i].name, "header", strlen("header")) == 0)
            return reader_fail(reader, item,
                               "byte %d is the header; count bytes from 0, the header included",
                               byte);
        return reader_fail(reader, item,
                           "overlaps \"%s\" in byte %d; move one, or give each its \"bits\"",
                           layout->fields[i].name, byte);
    }
    return 0;
}

static int read_fields(const struct describer *self, const cJSON *fields, struct layout *layout)
{
    const struct reader *reader = self->reader;
    bool is_little_endian = false;
    size_t count = 0;
    if (read_byte_order(reader, json_get(self->root, "byte_order"), &is_little_endian) ||
        read_members(reader, fields, NAME_KEY, FIELDS_MAX, &count))
        return -1;
    FOR_EACH_MEMBER (item, fields) {
        struct field field;
        if (read_field(reader, item, is_little_endian, &field) ||
            check_room(reader, item, layout, &field))
            return -1;
        add_field(layout, field);
    }
    return 0;
}

static int read_length(const struct reader *reader, const cJSON *message, struct layout *layout)
{
    const cJSON *item = json_get(message, "length");
    int64_t length = (int64_t)layout->length;
    if (read_whole(reader, item, 1, PACKET_MAX, &length))
        return -1;
    if (length == 0)
        return reader_fail(reader, message, "has no bytes; give it a \"header\" or \"fields\"");
    if ((size_t)length < layout->length)
        return reader_fail(reader, item,
                           "is less than the %zu bytes that the header and fields take; raise it, "
                           "or leave it out",
                           layout->length);
    layout->length = (size_t)length;
    return 0;
}

static void reserve_the_rest(struct layout *layout)
{
    for (size_t byte = 0; byte < layout->length; byte++) {
        while (layout->covered[byte] != 0xFF) {
            unsigned covered = layout->covered[byte];
            int low = __builtin_ctz(~covered), width = __builtin_ctz((covered | 0x100U) >> low);
            add_field(layout,
                      (struct field){RESERVED_BITS((uint8_t)byte, (uint8_t)low, (uint8_t)width)});
        }
    }
}

/* As documents list them: by byte, and within a byte from the top bit down. */
static int compare_places(const void *left, const void *right)
{
    const struct field *a = left, *b = right;
    if (a->offset != b->offset)
        return a->offset - b->offset;
    return a->shift != b->shift ? b->shift - a->shift : a->size - b->size;
}

static int read_layout(const struct describer *self, const cJSON *item, struct message *message)
{
    struct layout layout = {0};
    int result = read_header(self->reader, json_get(item, "header"), &layout) ||
                 read_fields(self, json_get(item, "fields"), &layout) ||
                 read_length(self->reader, item, &layout);
    if (result == 0)
        reserve_the_rest(&layout);
    if (result == 0 && layout.fields) {
        struct field *fields = arena_new(self->reader->arena, layout.count, sizeof *fields);
        memcpy(fields, layout.fields, layout.count * sizeof *fields);
        qsort(fields, layout.count, sizeof *fields, compare_places);
        message->fields = fields;
        message->field_count = layout.count;
        message->length = (uint8_t)layout.length;
    }
    free(layout.fields);
    return result;
}

/* Checks are worked out in the order of their places, so none may cover itself or a later one. */
static int check_cover(const struct reader *reader, const cJSON *item,
                       const struct message *message, const struct field *check)
{
    uint8_t mask[PACKET_MAX] = {0};
    if (check->check_offset + check->check_length > message->length)
        return reader_fail(reader, json_get(item, "over"),
                           "goes past the message's last byte, which is %d", message->length - 1);
    memset(mask + check->check_offset, 0xFF, check->check_length);
    for (const struct field *field = check; field < message->fields + message->field_count;
         field++) {
        if (field->kind == FIELD_CHECK && find_overlap(field, mask) >= 0)
            return reader_fail(reader, item,
                               "a check cannot cover itself or a later check; give it an \"over\" "
                               "that leaves out byte %d",
                               find_overlap(field, mask));
    }
    return 0;
}

static int link_complement(const struct describer *self, const cJSON *item,
                           const struct message *message, struct field *field)
{
    struct field *of = field;
    if (refer_to_field(self, item, message, &of))
        return -1;
    if (of->kind != FIELD_NUMBER || of->bits != field->bits)
        return reader_fail(self->reader, item, "should name a number of %d bits, like this field",
                           field->bits);
    field->check_of = of;
    return 0;
}

static int link_field(const struct describer *self, const struct message *message,
                      struct field *field)
{
    if (field->kind != FIELD_CHECK && field->holds != HOLDS_RECEIVER)
        return 0;
    const cJSON *item = describer_field_json(self, message, field);
    if (field->kind != FIELD_CHECK)
        return message->is_broadcast ? reader_fail(self->reader, json_get(item, "equals"),
                                                   "a broadcast has no one receiver; remove this, "
                                                   "and pair by \"match\"")
                                     : 0;
    return field->check == CHECK_COMPLEMENT
               ? link_complement(self, json_get(item, "complement_of"), message, field)
               : check_cover(self->reader, item, message, field);
}

static int read_route(const struct describer *self, const cJSON *item, struct message *message)
{
    const struct protocol *protocol = self->protocol;
    if (read_flag(self->reader, json_get(item, "broadcast"), &message->is_broadcast) ||
        read_required(self->reader, item, "from", "\"controller\"") ||
        refer_to_roles(self, json_get(item, "from"), &message->from))
        return -1;
    unsigned others = every_role(protocol) & ~message->from & ~protocol_officials(protocol);
    message->to = message->is_broadcast ? every_role(protocol) : others;
    if (!message->to && read_required(self->reader, item, "to", "\"boat\""))
        return -1;
    return refer_to_roles(self, json_get(item, "to"), &message->to);
}

static int read_message(const struct describer *self, const cJSON *item, struct message *message)
{
    message->name = arena_copy_text(self->reader->arena, item->string);
    if (read_object(self->reader, item,
                    KEYS("from", "to", "broadcast", "header", "fields", "length", "help")) ||
        read_route(self, item, message) || read_layout(self, item, message) ||
        read_line(self->reader, json_get(item, "help"), &message->help))
        return -1;
    for (size_t i = 0; i < message->field_count; i++) {
        if (link_field(self, message, (struct field *)&message->fields[i]))
            return -1;
    }
    return 0;
}

int read_messages(struct describer *self)
{
    const cJSON *messages = describer_section(self, "messages");
    size_t count = 0;
    if (read_members(self->reader, messages, NAME_PLAIN, MESSAGES_MAX, &count))
        return -1;
    if (!count)
        return reader_fail(self->reader, messages,
                           "is empty; add a message, such as \"PING\": {\"from\": \"%s\", "
                           "\"header\": \"0x01\"}",
                           self->roles[0].name);
    self->messages = arena_new(self->reader->arena, count, sizeof *self->messages);
    self->protocol->messages = self->messages;
    FOR_EACH_MEMBER (item, messages) {
        if (read_message(self, item, &self->messages[self->protocol->message_count++]))
            return -1;
    }
    return 0;
}
