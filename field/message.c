#include "field/message.h"

#include <stdio.h>
#include <string.h>

static uint64_t mask_of(const struct field *field)
{
    return field->bits >= 64 ? UINT64_MAX : (UINT64_C(1) << field->bits) - 1;
}

/* Where the byte of this significance lies, 0 being the least. */
static size_t place_of(const struct field *field, size_t significance)
{
    return field->offset +
           (field->is_little_endian ? significance : field->size - 1U - significance);
}

static uint64_t read_word(const struct field *field, const uint8_t *plain)
{
    if (field->size == 1)
        return plain[field->offset];
    uint64_t word = 0;
    for (size_t i = field->size; i-- > 0;)
        word = word << 8 | plain[place_of(field, i)];
    return word;
}

int64_t field_get_any(const struct field *field, const uint8_t *plain)
{
    uint64_t mask = mask_of(field);
    uint64_t bits = read_word(field, plain) >> field->shift & mask;
    if (field->is_signed && bits > mask / 2)
        bits |= ~mask;
    return (int64_t)bits;
}

void field_put(const struct field *field, uint8_t *plain, int64_t number)
{
    uint64_t mask = mask_of(field) << field->shift;
    uint64_t word = (read_word(field, plain) & ~mask) | ((uint64_t)number << field->shift & mask);
    for (size_t i = 0; i < field->size; i++, word >>= 8)
        plain[place_of(field, i)] = (uint8_t)word;
}

bool field_equals(const struct field *field, const uint8_t *plain, int64_t number)
{
    return (((uint64_t)field_get(field, plain) ^ (uint64_t)number) & mask_of(field)) == 0;
}

const char *field_name_of(const struct field *field, int64_t number)
{
    for (const struct field_name *name = field->names; name && name->name; name++)
        if (name->number == number)
            return name->name;
    return NULL;
}

int64_t field_number_of(const struct field *field, const struct param *param,
                        const struct argument *argument)
{
    const struct field_name *name = param->kind == PARAM_CHOICE ? field->names : NULL;
    for (; name && name->name; name++)
        if (strcmp(name->name, param->choices[argument->number]) == 0)
            return name->number;
    return argument->number;
}

bool field_value(const struct field *field, const uint8_t *plain, size_t length,
                 struct value *value, char scratch[16])
{
    if (!plain || field->kind == FIELD_CONSTANT || field->kind == FIELD_RESERVED ||
        (size_t)field->offset + field->size > length)
        return false;
    if (field->kind == FIELD_BYTES) {
        *value = (struct value){
            .kind = VALUE_BYTES, .bytes = plain + field->offset, .length = field->size};
        return true;
    }
    *value = (struct value){.number = field_get(field, plain)};
    value->text = field_name_of(field, value->number);
    if (field->kind == FIELD_ADDRESS) {
        snprintf(scratch, 16, "0x%0*X", field->size == 1 ? 2 : 4, (unsigned)value->number);
        value->text = scratch;
    }
    value->kind = value->text ? VALUE_TEXT : VALUE_NUMBER;
    return true;
}

int64_t field_check(const struct field *field, const uint8_t *plain)
{
    if (field->check == CHECK_COMPLEMENT)
        return (int64_t)(~(uint64_t)field_get(field->check_of, plain) & mask_of(field));
    uint64_t total = 0;
    for (size_t i = 0; i < field->check_length; i++) {
        uint8_t byte = plain[field->check_offset + i];
        total = field->check == CHECK_XOR ? total ^ byte : total + byte;
    }
    return (int64_t)((field->check == CHECK_INVERTED_SUM ? ~total : total) & mask_of(field));
}

bool field_is_sound(const struct field *field, const uint8_t *plain)
{
    if (field->kind == FIELD_BYTES || field->kind == FIELD_ADDRESS)
        return true;
    int64_t number = field_get(field, plain);
    if (field->kind == FIELD_NUMBER)
        return number >= field->least && number <= field->most &&
               (!field->is_only_named || field_name_of(field, number));
    return number == (field->kind == FIELD_CHECK ? field_check(field, plain) : field->fallback);
}

const struct field *message_field(const struct message *message, const char *name)
{
    for (size_t i = 0; i < message->field_count; i++)
        if (strcmp(message->fields[i].name, name) == 0)
            return &message->fields[i];
    return NULL;
}

void message_begin(const struct message *message, uint8_t *plain)
{
    memset(plain, 0, message->length);
    for (size_t i = 0; i < message->field_count; i++) {
        const struct field *field = &message->fields[i];
        if (field->kind != FIELD_BYTES && field->fallback != 0)
            field_put(field, plain, field->fallback);
    }
}

void message_seal(const struct message *message, uint8_t *plain)
{
    for (size_t i = 0; i < message->field_count; i++) {
        const struct field *field = &message->fields[i];
        if (field->kind == FIELD_CHECK)
            field_put(field, plain, field_check(field, plain));
    }
}
