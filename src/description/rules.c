/* The shared rules that bind a described protocol, in its own words; and its `rules`. */
#include "field/timing.h"
#include "src/description/describer.h"
#include "src/description/phrase.h"

#include <stdio.h>

#define VIOLATION SEVERITY_VIOLATION
#define WARNING SEVERITY_WARNING

struct book {
    const struct describer *describer;
    struct rule *rules;
    size_t count;
    struct text sentence;
};

/* Those that bind no role are left out. Their sentences are phrases. */
static void add_rules(struct book *book, const struct rule *rules, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (!rules[i].roles)
            continue;
        text_clear(&book->sentence);
        phrase_add(&book->sentence, book->describer->protocol, rules[i].requires);
        book->rules[book->count] = rules[i];
        book->rules[book->count++].requires =
            arena_copy_text(book->describer->reader->arena, text_string(&book->sentence));
    }
}

static bool can_leave_range(const struct field *field)
{
    return field->kind == FIELD_NUMBER &&
           (field->is_only_named || field->most - field->least < ((int64_t)1 << field->bits) - 1);
}

/* Who sends what, for the rules on the form of a packet. */
struct senders {
    unsigned ranged, advised, reserved, checked, addressed, echoed, broadcast, bounded;
};

static struct senders find_senders(const struct describer *self)
{
    struct senders senders = {0};
    for (size_t i = 0; i < self->protocol->message_count; i++) {
        const struct message *message = &self->messages[i];
        unsigned from = message->from;
        senders.broadcast |= message->is_broadcast ? from : 0;
        for (size_t j = 0; j < message->field_count; j++) {
            const struct field *field = &message->fields[j];
            *(field->range_is_advice ? &senders.advised : &senders.ranged) |=
                can_leave_range(field) ? from : 0;
            senders.reserved |= field->kind == FIELD_RESERVED ? from : 0;
            senders.checked |= field->kind == FIELD_CHECK ? from : 0;
            senders.addressed |= field->holds != HOLDS_ANYTHING ? from : 0;
        }
    }
    for (size_t i = 0; self->pairing && i < ECHOES_MAX && self->pairing->echoes[i].field; i++)
        senders.echoed |= self->pairing->echoes[i].message->from;
    for (size_t i = 0; i < self->protocol->role_count; i++)
        senders.bounded |= self->roles[i].most_address ? 1U << i : 0;
    return senders;
}

static void add_form_rules(struct book *book)
{
    const struct describer *self = book->describer;
    const struct protocol *protocol = self->protocol;
    const struct senders senders = find_senders(self);
    unsigned all = every_role(protocol), options = self->judges_options ? all : 0;
    enum frame_id_use use = protocol->unicast.frame_id_use;
    char fixed_id[] = "The frame ID should be 0x00.";
    snprintf(fixed_id, sizeof fixed_id, "The frame ID should be 0x%02X.",
             protocol->unicast.frame_id);
    const struct rule rules[] = {
        FRAMING_RULE(all),
        {"unknown_message", VIOLATION, all, "The RF data must be one of the protocol's messages.",
         RULE_UNKNOWN_MESSAGE},
        {"length", VIOLATION, all, "Each message has one length, its header included.",
         RULE_LENGTH},
        {"wrong_sender", VIOLATION, all, "A node must send only the messages of its own role.",
         RULE_WRONG_SENDER},
        {"addressing", VIOLATION, all & ~protocol_officials(protocol),
         senders.broadcast ? "A broadcast goes to 0xFFFF, and every other message to one address."
                           : "Every message goes to one address.",
         RULE_ADDRESSING},
        {"own_address", WARNING, senders.bounded,
         "A node's address should lie in the range of its role.", RULE_OWN_ADDRESS},
        {"options", WARNING, options, "A transmit request should have the protocol's options byte.",
         RULE_OPTIONS},
        {"broadcast_options", WARNING, options & senders.broadcast,
         "A broadcast should have the protocol's options byte for broadcasts.",
         RULE_BROADCAST_OPTIONS},
        {"frame_id", WARNING, use == FRAME_ID_ANY ? 0 : all,
         use == FRAME_ID_FIXED ? fixed_id
                               : "The frame ID should not be 0, which turns TX status off.",
         RULE_FRAME_ID},
        {"range", VIOLATION, senders.ranged, "A field must hold one of its values.", RULE_RANGE},
        {"advised_range", WARNING, senders.advised, "A field should stay within its advised range.",
         RULE_ADVISED_RANGE},
        {"reserved_bits", WARNING, senders.reserved, "Unused bits should keep their set value.",
         RULE_RESERVED_BITS},
        {"check_byte", VIOLATION, senders.checked,
         "A check must agree with what it covers, as that is before any cipher.", RULE_CHECK_BYTE},
        {"address_field", VIOLATION, senders.addressed,
         "A field for the sender's or the receiver's address must hold that node's own.",
         RULE_ADDRESS_FIELD},
        {"echo", VIOLATION, senders.echoed, "An echo must repeat what the partner last sent.",
         RULE_ECHO},
        {"resends", WARNING, all, "A failed packet may be sent again a few times, not without end.",
         RULE_RESENDS},
        {"acknowledgement", VIOLATION, describer_acknowledgers(self),
         "An official's command must be acknowledged, by default within $reply_time.",
         RULE_ACKNOWLEDGEMENT},
    };
    add_rules(book, rules, COUNT_OF(rules));
}

