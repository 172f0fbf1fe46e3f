/* ME218C 2017: a FARMER drives a DOG, under a rolling cipher. The tables say it all. */
#include "field/stand_in/pairer.h"

enum { ROLE_FARMER, ROLE_DOG };
enum { FARMER = 1 << ROLE_FARMER, DOG = 1 << ROLE_DOG, BOTH = FARMER | DOG };
enum { STATUS, REQ_2_PAIR, PAIR_ACK, ENCR_KEY, CTRL, ENCR_RESET };

static const struct field status_fields[] = {
    {HEADER_BYTE(0x00)},
    {UNSIGNED_WORD("accel_x", 1), .help = "forwards"},
    {UNSIGNED_WORD("accel_y", 3), .help = "to the left"},
    {UNSIGNED_WORD("accel_z", 5), .help = "upwards"},
    {UNSIGNED_WORD("gyro_x", 7), .help = "roll"},
    {UNSIGNED_WORD("gyro_y", 9), .help = "pitch"},
    {UNSIGNED_WORD("gyro_z", 11), .help = "yaw"},
};

enum { TAG = 1 };
static const struct field req_2_pair_fields[] = {
    {HEADER_BYTE(0x01)},
    [TAG] =
        {.name = "tag", BITS_AT(1, 0, 8), .least = 1, .most = 3, .fallback = 1, .help = "DOG_TAG"},
};

static const struct field pair_ack_fields[] = {{HEADER_BYTE(0x02)}};

static const struct field encr_key_fields[] = {
    {HEADER_BYTE(0x03)},
    {.name = "key", .kind = FIELD_BYTES, .offset = 1, .size = 32, .help = "index 0 comes first"},
};

static const struct field ctrl_fields[] = {
    {HEADER_BYTE(0x04)},
    {UNSIGNED_BYTE("forward", 1), .fallback = 127,
     .help = "255 is full ahead, 127 nothing, 0 full back"},
    {UNSIGNED_BYTE("left", 2), .fallback = 127,
     .help = "255 is full left, 127 nothing, 0 full right"},
    {UNSIGNED_BITS("peripheral", 3, 0, 1), .help = "1 toggles it"},
    {UNSIGNED_BITS("brake", 3, 1, 1), .help = "1 applies it"},
    {RESERVED_BITS(3, 2, 6)},
};

static const struct field encr_reset_fields[] = {{HEADER_BYTE(0x05)}};

static const struct message messages[] = {
    [STATUS] = {"STATUS", DOG, FARMER, 13, .is_heartbeat = true, FIELDS(status_fields),
                .help = "the IMU's words, in answer to the key and to each CTRL"},
    [REQ_2_PAIR] = {"REQ_2_PAIR", FARMER, BOTH, 2, .is_broadcast = true, FIELDS(req_2_pair_fields),
                    .help = "asks for the DOG with this tag"},
    [PAIR_ACK] = {"PAIR_ACK", DOG, FARMER, 1, FIELDS(pair_ack_fields), .help = "accepts"},
    [ENCR_KEY] = {"ENCR_KEY", FARMER, DOG, 33, FIELDS(encr_key_fields), .help = "the cipher's key"},
    [CTRL] = {"CTRL", FARMER, DOG, 4, .is_enciphered = true, .is_heartbeat = true,
              FIELDS(ctrl_fields), .help = "the sticks and buttons"},
    [ENCR_RESET] = {"ENCR_RESET", DOG, FARMER, 1, FIELDS(encr_reset_fields),
                    .help = "a CTRL did not decipher: both go back to index 0"},
};

static const struct pairing pairing = {
    .initiator = ROLE_FARMER,
    .responder = ROLE_DOG,
    .request = &messages[REQ_2_PAIR],
    .matches = {{.field = &req_2_pair_fields[TAG]}},
    .accept = {.message = &messages[PAIR_ACK]},
    .key = &messages[ENCR_KEY],
    .garbled = {.message = &messages[ENCR_RESET]},
    .control = &messages[CTRL],
    .status = &messages[STATUS],
    .status_pace = STATUS_REPLIES,
    .may_await_status = true,
    .late_timeout_us = MS_US(2900),
};

