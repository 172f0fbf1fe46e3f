/* What is 2014's own: the tag-out, and the error bits of PAIR_RESP. */
#include "field/me218c_2014/me218c_2014.h"
#include "field/stand_in/pairer.h"

#include <string.h>

enum { TAG_BITS = 0x07, ACCEPTED = 0x01, COLOR_ERROR = 0x02, PAIRED_ERROR = 0x04 };

/* Stands in for the LiFKIM: the last TAG_OUT and the last TAG_DETECTED. */
struct lifkim {
    struct tag {
        uint64_t until_us;
        uint8_t info;
    } wanted, detected;
};

static bool hear(struct stand_in *self, const struct heard *heard)
{
    const struct message *messages = me218c_2014_protocol.messages;
    bool is_wanted = heard->message == &messages[TAG_OUT];
    if (self->role_bit != 1U << ROLE_PLAYER ||
        !(is_wanted || heard->message == &messages[TAG_DETECTED]))
        return false;
    struct pairer *player = pairer_of(self);
    struct lifkim *lifkim = self->state;
    if (is_wanted ? !pairer_is_partner(player, &heard->from) : player->stage != PAIRER_PAIRED)
        return false;

    uint64_t now_us = stand_in_now_us(self);
    const struct tag *other = is_wanted ? &lifkim->detected : &lifkim->wanted;
    struct tag tag = {now_us + (uint64_t)game_setting(self->game, "tag_window")->number,
                      heard->data[1] & TAG_BITS};
    *(is_wanted ? &lifkim->wanted : &lifkim->detected) = tag;
    if (now_us <= other->until_us && other->info == tag.info) {
        memset(lifkim, 0, sizeof *lifkim);
        pairer_tell(player, &player->pairing->endings[ENDING_TAG_OUT].cue, NULL);
    }
    return true;
}

static void power(struct stand_in *self, bool on)
{
    (void)on;
    memset(self->state, 0, sizeof(struct lifkim));
}

const struct stand_in_hooks me218c_2014_stand_in_hooks = {
    .state_size = sizeof(struct lifkim), .hear = hear, .power = power};

static bool said(struct watch *watch, const struct packet *packet)
{
    if (packet->message != &me218c_2014_protocol.messages[PAIR_RESP])
        return false;
    unsigned bits = packet->plain[1] & (ACCEPTED | COLOR_ERROR | PAIRED_ERROR);
    if (judge_breaks(watch, RULE_ERROR_BITS, (bits & (bits - 1)) == 0))
        judge_accuse(watch, RULE_ERROR_BITS, packet->peer,
                     "sent PAIR_RESP with ACC %u, CERR %u and PERR %u", bits & 1, bits >> 1 & 1,
                     bits >> 2);
    return false;
}

const struct referee_hooks me218c_2014_referee_hooks = {.said = said};
