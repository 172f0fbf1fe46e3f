/* ME218C 2014: a COACH drives a PLAYER, and the FIELD announces tags. */
#include "field/me218c_2014/me218c_2014.h"
#include "field/stand_in/official.h"
#include "field/stand_in/pairer.h"

enum { COACH = 1 << ROLE_COACH, PLAYER = 1 << ROLE_PLAYER, FIELD = 1 << ROLE_FIELD };
enum { PAIRS = COACH | PLAYER, ALL = PAIRS | FIELD };

static const struct field_name color_names[] = {{0, "red"}, {1, "green"}, {0, NULL}};
static const char *const colors[] = {"red", "green", NULL};

static const struct field ctrl_fields[] = {
    {HEADER_BYTE(0x01)},
    {SIGNED_BYTE("speed", 1), .help = "SPD: 127 is full ahead"},
    {SIGNED_BYTE("direction", 2), .help = "DIR: 127 turns hardest left"},
    {UNSIGNED_BITS("brake", 3, 4, 4), .help = "BRK"},
    {UNSIGNED_BITS("kick", 3, 0, 4), .help = "KICK"},
    {UNSIGNED_BYTE("whimsy", 4), .help = "WHIM: the team's own; 0 does nothing special"},
    {SIGNED_BYTE("translation", 5), .help = "TR: 127 slides fastest left"},
};

#define TAG_FIELDS(header)                                                                         \
    {                                                                                              \
        {HEADER_BYTE(header)},                                                                     \
            {UNSIGNED_BITS("color", 1, 0, 1), .names = color_names, .help = "COL"},                \
            {UNSIGNED_BITS("position", 1, 1, 2), .help = "POS"}, {RESERVED_BITS(1, 3, 5)},         \
    }
static const struct field tag_out_fields[] = TAG_FIELDS(0x02);
static const struct field tag_detected_fields[] = TAG_FIELDS(0x07);

enum { JERSEY = 1, COLOR };
static const struct field req_pair_fields[] = {
    {HEADER_BYTE(0x03)},
    [JERSEY] =
        {.name = "jersey", BITS_AT(1, 0, 4), .least = 1, .most = 13, .fallback = 1, .help = "RID"},
    [COLOR] = {UNSIGNED_BITS("color", 1, 4, 1), .names = color_names, .help = "COL"},
    {RESERVED_BITS(1, 5, 3)},
};

static const struct field reset_fields[] = {{HEADER_BYTE(0x04)}};

enum { ACC = 1, CERR, PERR };
static const struct field pair_resp_fields[] = {
    {HEADER_BYTE(0x05)},
    [ACC] = {UNSIGNED_BITS("accepted", 1, 0, 1), .help = "ACC"},
    [CERR] = {UNSIGNED_BITS("wrong_color", 1, 1, 1), .help = "CERR"},
    [PERR] = {UNSIGNED_BITS("already_paired", 1, 2, 1), .help = "PERR"},
    {RESERVED_BITS(1, 3, 5)},
};

enum { ACT = 1 };
static const struct field status_fields[] = {
    {HEADER_BYTE(0x06)},
    [ACT] = {UNSIGNED_BITS("active", 1, 7, 1), .fallback = 1, .help = "ACT: 0 once tagged out"},
    {UNSIGNED_BITS("lift", 1, 3, 2), .help = "LIFT"},
    {.name = "energy", BITS_AT(1, 0, 3), .least = 1, .most = 7, .fallback = 7, .help = "ENR"},
    {RESERVED_BITS(1, 5, 2)},
};

