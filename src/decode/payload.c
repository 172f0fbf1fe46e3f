#include "src/decode/payload.h"

#include "src/catalogue/words.h"
#include "src/decode/rows.h"

#include <inttypes.h>
#include <string.h>

static const struct pairing *pairing_of(const struct payload_reader *reader)
{
    const struct play *play = reader->protocol->play;
    return play && play->pairing && play->pairing->key ? play->pairing : NULL;
}

static bool is_outward(const struct api_packet *packet)
{
    return packet->type == API_TX16 || packet->type == API_TX64;
}

static struct keyed_link *find_link(struct payload_reader *reader, uint64_t address, bool outward)
{
    for (size_t i = 0; i < reader->keys_seen && i < KEYED_LINKS_MAX; i++)
        if (reader->links[i].address == address && reader->links[i].is_outward == outward)
            return &reader->links[i];
    return NULL;
}

static void follow_key(struct payload_reader *reader, const struct api_packet *packet,
                       const struct message *message)
{
    const struct pairing *pairing = pairing_of(reader);
    struct keyed_link *link;
    if (pairing && message == pairing->key) {
        if (!(link = find_link(reader, packet->address, is_outward(packet))))
            link = &reader->links[reader->keys_seen++ % KEYED_LINKS_MAX];
        *link = (struct keyed_link){.address = packet->address, .is_outward = is_outward(packet)};
        cipher_init(&link->cipher, pairing, packet->data);
    } else if (pairing && cue_matches(&pairing->garbled, message, packet->data)) {
        link = find_link(reader, packet->address, !is_outward(packet));
        if (link || (link = find_link(reader, packet->address, is_outward(packet))))
            link->index = 0;
    }
}

static const struct message *decipher_at(const struct protocol *protocol, struct keyed_link *link,
                                         size_t index, const struct api_packet *packet,
                                         uint8_t *plain)
{
    size_t next = cipher_apply(&link->cipher, index, packet->data, plain, packet->length);
    for (size_t i = 0; i < protocol->message_count; i++) {
        const struct message *message = &protocol->messages[i];
        if (message->is_enciphered && message->length == packet->length &&
            message_is_legible(message, plain)) {
            link->last_index = index;
            link->index = next;
            return message;
        }
    }
    return NULL;
}

/* The likeliest first: a resend, a restart, and then ever more lost messages. */
static const struct message *decipher_elsewhere(const struct protocol *protocol,
                                                struct keyed_link *link,
                                                const struct api_packet *packet, uint8_t *plain)
{
    const struct message *message = decipher_at(protocol, link, link->last_index, packet, plain);
    if (!message)
        message = decipher_at(protocol, link, 0, packet, plain);
    for (size_t lost = 1; !message && lost < link->cipher.length; lost++)
        message =
            decipher_at(protocol, link, (link->index + lost * packet->length) % link->cipher.length,
                        packet, plain);
    return message;
}

static void add_title(struct text *text, const struct protocol *protocol,
                      const struct message *message)
{
    row_begin(text, "message");
    text_add_printable(text, message->name);
    text_add(text, ", ");
    words_add_route(text, protocol, message);
    text_add(text, "\n");
}

static void add_objection(struct text *text, const struct field *field, const uint8_t *plain)
{
    row_begin(text, "PROBLEM");
    text_add_printable(text, field->name);
    if (field->kind == FIELD_CHECK)
        text_addf(text, " is 0x%02" PRIX64 ", and should be 0x%02" PRIX64 "\n",
                  field_get(field, plain), field_check(field, plain));
    else if (field->is_only_named)
        text_add(text, " has a value that the protocol gives no meaning\n");
    else if (field->kind == FIELD_NUMBER)
        text_addf(text, " should be from %" PRId64 " to %" PRId64 "\n", field->least, field->most);
    else
        text_addf(text, " bits of byte %d hold %" PRId64 ", and should hold %" PRId64 "\n",
                  field->offset, field_get(field, plain), field->fallback);
}

static bool add_fields(struct text *text, const struct message *message, const uint8_t *plain)
{
    bool is_sound = true;
    struct text label = {0};
    for (size_t i = 0; i < message->field_count; i++) {
        const struct field *field = &message->fields[i];
        struct value value;
        char scratch[16];
        text_clear(&label);
        text_addf(&label, "  %s", field->name);
        if (field->kind == FIELD_BYTES) {
            row_add_bytes(text, label.bytes, plain + field->offset, field->size);
        } else if (field_value(field, plain, message->length, &value, scratch)) {
            row_begin(text, label.bytes);
            if (value.kind == VALUE_TEXT)
                text_add_printable(text, value.text);
            else
                text_addf(text, field->kind == FIELD_CHECK ? "0x%02" PRIX64 : "%" PRId64,
                          value.number);
            if (value.kind == VALUE_TEXT && field->kind != FIELD_ADDRESS)
                text_addf(text, " (%" PRId64 ")", value.number);
            text_add(text, "\n");
        }
        if (!field_is_sound(field, plain)) {
            add_objection(text, field, plain);
            is_sound = false;
        }
    }
    text_free(&label);
    return is_sound;
}