static unsigned when(bool condition, unsigned roles)
{
    return condition ? roles : 0;
}

static void add_handshake_rules(struct book *book, const struct pairing *pairing)
{
    unsigned asker = 1U << pairing->initiator, answerer = 1U << pairing->responder;
    bool ignores = false, denies = pairing->busy.message != NULL;
    for (size_t i = 0; i < MATCHES_MAX && pairing->matches[i].field; i++) {
        ignores |= !pairing->matches[i].denial.message && pairing->matches[i].guard == GUARD_ALWAYS;
        denies |= pairing->matches[i].denial.message != NULL;
    }
    bool can_muddle = pairing->accept.terms[0].field && pairing->accept.message != pairing->status;
    bool bars_last = pairing->locks_out_last_partner, bars = describer_locks_out(book->describer);
    const struct rule rules[] = {
        {"handshake_order", VIOLATION, asker | answerer,
         pairing->key ? "The order is $request, $accept from the $responder that was asked, $key, "
                        "and only then $control."
                      : "The order is $request, $accept from the $responder that was asked, and "
                        "only then $control and $status.",
         RULE_HANDSHAKE_ORDER},
        {"matching", VIOLATION, when(ignores, answerer),
         "The $responder must ignore any $request that is meant for another.", RULE_MATCHING},
        {"unsound_request", WARNING, answerer,
         "The $responder does well to ignore a malformed $request.", RULE_UNSOUND_REQUEST},
        {"wrong_answer", VIOLATION, when(denies || can_muddle, answerer),
         "The answer to $request must accept it, or give the true reason for denying it.",
         RULE_WRONG_ANSWER},
        {"no_answer", VIOLATION, answerer,
         pairing->busy.message
             ? "The $responder must answer every $request that is meant for it, paired or not."
             : "An unpaired $responder must answer every $request that is meant for it.",
         RULE_NO_ANSWER},
        {"already_paired", VIOLATION, asker | answerer,
         "While paired, the $initiator must not send $request, nor the $responder pair anew.",
         RULE_ALREADY_PAIRED},
        {"repeated_request", WARNING, when(!pairing->request_repeats, asker),
         "The $initiator should send $request once for each press of its button.",
         RULE_REPEATED_REQUEST},
        {"handshake_repeat", VIOLATION,
         when(pairing->request_repeats, asker) | when(pairing->accept_repeats, answerer),
         !pairing->accept_repeats ? "The $initiator must repeat $request until it is accepted."
         : pairing->request_repeats
             ? "$request must be repeated until it is accepted, and $accept until it is answered."
             : "The $responder must repeat $accept until it is answered.",
         RULE_HANDSHAKE_REPEAT},
        {"latched_target", VIOLATION, when(pairing->asks_by_itself && pairing->target, asker),
         "Until its button is pressed, the $initiator must keep to the same $responder.",
         RULE_LATCHED_TARGET},
        {"lockout", VIOLATION,
         when(pairing->lockout_guard == GUARD_ALWAYS && (bars_last || bars), answerer),
         bars_last ? "The same $initiator must not pair twice in a row."
                   : "The $responder must ignore a partner that it has locked out, by default for "
                     "$lockout.",
         RULE_LOCKOUT},
    };
    add_rules(book, rules, COUNT_OF(rules));
}

