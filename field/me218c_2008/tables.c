/* ME218C 2008: a helm steers the craft that read the same iButton, and the ADMIRAL runs the game.
 */
#include "field/me218c_2008/admiral.h"
#include "field/stand_in/official.h"
#include "field/stand_in/pairer.h"

enum { BOATS = HELM | CRAFT, ALL = BOATS | ADMIRAL };

#define COMMAND_FIELDS(bit)                                                                        \
    {                                                                                              \
        {HEADER_BYTE(HEADER_ADMIRAL)}, {RESERVED_BITS(1, 0, 8)},                                   \
            {CONSTANT_BYTE("command", 2, 1 << (bit))},                                             \
    }
static const struct field admiral_fields[ADMIRAL_COMMANDS][3] = {
    COMMAND_FIELDS(STAND_DOWN), COMMAND_FIELDS(START_GAME), COMMAND_FIELDS(END_GAME),
    COMMAND_FIELDS(BLUE_GOAL),  COMMAND_FIELDS(RED_GOAL),   COMMAND_FIELDS(SOFT_RESET),
    COMMAND_FIELDS(HARD_RESET), COMMAND_FIELDS(PING),
};

enum { SERIAL = 1 };
static const struct field ibutton_fields[] = {
    {HEADER_BYTE(0x01)},
    [SERIAL] = {UNSIGNED_WORD("ibutton", 1), .kind = FIELD_ADDRESS,
                .help = "the serial number's two low bytes; odd is red"},
};

#define FIXED_FIELDS(header, second, third)                                                        \
    {                                                                                              \
        {HEADER_BYTE(header)}, {CONSTANT_BYTE("byte_1", 1, second)},                               \
            {CONSTANT_BYTE("byte_2", 2, third)},                                                   \
    }
static const struct field matched_fields[] = FIXED_FIELDS(HEADER_CRAFT, 0x00, 0x01);
static const struct field relay_fields[] =
    FIXED_FIELDS(HEADER_CRAFT, 0x00, CODE_STAND_DOWN_RECEIVED);
static const struct field no_action_fields[] = FIXED_FIELDS(0x02, NAVIGATION_AT_REST, 0x00);

static const struct field command_fields[] = {
    {HEADER_BYTE(0x02)},
    {UNSIGNED_BITS("direction", 1, 4, 4), .fallback = 8, .help = "DIR: 0 full left, 8 straight"},
    {UNSIGNED_BITS("speed", 1, 0, 4), .fallback = 8, .help = "SPD: 0 full reverse, 8 stop"},
    {UNSIGNED_BITS("water", 2, 0, 4), .help = "WAT: 0 off, 15 full power"},
    {UNSIGNED_BITS("special_1", 2, 5, 1), .help = "SP1"},
    {UNSIGNED_BITS("special_2", 2, 4, 1), .help = "SP0"},
    {RESERVED_BITS(2, 6, 2)},
};

static const struct field_name state_names[] = {{STATE_NO_IBUTTON, "waiting_for_ibutton"},
                                                {STATE_UNPAIRED, "waiting_for_pairing"},
                                                {STATE_PAIRED, "paired"},
                                                {0, NULL}};
static const struct field ping_response_fields[] = {
    {HEADER_BYTE(0x10)},
    {UNSIGNED_BYTE("state", 1), .fallback = STATE_NO_IBUTTON, .names = state_names,
     .help = "how far pairing has got"},
    {UNSIGNED_BYTE("partner", 2), .kind = FIELD_ADDRESS,
     .help = "the low byte of its partner's address, or 0"},
};

enum { ACK_UNUSED = 1, ACK_CODE };
static const struct field ack_fields[] = {
    {HEADER_BYTE(HEADER_ACK)},
    [ACK_UNUSED] = {UNSIGNED_BYTE("unused", 1), .help = "byte 1 of what is acknowledged"},
    [ACK_CODE] = {UNSIGNED_BYTE("command", 2), .help = "byte 2 of what is acknowledged"},
};

#define ORDER(id, receivers) #id, ADMIRAL, (receivers), MESSAGE_LENGTH, FIELDS(admiral_fields[id])

