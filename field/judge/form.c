/* The rules that one packet can break by itself, and the telling of resends from new messages. */
#include "field/judge/parts.h"
#include "sim/api.h"

#include <stdarg.h>
#include <stdio.h>

/* At 9600 baud, which every protocol uses; and the bytes that an API frame adds. */
enum { BYTE_US = 1042, FRAME_EXTRA = 9, LONGEST_RUN_US = 1000000, SLOW_RESENDS = 3 };

static uint32_t hash_of(const struct event *event)
{
    uint32_t hash = (uint32_t)event->peer.address;
    for (size_t i = 0; i < event->length; i++)
        hash = (hash ^ event->data[i]) * 16777619U + 1;
    return hash;
}

/* When it last sent these bytes there, or 0. */
static uint64_t remember(struct sending *sending, const struct event *event)
{
    uint32_t hash = hash_of(event);
    uint64_t last_us = 0;
    for (size_t i = 0; i < SENT_KEPT; i++)
        if (sending->sent[i].hash == hash)
            last_us = later(last_us, sending->sent[i].t_us);
    sending->sent[sending->next++ % SENT_KEPT] = (struct sent){hash, event->t_us};
    return last_us;
}

/* A heartbeat that comes on time after a failure is just the next one, whatever its bytes. */
static void read_resend(struct watch *watch, struct packet *packet)
{
    struct sending *sending = &watch->sending;
    uint64_t now_us = judge_now_us(watch);
    uint64_t last_us = remember(sending, packet->event);
    bool follows_failure =
        last_us > 0 && sending->failures > 0 && now_us < sending->failed_us + one_turn_us(watch);
    packet->is_resend =
        follows_failure && now_us - last_us < watch->timing->shortest_period_us * 3 / 4;
    bool may_be_resend = follows_failure && packet->message &&
                         (!packet->message->is_heartbeat || packet->message->is_enciphered);
    /* A packet that was already on its way leaves the failure still to be acted on. */
    if (follows_failure || sending->failed_us < packet->early_us)
        sending->failures = follows_failure ? sending->failures - 1 : 0;
    /* After a few resends and a pause, the same bytes again may be the next heartbeat. */
    bool has_paused = packet->message && packet->message->is_heartbeat &&
                      packet->start_us > sending->failed_us + watch->timing->period_us / 8;
    sending->resends = packet->is_resend && !has_paused ? sending->resends + 1 : 0;
    sending->slow_resends = may_be_resend ? sending->slow_resends + 1 : 0;
    sending->is_excused = packet->is_resend
                              ? sending->resends <= watch->timing->resend_limit
                              : may_be_resend && sending->slow_resends <= SLOW_RESENDS;
}

void sending_read(struct watch *watch, struct packet *packet)
{
    struct sending *sending = &watch->sending;
    uint64_t now_us = judge_now_us(watch);
    uint64_t began_us = before(now_us, (packet->event->length + FRAME_EXTRA) * BYTE_US);
    if (began_us > sending->said_us + 4 * BYTE_US)
        sending->run_us = began_us;
    sending->said_us = now_us;
    packet->start_us = later(sending->run_us, before(now_us, LONGEST_RUN_US));
    packet->early_us = before(packet->start_us, watch->timing->tolerance_us);
    watch->presence.has_spoken = true;
    watch->presence.awake_us = 0;
    read_resend(watch, packet);
}

void sending_hear_status(struct watch *watch, uint8_t status)
{
    if (status == TX_STATUS_OK)
        return;
    watch->sending.failed_us = judge_now_us(watch);
    watch->sending.failures++;
    watch->tallies[RULE_RESENDS].tested++;
}

/* The sender is this node, or for an rx a stranger that it overheard. */
static __attribute__((format(printf, 4, 5))) void
fault(struct watch *watch, const struct packet *packet, int rule, const char *format, ...)
{
    char seen[320];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(seen, sizeof seen, format, arguments);
    va_end(arguments);
    if (packet->event->kind == EVENT_TX)
        judge_accuse(watch, rule, packet->peer, "%s", seen);
    else
        judge_accuse_stranger(watch, rule, packet->peer, seen);
}

