/* ME218C 2022: a PILOT drives a TUG, which burns fuel. The tables say it all. */
#include "field/stand_in/pairer.h"

enum { ROLE_PILOT, ROLE_TUG };
enum { PILOT = 1 << ROLE_PILOT, TUG = 1 << ROLE_TUG, BOTH = PILOT | TUG };
enum { CONTROL, STATUS, REQUEST, ACKNOWLEDGED };

#define AXIS(label, at)                                                                            \
    .name = (label), BITS_AT(at, 0, 8), .is_signed = true, .least = -127, .most = 127,             \
    .range_is_advice = true

enum { X = 1, Y, YAW, REFUEL };
static const struct field control_fields[] = {
    {HEADER_BYTE(0x01)},
    [X] = {AXIS("x", 1), .help = "127 is full ahead"},
    [Y] = {AXIS("y", 2), .help = "127 is full to starboard"},
    [YAW] = {AXIS("yaw", 3), .help = "127 turns fastest clockwise"},
    [REFUEL] = {.name = "refuel", BITS_AT(4, 0, 8), .most = 1, .help = "1 once refuelled"},
    {UNSIGNED_BYTE("mode3", 5), .help = "a bit for each of the team's own actions"},
};

enum { FUEL = 1 };
static const struct field status_fields[] = {
    {HEADER_BYTE(0x02)},
    [FUEL] = {UNSIGNED_BYTE("fuel", 1), .fallback = 255, .help = "255 is full"},
    {.name = "reserved", .kind = FIELD_RESERVED, .offset = 2, .size = 4, .bits = 32},
};

#define ADDRESS(label, at, whose) UNSIGNED_WORD(label, at), .kind = FIELD_ADDRESS, .holds = (whose)
#define ACK(number)                                                                                \
    .name = "ack", BITS_AT(5, 0, 8), .least = (number), .most = (number), .fallback = (number)

static const struct field request_fields[] = {
    {HEADER_BYTE(0x03)},
    {ADDRESS("tug", 1, HOLDS_RECEIVER), .help = "the address that it is sent to"},
    {ADDRESS("pilot", 3, HOLDS_SENDER), .help = "the sender's address"},
    {ACK(0xAA), .help = "always 0xAA"},
};

static const struct field acknowledged_fields[] = {
    {HEADER_BYTE(0x04)},
    {ADDRESS("tug", 1, HOLDS_SENDER), .help = "the sender's address"},
    {ADDRESS("pilot", 3, HOLDS_RECEIVER), .help = "the address that it is sent to"},
    {ACK(0x55), .help = "always 0x55"},
};

static const struct message messages[] = {
    [CONTROL] = {"CONTROL", PILOT, TUG, 6, .is_heartbeat = true, FIELDS(control_fields),
                 .help = "the sticks and buttons"},
    [STATUS] = {"STATUS", TUG, PILOT, 6, .is_heartbeat = true, FIELDS(status_fields),
                .help = "the fuel that is left"},
    [REQUEST] = {"REQUEST_TO_PAIR", PILOT, TUG, 6, FIELDS(request_fields),
                 .help = "asks the chosen TUG, until it answers"},
    [ACKNOWLEDGED] = {"PAIRING_ACKNOWLEDGED", TUG, PILOT, 6, FIELDS(acknowledged_fields),
                      .help = "accepts, until the first CONTROL"},
};

static const struct pairing pairing = {
    .initiator = ROLE_PILOT,
    .responder = ROLE_TUG,
    .request = &messages[REQUEST],
    .target = "tug",
    .request_repeats = true,
    .asks_by_itself = true,
    .pair_restarts = true,
    .accept = {.message = &messages[ACKNOWLEDGED]},
    .accept_repeats = true,
    .control = &messages[CONTROL],
    .status = &messages[STATUS],
    .status_pace = STATUS_EITHER,
    .requests_are_not_news = true,
    .late_timeout_us = SECONDS_US(5),
};

static const struct counter fuel = {
    .level = &status_fields[FUEL],
    .drains = {{&messages[CONTROL], &control_fields[X], .span = 127},
               {&messages[CONTROL], &control_fields[Y], .span = 127},
               {&messages[CONTROL], &control_fields[YAW], .span = 127}},
    .per_second = 25.5,
    .refill = {&messages[CONTROL], {{&control_fields[REFUEL], 1}}},
    .refills_only_when_empty = true,
    .fills_on_pairing = true,
};

