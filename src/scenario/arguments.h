/* Values that only make sense within a scenario: nodes, parameters, messages and their fields. The
 * conventions are those of json/read.h. */
#ifndef SRC_SCENARIO_ARGUMENTS_H
#define SRC_SCENARIO_ARGUMENTS_H

#include "src/json/read.h"
#include "src/scenario/scenario.h"

int read_node(const struct reader *reader, const struct scenario *scenario, const cJSON *item,
              int *node);
/* A node, an address or "broadcast". `party->address` is where to send to reach it. */
int read_party(const struct reader *reader, const struct scenario *scenario, const cJSON *item,
               struct party *party);

/* Unlike the rest, this gives every parameter its fallback even if `object` is NULL. The object may
 * also hold `other_keys`, which may be NULL. */
int read_arguments(const struct reader *reader, const struct scenario *scenario,
                   const cJSON *object, struct params params, const char *const *other_keys,
                   const struct argument **arguments);

/* Of several messages with the name, this prefers one that `sender`, which may be NULL, sends. */
int read_message(const struct reader *reader, const struct scenario *scenario, const cJSON *item,
                 const struct role *sender, const struct message **message);

/* A field that the log shows, or NULL. The others are offered to `suggestion`, unless it is NULL.
 */
const struct field *message_find_field(const struct message *message, const char *name,
                                       struct suggestion *suggestion);
/* Anything that fits its bits, since a script may break the rules on purpose. Gives `bytes` for
 * FIELD_BYTES, and else `number`. */
int read_field_value(const struct reader *reader, const struct scenario *scenario,
                     const cJSON *item, const struct field *field, struct value *value);

#endif
