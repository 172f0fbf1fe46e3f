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

/* The field as the log shows it: a number, a name, an address or bytes. False if it is not shown or
 * lies beyond `length`. `value` points into `plain`, the table or `scratch`. For a name or an
 * address, `value->number` is set too. */
bool field_value(const struct field *field, const uint8_t *plain, size_t length,
                 struct value *value, char scratch[16]);

/* Start a message in `plain`, which holds PACKET_MAX bytes, with every field at its fallback. */
void message_begin(const struct message *message, uint8_t *plain);
/* Not for FIELD_BYTES. Bits that do not fit are dropped. */
void field_put(const struct field *field, uint8_t *plain, int64_t number);
int64_t field_get(const struct field *field, const uint8_t *plain);
/* Fill in the check fields. */
void message_seal(const struct message *message, uint8_t *plain);

#endif
