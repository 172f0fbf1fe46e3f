/* IEEE SECON 2013: a Base Station directs a Mobile Unit over a transparent link. */
#include "field/secon_2013/messages.h"

enum { BOTH = BASE | MOBILE, STEPS_MAX = 64 };

#define COMMON_DEFECTS                                                                             \
    "none", "bad_check", "out_of_range", "never_repeats", "early_timeout", "late_timeout"
static const char *const base_defects[] = {COMMON_DEFECTS, "reserved_bits", "truncates",
                                           "ignores_ack", NULL};
static const char *const mobile_defects[] = {
    COMMON_DEFECTS,       "accepts_truncated", "no_check",     "acks_once",
    "no_acknowledgement", "ignores_again",     "wrong_length", NULL};

static const struct param base_with[] = {
    {.name = "layout",
     .kind = PARAM_HEX,
     .least = LAYOUT_BYTES,
     .most = LAYOUT_BYTES,
     .help = "bytes 2 to 22 of ORIENTATION; by default a full course"},
    {.name = "plan",
     .kind = PARAM_HEX,
     .least = STEP_BYTES,
     .most = STEPS_MAX * STEP_BYTES,
     .help = "8 bytes a step: flags, x, y, theta, end action; by default it moves one block"},
    SETTING_TIME("vision_time", 0, SECONDS_US(3), "from power-on until it knows the layout"),
    SETTING_TIME("pause", 0, 0, "a gap in the middle of each COMMAND, which splits its packet"),
    PARAM_DEFECT(base_defects),
};

static const struct param mobile_with[] = {
    {WHOLE_NUMBER("x", 0, 0xFFFF, 3500), .help = "where it is, in 1/500 inch"},
    {WHOLE_NUMBER("y", 0, 0xFFFF, 3500), .help = "where it is, in 1/500 inch"},
    {WHOLE_NUMBER("theta", 1 - PI_UNITS, TURN_UNITS, 31400),
     .help = "its heading, in 1/10000 radian"},
    {WHOLE_NUMBER("status", 0, 127, 0),
     .help = "how each instruction ends; only with 0 does it arrive"},
    SETTING_TIME("work_time", 0, SECONDS_US(2), "how long an instruction takes"),
    SETTING_TIME("ack_gap", 0, 0, "the time between its five ACKs; with 0s they share a packet"),
    PARAM_DEFECT(mobile_defects),
};

static const struct verb base_verbs[] = {VERB_SET(base_with)};
static const struct verb mobile_verbs[] = {VERB_SET(mobile_with)};

static const struct role roles[] = {
    [ROLE_BASE] = {"base", PARAMS(base_with), VERBS(base_verbs), .create = secon_2013_base_create,
                   .help = "the Base Station, which sees the course and plans"},
    [ROLE_MOBILE] = {"mobile", PARAMS(mobile_with), VERBS(mobile_verbs),
                     .create = secon_2013_mobile_create, .help = "the Mobile Unit, which drives"},
};

static const char *const versions[] = {"1.3", "2.1", NULL};

static const struct param settings[] = {
    {.name = "version", .kind = PARAM_CHOICE, .choices = versions, .help = "of the protocol"},
    SETTING_TIME("period", MS_US(100), MS_US(500),
                 "the listening window, after which a message is repeated"),
    SETTING_TIME("timeout", MS_US(100), SECONDS_US(20), "the communication timeout"),
    SETTING_TIME("longest_wait", MS_US(100), SECONDS_US(3),
                 "the longest that any node may take to answer or to repeat"),
    SETTING_TIME("silence", MS_US(5), MS_US(20), "the gap that ends a message"),
    SETTINGS_OF_REFEREE,
};