static const struct deed deeds[] = {{.verb = "refuel", .kind = DEED_REFILL}};

static const struct play play = {
    .pairing = &pairing, .counter = &fuel, .deeds = deeds, .deed_count = COUNT_OF(deeds)};

static const char *const pilot_defects[] = {
    USUAL_DEFECTS, "fast", "slow", "out_of_range", "rereads_target", "early_refuel", NULL};
static const char *const tug_defects[] = {
    USUAL_DEFECTS, "reserved_bits", "accepts_once", "changes_partner", "free_fuel", "early_refuel",
    NULL};

static const struct param pilot_with[] = {
    {.name = "tug",
     .kind = PARAM_PARTY,
     .help = "its address selector, read at power-on and by `pair`; unless set, the first TUG"},
    {WHOLE_NUMBER("x", -127, 127, 0), .help = "127 is full ahead"},
    {WHOLE_NUMBER("y", -127, 127, 0), .help = "127 is full to starboard"},
    {WHOLE_NUMBER("yaw", -127, 127, 0), .help = "127 turns fastest clockwise"},
    {WHOLE_NUMBER("mode3", 0, 255, 0), .help = "a bit for each of the team's own actions"},
    PARAM_DEFECT(pilot_defects),
};

static const struct param tug_with[] = {PARAM_DEFECT(tug_defects)};
static const struct param tug_set[] = {
    {WHOLE_NUMBER("fuel", 0, 255, 255), .help = "what is in its tank now"},
};

static const struct verb pilot_verbs[] = {
    {.name = "pair", .help = "read the address selector, and ask that TUG"},
    {.name = "refuel", .help = "send Refuel until the empty TUG reports fuel"},
    VERB_SET(pilot_with),
};

static const struct verb tug_verbs[] = {
    {.name = "pair", .help = "drop its PILOT, and wait for a request"},
    {.name = "set", .params = PARAMS(tug_set), .help = "fill or drain its tank"},
};

static const struct role roles[] = {
    [ROLE_PILOT] = {"pilot", PARAMS(pilot_with), VERBS(pilot_verbs), .usual_address = 0x2142,
                    .create = pairer_create, .help = "a controller"},
    [ROLE_TUG] = {"tug", PARAMS(tug_with), VERBS(tug_verbs), .usual_address = 0x2169,
                  .create = pairer_create, .help = "a boat"},
};

static const struct param settings[] = {
    SETTING_PERIOD(MS_US(200)),
    SETTING_TIMEOUT(SECONDS_US(3)),
    SETTING_REPLY_TIME(MS_US(400)),
    SETTING_MATCH_LENGTH(SECONDS_US(218)),
    SETTINGS_OF_REFEREE,
};

