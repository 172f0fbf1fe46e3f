/* IEEE SECON 2013: what its tables, its stand-ins and its rules share. */
#ifndef FIELD_SECON_2013_SECON_2013_H
#define FIELD_SECON_2013_SECON_2013_H

#include "field/judge/judge.h"
#include "field/stand_in/stand_in.h"

enum { ROLE_BASE, ROLE_MOBILE };
enum { BASE = 1 << ROLE_BASE, MOBILE = 1 << ROLE_MOBILE };

/* Version 2.1 lacks the last. */
enum message_id {
    GREETING,
    ORIENTATION,
    REPORT,
    AGAIN,
    COMMAND,
    ACK,
    ERROR_ACK,
    LONG_REPORT,
    JUNK
};

enum { ORIENTATION_LENGTH = 24, REPORT_LENGTH = 8, LONG_REPORT_LENGTH = 14, COMMAND_LENGTH = 16 };
enum { LAYOUT_BYTES = 21, POSITION_BYTES = 6, STEP_BYTES = 8, ACKS = 5 };
/* Where a REPORT and a COMMAND hold what, and a step of a plan. */
enum { AT_POSITION = 1, AT_DESTINATION = 7, AT_END_ACTION = 13, AT_STEP_END_ACTION = 7 };

enum {
    RULE_JUNK = RULE_OWN,
    RULE_CUT_SHORT,
    RULE_STATUS_CODE,
    RULE_AFTER_HANDSHAKE,
    RULE_NO_REPEAT,
    RULE_NO_REPORT,
    RULE_NO_COMMAND,
    RULE_NO_ACK,
    RULE_WRONG_ACK,
    RULE_ACK_COUNT,
    RULE_UNASKED_AGAIN,
    RULE_UNASKED_COMMAND,
};

/* Version 1.3, whose `variant` leads to 2.1. */
extern const struct protocol secon_2013_protocol;
extern const struct referee_hooks secon_2013_referee_hooks;

/* Each is a role.create. */
struct host *secon_2013_base_create(const struct game *game, const struct host_place *place);
struct host *secon_2013_mobile_create(const struct game *game, const struct host_place *place);

static inline bool is_version_2(const struct protocol *protocol)
{
    return protocol != &secon_2013_protocol;
}

/* Both lengths of REPORT are REPORT, and NULL is JUNK. */
static inline enum message_id id_of(const struct protocol *protocol, const struct message *message)
{
    enum message_id id = message ? (enum message_id)(message - protocol->messages) : JUNK;
    return id == LONG_REPORT ? REPORT : id;
}

static inline uint64_t setting_us(const struct game *game, const char *name)
{
    return (uint64_t)game_setting(game, name)->number;
}

#endif
