/* Refusing a description in which one packet could mean two things. */
#include "src/description/describer.h"

/* What protocol_identify() knows a message by. */
struct signature {
    uint8_t mask[PACKET_MAX], bytes[PACKET_MAX];
    int constant_count;
};

static struct signature signature_of(const struct message *message)
{
    struct signature signature = {0};
    message_begin(message, signature.bytes);
    for (size_t i = 0; i < message->field_count && !message->is_enciphered; i++) {
        if (message->fields[i].kind != FIELD_CONSTANT)
            continue;
        field_mark(&message->fields[i], signature.mask);
        signature.constant_count++;
    }
    return signature;
}

static bool field_rules_out(const struct field *field, const uint8_t *bytes,
                            const struct signature *other)
{
    uint8_t own[PACKET_MAX] = {0};
    bool differs = false, is_covered = true;
    field_mark(field, own);
    for (size_t i = field->offset; i < (size_t)field->offset + field->size; i++) {
        differs |= (own[i] & other->mask[i] & (bytes[i] ^ other->bytes[i])) != 0;
        is_covered &= (own[i] & ~other->mask[i]) == 0;
    }
    if (field->kind == FIELD_CONSTANT || field->kind == FIELD_RESERVED)
        return differs;
    return field->kind == FIELD_NUMBER && is_covered && !field_is_sound(field, other->bytes);
}

/* Whether the message, sent as it should be, could be taken for the other. Where both fit, the one
 * with more constants wins. */
static bool could_pass_for(const struct message *message, const struct message *other)
{
    struct signature own = signature_of(message), others = signature_of(other);
    if (own.constant_count > others.constant_count)
        return false;
    for (size_t i = 0; i < message->field_count && !message->is_enciphered; i++) {
        if (field_rules_out(&message->fields[i], own.bytes, &others))
            return false;
    }
    return true;
}

static int check_pair(const struct describer *self, const struct message *a,
                      const struct message *b)
{
    unsigned senders = a->from & b->from, receivers = a->to & b->to;
    if (a->length != b->length || !(senders | receivers) ||
        !(could_pass_for(a, b) || could_pass_for(b, a)))
        return 0;
    return reader_fail(
        self->reader, describer_message_json(self, b),
        "cannot be told apart from %s: both are %d byte%s %s %s; %s", a->name, a->length,
        plural(a->length), senders ? "from" : "to",
        self->roles[__builtin_ctz(senders ? senders : receivers)].name,
        a->is_enciphered || b->is_enciphered
            ? "an enciphered message is known by its length alone, so change one length"
            : "give them different lengths, headers or constants, or give a field a \"range\" "
              "that leaves out the other's header");
}

int check_messages_differ(struct describer *self)
{
    for (size_t second = 1; second < self->protocol->message_count; second++) {
        for (size_t first = 0; first < second; first++) {
            if (check_pair(self, &self->messages[first], &self->messages[second]))
                return -1;
        }
    }
    return 0;
}

/* A cue, and what it is in the description. */
struct use {
    const struct cue *cue;
    const char *words;
    const cJSON *item;
};

/* Fail if what a stand-in sends as the one would be read as the other. */
static int check_use(const struct describer *self, struct use sent, struct use read)
{
    const struct message *message = sent.cue->message;
    uint8_t plain[PACKET_MAX];
    if (!message)
        return 0;
    message_begin(message, plain);
    cue_put(sent.cue, plain);
    if (!cue_matches(read.cue, message, plain))
        return 0;
    return reader_fail(self->reader, read.item,
                       "%s sent as %s would be taken for this; tell the two apart by \"fields\", "
                       "or change a field's \"default\"",
                       message->name, sent.words);
}

static int check_endings(const struct describer *self, const struct use *uses, size_t count)
{
    const cJSON *list = json_get(describer_section(self, "pairing"), "endings");
    for (size_t i = 0; i < self->pairing->ending_count; i++) {
        struct use ending = {&self->pairing->endings[i].cue, "", cJSON_GetArrayItem(list, (int)i)};
        for (size_t j = 0; j < count; j++) {
            if (check_use(self, uses[j], ending))
                return -1;
        }
    }
    return 0;
}

/* In the order in which the referee tries them; each must get past those before it. */
static int check_answers(const struct describer *self, struct use accept, struct use status)
{
    const struct pairing *pairing = self->pairing;
    const cJSON *json = describer_section(self, "pairing");
    struct use answers[2 + MATCHES_MAX] = {accept,
                                           {&pairing->busy, "\"busy\"", json_get(json, "busy")}};
    for (int i = 0; i < MATCHES_MAX; i++)
        answers[2 + i] = (struct use){&pairing->matches[i].denial, "a denial",
                                      cJSON_GetArrayItem(json_get(json, "match"), i)};
    for (size_t later = 1; later < COUNT_OF(answers); later++) {
        if (check_use(self, status, answers[later]))
            return -1;
        for (size_t earlier = 0; earlier < later; earlier++) {
            if (check_use(self, answers[later], answers[earlier]))
                return -1;
        }
    }
    return check_use(self, (struct use){&pairing->farewell, "\"farewell\"", NULL}, accept);
}

int check_cues_differ(struct describer *self)
{
    static const struct cue none;
    const struct pairing *pairing = self->pairing;
    if (!pairing)
        return 0;
    const cJSON *json = describer_section(self, "pairing");
    struct use accept = {&pairing->accept, "\"accept\"", json_get(json, "accept")};
    struct use control = {&(struct cue){.message = pairing->control}, "the control", NULL};
    struct use status = {&(struct cue){.message = pairing->status}, "the status", NULL};
    struct use request = {&(struct cue){.message = pairing->request}, "the request", NULL};
    struct use key = {&(struct cue){.message = pairing->key}, "the key", NULL};
    struct use error = {&pairing->garbled, "",
                        json_get(describer_section(self, "cipher"), "error")};
    struct use refill = {self->counter ? &self->counter->refill : &none, "",
                         json_get(describer_section(self, "counter"), "refill")};
    const struct use lasting[] = {request, accept, key, control, status};
    return check_endings(self, lasting, COUNT_OF(lasting)) || check_answers(self, accept, status) ||
           check_use(self, status, error) || check_use(self, accept, error) ||
           check_use(self, control, refill);
}
