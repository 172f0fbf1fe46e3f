#include "field/secon_2013/messages.h"

enum {
    SIGNATURE_GREETING = 0xFF,
    SIGNATURE_AGAIN = 0xFE,
    SIGNATURE_ACK = 0xFD,
    SIGNATURE_ORIENTATION = 0xFC,
    SIGNATURE_ERROR_ACK = 0xFB,
};

#define COLOR_NAMES                                                                                \
    {1, "yellow"}, {2, "orange"}, {3, "brown"}, {4, "green"}, {5, "red"}, {6, "blue"},
#define LENGTH_NAMES {1, "4in"}, {2, "3in"}, {3, "2in"},
static const struct field_name seen_colors[] = {{0, "unknown"}, COLOR_NAMES{0, NULL}};
static const struct field_name seen_lengths[] = {{0, "unknown"}, LENGTH_NAMES{0, NULL}};
static const struct field_name held_colors[] = {{0, "none"}, COLOR_NAMES{0, NULL}};
static const struct field_name held_lengths[] = {{0, "none"}, LENGTH_NAMES{0, NULL}};

static const struct field_name end_actions[] = {
    {0, "waypoint"},        {1, "pick_up"},      {2, "pick_up_second"}, {3, "drop_off_stacked"},
    {4, "drop_off_single"}, {5, "air_waypoint"}, {6, "finish"},         {0, NULL},
};

/* Each of these goes inside a field's braces. */
#define SIGNATURE(number) CONSTANT_BYTE("signature", 0, number)
#define NO_SIGNATURE .name = "signature", .kind = FIELD_CONSTANT, BITS_AT(0, 7, 1)
#define CHECK_AT(at)                                                                               \
    UNSIGNED_BYTE("check", at), .kind = FIELD_CHECK, .check = CHECK_XOR, .check_length = (at),     \
                                .help = "the XOR of all earlier bytes"
#define FLAG(label, bit, text) UNSIGNED_BITS(label, 0, bit, 1), .help = (text)
#define COLOR(label, at, low_bit)                                                                  \
    .name = (label), BITS_AT(at, low_bit, 4), .most = 6, .names = seen_colors

