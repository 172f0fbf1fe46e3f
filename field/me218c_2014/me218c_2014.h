/* ME218C 2014: what its tables and its hooks share. */
#ifndef FIELD_ME218C_2014_ME218C_2014_H
#define FIELD_ME218C_2014_ME218C_2014_H

#include "field/judge/judge.h"
#include "field/stand_in/stand_in.h"

enum { ROLE_COACH, ROLE_PLAYER, ROLE_FIELD };
enum { CTRL, TAG_OUT, REQ_PAIR, RESET, PAIR_RESP, STATUS, TAG_DETECTED };
enum { ENDING_RESET, ENDING_TAG_OUT };
enum { RULE_ERROR_BITS = RULE_OWN };

extern const struct protocol me218c_2014_protocol;
extern const struct stand_in_hooks me218c_2014_stand_in_hooks;
extern const struct referee_hooks me218c_2014_referee_hooks;

#endif
