#include "field/protocol.h"

#include "field/stand_in/official.h"
#include "field/timing.h"
#include "field/traffic.h"

extern const struct protocol me218c_2008_protocol, me218c_2014_protocol, me218c_2017_protocol,
    me218c_2022_protocol, secon_2013_protocol;

const struct protocol *protocol_builtin(size_t index)
{
    static const struct protocol *const builtin[] = {&me218c_2008_protocol, &me218c_2014_protocol,
                                                     &me218c_2017_protocol, &me218c_2022_protocol,
                                                     &secon_2013_protocol};
    return index < sizeof builtin / sizeof(const struct protocol *) ? builtin[index] : NULL;
}

const struct protocol *protocol_variant(const struct protocol *protocol,
                                        const struct argument *settings)
{
    if (protocol && protocol->versions)
        return &protocol->versions[settings[params_find(protocol->settings, "version")].number];
    return protocol && protocol->variant ? protocol->variant(settings) : protocol;
}

const struct role *protocol_role(const struct protocol *protocol, size_t index)
{
    size_t own_count = protocol ? protocol->role_count : 0;
    if (index < own_count)
        return &protocol->roles[index];
    if (index == own_count)
        return &referee_role;
    return index == own_count + 1 ? &traffic_role : NULL;
}

const struct rule *protocol_rule(const struct protocol *protocol, size_t index)
{
    return protocol && index < protocol->rule_count ? &protocol->rules[index] : NULL;
}

unsigned protocol_role_bit(const struct protocol *protocol, const struct role *role)
{
    for (size_t i = 0; i < protocol->role_count; i++)
        if (role == &protocol->roles[i])
            return 1U << i;
    return 0;
}

/* How many of its constants lie within the data, or -1 if any of those differs. */
static int count_constants(const struct message *message, const uint8_t *data, size_t length)
{
    int count = 0;
    for (size_t i = 0; i < message->field_count && !message->is_enciphered; i++) {
        const struct field *field = &message->fields[i];
        if (field->kind != FIELD_CONSTANT || (size_t)field->offset + field->size > length)
            continue;
        if (field_get(field, data) != field->fallback)
            return -1;
        count++;
    }
    return count;
}

/* A message that travels the right way wins, and then the one with the most constants, so that a
 * sentinel is told from the field that it stands in for. One that travels the wrong way needs a
 * constant to be known by. */
static const struct message *identify(const struct protocol *protocol, unsigned from, unsigned to,
                                      const uint8_t *data, size_t length)
{
    const struct message *best = NULL;
    int best_score = 0;
    for (size_t i = 0; i < protocol->message_count; i++) {
        const struct message *message = &protocol->messages[i];
        if (message->length != length)
            continue;
        int score = count_constants(message, data, length);
        if (score >= 0 && (!(from | to) || (message->from & from) || (message->to & to)))
            score += PACKET_MAX * 8;
        if (score > best_score) {
            best = message;
            best_score = score;
        }
    }
    return best;
}

const struct message *protocol_identify(const struct protocol *protocol, const struct role *sender,
                                        const uint8_t *data, size_t length)
{
    return identify(protocol, protocol_role_bit(protocol, sender), 0, data, length);
}

const struct message *protocol_identify_heard(const struct protocol *protocol,
                                              const struct role *receiver, const uint8_t *data,
                                              size_t length)
{
    return identify(protocol, 0, protocol_role_bit(protocol, receiver), data, length);
}

const struct message *protocol_resemble(const struct protocol *protocol, const uint8_t *data,
                                        size_t length)
{
    const struct message *best = NULL;
    int best_count = 0;
    for (size_t i = 0; i < protocol->message_count; i++) {
        int count = count_constants(&protocol->messages[i], data, length);
        if (count > best_count) {
            best = &protocol->messages[i];
            best_count = count;
        }
    }
    return best;
}

void protocol_tx_defaults(const struct protocol *protocol, bool is_broadcast, uint8_t *frame_id,
                          uint8_t *options)
{
    static const struct radio_use plain = {.frame_id = 1};
    const struct radio_use *use = &plain;
    if (protocol)
        use = is_broadcast ? &protocol->broadcast : &protocol->unicast;
    *frame_id = use->frame_id;
    *options = use->options;
}
