/* The messages of both versions. */
#ifndef FIELD_SECON_2013_MESSAGES_H
#define FIELD_SECON_2013_MESSAGES_H

#include "field/secon_2013/secon_2013.h"

enum { PI_UNITS = 31416, TURN_UNITS = 62832 };

extern const struct message secon_2013_messages_1[LONG_REPORT + 1];
extern const struct message secon_2013_messages_2[LONG_REPORT];

/* The message that starts with this byte when a node of this role sends it, or NULL. */
const struct message *secon_2013_message_begun(const struct protocol *protocol, unsigned sender_bit,
                                               uint8_t first);
/* Whether this version gives a REPORT's status a meaning. */
bool secon_2013_status_is_listed(const struct protocol *protocol, uint8_t status);

#endif
