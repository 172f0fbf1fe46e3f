/* A description's `pairing`: the handshake, and what ends it. */
#include "field/stand_in/pairer.h"
#include "src/description/references.h"

#include <stdio.h>

enum { ACCEPT_REPLIES_MAX = 100 };

static int read_side(struct describer *self, const cJSON *item, const struct message *message,
                     int *role)
{
    *role = only_role(message->from);
    if (*role < 0 || self->roles[*role].officiates)
        return reader_fail(self->reader, item,
                           "%s must be \"from\" one role, which does not officiate", message->name);
    self->roles[*role].create = pairer_create;
    return 0;
}

static int read_handshake(struct describer *self, const cJSON *json)
{
    struct pairing *pairing = self->pairing;
    const cJSON *asks = json_get(json, "request"), *accepts = json_get(json, "accept");
    struct message *request = NULL;
    if (read_required(self->reader, json, "request", "\"PAIR_REQUEST\"") ||
        read_required(self->reader, json, "accept", "\"PAIR_ACK\"") ||
        refer_to_message(self, asks, &request) || !request ||
        read_cue(self, accepts, KEYS(CUE_KEYS), &pairing->accept) ||
        read_side(self, asks, request, &pairing->initiator) ||
        read_side(self, accepts, pairing->accept.message, &pairing->responder))
        return -1;
    pairing->request = request;
    if (pairing->initiator == pairing->responder)
        return reader_fail(self->reader, accepts,
                           "%s sends the request, so another role must accept; name its message",
                           self->roles[pairing->initiator].name);
    if (!(request->to & 1U << pairing->responder))
        return reader_fail(self->reader, asks, "%s must reach %s; add that to its \"to\"",
                           request->name, self->roles[pairing->responder].name);
    if (!request->is_broadcast)
        pairing->target = self->roles[pairing->responder].name;
    return check_route(self, accepts, pairing->accept.message, pairing->responder,
                       pairing->initiator);
}

static int read_guard(const struct describer *self, const cJSON *item, enum guard *guard)
{
    int64_t index = 0;
    if (!item)
        return 0;
    if (read_choice(self->reader, item, KEYS("empty", "not_empty"), &index))
        return -1;
    if (!describer_section(self, "counter"))
        return reader_fail(self->reader, item, "speaks of a counter; add \"counter\"");
    *guard = index ? GUARD_WHILE_FUELLED : GUARD_WHILE_EMPTY;
    return 0;
}

static int read_denial(struct describer *self, const cJSON *item, struct match *match)
{
    char reason[NAME_BYTES_MAX + sizeof "wrong_"];
    if (!json_get(item, "deny"))
        return refuse_keys(self->reader, item, KEYS("reason"), "\"deny\"");
    snprintf(reason, sizeof reason, "wrong_%s", match->field->name);
    match->reason = arena_copy_text(self->reader->arena, reason);
    return read_answer(self, json_get(item, "deny"), &match->denial) ||
           read_name(self->reader, json_get(item, "reason"), NAME_PLAIN, &match->reason);
}

static int read_match(struct describer *self, const cJSON *item, struct match *match)
{
    const struct message *request = self->pairing->request;
    const cJSON *options = cJSON_IsObject(item) ? item : NULL;
    struct field *field = NULL;
    if ((options && (read_object(self->reader, item, KEYS("field", "deny", "reason", "while")) ||
                     read_required(self->reader, item, "field", "\"color\""))) ||
        refer_to_field(self, options ? json_get(item, "field") : item, request, &field) || !field ||
        check_plain(self, item, request, field))
        return -1;
    if (name_is_among(field->name, KEYS("peer", "reason", "evidence", "text")))
        return reader_fail(self->reader, item,
                           "pair_request events already have a key \"%s\"; rename the field",
                           field->name);
    for (const struct match *earlier = self->pairing->matches; earlier < match; earlier++) {
        if (earlier->field == field)
            return reader_fail(self->reader, item, "%s is matched twice; keep one", field->name);
    }
    match->field = field;
    return read_denial(self, options, match) ||
           read_guard(self, json_get(options, "while"), &match->guard);
}

static int read_matches(struct describer *self, const cJSON *list)
{
    size_t count = 0;
    if (read_list(self->reader, list, MATCHES_MAX, &count))
        return -1;
    struct match *match = self->pairing->matches;
    const cJSON *item;
    cJSON_ArrayForEach (item, list) {
        if (read_match(self, item, match++))
            return -1;
    }
    return 0;
}

static int read_key(struct describer *self, const cJSON *item)
{
    struct pairing *pairing = self->pairing;
    struct message *key = NULL;
    if (refer_to_message(self, item, &key))
        return -1;
    if (!key)
        return 0;
    pairing->key = key;
    size_t count = 0;
    for (size_t i = 0; i < key->field_count; i++)
        count += key->fields[i].kind == FIELD_BYTES;
    if (key == pairing->request || count != 1 || pairing_key_field(pairing)->size > KEY_MAX)
        return reader_fail(self->reader, item,
                           "should name a message of its own with one field of \"type\": "
                           "\"bytes\", up to %d long",
                           KEY_MAX);
    describer_claim(self, pairing_key_field(pairing));
    return check_route(self, item, key, pairing->initiator, pairing->responder);
}

