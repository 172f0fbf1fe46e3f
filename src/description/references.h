/* Values that name a role, a message or a field which was described earlier. As in
 * src/json/read.h, each function leaves its result alone if it is given a NULL item. */
#ifndef SRC_DESCRIPTION_REFERENCES_H
#define SRC_DESCRIPTION_REFERENCES_H

#include "src/description/describer.h"

#define CUE_KEYS "message", "fields"

int refer_to_role(const struct describer *self, const cJSON *item, int *role);
/* A role or a list of them, as bits. */
int refer_to_roles(const struct describer *self, const cJSON *item, unsigned *bits);
int refer_to_message(const struct describer *self, const cJSON *item, struct message **message);
/* A field of `message` that holds a number, a check or an address. */
int refer_to_field(const struct describer *self, const cJSON *item, const struct message *message,
                   struct field **field);
/* The same as "MESSAGE.field". Unless `*message` is NULL, "field" will do for one of its own. */
int refer_to_field_of(const struct describer *self, const cJSON *item,
                      const struct message **message, struct field **field);

/* A message's name, or an object with `keys`, which start with CUE_KEYS. It claims the fields. */
int read_cue(struct describer *self, const cJSON *item, const char *const *keys, struct cue *cue);

/* Fail, at `item`, unless the message goes from the one role to the other alone. */
int check_route(const struct describer *self, const cJSON *item, const struct message *message,
                int from, int to);
/* Likewise, from either side of the pairing to the other. */
int check_partner_route(const struct describer *self, const cJSON *item,
                        const struct message *message);
/* A cue that goes from the responder to the initiator. */
int read_answer(struct describer *self, const cJSON *item, struct cue *cue);

/* Fail, at `item`, unless the field is a plain number: one that nothing else fills in. */
int check_plain(const struct describer *self, const cJSON *item, const struct message *message,
                const struct field *field);

#endif