static const struct message messages[] = {
    [CTRL] = {"CTRL", COACH, PLAYER, 6, .is_heartbeat = true, FIELDS(ctrl_fields),
              .help = "the sticks and buttons"},
    [TAG_OUT] = {"TAG_OUT", COACH, PLAYER, 2, FIELDS(tag_out_fields),
                 .help = "asks to tag out at a position"},
    [REQ_PAIR] = {"REQ_PAIR", COACH, ALL, 2, .is_broadcast = true, FIELDS(req_pair_fields),
                  .help = "asks for the PLAYER with this jersey"},
    [RESET] = {"RESET", COACH, PLAYER, 1, FIELDS(reset_fields), .help = "ends the pairing"},
    [PAIR_RESP] = {"PAIR_RESP", PLAYER, COACH, 2, FIELDS(pair_resp_fields),
                   .help = "accepts a REQ_PAIR, or says why not"},
    [STATUS] = {"STATUS", PLAYER, COACH, 2, .is_heartbeat = true, FIELDS(status_fields),
                .help = "what the LiFKIM last reported"},
    [TAG_DETECTED] = {"TAG_DETECTED", FIELD, ALL, 2, .is_broadcast = true,
                      FIELDS(tag_detected_fields), .help = "a team has been tagged at a position"},
};

static const struct ending endings[] = {
    [ENDING_RESET] = {.cue = {.message = &messages[RESET]}, .reason = "reset"},
    [ENDING_TAG_OUT] = {.cue = {&messages[STATUS], {{&status_fields[ACT], 0}}},
                        .reason = "tag_out",
                        .is_optional = true},
};

static const struct pairing pairing = {
    .initiator = ROLE_COACH,
    .responder = ROLE_PLAYER,
    .request = &messages[REQ_PAIR],
    .matches = {{.field = &req_pair_fields[JERSEY]},
                {.field = &req_pair_fields[COLOR],
                 .denial = {&messages[PAIR_RESP],
                            {{&pair_resp_fields[ACC], 0}, {&pair_resp_fields[CERR], 1}}},
                 .reason = "wrong_color"}},
    .accept = {&messages[PAIR_RESP], {{&pair_resp_fields[ACC], 1}}},
    .busy = {&messages[PAIR_RESP], {{&pair_resp_fields[ACC], 0}, {&pair_resp_fields[PERR], 1}}},
    .control = &messages[CTRL],
    .status = &messages[STATUS],
    .status_pace = STATUS_PERIODIC,
    .endings = endings,
    .ending_count = COUNT_OF(endings),
    .late_timeout_us = SECONDS_US(5),
};

static const struct deed deeds[] = {
    {.verb = "reset", .kind = DEED_SEND, .cue = {.message = &messages[RESET]}},
    {.verb = "tag_out", .kind = DEED_SEND, .cue = {.message = &messages[TAG_OUT]}},
};

static const struct call calls[] = {
    {.verb = "tag_detected", .cue = {.message = &messages[TAG_DETECTED]}},
};

static const struct play play = {
    .pairing = &pairing,
    .deeds = deeds,
    .deed_count = COUNT_OF(deeds),
    .calls = calls,
    .call_count = COUNT_OF(calls),
    .stand_in_hooks = &me218c_2014_stand_in_hooks,
    .referee_hooks = &me218c_2014_referee_hooks,
};

#define COMMON_DEFECTS USUAL_DEFECTS, "fast", "slow", "reserved_bits", "out_of_range"
static const char *const coach_defects[] = {COMMON_DEFECTS, "repeats_request", "repeats_ending",
                                            NULL};
static const char *const player_defects[] = {COMMON_DEFECTS, "accepts_any", "changes_partner",
                                             NULL};

static const struct param coach_with[] = {
    {WHOLE_NUMBER("jersey", 1, 13, 1), .help = "the PLAYER to ask for"},
    {.name = "color", .kind = PARAM_CHOICE, .choices = colors, .help = "its team"},
    {WHOLE_NUMBER("speed", -128, 127, 0), .help = "127 is full ahead"},
    {WHOLE_NUMBER("direction", -128, 127, 0), .help = "127 turns hardest left"},
    {WHOLE_NUMBER("translation", -128, 127, 0), .help = "127 slides fastest left"},
    {WHOLE_NUMBER("brake", 0, 15, 0), .help = "the braking force"},
    {WHOLE_NUMBER("kick", 0, 15, 0), .help = "the kicking force"},
    {WHOLE_NUMBER("whimsy", 0, 255, 0), .help = "the team's own byte"},
    PARAM_DEFECT(coach_defects),
};