static void add_link_rules(struct book *book, const struct pairing *pairing)
{
    unsigned asker = 1U << pairing->initiator, answerer = 1U << pairing->responder;
    unsigned both = asker | answerer;
    bool expires = params_find(book->describer->protocol->settings, "longest_pairing") >= 0;
    bool is_periodic = pairing->status_pace == STATUS_PERIODIC;
    bool has_cipher = pairing->control->is_enciphered;
    const struct rule rules[] = {
        {"stranger", VIOLATION, both,
         "A paired node must heed only its partner, and send only to it.", RULE_STRANGER},
        {"after_unpairing", VIOLATION, when(pairing->ending_count > 0, both),
         "Once a message has ended the pairing, neither side may carry it on.",
         RULE_AFTER_UNPAIRING},
        {"late_timeout", VIOLATION, both,
         "After the timeout (by default $timeout) with no heartbeat from its own partner, a node "
         "must unpair.",
         RULE_LATE_TIMEOUT},
        {"early_timeout", VIOLATION, both,
         "A node must stay paired for the whole timeout (by default $timeout) after its partner's "
         "last heartbeat.",
         RULE_EARLY_TIMEOUT},
        {"longest_pairing", VIOLATION, when(expires, answerer),
         "The $responder must end a pairing that has had its time (by default $longest_pairing).",
         RULE_LONGEST_PAIRING},
        {"heartbeat", VIOLATION, asker | when(is_periodic, answerer),
         is_periodic ? "While paired, the $initiator must send $control and the $responder $status "
                       "each period (by default $period)."
                     : "A paired $initiator must send $control each period (by default $period).",
         RULE_HEARTBEAT},
        {"no_reply", VIOLATION, when(!is_periodic, answerer),
         "A paired $responder must follow each $control with $status, by default within "
         "$reply_time.",
         RULE_NO_REPLY},
        {"rate", VIOLATION, both,
         "A node must keep to the protocol's rate, whatever its user does.", RULE_RATE},
        {"cipher_sync", VIOLATION, when(has_cipher, asker),
         "Each byte of $control is XORed with the next byte of $key, from its first, round and "
         "round.",
         RULE_CIPHER_SYNC},
        {"cipher_reset", VIOLATION, when(has_cipher, answerer),
         "The $responder must report, with $error, each $control that does not decipher, and no "
         "other.",
         RULE_CIPHER_RESET},
        {"cipher_collision", WARNING, when(has_cipher, answerer),
         "That is the cipher's weakness, and no node's fault.", RULE_CIPHER_COLLISION},
    };
    add_rules(book, rules, COUNT_OF(rules));
}

/* A responder that refills itself does so unseen, and one with no drains spends unseen. */
static void add_counter_rules(struct book *book, const struct pairing *pairing,
                              const struct counter *counter)
{
    unsigned asker = 1U << pairing->initiator, answerer = 1U << pairing->responder;
    bool is_asked = counter->refill.message != NULL, is_spent = counter->drains[0].field != NULL;
    bool is_strict = counter->refills_only_when_empty;
    const struct rule rules[] = {
        {"fuel_rise", VIOLATION, when(is_asked, answerer),
         is_strict ? "In a pairing, $level rises only from 0, when $refill asks for it."
                   : "In a pairing, $level rises only when $refill asks for it.",
         RULE_FUEL_RISE},
        {"fuel_refill", VIOLATION,
         when(is_spent && (is_asked || counter->fills_on_pairing), answerer),
         !is_asked                   ? "A new pairing must start with full $level."
         : counter->fills_on_pairing ? "A new pairing must start with full $level, and $refill "
                                       "must refill it."
                                     : "$refill must refill $level.",
         RULE_FUEL_REFILL},
        {"fuel_drain", WARNING, when(is_spent, answerer),
         "The $responder should spend $level in step with what its controls ask for.",
         RULE_FUEL_DRAIN},
        {"refuel_request", VIOLATION, when(is_strict, asker),
         "The $initiator may ask for a refill only after hearing that $level is 0.",
         RULE_REFUEL_REQUEST},
        {"refuel_dropped", WARNING, when(is_strict, asker),
         "The $initiator should ask for a refill until it hears that it has had one.",
         RULE_REFUEL_DROPPED},
    };
    add_rules(book, rules, COUNT_OF(rules));
}

static int read_rule(const struct describer *self, struct rule *rules, const cJSON *item)
{
    const struct reader *reader = self->reader;
    const cJSON *options = cJSON_IsObject(item) ? item : NULL;
    size_t index = 0;
    if (read_rule_id(reader, self->protocol, item, &index))
        return -1;
    return read_object(reader, options, KEYS("severity", "requires")) ||
           read_severity(reader, options ? json_get(item, "severity") : item,
                         &rules[index].severity) ||
           read_line(reader, json_get(options, "requires"), &rules[index].requires);
}

int read_rules(struct describer *self)
{
    const cJSON *json = describer_section(self, "rules");
    struct book book = {.describer = self,
                        .rules = arena_new(self->reader->arena, RULE_OWN, sizeof *book.rules)};
    add_form_rules(&book);
    if (self->pairing) {
        add_handshake_rules(&book, self->pairing);
        add_link_rules(&book, self->pairing);
        if (self->counter)
            add_counter_rules(&book, self->pairing, self->counter);
    }
    text_free(&book.sentence);
    self->protocol->rules = book.rules;
    self->protocol->rule_count = book.count;

    if (read_object(self->reader, json, NULL))
        return -1;
    FOR_EACH_MEMBER (item, json) {
        if (read_rule(self, book.rules, item))
            return -1;
    }
    return 0;
}