static const struct rule rules[] = {
    FRAMING_RULE(BOTH),
    {"unknown_message", SEVERITY_VIOLATION, BOTH,
     "The RF data must start with one of the message IDs 0x01 to 0x04.", RULE_UNKNOWN_MESSAGE},
    {"length", SEVERITY_VIOLATION, BOTH, "Every message is 6 bytes, its ID included.", RULE_LENGTH},
    {"wrong_sender", SEVERITY_VIOLATION, BOTH,
     "Only a PILOT sends CONTROL and REQUEST_TO_PAIR, and only a TUG the other two.",
     RULE_WRONG_SENDER},
    {"addressing", SEVERITY_VIOLATION, BOTH, "Every message goes to one address.", RULE_ADDRESSING},
    {"options", SEVERITY_WARNING, BOTH, "The options byte should be 0x00, as in the sample frames.",
     RULE_OPTIONS},
    {"range", SEVERITY_VIOLATION, BOTH,
     "Refuel is 0 or 1; a request ends in 0xAA (170), and its acknowledgement in 0x55 (85).",
     RULE_RANGE},
    {"advised_range", SEVERITY_WARNING, PILOT, "X, Y and Yaw should not be -128.",
     RULE_ADVISED_RANGE},
    {"reserved_bits", SEVERITY_WARNING, TUG, "The last four bytes of STATUS should be 0.",
     RULE_RESERVED_BITS},
    {"address_field", SEVERITY_VIOLATION, BOTH,
     "Both pairing messages carry the TUG's address and then the PILOT's, high byte first.",
     RULE_ADDRESS_FIELD},
    {"handshake_order", SEVERITY_VIOLATION, BOTH,
     "The order is REQUEST_TO_PAIR, PAIRING_ACKNOWLEDGED from the TUG that was asked, CONTROL and "
     "STATUS; a paired node sends no pairing messages.",
     RULE_HANDSHAKE_ORDER},
    {"unsound_request", SEVERITY_WARNING, TUG,
     "A TUG does well to ignore a malformed REQUEST_TO_PAIR.", RULE_UNSOUND_REQUEST},
    {"no_answer", SEVERITY_VIOLATION, TUG,
     "A TUG that is waiting must acknowledge a REQUEST_TO_PAIR.", RULE_NO_ANSWER},
    {"already_paired", SEVERITY_VIOLATION, BOTH,
     "Until its button or its timeout, a node that has a partner must ignore pairing messages and "
     "send none.",
     RULE_ALREADY_PAIRED},
    {"handshake_repeat", SEVERITY_VIOLATION, BOTH,
     "An unpaired PILOT must ask at 5 Hz until it is acknowledged, and a TUG acknowledge at 5 Hz "
     "until the first CONTROL.",
     RULE_HANDSHAKE_REPEAT},
    {"latched_target", SEVERITY_VIOLATION, PILOT,
     "The address selector is read only at power-on and by the pairing button; after a timeout a "
     "PILOT asks the same TUG.",
     RULE_LATCHED_TARGET},
    {"stranger", SEVERITY_VIOLATION, BOTH,
     "A paired node must ignore everyone but its partner, and send only to it.", RULE_STRANGER},

    {"late_timeout", SEVERITY_VIOLATION, BOTH,
     "After 3 s with no CONTROL or STATUS from its own partner, a node must go back to pairing.",
     RULE_LATE_TIMEOUT},
    {"early_timeout", SEVERITY_VIOLATION, BOTH,
     "A node must stay paired until a full 3 s have passed since its partner's last message.",
     RULE_EARLY_TIMEOUT},
    {"heartbeat", SEVERITY_VIOLATION, PILOT, "A paired PILOT must send CONTROL at 5 Hz.",
     RULE_HEARTBEAT},
    {"no_reply", SEVERITY_VIOLATION, TUG,
     "A paired TUG must send STATUS, for each CONTROL or at 5 Hz by its own clock.", RULE_NO_REPLY},
    {"rate", SEVERITY_VIOLATION, BOTH, "Messages are sent at 5 Hz, and no faster.", RULE_RATE},
    {"resends", SEVERITY_VIOLATION, BOTH,
     "Messages are sent at 5 Hz, so a failed one may be sent again only a few times.",
     RULE_RESENDS},
    {"fuel_rise", SEVERITY_VIOLATION, TUG,
     "Fuel rises only with a new pairing, or when Refuel is 1 and the tank is at 0.",
     RULE_FUEL_RISE},
    {"fuel_refill", SEVERITY_VIOLATION, TUG,
     "The tank must go to 255 when a TUG goes back to pairing, and when it is at 0 and Refuel is "
     "1.",
     RULE_FUEL_REFILL},
    {"fuel_drain", SEVERITY_WARNING, TUG,
     "Fuel should fall by 0.255 a second for each percent of thrust, which at full thrust empties "
     "the tank in 10 s.",
     RULE_FUEL_DRAIN},
    {"refuel_request", SEVERITY_VIOLATION, PILOT,
     "Refuel may be 1 only after a STATUS with fuel 0, and must go back to 0 at any other level.",
     RULE_REFUEL_REQUEST},
    {"refuel_dropped", SEVERITY_WARNING, PILOT,
     "Refuel should stay at 1 until the TUG reports fuel.", RULE_REFUEL_DROPPED},
};

const struct protocol me218c_2022_protocol = {
    .name = "me218c-2022",
    .title = "ME218C 2022: PILOT and TUG",
    .api_mode = API_PLAIN,
    PROTOCOL_TABLES(roles, messages, settings, rules),
    .unicast = {FRAME_ID_ANY, 1, 0},
    .broadcast = {FRAME_ID_ANY, 1, 0},
    .play = &play,
};
