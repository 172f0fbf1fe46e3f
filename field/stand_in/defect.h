/* Ways in which a stand-in can be told to misbehave. A role offers those that make sense for it,
 * by name, as the choices of a `with` parameter named `defect`. */
#ifndef FIELD_STAND_IN_DEFECT_H
#define FIELD_STAND_IN_DEFECT_H

#include "field/protocol.h"

enum defect {
    DEFECT_NONE,
    DEFECT_LATE_TIMEOUT,
    DEFECT_EARLY_TIMEOUT,
    DEFECT_FAST,
    DEFECT_SLOW,
    DEFECT_NO_HEARTBEAT,
    DEFECT_NO_SOURCE_CHECK,
    DEFECT_ANSWERS_LAST_SPEAKER,
    DEFECT_ENDLESS_RESEND,
    DEFECT_REPEATS_REQUEST,
    DEFECT_REPEATS_ENDING,
    DEFECT_REREADS_TARGET,
    DEFECT_ACCEPTS_ANY,
    DEFECT_ACCEPTS_ONCE,
    DEFECT_CHANGES_PARTNER,
    DEFECT_IGNORES_LOCKOUT,
    DEFECT_OVERSTAYS,
    DEFECT_NO_CIPHER_RESET,
    DEFECT_FREE_FUEL,
    DEFECT_EARLY_REFUEL,
    DEFECT_NO_ACKNOWLEDGEMENT,
    DEFECT_RESTARTS_FRAME,
    DEFECT_WRONG_LENGTH,
    DEFECT_WRONG_OPTIONS,
    DEFECT_RESERVED_BITS,
    DEFECT_OUT_OF_RANGE,
    DEFECT_BAD_CHECK,
    DEFECT_WRONG_ECHO,
    DEFECT_OWN, /* any other name, which is left to the protocol's hooks */
};

/* The start of such a list, for either side of any pairing. */
#define USUAL_DEFECTS                                                                              \
    "none", "late_timeout", "early_timeout", "no_heartbeat", "no_source_check",                    \
        "answers_last_speaker", "endless_resend", "restarts_frame", "wrong_length",                \
        "wrong_options"

/* `names` starts with "none" and ends with NULL. */
#define PARAM_DEFECT(names)                                                                        \
    {                                                                                              \
        .name = "defect", .kind = PARAM_CHOICE, .choices = (names),                                \
        .help = "a way to misbehave, to see how a partner copes"                                   \
    }

/* For any but DEFECT_OWN. */
const char *defect_name(enum defect defect);
enum defect defect_named(const char *name);

/* Spoil a sealed message as the defect says, if it is one of those that do. */
void defect_spoil(enum defect defect, const struct message *message, uint8_t *plain);

#endif
