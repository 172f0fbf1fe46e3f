/* The rules on ACK and PING_RESPONSE: who must get one, who must not, and what it says. */
#include "field/me218c_2008/conduct.h"

/* How long a reply is still put down to what was heard, late though it may be. */
enum { MEMORY_US = 3000000 };
enum { SWAMPED_US = 100000 };

/* An unpaired node may be anywhere in its handshake, and still has to answer. */
static bool is_listening(const struct watch *watch)
{
    const struct presence *presence = &watch->presence;
    return !presence->is_absent &&
           judge_now_us(watch) >= later(presence->awake_us, presence->touched_us) &&
           (presence->has_spoken || !watch->is_unwatched);
}

/* Its UART has been sending without a break, so it may have no room for one more reply. */
static bool is_swamped(const struct watch *watch)
{
    const struct sending *sending = &watch->sending;
    return sending->said_us > sending->run_us + SWAMPED_US &&
           judge_now_us(watch) < sending->said_us + SWAMPED_US / 4;
}

void replies_told(struct watch *watch, const struct packet *packet, bool is_sure)
{
    enum message_id id = id_of(packet->message);
    const struct call *call = call_of(id);
    /* A craft that is passing on a STAND_DOWN is told to do nothing else. */
    bool is_busy = id != PING && judge_now_us(watch) < conduct_of(watch)->may_relay_us;
    if (!is_sure || !(call->acknowledgers & watch->role_bit) || is_busy || is_swamped(watch) ||
        !(id == PING ? is_listening(watch) : link_is_sure(watch)))
        return;
    judge_owe(watch, &(struct duty){.rule = id == PING ? RULE_PING_REPLY : RULE_ACKNOWLEDGEMENT,
                                    .peer = *packet->peer,
                                    .due_us = judge_due_us(watch, watch->timing->reply_time_us),
                                    .cause = packet->message,
                                    .answer = &call->acknowledgement});
}

static bool is_recent(const struct packet *packet, uint64_t t_us)
{
    return t_us > 0 && packet->early_us < t_us + MEMORY_US;
}

static bool answers(const struct packet *packet, const struct hearing *hearing)
{
    return is_recent(packet, hearing->t_us) && party_is(&hearing->from, packet->peer);
}

/* The admiral's command that a reply is for, or NO_MESSAGE. */
static enum message_id command_behind(const struct packet *packet)
{
    if (packet->message == message_of(PING_RESPONSE))
        return PING;
    for (enum message_id id = 0; id < PING; id++)
        if (packet->plain[2] == 1 << id)
            return id;
    return NO_MESSAGE;
}

static bool acknowledges_craft(const struct watch *watch, const struct packet *packet)
{
    const struct conduct *conduct = conduct_of(watch);
    return watch->role_bit == HELM && packet->message == message_of(ACK) &&
           (answers(packet, &conduct->relay) ||
            (answers(packet, &conduct->false_relay) && !link_is_sure(watch)));
}

static void judge_cause(struct watch *watch, const struct packet *packet)
{
    const struct conduct *conduct = conduct_of(watch);
    enum message_id id = command_behind(packet);
    bool is_to_admiral =
        me218c_2008_authority(watch->referee->game, packet->peer) != AUTHORITY_NONE;
    bool was_ordered =
        is_to_admiral && id != NO_MESSAGE && is_recent(packet, conduct->commands[id].t_us);
    bool is_needed = id != NO_MESSAGE && (call_of(id)->acknowledgers & watch->role_bit);
    if (!judge_breaks(watch, RULE_UNASKED_REPLY,
                      (was_ordered && is_needed) || acknowledges_craft(watch, packet) ||
                          is_recent(packet, conduct->muddled_us)))
        return;

    const struct hearing *impostor = id == NO_MESSAGE ? NULL : &conduct->false_commands[id];
    if (!was_ordered && impostor && is_recent(packet, impostor->t_us) &&
        (is_to_admiral || party_is(&impostor->from, packet->peer)))
        judge_accuse(watch, RULE_FALSE_ADMIRAL, &impostor->from,
                     "answered the %s that reached it at %s from %s, which is not the admiral",
                     message_of(id)->name, judge_moment(impostor->t_us).text,
                     judge_name(watch, &impostor->from).text);
    else
        judge_accuse(watch, RULE_UNASKED_REPLY, packet->peer,
                     "sent %s (%s) to %s, which had not asked for that", packet->message->name,
                     judge_bytes(packet->plain, MESSAGE_LENGTH).text,
                     judge_name(watch, packet->peer).text);
}