static const struct rule rules[] = {
    {"unknown_message", SEVERITY_VIOLATION, BOTH,
     "A message must start with a signature, 0xFB to 0xFF, or with a status byte whose bit 7 is 0.",
     RULE_JUNK},
    {"length", SEVERITY_VIOLATION, BOTH,
     "ORIENTATION is 24 bytes, COMMAND 16 and REPORT 8 (in version 1.3, 14 for status 8 and 100 to "
     "120), each sent with no gap of 20 ms.",
     RULE_CUT_SHORT},
    {"wrong_sender", SEVERITY_VIOLATION, BOTH,
     "Only the base sends 0xFC and 0xFE, and only the mobile 0xFD and 0xFB. 0xFF is the mobile's "
     "in "
     "version 1.3, and the base's in 2.1.",
     RULE_WRONG_SENDER},
    {"check_byte", SEVERITY_VIOLATION, BOTH,
     "The last byte must be the XOR of all the bytes before it.", RULE_CHECK_BYTE},
    {"range", SEVERITY_VIOLATION, BOTH,
     "Theta, high byte first, is -31415 to 31416 (in version 2.1, 0 to 62832); a colour or end "
     "action is 0 to 6, and a block's length 0 to 3.",
     RULE_RANGE},
    {"status_code", SEVERITY_VIOLATION, MOBILE,
     "A status must be 0, 5, 8, 20 to 27, 30, 31, 40 to 58, 70, 71 or 80 to 86; or in version 1.3 "
     "100 to 120, and in 2.1 32 or 60.",
     RULE_STATUS_CODE},
    {"reserved_bits", SEVERITY_WARNING, BASE, "Reserved bits and bytes should be 0.",
     RULE_RESERVED_BITS},
    {"handshake_order", SEVERITY_VIOLATION, BOTH,
     "GREETING comes first, then ORIENTATION, then REPORT, and only then COMMAND or AGAIN. A "
     "mobile "
     "that hears no ORIENTATION must wait out its timeout.",
     RULE_HANDSHAKE_ORDER},
    {"after_handshake", SEVERITY_VIOLATION, BOTH,
     "GREETING must stop at ORIENTATION, and ORIENTATION at the first REPORT; in version 2.1 it is "
     "sent once.",
     RULE_AFTER_HANDSHAKE},
    {"no_repeat", SEVERITY_VIOLATION, BOTH,
     "GREETING, REPORT, COMMAND and, in version 1.3, ORIENTATION must be repeated each listening "
     "window until they are answered.",
     RULE_NO_REPEAT},
    {"no_report", SEVERITY_VIOLATION, MOBILE,
     "The mobile must answer ORIENTATION and AGAIN with a REPORT.", RULE_NO_REPORT},
    {"no_command", SEVERITY_VIOLATION, BASE,
     "The base must answer a REPORT with a COMMAND, a damaged one with AGAIN or a COMMAND, and "
     "ERROR_ACK (0xFB) with the COMMAND again.",
     RULE_NO_COMMAND},
    {"no_ack", SEVERITY_VIOLATION, MOBILE,
     "A mobile that has reported must answer a COMMAND with ACK (0xFD) or ERROR_ACK (0xFB).",
     RULE_NO_ACK},
    {"wrong_ack", SEVERITY_VIOLATION, MOBILE,
     "ACK (0xFD) must answer only a COMMAND of all 16 bytes with the right check byte, and "
     "ERROR_ACK (0xFB) only one "
     "that is damaged.",
     RULE_WRONG_ACK},
    {"ack_count", SEVERITY_VIOLATION, MOBILE,
     "ACK (0xFD) must be sent five times in quick succession, and ERROR_ACK (0xFB) once.",
     RULE_ACK_COUNT},
    {"unasked_again", SEVERITY_VIOLATION, BASE,
     "AGAIN is only for a damaged REPORT, and must stop once a good one has come.",
     RULE_UNASKED_AGAIN},
    {"unasked_command", SEVERITY_VIOLATION, BASE,
     "A COMMAND must answer a REPORT, and must not be repeated once ACK (0xFD) has come.",
     RULE_UNASKED_COMMAND},
    {"early_timeout", SEVERITY_WARNING, BOTH,
     "A node should keep trying for the whole communication timeout; if yours is not 20 s, give it "
     "as \"timeout\" in \"settings\".",
     RULE_EARLY_TIMEOUT},
    {"late_timeout", SEVERITY_WARNING, BOTH,
     "A node should stop repeating GREETING or a COMMAND at the communication timeout; if yours is "
     "not 20 s, give it as \"timeout\" in \"settings\".",
     RULE_LATE_TIMEOUT},
};

static const struct play play = {.referee_hooks = &secon_2013_referee_hooks};

static const struct protocol *choose_version(const struct argument *given);

#define PROTOCOL_WITH(heading, table)                                                              \
    {                                                                                              \
        .name = "secon-2013", .title = (heading), .api_mode = API_OFF, .roles = roles,             \
        .role_count = COUNT_OF(roles), .messages = (table), .message_count = COUNT_OF(table),      \
        .settings = PARAMS(settings), .rules = rules, .rule_count = COUNT_OF(rules),               \
        .unicast = {FRAME_ID_ANY, 1, 0}, .broadcast = {FRAME_ID_ANY, 1, 0}, .play = &play,         \
        .variant = choose_version,                                                                 \
    }

const struct protocol secon_2013_protocol =
    PROTOCOL_WITH("IEEE SECON 2013: Base Station and Mobile Unit", secon_2013_messages_1);

static const struct protocol *choose_version(const struct argument *given)
{
    static const struct protocol version_2 = PROTOCOL_WITH(
        "IEEE SECON 2013, version 2.1: Base Station and Mobile Unit", secon_2013_messages_2);
    return given[0].number == 0 ? &secon_2013_protocol : &version_2;
}