static const struct param player_with[] = {
    {WHOLE_NUMBER("jersey", 1, 13, 1), .help = "the number that it answers to"},
    {.name = "color", .kind = PARAM_CHOICE, .choices = colors, .help = "its team"},
    {WHOLE_NUMBER("energy", 1, 7, 7), .help = "the LiFKIM's energy level"},
    {WHOLE_NUMBER("lift", 0, 3, 0), .help = "the LiFKIM's lift level"},
    PARAM_DEFECT(player_defects),
};

static const struct param tag_out_params[] = {
    {WHOLE_NUMBER("position", 0, 3, 0), .help = "where to tag out"},
};

static const struct param tag_detected_params[] = {
    {.name = "color",
     .kind = PARAM_CHOICE,
     .choices = colors,
     .required = true,
     .help = "the team that was tagged"},
    {WHOLE_NUMBER("position", 0, 3, 0), .help = "where it was tagged"},
};

static const struct verb coach_verbs[] = {
    {.name = "pair", .help = "broadcast REQ_PAIR, unless it is paired"},
    {.name = "reset", .asks_first = true, .help = "send RESET, and unpair"},
    {.name = "tag_out", .params = PARAMS(tag_out_params), .help = "send TAG_OUT"},
    VERB_SET(coach_with),
};

static const struct verb player_verbs[] = {VERB_SET(player_with)};

static const struct verb field_verbs[] = {
    {.name = "tag_detected",
     .params = PARAMS(tag_detected_params),
     .help = "broadcast TAG_DETECTED"},
    VERB_START_GAME,
    VERB_END_GAME,
};

static const struct role roles[] = {
    [ROLE_COACH] = {"coach", PARAMS(coach_with), VERBS(coach_verbs), .usual_address = 0x2081,
                    .create = pairer_create, .help = "a controller"},
    [ROLE_PLAYER] = {"player", PARAMS(player_with), VERBS(player_verbs), .usual_address = 0x2181,
                     .create = pairer_create, .help = "a hovercraft"},
    [ROLE_FIELD] = {"field", VERBS(field_verbs), .usual_address = 0x2000, .officiates = true,
                    .create = official_create, .help = "announces tags, and keeps the match clock"},
};

static const struct param settings[] = {
    SETTING_PERIOD(MS_US(200)),
    SETTING_TIMEOUT(SECONDS_US(1)),
    SETTING_REQUEST_TIMEOUT(SECONDS_US(1)),
    SETTING_TIME("tag_window", 0, SECONDS_US(2),
                 "how far apart TAG_OUT and TAG_DETECTED may be for a stand-in to tag out"),
    SETTING_MATCH_LENGTH(SECONDS_US(218)),
    SETTINGS_OF_REFEREE,
};

