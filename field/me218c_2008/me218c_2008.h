/* ME218C 2008: what its tables, its stand-ins and its rules share. */
#ifndef FIELD_ME218C_2008_ME218C_2008_H
#define FIELD_ME218C_2008_ME218C_2008_H

#include "field/judge/judge.h"
#include "field/stand_in/stand_in.h"

enum { ROLE_HELM, ROLE_CRAFT, ROLE_ADMIRAL };
enum { HELM = 1 << ROLE_HELM, CRAFT = 1 << ROLE_CRAFT, ADMIRAL = 1 << ROLE_ADMIRAL };

/* The admiral's commands come first, each at the number of its bit. */
enum message_id {
    STAND_DOWN,
    START_GAME,
    END_GAME,
    BLUE_GOAL,
    RED_GOAL,
    SOFT_RESET,
    HARD_RESET,
    PING,
    IBUTTON,
    MATCHED,
    NO_ACTION,
    COMMAND,
    STAND_DOWN_RECEIVED,
    PING_RESPONSE,
    ACK,
    NO_MESSAGE,
};

enum { ADMIRAL_COMMANDS = PING + 1, MESSAGE_LENGTH = 3 };
enum { HEADER_ADMIRAL = 0x04, HEADER_CRAFT = 0x08, HEADER_ACK = 0x80 };
enum { NAVIGATION_AT_REST = 0x88, SPECIAL_BITS = 0x3F, CODE_STAND_DOWN_RECEIVED = 0x02 };
enum { STATE_NO_IBUTTON = 0x01, STATE_UNPAIRED = 0x02, STATE_PAIRED = 0x04 };
enum { USUAL_ADMIRAL = 0xBCFF, HELM_BLOCK = 0xBC00, CRAFT_BLOCK = 0xAF00, USUAL_TEAMS = 12 };

enum {
    RULE_COMMAND_ADDRESSING = RULE_OWN,
    RULE_GOAL_FOLLOWS,
    RULE_FALSE_ADMIRAL,
    RULE_UNASKED_REPLY,
    RULE_PING_REPLY,
    RULE_PING_STATE,
    RULE_NO_IBUTTON,
    RULE_MATCHED_ONCE,
    RULE_EARLY_COMMAND,
    RULE_AFTER_END,
    RULE_STAND_DOWN,
    RULE_STAND_DOWN_RELAY,
    RULE_FALSE_STAND_DOWN,
};

extern const struct protocol me218c_2008_protocol;
extern const struct stand_in_hooks me218c_2008_stand_in_hooks;
extern const struct referee_hooks me218c_2008_referee_hooks;
/* A helm's acknowledgement of STAND_DOWN_RECEIVED. */
extern const struct cue me218c_2008_relay_ack;

static inline const struct message *message_of(enum message_id id)
{
    return &me218c_2008_protocol.messages[id];
}

/* `message` may be NULL. */
static inline enum message_id id_of(const struct message *message)
{
    return message ? (enum message_id)(message - message_of(0)) : NO_MESSAGE;
}

/* For one of the admiral's commands. */
static inline const struct call *call_of(enum message_id id)
{
    return &me218c_2008_protocol.play->calls[id];
}

static inline const char *team_of(int64_t ibutton)
{
    return ibutton & 1 ? "red" : "blue";
}

/* An admiral node away from the usual address is doubtful unless the settings name it. */
enum authority { AUTHORITY_NONE, AUTHORITY_DOUBTFUL, AUTHORITY_ADMIRAL };

enum authority me218c_2008_authority(const struct game *game, const struct party *sender);

#endif