static void add_unknown(struct text *text, const struct protocol *protocol,
                        const struct api_packet *packet)
{
    const struct message *like = protocol_resemble(protocol, packet->data, packet->length);
    row_begin(text, "PROBLEM");
    if (like && like->length != packet->length) {
        text_add(text, "it begins as ");
        text_add_printable(text, like->name);
        text_addf(text, ", which has %d byte%s, not %zu\n", like->length, plural(like->length),
                  packet->length);
    } else {
        text_add(text, "this is no message of ");
        text_add_printable(text, protocol->name);
        text_add(text, "\n");
    }
}

static bool add_deciphered(struct text *text, const struct protocol *protocol,
                           const struct keyed_link *link, size_t expected,
                           const struct message *message, const uint8_t *plain)
{
    row_add_bytes(text, "deciphered", plain, message->length);
    if (link->last_index == expected)
        row_add(text, "key index", "%zu", expected);
    else
        row_add(text, "key index", "%zu, where %zu was due: a message was lost or sent again",
                link->last_index, expected);
    add_title(text, protocol, message);
    return add_fields(text, message, plain);
}

bool payload_explain(struct payload_reader *reader, struct text *text,
                     const struct api_packet *packet)
{
    const struct protocol *protocol = reader->protocol;
    struct keyed_link *link = packet->length <= PACKET_MAX
                                  ? find_link(reader, packet->address, is_outward(packet))
                                  : NULL;
    uint8_t plain[PACKET_MAX];
    size_t expected = link ? link->index : 0;
    const struct message *message =
        link ? decipher_at(protocol, link, expected, packet, plain) : NULL;
    if (message)
        return add_deciphered(text, protocol, link, expected, message, plain);

    message = is_outward(packet)
                  ? protocol_identify(protocol, reader->sender, packet->data, packet->length)
                  : protocol_identify_heard(protocol, reader->sender, packet->data, packet->length);
    if (!message) {
        add_unknown(text, protocol, packet);
        return false;
    }
    if (!message->is_enciphered) {
        follow_key(reader, packet, message);
        add_title(text, protocol, message);
        return add_fields(text, message, packet->data);
    }
    const struct message *found = link ? decipher_elsewhere(protocol, link, packet, plain) : NULL;
    if (found)
        return add_deciphered(text, protocol, link, expected, found, plain);
    add_title(text, protocol, message);
    if (link)
        row_add(text, "PROBLEM", "it does not decipher with the last key, at any index");
    else
        row_add(text, "", "enciphered, with a key that was not captured");
    return !link;
}

/* Whether anything but their number says that these bytes are the message. */
static bool has_evidence(const struct message *message, const uint8_t *bytes)
{
    bool has_any = false;
    for (size_t i = 0; i < message->field_count; i++) {
        const struct field *field = &message->fields[i];
        if (!field_is_sound(field, bytes) && field->kind != FIELD_RESERVED)
            return false;
        has_any |= field->kind == FIELD_CONSTANT || field->kind == FIELD_CHECK;
    }
    return has_any;
}

static bool begins_with(const struct payload_reader *reader, const struct message *message,
                        const uint8_t *bytes, size_t length)
{
    return message->length <= length && !message->is_enciphered &&
           protocol_identify(reader->protocol, reader->sender, bytes, message->length) == message &&
           has_evidence(message, bytes);
}

static bool is_boundary(const struct payload_reader *reader, const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < reader->protocol->message_count; i++)
        if (begins_with(reader, &reader->protocol->messages[i], bytes, length))
            return true;
    return length == 0;
}

/* Two messages that each end in an XOR check also pass as one long one. So the shortest wins if
 * another follows it, and otherwise the longest. */
static size_t measure_sound(const struct payload_reader *reader, const uint8_t *bytes,
                            size_t length)
{
    size_t longest = 0, shortest = SIZE_MAX;
    for (size_t i = 0; i < reader->protocol->message_count; i++) {
        const struct message *message = &reader->protocol->messages[i];
        size_t size = message->length;
        if (!begins_with(reader, message, bytes, length))
            continue;
        longest = size > longest ? size : longest;
        if (size < shortest && is_boundary(reader, bytes + size, length - size))
            shortest = size;
    }
    return shortest < longest ? shortest : longest;
}

size_t payload_measure(const struct payload_reader *reader, const uint8_t *bytes, size_t length,
                       size_t burst)
{
    const struct message *whole = protocol_identify(reader->protocol, reader->sender, bytes, burst);
    size_t sound = measure_sound(reader, bytes, length);
    /* A damaged message is likelier than a short one followed by noise, unless it just repeats. */
    bool repeats = sound && sound < burst && !memcmp(bytes, bytes + sound, burst - sound);
    return whole && !repeats ? burst : sound;
}
