/* A protocol's messages as one table, which drives encoding, decoding, the checking of scenarios,
 * the log and the dissector. */
#ifndef FIELD_MESSAGE_H
#define FIELD_MESSAGE_H

#include "sim/frame.h"
#include "sim/param.h"

enum field_kind {
    FIELD_NUMBER,
    FIELD_ADDRESS,  /* shown as "0x2169" */
    FIELD_BYTES,    /* `size` bytes, shown as hex */
    FIELD_CONSTANT, /* always `fallback`; it tells messages apart, and is not shown */
    FIELD_RESERVED, /* should be `fallback`, and is not shown */
    FIELD_CHECK,    /* worked out from other bytes */
};

/* The first three cover `check_length` bytes from `check_offset`, before any cipher. */
enum check_kind {
    CHECK_SUM,
    CHECK_INVERTED_SUM, /* all ones less the sum */
    CHECK_XOR,
    CHECK_COMPLEMENT, /* of the field `check_of` */
};

/* Whose address a FIELD_ADDRESS must be. */
enum field_holds { HOLDS_ANYTHING, HOLDS_SENDER, HOLDS_RECEIVER };

/* `bits` bits, `shift` up from the low end of the `size` bytes at `offset`. */
struct field {
    const char *name; /* lower case */
    enum field_kind kind;
    uint8_t offset, size, shift, bits;
    bool is_signed, is_little_endian;
    int64_t least, most; /* what the document allows */
    int64_t fallback;
    const struct field_name *names; /* optional; ends with a NULL name */
    const char *help;
    bool is_only_named;   /* a value between `least` and `most` must also have a name */
    bool range_is_advice; /* a "should" */
    enum field_holds holds;
    enum check_kind check;
    uint8_t check_offset, check_length;
    const struct field *check_of;
};

struct field_name {
    int64_t number;
    const char *name;
};

struct message {
    const char *name;  /* the document's */
    unsigned from, to; /* a bit for each of the protocol's roles, by index */
    uint8_t length;
    bool is_broadcast, is_enciphered;
    bool is_heartbeat; /* it recurs while paired, so views fold it away */
    const struct field *fields;
    size_t field_count;
    const char *help;
};

/* Shorthand for tables. Each goes inside a field's braces, where more members may follow. */
#define BITS_AT(at, low_bit, width) .offset = (at), .size = 1, .shift = (low_bit), .bits = (width)
#define CONSTANT_BYTE(label, at, number)                                                           \
    .name = (label), .kind = FIELD_CONSTANT, BITS_AT(at, 0, 8), .least = (number),                 \
    .most = (number), .fallback = (number)
#define HEADER_BYTE(number) CONSTANT_BYTE("header", 0, number)
#define RESERVED_BITS(at, low_bit, width)                                                          \
    .name = "reserved", .kind = FIELD_RESERVED, BITS_AT(at, low_bit, width)
#define UNSIGNED_BITS(label, at, low_bit, width)                                                   \
    .name = (label), BITS_AT(at, low_bit, width), .most = (1 << (width)) - 1
#define UNSIGNED_BYTE(label, at) UNSIGNED_BITS(label, at, 0, 8)
#define SIGNED_BYTE(label, at)                                                                     \
    .name = (label), BITS_AT(at, 0, 8), .is_signed = true, .least = -128, .most = 127
#define UNSIGNED_WORD(label, at)                                                                   \
    .name = (label), .offset = (at), .size = 2, .bits = 16, .most = 0xFFFF
#define FIELDS(array) .fields = (array), .field_count = sizeof(array) / sizeof((array)[0])

/* The field as the log shows it: a number, a name, an address or bytes. False if it is not shown or
 * lies beyond `length`. `value` points into `plain`, the table or `scratch`. For a name or an
 * address, `value->number` is set too. */
bool field_value(const struct field *field, const uint8_t *plain, size_t length,
                 struct value *value, char scratch[16]);

/* Start a message in `plain`, which holds PACKET_MAX bytes, with every field at its fallback. */
void message_begin(const struct message *message, uint8_t *plain);
/* Not for FIELD_BYTES. Bits that do not fit are dropped. */
void field_put(const struct field *field, uint8_t *plain, int64_t number);
int64_t field_get_any(const struct field *field, const uint8_t *plain);

static inline int64_t field_get(const struct field *field, const uint8_t *plain)
{
    if (field->size == 1 && !field->is_signed)
        return plain[field->offset] >> field->shift & ((1 << field->bits) - 1);
    return field_get_any(field, plain);
}

/* Whether the field holds what field_put() would leave there. */
bool field_equals(const struct field *field, const uint8_t *plain, int64_t number);
/* Fill in the check fields. */
void message_seal(const struct message *message, uint8_t *plain);
/* What a FIELD_CHECK should hold. */
int64_t field_check(const struct field *field, const uint8_t *plain);
/* Whether it holds what the document allows: its range, its constant or its check. */
bool field_is_sound(const struct field *field, const uint8_t *plain);
/* The name of this value, or NULL. */
const char *field_name_of(const struct field *field, int64_t number);
/* What an argument stands for in this field: a choice is the value that has its name, if any. */
int64_t field_number_of(const struct field *field, const struct param *param,
                        const struct argument *argument);
/* NULL if it has none of that name. */
const struct field *message_field(const struct message *message, const char *name);

#endif
