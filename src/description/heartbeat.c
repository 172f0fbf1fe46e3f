/* What passes between partners: a description's `heartbeat`, its `cipher`, and the echoes. */
#include "src/description/references.h"

int describer_add_control(struct describer *self, const cJSON *item, const struct message *message)
{
    struct pairing *pairing = self->pairing;
    if (message == pairing->request || message == pairing->key)
        return reader_fail(self->reader, item,
                           "%s belongs to the handshake; a control is a message of its own",
                           message->name);
    if (pairing->control && message != pairing->control && describer_section(self, "cipher"))
        return reader_fail(self->reader, item,
                           "with a cipher there is one control, %s; make this a field of it",
                           pairing->control->name);
    self->messages[message - self->messages].is_heartbeat = true;
    pairing->control = pairing->control ? pairing->control : message;
    return check_route(self, item, message, pairing->initiator, pairing->responder);
}

static int read_controls(struct describer *self, const cJSON *list)
{
    for (const cJSON *item = first_of(list); item; item = next_of(list, item)) {
        struct message *control = NULL;
        if (refer_to_message(self, item, &control) || !control ||
            describer_add_control(self, item, control))
            return -1;
    }
    return self->pairing->control ? 0 : reader_fail(self->reader, list, "is empty; name a message");
}

/* An acceptance that is also the status can be known for one only by the request before it. */
static int check_status_fits(const struct describer *self)
{
    const struct pairing *pairing = self->pairing;
    const cJSON *json = describer_section(self, "pairing");
    const cJSON *pace = json_get(describer_section(self, "heartbeat"), "pace");
    if (pairing->accept_replies && pairing->status_pace != STATUS_REPLIES)
        return refuse_keys(self->reader, json, KEYS("accept_replies"), "\"pace\": \"reply\"");
    if (pairing->accept.message != pairing->status)
        return 0;
    const cJSON *clash = pairing->asks_by_itself          ? json_get(json, "asking")
                         : pairing->accept_repeats        ? json_get(json, "repeat_accept")
                         : pairing->accept_replies        ? json_get(json, "accept_replies")
                         : pairing->accepts_partner_again ? json_get(json, "partner_request")
                         : pairing->status_pace != STATUS_REPLIES ? pace
                                                                  : NULL;
    return clash ? reader_fail(self->reader, clash,
                               "with this, nobody could tell %s as the acceptance from %s as the "
                               "status; remove it, or accept with a message of its own",
                               pairing->status->name, pairing->status->name)
                 : 0;
}

int read_heartbeat(struct describer *self)
{
    static const enum status_pace paces[] = {STATUS_REPLIES, STATUS_PERIODIC, STATUS_EITHER};
    const struct reader *reader = self->reader;
    const cJSON *json = describer_section(self, "heartbeat"), *reports = json_get(json, "status");
    struct pairing *pairing = self->pairing;
    struct message *status = NULL;
    int64_t pace = 0;
    if (!pairing)
        return 0;
    if (!json)
        return read_required(reader, self->root, "heartbeat",
                             "{\"control\": \"CONTROL\", \"status\": \"STATUS\"}");
    if (read_object(reader, json, KEYS("control", "status", "pace", "await_status", "resend")) ||
        read_required(reader, json, "control", "\"CONTROL\"") ||
        read_required(reader, json, "status", "\"STATUS\"") ||
        read_controls(self, json_get(json, "control")) ||
        refer_to_message(self, reports, &status) || !status ||
        check_route(self, reports, status, pairing->responder, pairing->initiator) ||
        read_choice(reader, json_get(json, "pace"), KEYS("reply", "periodic", "either"), &pace) ||
        read_flag(reader, json_get(json, "await_status"), &pairing->may_await_status) ||
        read_flag(reader, json_get(json, "resend"), &pairing->resends))
        return -1;
    status->is_heartbeat = true;
    pairing->status = status;
    pairing->status_pace = paces[pace];
    return check_status_fits(self);
}

static bool shows_garbling(const struct message *message)
{
    for (size_t i = 0; i < message->field_count; i++) {
        if (message->fields[i].kind == FIELD_CONSTANT || message->fields[i].kind == FIELD_CHECK)
            return true;
    }
    return false;
}

int read_cipher(struct describer *self)
{
    const struct reader *reader = self->reader;
    const cJSON *json = describer_section(self, "cipher");
    struct pairing *pairing = self->pairing;
    int64_t kind = 0;
    if (!json)
        return 0;
    if (read_object(reader, json, KEYS("error", "kind")) ||
        read_choice(reader, json_get(json, "kind"), KEYS("rolling_xor"), &kind) ||
        read_required(reader, describer_section(self, "pairing"), "key",
                      "\"KEY\", for the cipher") ||
        read_required(reader, json, "error", "\"CIPHER_RESET\"") ||
        read_answer(self, json_get(json, "error"), &pairing->garbled))
        return -1;
    if (!shows_garbling(pairing->control))
        return reader_fail(reader, json,
                           "nothing would show that %s had deciphered wrongly; give it a "
                           "\"header\" or a field with a \"check\"",
                           pairing->control->name);
    self->messages[pairing->control - self->messages].is_enciphered = true;
    return 0;
}

static int read_echo(struct describer *self, const cJSON *json, struct echo *echo)
{
    const struct reader *reader = self->reader;
    const struct pairing *pairing = self->pairing;
    const cJSON *item = json_get(json, "echo");
    struct field *of = NULL;
    if (refer_to_field_of(self, item, &echo->of_message, &of) || !of ||
        read_flag(reader, json_get(json, "as_sent"), &echo->is_as_sent))
        return -1;
    echo->of = of;
    describer_claim(self, echo->field);
    unsigned own = echo->message->from, other = pairing_roles(pairing) & ~own;
    if ((own & ~pairing_roles(pairing)) || !other || echo->message == pairing->request)
        return reader_fail(reader, item,
                           "only what one partner sends the other after the request can have an "
                           "echo; remove this");
    if (echo->of_message->from != other)
        return reader_fail(reader, item, "should name a field that %s sends, and %s is not its",
                           self->roles[only_role(other)].name, echo->of_message->name);
    if (of->bits != echo->field->bits)
        return reader_fail(reader, item, "%s has %d bit%s and this field %d; give both the same",
                           of->name, of->bits, plural(of->bits), echo->field->bits);
    return 0;
}

int read_echoes(struct describer *self)
{
    size_t count = 0;
    for (size_t i = 0; i < self->protocol->message_count; i++) {
        const struct message *message = &self->messages[i];
        FOR_EACH_MEMBER (json, json_get(describer_message_json(self, message), "fields")) {
            if (!json_get(json, "echo"))
                continue;
            if (!self->pairing)
                return refuse_keys(self->reader, json, KEYS("echo"), "\"pairing\"");
            if (count == ECHOES_MAX)
                return reader_fail(self->reader, json,
                                   "is over the limit of %d echoes; echo neighbouring bits as one "
                                   "field",
                                   ECHOES_MAX);
            struct echo *echo = &self->pairing->echoes[count++];
            echo->message = message;
            echo->field =
                message_field(message, fold_name(self->reader->arena, json->string, NAME_KEY));
            if (read_echo(self, json, echo))
                return -1;
        }
    }
    return 0;
}