static const struct play play = {.pairing = &pairing};

static const char *const farmer_defects[] = {
    USUAL_DEFECTS,     "fast", "reserved_bits", "out_of_range", "repeats_request",
    "no_cipher_reset", NULL};
static const char *const dog_defects[] = {USUAL_DEFECTS, "accepts_any", "changes_partner",
                                          "no_cipher_reset", NULL};

static const struct param farmer_with[] = {
    {WHOLE_NUMBER("tag", 1, 3, 1), .help = "the DOG to ask for"},
    {WHOLE_NUMBER("forward", 0, 255, 127), .help = "255 is full ahead, and 0 full back"},
    {WHOLE_NUMBER("left", 0, 255, 127), .help = "255 is full left, and 0 full right"},
    {WHOLE_NUMBER("brake", 0, 1, 0), .help = "1 applies it"},
    {WHOLE_NUMBER("peripheral", 0, 1, 0), .help = "1 toggles it with every CTRL"},
    PARAM_DEFECT(farmer_defects),
};

#define IMU_WORD(label)                                                                            \
    {                                                                                              \
        WHOLE_NUMBER(label, 0, 0xFFFF, 0), .help = "the IMU's word, as it is"                      \
    }
static const struct param dog_with[] = {
    {WHOLE_NUMBER("tag", 0, 3, 1), .help = "the tag that it wears; 0 for none"},
    IMU_WORD("accel_x"),
    IMU_WORD("accel_y"),
    IMU_WORD("accel_z"),
    IMU_WORD("gyro_x"),
    IMU_WORD("gyro_y"),
    IMU_WORD("gyro_z"),
    PARAM_DEFECT(dog_defects),
};

static const struct verb farmer_verbs[] = {
    {.name = "pair", .help = "broadcast REQ_2_PAIR, unless it is paired"},
    VERB_SET(farmer_with),
};

static const struct verb dog_verbs[] = {VERB_SET(dog_with)};

static const struct role roles[] = {
    [ROLE_FARMER] = {"farmer", PARAMS(farmer_with), VERBS(farmer_verbs), .usual_address = 0x2081,
                     .create = pairer_create, .help = "a controller"},
    [ROLE_DOG] = {"dog", PARAMS(dog_with), VERBS(dog_verbs), .usual_address = 0x2181,
                  .create = pairer_create, .help = "a hovercraft"},
};

static const struct param settings[] = {
    SETTING_PERIOD(MS_US(300)),
    SETTING_SHORTEST_PERIOD(MS_US(200)),
    SETTING_TIMEOUT(SECONDS_US(1)),
    SETTING_REQUEST_TIMEOUT(SECONDS_US(1)),
    SETTING_REPLY_TIME(MS_US(200)),
    SETTING_MATCH_LENGTH(SECONDS_US(218)),
    SETTINGS_OF_REFEREE,
};