/* Whether it may have paired, by a request or an acceptance that it has yet to show it took. */
static bool has_offer_from(struct watch *watch, uint8_t low_byte)
{
    size_t place = 0;
    for (const struct offer *offer; (offer = offer_next(watch, NULL, 0, &place));)
        if ((uint8_t)offer->from.address == low_byte)
            return true;
    return judge_now_us(watch) < watch->handshake.flooded_us;
}

static void judge_paired(struct watch *watch, const struct packet *packet)
{
    const struct link *link = &watch->link;
    uint8_t partner = packet->plain[2];
    if ((link->is_open && (uint8_t)link->peer.address == partner) ||
        packet->start_us < watch->presence.amnesty_us ||
        (!link_is_sure(watch) && has_offer_from(watch, partner)))
        return;
    if (link->is_open)
        judge_accuse(watch, RULE_PING_STATE, packet->peer,
                     "gave 0x%02X as its partner in PING_RESPONSE, but is paired with %s, whose "
                     "address ends in 0x%02X",
                     partner, judge_name(watch, &link->peer).text, (uint8_t)link->peer.address);
    else
        judge_accuse(watch, RULE_PING_STATE, packet->peer,
                     "said in PING_RESPONSE that it was paired with 0x%02X, though it %s%s",
                     partner, link->end == END_NONE ? "had never paired" : "was unpaired at ",
                     link->end == END_NONE ? "" : judge_moment(link->ended_us).text);
}

static void judge_unpaired(struct watch *watch, const struct packet *packet, uint64_t since_us)
{
    const struct conduct *conduct = conduct_of(watch);
    bool has_ibutton = packet->plain[1] == STATE_UNPAIRED;
    if (link_is_sure(watch))
        judge_suspect(watch, RULE_PING_STATE, packet->peer,
                      "said in PING_RESPONSE that it was unpaired, though it paired with %s at %s "
                      "and no HARD_RESET had reached it",
                      judge_name(watch, &watch->link.peer).text,
                      judge_moment(watch->link.began_us).text);
    else if (has_ibutton && conduct->reset_us && conduct->reset_us < since_us &&
             !watch->is_unwatched)
        judge_accuse(watch, RULE_PING_STATE, packet->peer,
                     "said in PING_RESPONSE that it had an iButton, though none was touched since "
                     "HARD_RESET reached it at %s",
                     judge_moment(conduct->reset_us).text);
    else if (!has_ibutton && conduct->asked_us && conduct->asked_us < since_us)
        judge_suspect(watch, RULE_PING_STATE, packet->peer,
                      "said in PING_RESPONSE that it had no iButton, though it sent IBUTTON at %s",
                      judge_moment(conduct->asked_us).text);
    if (!watch->sending.is_excused)
        link_end(watch, "restart", 0);
}

/* The answer may have been made up at any time since the PING. */
static void judge_state(struct watch *watch, const struct packet *packet)
{
    const struct link *link = &watch->link;
    uint64_t since_us = before(packet->early_us, watch->timing->reply_time_us + one_turn_us(watch));
    uint8_t state = packet->plain[1];
    bool is_paired = state == STATE_PAIRED;
    bool is_sound = is_paired || ((state == STATE_NO_IBUTTON || state == STATE_UNPAIRED) &&
                                  packet->plain[2] == 0);
    if (judge_breaks(watch, RULE_PING_STATE, is_sound))
        judge_accuse(watch, RULE_PING_STATE, packet->peer, "sent PING_RESPONSE as %s",
                     judge_bytes(packet->plain, MESSAGE_LENGTH).text);
    else if (link->is_open ? link->began_us < since_us
                           : link->end == END_NONE || link->ended_us < since_us) {
        if (is_paired)
            judge_paired(watch, packet);
        else
            judge_unpaired(watch, packet, since_us);
    }
}

void replies_said(struct watch *watch, const struct packet *packet)
{
    enum message_id id = id_of(packet->message);
    if (id == ACK || id == PING_RESPONSE)
        judge_cause(watch, packet);
    if (id == PING_RESPONSE)
        judge_state(watch, packet);
}