static int read_ending(struct describer *self, const cJSON *item, struct ending *ending)
{
    const struct reader *reader = self->reader;
    const cJSON *options = cJSON_IsObject(item) ? item : NULL;
    ending->reason = "ended";
    if (read_cue(self, item, KEYS(CUE_KEYS, "reason", "optional", "lock_out"), &ending->cue) ||
        read_name(reader, json_get(options, "reason"), NAME_PLAIN, &ending->reason) ||
        read_flag(reader, json_get(options, "optional"), &ending->is_optional) ||
        read_flag(reader, json_get(options, "lock_out"), &ending->locks_out))
        return -1;
    const struct message *message = ending->cue.message;
    if (!(message->from & ~protocol_officials(self->protocol)))
        return 0;
    return check_partner_route(self, item, message);
}

static int read_endings(struct describer *self, const cJSON *list)
{
    struct pairing *pairing = self->pairing;
    if (read_list(self->reader, list, ENDINGS_MAX, &pairing->ending_count))
        return -1;
    struct ending *ending = arena_new(self->reader->arena, pairing->ending_count, sizeof *ending);
    pairing->endings = ending;
    const cJSON *item;
    cJSON_ArrayForEach (item, list) {
        if (read_ending(self, item, ending++))
            return -1;
    }
    return 0;
}

static int read_asking(struct describer *self, const cJSON *json)
{
    enum { ONCE, REPEATED, AUTOMATIC };
    struct pairing *pairing = self->pairing;
    int64_t asking = ONCE;
    int result = read_choice(self->reader, json_get(json, "asking"),
                             KEYS("once", "repeated", "automatic"), &asking) ||
                 read_flag(self->reader, json_get(json, "pair_restarts"), &pairing->pair_restarts);
    pairing->request_repeats = asking != ONCE;
    pairing->asks_by_itself = asking == AUTOMATIC;
    return result;
}

static int read_accepting(struct describer *self, const cJSON *json)
{
    const struct reader *reader = self->reader;
    struct pairing *pairing = self->pairing;
    int64_t replies = 0;
    if (read_flag(reader, json_get(json, "repeat_accept"), &pairing->accept_repeats) ||
        read_whole(reader, json_get(json, "accept_replies"), 0, ACCEPT_REPLIES_MAX, &replies))
        return -1;
    pairing->accept_replies = (int)replies;
    return 0;
}

/* Whom a responder turns away, and how. */
static int read_refusals(struct describer *self, const cJSON *json)
{
    enum { REFUSE, ACCEPT, IGNORE };
    const struct reader *reader = self->reader;
    const cJSON *again = json_get(json, "partner_request");
    const cJSON *last = json_get(json, "refuse_last_partner");
    struct pairing *pairing = self->pairing;
    int64_t choice = REFUSE;
    pairing->locks_out_last_partner = last != NULL;
    if (read_answer(self, json_get(json, "busy"), &pairing->busy) ||
        read_choice(reader, again, KEYS("refuse", "accept", "ignore"), &choice) ||
        (cJSON_IsString(last) ? read_guard(self, last, &pairing->lockout_guard)
                              : read_flag(reader, last, &pairing->locks_out_last_partner)))
        return -1;
    if (choice == IGNORE && pairing->busy.message)
        return reader_fail(reader, again,
                           "with \"busy\" every request is answered; use \"refuse\", or remove "
                           "\"busy\"");
    pairing->accepts_partner_again = choice == ACCEPT;
    pairing->requests_are_not_news = choice == IGNORE;
    return 0;
}

int read_pairing(struct describer *self)
{
    const cJSON *json = describer_section(self, "pairing");
    const char *const *needy = KEYS("heartbeat", "cipher", "counter");
    if (!json)
        return refuse_keys(self->reader, self->root, needy, "\"pairing\"") ||
               refuse_keys(self->reader, self->version, needy, "\"pairing\"");
    self->play->pairing = self->pairing = arena_new(self->reader->arena, 1, sizeof *self->pairing);
    if (read_object(self->reader, json,
                    KEYS("request", "asking", "match", "accept", "repeat_accept", "accept_replies",
                         "key", "busy", "partner_request", "refuse_last_partner", "pair_restarts",
                         "endings", "farewell")) ||
        read_handshake(self, json) || read_asking(self, json) || read_accepting(self, json) ||
        read_matches(self, json_get(json, "match")) || read_key(self, json_get(json, "key")) ||
        read_refusals(self, json) || read_endings(self, json_get(json, "endings")) ||
        read_answer(self, json_get(json, "farewell"), &self->pairing->farewell))
        return -1;

    describer_add_verb(self, self->pairing->initiator,
                       (struct verb){.name = "pair", .help = "ask to pair"});
    if (self->pairing->pair_restarts)
        describer_add_verb(self, self->pairing->responder,
                           (struct verb){.name = "pair", .help = "drop any partner, and wait"});
    return 0;
}