static const struct rule rules[] = {
    FRAMING_RULE(BOTH),
    {"unknown_message", SEVERITY_VIOLATION, BOTH,
     "The RF data must be a CTRL of 4 bytes, or start with one of the headers 0x00 to 0x03 and "
     "0x05.",
     RULE_UNKNOWN_MESSAGE},
    {"length", SEVERITY_VIOLATION, BOTH,
     "With its header REQ_2_PAIR is 2 bytes, ENCR_KEY 33, CTRL 4, STATUS 13, and the other two 1.",
     RULE_LENGTH},
    {"wrong_sender", SEVERITY_VIOLATION, BOTH,
     "Only a FARMER sends REQ_2_PAIR, ENCR_KEY and CTRL, and only a DOG the rest.",
     RULE_WRONG_SENDER},
    {"addressing", SEVERITY_VIOLATION, BOTH,
     "REQ_2_PAIR goes to 0xFFFF, and every other message to one address.", RULE_ADDRESSING},
    {"options", SEVERITY_VIOLATION, BOTH, "The options byte must be 0x00.", RULE_OPTIONS},
    {"frame_id", SEVERITY_VIOLATION, BOTH, "The frame ID must not be 0.", RULE_FRAME_ID},
    {"range", SEVERITY_VIOLATION, FARMER, "A tag is 1, 2 or 3.", RULE_RANGE},
    {"reserved_bits", SEVERITY_WARNING, FARMER,
     "Bits 7 to 2 of CTRL's last byte are unused, and should be 0.", RULE_RESERVED_BITS},
    {"handshake_order", SEVERITY_VIOLATION, BOTH,
     "The order is REQ_2_PAIR, PAIR_ACK within 1 s, ENCR_KEY, and only then STATUS and CTRL.",
     RULE_HANDSHAKE_ORDER},
    {"matching", SEVERITY_VIOLATION, DOG,
     "A DOG must answer only a REQ_2_PAIR for the tag that it wears.", RULE_MATCHING},
    {"unsound_request", SEVERITY_WARNING, DOG, "A DOG does well to ignore a malformed REQ_2_PAIR.",
     RULE_UNSOUND_REQUEST},
    {"no_answer", SEVERITY_VIOLATION, DOG,
     "An unpaired DOG must answer a REQ_2_PAIR for its tag within 1 s.", RULE_NO_ANSWER},
    {"already_paired", SEVERITY_VIOLATION, BOTH,
     "A paired DOG must ignore every REQ_2_PAIR, and a paired FARMER sends only CTRL.",
     RULE_ALREADY_PAIRED},
    {"stranger", SEVERITY_VIOLATION, BOTH, "A paired node must send only to its partner.",
     RULE_STRANGER},
    {"late_timeout", SEVERITY_VIOLATION, BOTH,
     "After 1 s with nothing from its own partner, a node must unpair and stop sending.",
     RULE_LATE_TIMEOUT},
    {"early_timeout", SEVERITY_VIOLATION, BOTH,
     "A node must stay paired until a full 1 s has passed since its partner's last message.",
     RULE_EARLY_TIMEOUT},
    {"heartbeat", SEVERITY_VIOLATION, FARMER,
     "A FARMER must follow PAIR_ACK with ENCR_KEY, and each STATUS with a CTRL when its 300 ms "
     "timer next runs out.",
     RULE_HEARTBEAT},
    {"no_reply", SEVERITY_VIOLATION, DOG,
     "A DOG must answer ENCR_KEY and every CTRL with STATUS, or with ENCR_RESET.", RULE_NO_REPLY},
    {"rate", SEVERITY_VIOLATION, BOTH, "No node may send at more than 5 Hz.", RULE_RATE},
    {"resends", SEVERITY_VIOLATION, BOTH,
     "A failed packet may be sent again several times, but not without end.", RULE_RESENDS},
    {"cipher_sync", SEVERITY_VIOLATION, FARMER,
     "Each byte of CTRL, its header too, is XORed with the next key byte. The index starts at 0, "
     "wraps after 31, and goes back to 0 on ENCR_RESET.",
     RULE_CIPHER_SYNC},
    {"cipher_reset", SEVERITY_VIOLATION, DOG,
     "A DOG must send ENCR_RESET, and go back to index 0, when a header from its own FARMER does "
     "not decipher to 0x04, and only then.",
     RULE_CIPHER_RESET},
    {"cipher_collision", SEVERITY_WARNING, DOG,
     "This is no node's fault: only the header is checked, so a lost CTRL goes unnoticed when two "
     "key bytes are equal.",
     RULE_CIPHER_COLLISION},
};

const struct protocol me218c_2017_protocol = {
    .name = "me218c-2017",
    .title = "ME218C 2017: FARMER and DOG",
    .api_mode = API_PLAIN,
    PROTOCOL_TABLES(roles, messages, settings, rules),
    .unicast = {FRAME_ID_NONZERO, 1, 0},
    .broadcast = {FRAME_ID_NONZERO, 1, 0},
    .play = &play,
};