static int rule_for(const struct field *field)
{
    if (field->holds != HOLDS_ANYTHING)
        return RULE_ADDRESS_FIELD;
    if (field->kind == FIELD_RESERVED)
        return RULE_RESERVED_BITS;
    if (field->kind == FIELD_CHECK)
        return RULE_CHECK_BYTE;
    return field->range_is_advice ? RULE_ADVISED_RANGE : RULE_RANGE;
}

static void blame_field(struct watch *watch, const struct packet *packet, const struct field *field,
                        uint64_t sender, uint64_t receiver)
{
    const char *name = packet->message->name;
    struct label value = judge_value(field, field_get(field, packet->plain));
    int rule = rule_for(field);
    if (rule == RULE_RESERVED_BITS) {
        fault(watch, packet, rule,
              "sent %s as %s, with unused bits of byte %u set otherwise than %s", name,
              judge_bytes(packet->plain, packet->message->length).text, field->offset,
              judge_value(field, field->fallback).text);
        return;
    }
    if (field->is_only_named) {
        fault(watch, packet, rule, "sent %s with %s %s, which is none of its values", name,
              field->name, value.text);
        return;
    }
    int64_t least = field->least;
    int64_t most = field->most;
    if (rule == RULE_CHECK_BYTE)
        least = most = field_check(field, packet->plain);
    if (rule == RULE_ADDRESS_FIELD)
        least = most = (int64_t)(field->holds == HOLDS_SENDER ? sender : receiver);
    fault(watch, packet, rule, "sent %s with %s %s, where %s%s%s belongs", name, field->name,
          value.text, judge_value(field, least).text, least == most ? "" : " to ",
          least == most ? "" : judge_value(field, most).text);
}

static void blame_fields(struct watch *watch, const struct packet *packet, uint64_t sender,
                         uint64_t receiver)
{
    for (size_t i = 0; i < packet->message->field_count; i++) {
        const struct field *field = &packet->message->fields[i];
        if (!field_is_sound(field, packet->plain) ||
            !field_holds_address(field, packet->plain, sender, receiver))
            blame_field(watch, packet, field, sender, receiver);
    }
}

static void judge_content(struct watch *watch, const struct packet *packet, uint64_t sender,
                          uint64_t receiver)
{
    const struct event *event = packet->event;
    const struct message *message = packet->likeness;
    if (!message) {
        fault(watch, packet, RULE_UNKNOWN_MESSAGE, "sent %s, which is none of the messages",
              judge_bytes(event->data, event->length).text);
        return;
    }
    if (!packet->message)
        fault(watch, packet, RULE_LENGTH, "sent %s as %zu bytes (%s), not %u", message->name,
              event->length, judge_bytes(event->data, event->length).text, message->length);
    else if (packet->plain && packet->grade != GRADE_SOUND)
        blame_fields(watch, packet, sender, receiver);
    /* An official may address its calls either way. */
    if (packet->is_broadcast != message->is_broadcast &&
        !(message->from & protocol_officials(watch->referee->protocol)))
        fault(watch, packet, RULE_ADDRESSING, "sent %s %s", message->name,
              packet->is_broadcast ? "as a broadcast" : "to one address, not as a broadcast");
}

