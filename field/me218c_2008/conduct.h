/* What the referee remembers of a helm or a craft besides its pairing, and how the files of
 * 2008's own rules call each other. */
#ifndef FIELD_ME218C_2008_CONDUCT_H
#define FIELD_ME218C_2008_CONDUCT_H

#include "field/judge/parts.h"
#include "field/me218c_2008/roster.h"

/* The last time that something was heard, and who from. */
struct hearing {
    struct party from;
    uint64_t t_us; /* or 0 */
};

/* Zeroed, it is that of a node which has just been switched on. */
struct conduct {
    /* Whatever a reply could be meant for. */
    struct hearing commands[ADMIRAL_COMMANDS], false_commands[ADMIRAL_COMMANDS];
    struct hearing relay, false_relay;
    uint64_t muddled_us; /* something that firmware could take for any command */

    uint64_t may_reset_us; /* when it last heard what may have been HARD_RESET; or 0 */
    uint64_t reset_us;     /* since then it has surely been waiting for an iButton; or 0 */
    uint64_t asked_us;     /* since then a helm has surely had one; or 0 */

    /* A helm's. */
    uint64_t may_steer_us; /* until then */
    uint64_t ended_us, stood_down_us;
    uint64_t may_be_still_us; /* until then a further STAND_DOWN_RECEIVED may count for nothing */

    /* A craft's. */
    uint64_t may_relay_us; /* until then */
    uint64_t ordered_us, relayed_us, relay_acknowledged_us;
};

struct record {
    struct conduct conduct;
    bool has_begun;
    struct roster roster; /* of a node with a real radio */
};

static inline struct conduct *conduct_of(const struct watch *watch)
{
    return &((struct record *)watch->state)->conduct;
}

static inline uint64_t conduct_setting_us(const struct watch *watch, const char *name)
{
    return (uint64_t)game_setting(watch->referee->game, name)->number;
}

/* In these, `is_sure` says that the node has no excuse to ignore the command. */

/* replies.c */
void replies_told(struct watch *watch, const struct packet *packet, bool is_sure);
void replies_said(struct watch *watch, const struct packet *packet);

/* orders.c */
void orders_told(struct watch *watch, enum message_id id, bool is_sure);
void orders_told_by_partner(struct watch *watch, const struct packet *packet);
/* It may have been given any command unseen. */
void orders_forget(struct watch *watch);
void orders_said(struct watch *watch, const struct packet *packet);

#endif
