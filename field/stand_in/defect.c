#include "field/stand_in/defect.h"

#include <string.h>

static const char *const names[DEFECT_OWN] = {
    [DEFECT_NONE] = "none",
    [DEFECT_LATE_TIMEOUT] = "late_timeout",
    [DEFECT_EARLY_TIMEOUT] = "early_timeout",
    [DEFECT_FAST] = "fast",
    [DEFECT_SLOW] = "slow",
    [DEFECT_NO_HEARTBEAT] = "no_heartbeat",
    [DEFECT_NO_SOURCE_CHECK] = "no_source_check",
    [DEFECT_ANSWERS_LAST_SPEAKER] = "answers_last_speaker",
    [DEFECT_ENDLESS_RESEND] = "endless_resend",
    [DEFECT_REPEATS_REQUEST] = "repeats_request",
    [DEFECT_REPEATS_ENDING] = "repeats_ending",
    [DEFECT_REREADS_TARGET] = "rereads_target",
    [DEFECT_ACCEPTS_ANY] = "accepts_any",
    [DEFECT_ACCEPTS_ONCE] = "accepts_once",
    [DEFECT_CHANGES_PARTNER] = "changes_partner",
    [DEFECT_IGNORES_LOCKOUT] = "ignores_lockout",
    [DEFECT_OVERSTAYS] = "overstays",
    [DEFECT_NO_CIPHER_RESET] = "no_cipher_reset",
    [DEFECT_FREE_FUEL] = "free_fuel",
    [DEFECT_EARLY_REFUEL] = "early_refuel",
    [DEFECT_NO_ACKNOWLEDGEMENT] = "no_acknowledgement",
    [DEFECT_RESTARTS_FRAME] = "restarts_frame",
    [DEFECT_WRONG_LENGTH] = "wrong_length",
    [DEFECT_WRONG_OPTIONS] = "wrong_options",
    [DEFECT_RESERVED_BITS] = "reserved_bits",
    [DEFECT_OUT_OF_RANGE] = "out_of_range",
    [DEFECT_BAD_CHECK] = "bad_check",
    [DEFECT_WRONG_ECHO] = "wrong_echo",
};

const char *defect_name(enum defect defect)
{
    return names[defect];
}

enum defect defect_named(const char *name)
{
    enum defect defect = DEFECT_NONE;
    while (defect < DEFECT_OWN && strcmp(names[defect], name) != 0)
        defect++;
    return defect;
}

static void leave_range(const struct field *field, uint8_t *plain)
{
    int64_t before = field_get(field, plain);
    field_put(field, plain, (int64_t)((uint64_t)field->most + 1));
    if (field_is_sound(field, plain))
        field_put(field, plain, before); /* its bits can hold nothing else */
}

void defect_spoil(enum defect defect, const struct message *message, uint8_t *plain)
{
    for (size_t i = 0; i < message->field_count; i++) {
        const struct field *field = &message->fields[i];
        if (defect == DEFECT_OUT_OF_RANGE && field->kind == FIELD_NUMBER)
            leave_range(field, plain);
        if (defect == DEFECT_RESERVED_BITS && field->kind == FIELD_RESERVED)
            field_put(field, plain, ~field->fallback);
    }
    message_seal(message, plain);
    for (size_t i = 0; i < message->field_count && defect == DEFECT_BAD_CHECK; i++) {
        const struct field *field = &message->fields[i];
        if (field->kind == FIELD_CHECK)
            field_put(field, plain, field_get(field, plain) ^ 1);
    }
}