static void judge_request(struct watch *watch, const struct packet *packet)
{
    const struct protocol *protocol = watch->referee->protocol;
    const struct radio_use *use = packet->is_broadcast ? &protocol->broadcast : &protocol->unicast;
    const struct event *event = packet->event;
    const struct role *role = watch->member->role;
    const char *name = packet->likeness ? packet->likeness->name : "a packet";

    /* No broadcast is acknowledged, and nobody on this PAN minds if it also goes to others. */
    bool is_harmless =
        packet->is_broadcast && watch->referee->rule_of[RULE_BROADCAST_OPTIONS] >= 0 &&
        ((event->options ^ use->options) & ~(TX_OPTION_ALL_PANS | TX_OPTION_NO_ACK)) == 0;
    int rule = is_harmless ? RULE_BROADCAST_OPTIONS : RULE_OPTIONS;
    if (judge_breaks(watch, rule, event->options == use->options))
        fault(watch, packet, rule, "sent %s with options 0x%02X, not 0x%02X", name, event->options,
              use->options);

    bool is_right = use->frame_id_use == FRAME_ID_FIXED
                        ? event->frame_id == use->frame_id || role->officiates
                        : event->frame_id != 0 || use->frame_id_use == FRAME_ID_ANY;
    if (judge_breaks(watch, RULE_FRAME_ID, is_right))
        fault(watch, packet, RULE_FRAME_ID, "sent %s with frame ID 0x%02X", name, event->frame_id);

    uint16_t address = watch->member->address;
    if (role->most_address &&
        judge_breaks(watch, RULE_OWN_ADDRESS,
                     address >= role->least_address && address <= role->most_address))
        fault(watch, packet, RULE_OWN_ADDRESS, "spoke from 0x%04X, outside 0x%04X to 0x%04X",
              address, role->least_address, role->most_address);
}

static void count_tests(struct watch *watch, const struct packet *packet)
{
    struct rule_tally *tallies = watch->tallies;
    tallies[RULE_FRAMING].tested++;
    tallies[RULE_UNKNOWN_MESSAGE].tested++;
    if (!packet->likeness)
        return;
    tallies[RULE_LENGTH].tested++;
    tallies[RULE_ADDRESSING].tested++;
    const struct protocol *protocol = watch->referee->protocol;
    size_t index = (size_t)(packet->likeness - protocol->messages);
    if (packet->plain && index < protocol->message_count)
        watch->sent[index]++;
}

/* Whether a field could hold anything that is wrong. */
static bool can_be_wrong(const struct field *field)
{
    if (field->kind == FIELD_NUMBER)
        return field->is_only_named ||
               (field->bits < 64 &&
                (uint64_t)field->most - (uint64_t)field->least < (UINT64_C(1) << field->bits) - 1);
    return field->kind == FIELD_RESERVED || field->kind == FIELD_CHECK ||
           field->holds != HOLDS_ANYTHING;
}

uint64_t form_count_tests(const struct watch *watch, int rule)
{
    const struct protocol *protocol = watch->referee->protocol;
    uint64_t count = 0;
    for (size_t i = 0; i < protocol->message_count; i++) {
        const struct message *message = &protocol->messages[i];
        bool is_tested = false;
        for (size_t k = 0; k < message->field_count; k++)
            is_tested |= can_be_wrong(&message->fields[k]) && rule_for(&message->fields[k]) == rule;
        count += is_tested ? watch->sent[i] : 0;
    }
    return count;
}

void form_said(struct watch *watch, const struct packet *packet)
{
    count_tests(watch, packet);
    if (packet->is_resend && watch->sending.resends > watch->timing->resend_limit)
        fault(watch, packet, RULE_RESENDS,
              "had sent the same %s %d times more in a row, each as "
              "soon as TX status said that it had failed",
              packet->likeness ? packet->likeness->name : "packet", watch->sending.resends);
    if (watch->referee->protocol->api_mode != API_OFF)
        judge_request(watch, packet);
    judge_content(watch, packet, watch->member->address, packet->peer->address);
    if (packet->message &&
        judge_breaks(watch, RULE_WRONG_SENDER, (packet->message->from & watch->role_bit) != 0))
        fault(watch, packet, RULE_WRONG_SENDER, "sent %s, which no %s sends", packet->message->name,
              watch->member->role->name);
}

void form_overheard(struct watch *watch, const struct packet *packet)
{
    judge_content(watch, packet, packet->peer->address, watch->member->address);
}

void form_bad_frame(struct watch *watch, const struct event *event)
{
    judge_accuse(watch, RULE_FRAMING, NULL, "wrote a frame that its radio threw away (%s)",
                 event->text     ? event->text
                 : event->reason ? event->reason
                                 : "it was malformed");
    /* What was swallowed with it may never be seen, or be seen late. */
    watch->duty_count = 0;
    link_loosen(watch);
}