static const struct message messages[] = {
    [STAND_DOWN] = {ORDER(STAND_DOWN, CRAFT), .help = "stops a craft, and its helm for 10 s"},
    [START_GAME] = {ORDER(START_GAME, HELM), .is_broadcast = true, .help = "helms may steer"},
    [END_GAME] = {ORDER(END_GAME, HELM), .is_broadcast = true, .help = "helms may only steer home"},
    [BLUE_GOAL] = {ORDER(BLUE_GOAL, HELM), .is_broadcast = true, .help = "the blue base is active"},
    [RED_GOAL] = {ORDER(RED_GOAL, HELM), .is_broadcast = true, .help = "the red base is active"},
    [SOFT_RESET] = {ORDER(SOFT_RESET, CRAFT),
                    .help = "stops a craft until its helm's next command"},
    [HARD_RESET] = {ORDER(HARD_RESET, BOATS), .help = "forget the partner and the iButton"},
    [PING] = {ORDER(PING, BOATS), .help = "asks for the state and the partner"},
    [IBUTTON] = {"IBUTTON", HELM, ALL, MESSAGE_LENGTH, .is_broadcast = true, FIELDS(ibutton_fields),
                 .help = "asks for the craft that read this iButton"},
    [MATCHED] = {"MATCHED", CRAFT, HELM, MESSAGE_LENGTH, FIELDS(matched_fields),
                 .help = "accepts an IBUTTON"},
    [NO_ACTION] = {"NO_ACTION", HELM, CRAFT, MESSAGE_LENGTH, .is_heartbeat = true,
                   FIELDS(no_action_fields), .help = "keeps the link up, and the craft still"},
    [COMMAND] = {"COMMAND", HELM, CRAFT, MESSAGE_LENGTH, .is_heartbeat = true,
                 FIELDS(command_fields), .help = "speed, direction, water and special actions"},
    [STAND_DOWN_RECEIVED] = {"STAND_DOWN_RECEIVED", CRAFT, HELM, MESSAGE_LENGTH,
                             FIELDS(relay_fields), .help = "passes a STAND_DOWN on"},
    [PING_RESPONSE] = {"PING_RESPONSE", BOATS, ADMIRAL, MESSAGE_LENGTH,
                       FIELDS(ping_response_fields), .help = "answers a PING"},
    [ACK] = {"ACK", BOATS, ADMIRAL | CRAFT, MESSAGE_LENGTH, FIELDS(ack_fields),
             .help = "a message sent back under the header 0x80"},
};

static const struct ending endings[] = {
    {.cue = {.message = &messages[HARD_RESET]}, .reason = "reset"},
};

static const struct pairing pairing = {
    .initiator = ROLE_HELM,
    .responder = ROLE_CRAFT,
    .request = &messages[IBUTTON],
    .request_repeats = true,
    .matches = {{.field = &ibutton_fields[SERIAL]}},
    .accept = {.message = &messages[MATCHED]},
    .accepts_partner_again = true,
    .control = &messages[COMMAND],
    .endings = endings,
    .ending_count = COUNT_OF(endings),
};

#define ACK_OF(code)                                                                               \
    .message = &messages[ACK],                                                                     \
    .terms = {{&ack_fields[ACK_UNUSED], 0}, {&ack_fields[ACK_CODE], (code)}}
#define CALL(name, id) .verb = (name), .cue = {.message = &messages[id]}
#define ACKNOWLEDGED_CALL(name, id, roles)                                                         \
    CALL(name, id), .acknowledgement = {ACK_OF(1 << (id))}, .acknowledgers = (roles)

const struct cue me218c_2008_relay_ack = {ACK_OF(CODE_STAND_DOWN_RECEIVED)};

static const struct call calls[ADMIRAL_COMMANDS] = {
    [STAND_DOWN] = {ACKNOWLEDGED_CALL("stand_down", STAND_DOWN, CRAFT)},
    [START_GAME] = {ACKNOWLEDGED_CALL("start_game", START_GAME, HELM)},
    [END_GAME] = {ACKNOWLEDGED_CALL("end_game", END_GAME, HELM)},
    [BLUE_GOAL] = {CALL("blue_goal", BLUE_GOAL), .state = "goal", .value = "blue"},
    [RED_GOAL] = {CALL("red_goal", RED_GOAL), .state = "goal", .value = "red"},
    [SOFT_RESET] = {ACKNOWLEDGED_CALL("soft_reset", SOFT_RESET, CRAFT)},
    [HARD_RESET] = {CALL("hard_reset", HARD_RESET)},
    [PING] = {CALL("ping", PING), .acknowledgement = {.message = &messages[PING_RESPONSE]},
              .acknowledgers = BOATS},
};

static const struct play play = {
    .pairing = &pairing,
    .calls = calls,
    .call_count = COUNT_OF(calls),
    .retry_verb = "touch",
    .other_timeout = "link_timeout",
    .stand_in_hooks = &me218c_2008_stand_in_hooks,
    .referee_hooks = &me218c_2008_referee_hooks,
};