static const struct rule rules[] = {
    FRAMING_RULE(ALL),
    {"unknown_message", SEVERITY_VIOLATION, ALL,
     "The RF data must start with one of the headers 0x01 to 0x07.", RULE_UNKNOWN_MESSAGE},
    {"length", SEVERITY_VIOLATION, ALL,
     "With its header RESET is 1 byte, CTRL is 6, and every other message is 2.", RULE_LENGTH},
    {"wrong_sender", SEVERITY_VIOLATION, ALL,
     "Only a PLAYER sends PAIR_RESP and STATUS, only the FIELD TAG_DETECTED, and only a COACH the "
     "rest.",
     RULE_WRONG_SENDER},
    {"addressing", SEVERITY_VIOLATION, PAIRS,
     "REQ_PAIR goes to 0xFFFF, and a COACH's or PLAYER's other messages to one address.",
     RULE_ADDRESSING},
    {"options", SEVERITY_WARNING, ALL,
     "The options byte should be 0x00 for one address, so that the packet is acknowledged, and "
     "0x04 for a broadcast.",
     RULE_OPTIONS},
    {"broadcast_options", SEVERITY_WARNING, COACH | FIELD, "A broadcast should have options 0x04.",
     RULE_BROADCAST_OPTIONS},
    {"frame_id", SEVERITY_WARNING, ALL, "The frame ID should not be 0, which turns TX status off.",
     RULE_FRAME_ID},
    {"range", SEVERITY_VIOLATION, PAIRS, "A jersey is 1 to 13, and energy 1 to 7.", RULE_RANGE},
    {"reserved_bits", SEVERITY_WARNING, ALL, "Unused bits should be 0.", RULE_RESERVED_BITS},
    {"handshake_order", SEVERITY_VIOLATION, PAIRS,
     "PAIR_RESP only answers a REQ_PAIR, and nothing else may be sent until one that accepts has "
     "come within the COACH's 1 s wait.",
     RULE_HANDSHAKE_ORDER},
    {"matching", SEVERITY_VIOLATION, PLAYER,
     "A PLAYER must ignore a REQ_PAIR for any jersey but its own.", RULE_MATCHING},
    {"unsound_request", SEVERITY_WARNING, PLAYER,
     "A PLAYER does well to ignore a malformed REQ_PAIR.", RULE_UNSOUND_REQUEST},
    {"wrong_answer", SEVERITY_VIOLATION, PLAYER,
     "A paired PLAYER must deny with PERR; an unpaired one must deny the other colour with CERR, "
     "and accept its own.",
     RULE_WRONG_ANSWER},
    {"error_bits", SEVERITY_WARNING, PLAYER, "Exactly one of ACC, CERR and PERR should be set.",
     RULE_ERROR_BITS},
    {"no_answer", SEVERITY_VIOLATION, PLAYER,
     "A PLAYER must answer every REQ_PAIR for its jersey, paired or not, within the COACH's 1 s "
     "wait.",
     RULE_NO_ANSWER},
    {"already_paired", SEVERITY_VIOLATION, PAIRS,
     "While paired, a COACH must not send REQ_PAIR, and a PLAYER must deny each one, even from its "
     "own COACH.",
     RULE_ALREADY_PAIRED},
    {"repeated_request", SEVERITY_VIOLATION, COACH,
     "A COACH sends one REQ_PAIR for each press of its button, and never asks by itself.",
     RULE_REPEATED_REQUEST},
    {"stranger", SEVERITY_VIOLATION, PAIRS,
     "Once paired, a node must send only to the address that it stored, but for denials.",
     RULE_STRANGER},
    {"after_unpairing", SEVERITY_VIOLATION, PAIRS,
     "RESET ends the pairing for both sides, and neither may then send anything more.",
     RULE_AFTER_UNPAIRING},
    {"late_timeout", SEVERITY_VIOLATION, PAIRS,
     "After 1 s with no heartbeat from its own partner, a node must unpair and stop sending.",
     RULE_LATE_TIMEOUT},
    {"early_timeout", SEVERITY_VIOLATION, PAIRS,
     "A node must stay paired until a full 1 s has passed since its partner's last heartbeat.",
     RULE_EARLY_TIMEOUT},
    {"heartbeat", SEVERITY_VIOLATION, PAIRS,
     "While paired, a COACH must send CTRL and a PLAYER STATUS at 5 Hz, by its own clock.",
     RULE_HEARTBEAT},
    {"rate", SEVERITY_VIOLATION, PAIRS, "CTRL and STATUS are sent at 5 Hz, and no faster.",
     RULE_RATE},
    {"resends", SEVERITY_WARNING, ALL,
     "A lost packet should not be sent again: the next heartbeat or press replaces it.",
     RULE_RESENDS},
};

const struct protocol me218c_2014_protocol = {
    .name = "me218c-2014",
    .title = "ME218C 2014: COACH, PLAYER and FIELD",
    .api_mode = API_PLAIN,
    PROTOCOL_TABLES(roles, messages, settings, rules),
    .unicast = {FRAME_ID_NONZERO, 1, 0},
    .broadcast = {FRAME_ID_NONZERO, 1, TX_OPTION_ALL_PANS},
    .play = &play,
};
