#include "field/play.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

const struct deed *play_deed(const struct play *play, const char *verb)
{
    for (size_t i = 0; i < play->deed_count; i++)
        if (strcmp(play->deeds[i].verb, verb) == 0)
            return &play->deeds[i];
    return NULL;
}

const struct call *play_call(const struct play *play, const char *verb)
{
    for (size_t i = 0; i < play->call_count; i++)
        if (strcmp(play->calls[i].verb, verb) == 0)
            return &play->calls[i];
    return NULL;
}

const struct ending *pairing_ending_by(const struct pairing *pairing, const struct cue *cue)
{
    uint8_t plain[PACKET_MAX];
    if (!cue->message)
        return NULL;
    message_begin(cue->message, plain);
    cue_put(cue, plain);
    return pairing_ending(pairing, cue->message, plain);
}

const struct field *pairing_key_field(const struct pairing *pairing)
{
    for (size_t i = 0; pairing->key && i < pairing->key->field_count; i++)
        if (pairing->key->fields[i].kind == FIELD_BYTES)
            return &pairing->key->fields[i];
    return NULL;
}

bool guard_holds(enum guard guard, bool is_empty)
{
    return guard == GUARD_ALWAYS || (guard == GUARD_WHILE_EMPTY) == is_empty;
}

bool field_holds_address(const struct field *field, const uint8_t *plain, uint64_t sender,
                         uint64_t receiver)
{
    if (field->holds == HOLDS_ANYTHING)
        return true;
    uint64_t address = field->holds == HOLDS_SENDER ? sender : receiver;
    uint64_t mask = field->bits >= 16 ? 0xFFFF : (1U << field->bits) - 1;
    return (uint64_t)field_get(field, plain) == (address & mask);
}

enum grade message_grade(const struct message *message, const uint8_t *plain, uint64_t sender,
                         uint64_t receiver)
{
    enum grade grade = GRADE_SOUND;
    for (size_t i = 0; i < message->field_count; i++) {
        const struct field *field = &message->fields[i];
        if (field_is_sound(field, plain) && field_holds_address(field, plain, sender, receiver))
            continue;
        if (field->kind == FIELD_CONSTANT || field->kind == FIELD_CHECK)
            return GRADE_ILLEGIBLE;
        if (field->kind != FIELD_RESERVED)
            grade = GRADE_LEGIBLE;
        else if (grade == GRADE_SOUND)
            grade = GRADE_USABLE;
    }
    return grade;
}

unsigned protocol_officials(const struct protocol *protocol)
{
    unsigned officials = 0;
    for (size_t i = 0; i < protocol->role_count; i++)
        if (protocol->roles[i].officiates)
            officials |= 1U << i;
    return officials;
}

void cipher_init(struct cipher *cipher, const struct pairing *pairing, const uint8_t *plain)
{
    const struct field *field = pairing_key_field(pairing);
    cipher->length = field->size;
    memcpy(cipher->key, plain + field->offset, field->size);
}

size_t cipher_apply(const struct cipher *cipher, size_t index, const uint8_t *from, uint8_t *to,
                    size_t length)
{
    for (size_t i = 0; i < length; i++) {
        to[i] = from[i] ^ cipher->key[index];
        index = index + 1 == cipher->length ? 0 : index + 1;
    }
    return index;
}

double counter_effort(const struct counter *counter, const struct message *message,
                      const uint8_t *plain, double *uncapped)
{
    double shared = 0;
    double extra = 0;
    for (size_t i = 0; i < DRAINS_MAX && counter->drains[i].field; i++) {
        const struct drain *drain = &counter->drains[i];
        if (drain->message != message)
            continue;
        double effort = fabs((double)(field_get(drain->field, plain) - drain->rest));
        if (drain->span > 0)
            effort /= (double)drain->span;
        *(drain->is_extra ? &extra : &shared) += effort < 1 ? effort : 1;
    }
    if (uncapped)
        *uncapped = shared + extra;
    return (shared < 1 ? shared : 1) + extra;
}

struct party game_addressed(const struct game *game, struct party party)
{
    if (party.kind == PARTY_NODE && !party.is_long)
        party.address = game->members[party.node].address;
    return party;
}

struct label game_label(const struct game *game, const struct party *party)
{
    struct label label;
    if (party->kind == PARTY_NODE)
        snprintf(label.text, sizeof label.text, "%s", game->members[party->node].name);
    else if (party->kind == PARTY_BROADCAST)
        snprintf(label.text, sizeof label.text, "everyone");
    else
        snprintf(label.text, sizeof label.text, "0x%0*" PRIX64, party->is_long ? 16 : 4,
                 party->address);
    return label;
}