#define COMMON_DEFECTS                                                                             \
    "none", "no_acknowledgement", "no_source_check", "wrong_admiral", "wrong_ping",                \
        "ignores_hard_reset", "endless_resend", "restarts_frame", "wrong_length", "wrong_options"
static const char *const helm_defects[] = {
    COMMON_DEFECTS, "answers_last_speaker", "fast",      "slow",
    "no_heartbeat", "reserved_bits",        "asks_once", "starts_early",
    "ignores_end",  "short_stand_down",     NULL};
static const char *const craft_defects[] = {
    COMMON_DEFECTS,       "accepts_any", "accepts_once",    "changes_partner",
    "unpairs_on_silence", "relays_once", "relays_for_ever", NULL};

#define PARAM_IBUTTON(text)                                                                        \
    {                                                                                              \
        .name = "ibutton", .kind = PARAM_HEX, .least = 1, .most = 6, .help = (text)                \
    }
#define WITH_IBUTTON PARAM_IBUTTON("the serial number of an iButton that it reads at power-on")

enum { HELM_CONTROLS = 5 };
static const struct param helm_with[] = {
    {WHOLE_NUMBER("speed", 0, 15, 8), .help = "0 is full reverse, 8 stop and 15 full ahead"},
    {WHOLE_NUMBER("direction", 0, 15, 8), .help = "0 is full left, 8 straight and 15 full right"},
    {WHOLE_NUMBER("water", 0, 15, 0), .help = "0 is off, and 15 full power"},
    {WHOLE_NUMBER("special_1", 0, 1, 0), .help = "the first special action"},
    {WHOLE_NUMBER("special_2", 0, 1, 0), .help = "the second special action"},
    [HELM_CONTROLS] = WITH_IBUTTON,
    PARAM_DEFECT(helm_defects),
};

static const struct param craft_with[] = {WITH_IBUTTON, PARAM_DEFECT(craft_defects)};

static const char *const goals[] = {"red", "blue", NULL};
static const struct param admiral_with[] = {
    {.name = "goal",
     .kind = PARAM_CHOICE,
     .choices = goals,
     .help = "the goal that follows START_GAME, until one has been called"},
};

static const struct param touch_params[] = {
    PARAM_IBUTTON("its serial number; by default the last that this node read"),
};

#define VERB_TOUCH                                                                                 \
    {                                                                                              \
        .name = "touch", .params = PARAMS(touch_params), .help = "hold an iButton to its reader"   \
    }

static const struct verb helm_verbs[] = {
    VERB_TOUCH,
    {.name = "set", .params = {helm_with, HELM_CONTROLS}, .help = "move its sticks and switches"},
};

static const struct verb craft_verbs[] = {VERB_TOUCH};

static const struct param to_craft[] = {
    {.name = "to", .kind = PARAM_PARTY, .required = true, .help = "the craft"},
};
static const struct param to_anyone[] = {
    {.name = "to", .kind = PARAM_PARTY, .help = "one helm or craft; by default all of them"},
};

static const struct verb admiral_verbs[] = {
    {.name = "start_game", .help = "broadcast START_GAME and a goal, and start the clock"},
    {.name = "end_game", .asks_first = true, .help = "broadcast END_GAME, and stop the clock"},
    {.name = "red_goal", .help = "broadcast RED_GOAL"},
    {.name = "blue_goal", .help = "broadcast BLUE_GOAL"},
    {.name = "ping", .params = PARAMS(to_anyone), .help = "ask for state and partner"},
    {.name = "stand_down", .params = PARAMS(to_craft), .help = "stop a craft for 10 s"},
    {.name = "soft_reset",
     .params = PARAMS(to_craft),
     .asks_first = true,
     .help = "stop a craft until its helm's next command"},
    {.name = "hard_reset",
     .params = PARAMS(to_anyone),
     .asks_first = true,
     .help = "break pairings, so that an iButton is needed again"},
};

#define USUAL_ADDRESSES(block)                                                                     \
    .usual_address = (block) + 1, .least_address = (block) + 1,                                    \
    .most_address = (block) + USUAL_TEAMS

static const struct role roles[] = {
    [ROLE_HELM] = {"helm", PARAMS(helm_with), VERBS(helm_verbs), USUAL_ADDRESSES(HELM_BLOCK),
                   .create = pairer_create, .help = "a controller"},
    [ROLE_CRAFT] = {"craft", PARAMS(craft_with), VERBS(craft_verbs), USUAL_ADDRESSES(CRAFT_BLOCK),
                    .create = pairer_create, .help = "a boat"},
    [ROLE_ADMIRAL] = {"admiral", PARAMS(admiral_with), VERBS(admiral_verbs),
                      .usual_address = USUAL_ADMIRAL, .officiates = true, .create = admiral_create,
                      .help = "commands the fleet, and keeps the roster and the match clock"},
};