/* Each of these is several whole fields. */
#define BLOCK(number)                                                                              \
    {.name = "block_" #number "_length", BITS_AT(number, 4, 4), .most = 3, .names = seen_lengths}, \
    {                                                                                              \
        COLOR("block_" #number "_color", number, 0)                                                \
    }
#define ZONES(first, second, at)                                                                   \
    {COLOR(first, at, 4)},                                                                         \
    {                                                                                              \
        COLOR(second, at, 0)                                                                       \
    }

#define THETA_1 .is_signed = true, .least = 1 - PI_UNITS, .most = PI_UNITS
#define THETA_2 .most = TURN_UNITS
#define POSITION(prefix, at, version)                                                              \
    {UNSIGNED_WORD(prefix "x", at), .help = "along the course, in 1/500 inch"},                    \
        {UNSIGNED_WORD(prefix "y", (at) + 2), .help = "across the course, in 1/500 inch"},         \
    {                                                                                              \
        .name = prefix "theta", .offset = (at) + 4, .size = 2, .bits = 16, THETA_##version,        \
        .help = "from the x axis, in 1/10000 radian"                                               \
    }
#define REPORT_HEAD(version)                                                                       \
    {NO_SIGNATURE},                                                                                \
        {UNSIGNED_BITS("status", 0, 0, 7), .help = "0 for success, or why it stopped"},            \
        POSITION("", AT_POSITION, version)
#define COMMAND_TAIL(version)                                                                      \
    POSITION("", AT_POSITION, version), POSITION("to_", AT_DESTINATION, version),                  \
        {.name = "end_action",                                                                     \
         BITS_AT(AT_END_ACTION, 5, 3),                                                             \
         .most = 6,                                                                                \
         .names = end_actions,                                                                     \
         .help = "what to do on arrival"},                                                         \
        {.name = "color",                                                                          \
         BITS_AT(AT_END_ACTION, 2, 3),                                                             \
         .most = 6,                                                                                \
         .names = held_colors,                                                                     \
         .help = "of the block"},                                                                  \
        {UNSIGNED_BITS("length", AT_END_ACTION, 0, 2), .names = held_lengths,                      \
         .help = "of the block"},                                                                  \
        {RESERVED_BITS(14, 0, 8)},                                                                 \
    {                                                                                              \
        CHECK_AT(COMMAND_LENGTH - 1)                                                               \
    }

static const struct field greeting_fields[] = {{SIGNATURE(SIGNATURE_GREETING)}};
static const struct field again_fields[] = {{SIGNATURE(SIGNATURE_AGAIN)}};
static const struct field ack_fields[] = {{SIGNATURE(SIGNATURE_ACK)}};
static const struct field error_ack_fields[] = {{SIGNATURE(SIGNATURE_ERROR_ACK)}};

static const struct field orientation_fields[] = {
    {SIGNATURE(SIGNATURE_ORIENTATION)},
    BLOCK(1),
    BLOCK(2),
    BLOCK(3),
    BLOCK(4),
    BLOCK(5),
    BLOCK(6),
    BLOCK(7),
    BLOCK(8),
    BLOCK(9),
    BLOCK(10),
    BLOCK(11),
    BLOCK(12),
    BLOCK(13),
    BLOCK(14),
    ZONES("rail_1", "rail_2", 15),
    ZONES("rail_3", "rail_4", 16),
    ZONES("rail_5", "rail_6", 17),
    ZONES("sea_1", "sea_2", 18),
    ZONES("sea_3", "sea_4", 19),
    ZONES("sea_5", "sea_6", 20),
    ZONES("air_1", "air_2", 21),
    {RESERVED_BITS(22, 0, 8)},
    {CHECK_AT(ORIENTATION_LENGTH - 1)},
};

static const struct field report_fields_1[] = {REPORT_HEAD(1), {CHECK_AT(REPORT_LENGTH - 1)}};
static const struct field report_fields_2[] = {REPORT_HEAD(2), {CHECK_AT(REPORT_LENGTH - 1)}};
static const struct field long_report_fields[] = {
    REPORT_HEAD(1),
    {.name = "extra",
     .kind = FIELD_BYTES,
     .offset = 7,
     .size = 6,
     .help = "for status 8 and 100 to 120"},
    {CHECK_AT(LONG_REPORT_LENGTH - 1)},
};

static const struct field command_fields_1[] = {
    {NO_SIGNATURE},
    {FLAG("spin_at_start", 6, "it may spin before it moves")},
    {FLAG("spin_at_end", 5, "it may spin on arrival")},
    {FLAG("ramp", 4, "it will go up a ramp")},
    {FLAG("platform", 3, "it will be on a raised platform")},
    {FLAG("expect_line", 2, "it should heed lines on the way")},
    {RESERVED_BITS(0, 0, 2)},
    COMMAND_TAIL(1),
};

static const struct field command_fields_2[] = {
    {NO_SIGNATURE},
    {RESERVED_BITS(0, 4, 3)},
    {FLAG("ramp", 3, "climb the ramp")},
    {FLAG("expect_line", 2, "it should heed lines on the way")},
    {FLAG("keep_position", 1, "trust its own position, not this one")},
    {FLAG("back_up", 0, "back up 10 inches")},
    COMMAND_TAIL(2),
};

#define MESSAGES(version, greeter, greeted)                                                        \
    [GREETING] = {"GREETING",                                                                      \
                  (greeter),                                                                       \
                  (greeted),                                                                       \
                  1,                                                                               \
                  FIELDS(greeting_fields),                                                         \
                  .help = "is repeated until ORIENTATION"},                                        \
    [ORIENTATION] = {"ORIENTATION",                                                                \
                     BASE,                                                                         \
                     MOBILE,                                                                       \
                     ORIENTATION_LENGTH,                                                           \
                     FIELDS(orientation_fields),                                                   \
                     .help = "the layout of the course"},                                          \
    [REPORT] = {"REPORT",                                                                          \
                MOBILE,                                                                            \
                BASE,                                                                              \
                REPORT_LENGTH,                                                                     \
                FIELDS(report_fields_##version),                                                   \
                .help = "how the last instruction ended, and where"},                              \
    [AGAIN] = {"AGAIN", BASE, MOBILE, 1, FIELDS(again_fields), .help = "the REPORT came damaged"}, \
    [COMMAND] = {"COMMAND",                                                                        \
                 BASE,                                                                             \
                 MOBILE,                                                                           \
                 COMMAND_LENGTH,                                                                   \
                 FIELDS(command_fields_##version),                                                 \
                 .help = "the next instruction"},                                                  \
    [ACK] = {"ACK",                                                                                \
             MOBILE,                                                                               \
             BASE,                                                                                 \
             1,                                                                                    \
             FIELDS(ack_fields),                                                                   \
             .help = "the COMMAND came whole; it is sent five times"},                             \
    [ERROR_ACK] = {"ERROR_ACK",                                                                    \
                   MOBILE,                                                                         \
                   BASE,                                                                           \
                   1,                                                                              \
                   FIELDS(error_ack_fields),                                                       \
                   .help = "the COMMAND came damaged"}

const struct message secon_2013_messages_1[] = {
    MESSAGES(1, MOBILE, BASE),
    [LONG_REPORT] = {"REPORT", MOBILE, BASE, LONG_REPORT_LENGTH, FIELDS(long_report_fields),
                     .help = "the same with six more bytes, for some errors"},
};

const struct message secon_2013_messages_2[] = {MESSAGES(2, BASE, MOBILE)};

static bool is_lost_contact(uint8_t status)
{
    return status >= 100 && status <= 120;
}

const struct message *secon_2013_message_begun(const struct protocol *protocol, unsigned sender_bit,
                                               uint8_t first)
{
    enum { ODOMETRY_EXCEPTION = 8 };
    const struct message *messages = protocol->messages;
    if (first & 0x80) {
        for (size_t i = 0; i < protocol->message_count; i++)
            if (messages[i].fields[0].fallback == first)
                return &messages[i];
        return NULL;
    }
    if (sender_bit == BASE)
        return &messages[COMMAND];
    bool is_long =
        !is_version_2(protocol) && (first == ODOMETRY_EXCEPTION || is_lost_contact(first));
    return &messages[is_long ? LONG_REPORT : REPORT];
}

bool secon_2013_status_is_listed(const struct protocol *protocol, uint8_t status)
{
    static const uint8_t runs[][2] = {{0, 0},   {5, 5},   {8, 8},   {20, 27},
                                      {30, 31}, {40, 58}, {70, 71}, {80, 86}};
    for (size_t i = 0; i < COUNT_OF(runs); i++)
        if (status >= runs[i][0] && status <= runs[i][1])
            return true;
    return is_version_2(protocol) ? status == 32 || status == 60 : is_lost_contact(status);
}
