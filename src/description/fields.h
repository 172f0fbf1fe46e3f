/* One field of a message: where it lies, and what it may hold. */
#ifndef SRC_DESCRIPTION_FIELDS_H
#define SRC_DESCRIPTION_FIELDS_H

#include "field/message.h"
#include "src/description/values.h"

enum { VALUES_MAX = 64 };

/* A member of `fields`, but for what its `echo` or `complement_of` says of another field. */
int read_field(const struct reader *reader, const cJSON *item, bool is_little_endian,
               struct field *field);
/* Something that the field may hold: a number, the name of one of its values, true or false. */
int read_value_of(const struct reader *reader, const cJSON *item, const struct field *field,
                  int64_t *number);

/* The names of its values, in their order and ending with NULL. It must have some. */
const char *const *field_choices(struct arena *arena, const struct field *field);
/* Set the field's bits in `mask`, which holds PACKET_MAX bytes. */
void field_mark(const struct field *field, uint8_t *mask);

#endif