static const struct param settings[] = {
    {.name = "admiral",
     .kind = PARAM_HEX,
     .least = 2,
     .most = 2,
     .fallback = USUAL_ADMIRAL,
     .help = "the address whose commands must be obeyed"},
    SETTING_PERIOD(MS_US(200)),
    SETTING_REPLY_TIME(MS_US(400)),
    SETTING_TIME("link_timeout", MS_US(20), SECONDS_US(3), "the silence that stops a craft"),
    SETTING_TIME("stand_down", 0, SECONDS_US(10), "how long a helm that is stood down keeps still"),
    SETTING_TIME("relay_time", MS_US(20), SECONDS_US(1),
                 "the longest that a craft may take to send STAND_DOWN_RECEIVED, or repeat it"),
    SETTING_TIME("goal_time", MS_US(20), SECONDS_US(5),
                 "how long after START_GAME the goal may come"),
    SETTING_RETRIES(5),
    SETTING_RETRY_PERIOD(MS_US(400)),
    SETTING_TIME("poll_period", 0, MS_US(200),
                 "the time between the admiral's own PINGs; unless set, only on a dongle"),
    SETTING_MATCH_LENGTH(0),
    SETTINGS_OF_REFEREE,
};

static const struct rule rules[] = {
    {"framing", SEVERITY_WARNING, ALL,
     "A frame is 0x7E, two length bytes, that many bytes and their checksum, written whole.",
     RULE_FRAMING},
    {"unknown_message", SEVERITY_VIOLATION, ALL,
     "The header must be 0x01, 0x02, 0x04, 0x08, 0x10 or 0x80. After 0x04, byte 2 has one bit set; "
     "after 0x08 come 00 01 or 00 02.",
     RULE_UNKNOWN_MESSAGE},
    {"length", SEVERITY_VIOLATION, ALL, "Every message is 3 bytes, in a frame of length 8.",
     RULE_LENGTH},
    {"wrong_sender", SEVERITY_VIOLATION, ALL,
     "Only a helm uses the headers 0x01 and 0x02, only a craft 0x08, and only the admiral 0x04; "
     "the admiral uses no other.",
     RULE_WRONG_SENDER},
    {"addressing", SEVERITY_VIOLATION, BOATS,
     "IBUTTON goes to 0xFFFF, and a helm's or craft's other messages to one address.",
     RULE_ADDRESSING},
    {"command_addressing", SEVERITY_VIOLATION, ADMIRAL,
     "STAND_DOWN and SOFT_RESET must go to one craft.", RULE_COMMAND_ADDRESSING},
    {"options", SEVERITY_WARNING, ALL,
     "The options byte should be 0x00, so that the packet is acknowledged.", RULE_OPTIONS},
    {"broadcast_options", SEVERITY_OFF, HELM | ADMIRAL,
     "A broadcast too may as well have options 0x00.", RULE_BROADCAST_OPTIONS},
    {"reserved_bits", SEVERITY_WARNING, HELM | ADMIRAL,
     "Bits 7 and 6 of the special actions, and byte 1 of an admiral's command, should be 0.",
     RULE_RESERVED_BITS},
    {"handshake_order", SEVERITY_VIOLATION, BOATS,
     "MATCHED only answers an IBUTTON, and a helm and a craft send each other nothing else before "
     "it.",
     RULE_HANDSHAKE_ORDER},
    {"handshake_repeat", SEVERITY_VIOLATION, HELM,
     "A helm must broadcast IBUTTON again and again, every 200 ms, until MATCHED comes.",
     RULE_HANDSHAKE_REPEAT},
    {"matching", SEVERITY_VIOLATION, CRAFT,
     "A craft must ignore an IBUTTON unless both bytes are those of the iButton that it read.",
     RULE_MATCHING},
    {"unsound_request", SEVERITY_WARNING, CRAFT, "A craft does well to ignore a malformed IBUTTON.",
     RULE_UNSOUND_REQUEST},
    {"no_answer", SEVERITY_VIOLATION, CRAFT,
     "An unpaired craft must send MATCHED to the helm that broadcasts its iButton's number.",
     RULE_NO_ANSWER},
    {"matched_once", SEVERITY_WARNING, CRAFT,
     "A craft should send MATCHED again when its own helm repeats IBUTTON: otherwise one lost "
     "packet leaves that helm asking for ever.",
     RULE_MATCHED_ONCE},
    {"already_paired", SEVERITY_VIOLATION, BOATS,
     "Only HARD_RESET ends a pairing: until then a helm must not send IBUTTON, nor a craft accept "
     "another helm.",
     RULE_ALREADY_PAIRED},
    {"stranger", SEVERITY_VIOLATION, BOATS,
     "Once paired, a helm must command only the craft that sent MATCHED, and a craft must report "
     "only to that helm.",
     RULE_STRANGER},
    {"after_unpairing", SEVERITY_VIOLATION, BOATS,
     "On HARD_RESET a node must forget its partner, and send it nothing more.",
     RULE_AFTER_UNPAIRING},
    {"no_ibutton", SEVERITY_VIOLATION, BOATS,
     "After HARD_RESET a node must wait for an iButton before it pairs again.", RULE_NO_IBUTTON},
    {"heartbeat", SEVERITY_WARNING, HELM,
     "A paired helm should send COMMAND or NO_ACTION at 5 Hz; after 3 s with neither, its craft "
     "stops.",
     RULE_HEARTBEAT},
    {"rate", SEVERITY_WARNING, HELM,
     "IBUTTON, NO_ACTION and COMMAND should be sent at 5 Hz, and no faster.", RULE_RATE},
    {"resends", SEVERITY_WARNING, BOATS,
     "A packet that has failed should not be sent again without end.", RULE_RESENDS},
    {"acknowledgement", SEVERITY_VIOLATION, BOATS,
     "A helm must send START_GAME, END_GAME and STAND_DOWN_RECEIVED, and a craft STAND_DOWN and "
     "SOFT_RESET, back to the sender each time, with the header changed to 0x80.",
     RULE_ACKNOWLEDGEMENT},
    {"unasked_reply", SEVERITY_WARNING, BOATS,
     "ACK and PING_RESPONSE should go only to the node that asked, and an ACK should repeat bytes "
     "1 and 2 of a message that needs one.",
     RULE_UNASKED_REPLY},
    {"false_admiral", SEVERITY_VIOLATION, BOATS,
     "The header 0x04 is a command only if it comes from the admiral's address, so a node must "
     "check the sender.",
     RULE_FALSE_ADMIRAL},
    {"ping_reply", SEVERITY_VIOLATION, BOATS,
     "A node must answer the admiral's PING with PING_RESPONSE, in every state.", RULE_PING_REPLY},
    {"ping_state", SEVERITY_VIOLATION, BOATS,
     "PING_RESPONSE must be 10 01 00 with no iButton, 10 02 00 with one, and 10 04 and the low "
     "byte of the partner's address from pairing until HARD_RESET.",
     RULE_PING_STATE},
    {"early_command", SEVERITY_VIOLATION, HELM,
     "Until the admiral's START_GAME, a helm must send its craft only NO_ACTION (02 88 00).",
     RULE_EARLY_COMMAND},
    {"after_end", SEVERITY_VIOLATION, HELM,
     "After END_GAME a helm may only steer: water and special actions must be off.",
     RULE_AFTER_END},
    {"stand_down", SEVERITY_VIOLATION, HELM,
     "For 10 s from STAND_DOWN_RECEIVED, a helm must send its craft only NO_ACTION (02 88 00).",
     RULE_STAND_DOWN},
    {"stand_down_relay", SEVERITY_VIOLATION, CRAFT,
     "On STAND_DOWN a craft must send STAND_DOWN_RECEIVED to its helm, again and again until that "
     "helm acknowledges it.",
     RULE_STAND_DOWN_RELAY},
    {"false_stand_down", SEVERITY_VIOLATION, CRAFT,
     "STAND_DOWN_RECEIVED must only follow the admiral's STAND_DOWN, and stop once the helm has "
     "acknowledged it.",
     RULE_FALSE_STAND_DOWN},
    {"goal_follows", SEVERITY_VIOLATION, ADMIRAL,
     "The admiral must follow START_GAME with RED_GOAL or BLUE_GOAL.", RULE_GOAL_FOLLOWS},
};

const struct protocol me218c_2008_protocol = {
    .name = "me218c-2008",
    .title = "ME218C 2008: helm, craft and ADMIRAL",
    .api_mode = API_PLAIN,
    .roles = roles,
    .role_count = COUNT_OF(roles),
    .messages = messages,
    .message_count = COUNT_OF(messages),
    .settings = PARAMS(settings),
    .rules = rules,
    .rule_count = COUNT_OF(rules),
    .unicast = {FRAME_ID_ANY, 1, 0},
    .broadcast = {FRAME_ID_ANY, 1, 0},
    .play = &play,
};
