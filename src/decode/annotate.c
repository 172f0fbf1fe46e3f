#include "src/decode/annotate.h"

#include "sim/api.h"
#include "sim/at_table.h"
#include "sim/bytes.h"
#include "sim/memory.h"
#include "src/decode/rows.h"

#include <inttypes.h>
#include <string.h>

enum { DIGITAL_PINS = 9, ANALOG_PINS = 6, PARTS_MAX = 6 };

/* The rest of a body, and what the parts so far say of it. */
struct cursor {
    struct text *text;
    const uint8_t *at;
    size_t left;
    const struct at_command *command;
    bool is_sound;
};

/* A part of `size` bytes; or, with a size of 0, all that is left. */
struct part {
    const char *label;
    size_t size;
    void (*explain)(struct cursor *cursor, uint64_t value);
};

static uint64_t take(struct cursor *cursor, size_t size)
{
    uint64_t value = bytes_get(cursor->at, size);
    cursor->at += size;
    cursor->left -= size;
    return value;
}

static bool has_room(struct cursor *cursor, size_t size, const char *what)
{
    if (cursor->left >= size)
        return true;
    row_add(cursor->text, "PROBLEM", "the frame ends before its %s", what);
    cursor->is_sound = false;
    cursor->left = 0;
    return false;
}

static void add_meaning(struct cursor *cursor, uint64_t value, const char *const *meanings,
                        size_t count)
{
    text_addf(cursor->text, "%" PRIu64 " (%s)", value,
              value < count ? meanings[value] : "not one that a Series 1 gives");
}

static void add_bits(struct cursor *cursor, uint64_t value, const char *const meanings[3])
{
    text_addf(cursor->text, "0x%02" PRIX64, value);
    const char *joint = " (";
    for (unsigned bit = 0; bit < 8; bit++) {
        if (!(value >> bit & 1))
            continue;
        if (bit < 3 && meanings[bit])
            text_addf(cursor->text, "%s%s", joint, meanings[bit]);
        else
            text_addf(cursor->text, "%sreserved bit %u", joint, bit);
        joint = ", ";
    }
    text_add(cursor->text, value ? ")" : "");
}

static void explain_id(struct cursor *cursor, uint64_t id)
{
    text_addf(cursor->text, "0x%02" PRIX64 "%s", id, id ? "" : " (asks for no reply)");
}

static void explain_short_address(struct cursor *cursor, uint64_t address)
{
    text_addf(cursor->text, "0x%04" PRIX64 "%s", address,
              address == ADDRESS_BROADCAST   ? " (broadcast)"
              : address == ADDRESS_LONG_ONLY ? " (goes by its 64-bit address)"
                                             : "");
}

static void explain_long_address(struct cursor *cursor, uint64_t address)
{
    text_addf(cursor->text, "0x%016" PRIX64 "%s", address,
              address == ADDRESS_BROADCAST ? " (broadcast)" : "");
}

static void explain_rssi(struct cursor *cursor, uint64_t rssi)
{
    text_addf(cursor->text, "%d dBm", -(int)rssi);
}

static void explain_tx_options(struct cursor *cursor, uint64_t options)
{
    add_bits(cursor, options, (const char *const[]){"no ACK", NULL, "to every PAN"});
}

static void explain_rx_options(struct cursor *cursor, uint64_t options)
{
    add_bits(cursor, options, (const char *const[]){NULL, "broadcast", "to every PAN"});
}

static void explain_remote_options(struct cursor *cursor, uint64_t options)
{
    add_bits(cursor, options, (const char *const[]){NULL, "apply at once", NULL});
}

static void explain_tx_status(struct cursor *cursor, uint64_t status)
{
    static const char *const meanings[] = {"success", "no ACK", "CCA failure: the channel was busy",
                                           "purged"};
    add_meaning(cursor, status, meanings, COUNT_OF(meanings));
}

static void explain_at_status(struct cursor *cursor, uint64_t status)
{
    static const char *const meanings[] = {"OK", "error", "invalid command", "invalid parameter",
                                           "no response"};
    add_meaning(cursor, status, meanings, COUNT_OF(meanings));
}

static void explain_modem_status(struct cursor *cursor, uint64_t status)
{
    static const char *const meanings[] = {
        "hardware reset",       "watchdog reset",          "associated",         "disassociated",
        "synchronisation lost", "coordinator realignment", "coordinator started"};
    add_meaning(cursor, status, meanings, COUNT_OF(meanings));
}

static void explain_command(struct cursor *cursor, uint64_t letters)
{
    uint8_t name[3] = {0};
    bytes_put(name, 2, letters);
    cursor->command = at_find((const char *)name);
    if (cursor->command) {
        text_addf(cursor->text, "%s (%s)", name, cursor->command->meaning);
    } else {
        row_add_quoted(cursor->text, name, 2);
        text_add(cursor->text, " (not one that a Series 1 has)");
    }
}

static void add_rest(struct cursor *cursor, const char *label)
{
    row_add_bytes(cursor->text, label, cursor->at, cursor->left);
    cursor->left = 0;
}

static void add_parts(struct cursor *cursor, const struct part *parts)
{
    for (const struct part *part = parts; part < parts + PARTS_MAX && part->explain; part++) {
        if (!part->size) {
            part->explain(cursor, 0);
            return;
        }
        if (!has_room(cursor, part->size, part->label))
            return;
        row_begin(cursor->text, part->label);
        part->explain(cursor, take(cursor, part->size));
        text_add(cursor->text, "\n");
    }
}

static void explain_data(struct cursor *cursor, uint64_t unused)
{
    (void)unused;
    size_t length = cursor->left;
    add_rest(cursor, "data");
    if (length > PACKET_MAX) {
        row_add(cursor->text, "PROBLEM", "%zu bytes of data; a packet holds at most %d", length,
                PACKET_MAX);
        cursor->is_sound = false;
    }
}

static void add_sample(struct cursor *cursor, unsigned number, unsigned digital, unsigned analog)
{
    struct text *text = cursor->text;
    struct text label = {0};
    text_addf(&label, "sample %u", number);
    row_begin(text, label.bytes);
    text_free(&label);
    const char *joint = "";
    uint64_t levels = digital ? take(cursor, 2) : 0;
    for (unsigned pin = 0; pin < DIGITAL_PINS + ANALOG_PINS; pin++) {
        if (pin < DIGITAL_PINS && digital >> pin & 1)
            text_addf(text, "%sD%u %s", joint, pin, levels >> pin & 1 ? "high" : "low");
        else if (pin >= DIGITAL_PINS && analog >> (pin - DIGITAL_PINS) & 1)
            text_addf(text, "%sA%u %" PRIu64, joint, pin - DIGITAL_PINS, take(cursor, 2));
        else
            continue;
        joint = ", ";
    }
    text_add(text, "\n");
}

static void explain_samples(struct cursor *cursor, uint64_t unused)
{
    (void)unused;
    if (!has_room(cursor, 3, "sample count and channels"))
        return;
    unsigned count = (unsigned)take(cursor, 1), mask = (unsigned)take(cursor, 2);
    unsigned digital = mask & ((1U << DIGITAL_PINS) - 1);
    unsigned analog = mask >> DIGITAL_PINS & ((1U << ANALOG_PINS) - 1);
    size_t size = 2 * (size_t)((digital != 0) + __builtin_popcount(analog));
    row_add(cursor->text, "samples", "%u, of channels 0x%04X", count, mask);
    for (unsigned i = 1; size && i <= count && has_room(cursor, size, "last sample"); i++)
        add_sample(cursor, i, digital, analog);
}

static void explain_name(struct cursor *cursor, uint64_t unused)
{
    (void)unused;
    size_t length = strnlen((const char *)cursor->at, cursor->left);
    row_begin(cursor->text, "name");
    row_add_quoted(cursor->text, cursor->at, length);
    text_add(cursor->text, "\n");
    take(cursor, length + (length < cursor->left));
}

static bool command_is(const struct cursor *cursor, enum at_id id)
{
    return cursor->command && cursor->command->id == id;
}

static void explain_number(struct cursor *cursor)
{
    const struct at_command *command = cursor->command;
    uint64_t number;
    bool is_taken = at_parse_number(command, cursor->at, cursor->left, &number);
    row_begin(cursor->text, "value");
    text_add_hex(cursor->text, cursor->at, cursor->left, ' ');
    if (!is_taken && command->kind != AT_FACT && command->kind != AT_ACTION)
        text_addf(cursor->text, " (which %s does not take)", command->name);
    else if (command->id == AT_BD)
        text_addf(cursor->text, " (%" PRIu32 " baud)", at_baud(number));
    else if (command->id == AT_DB)
        text_addf(cursor->text, " (-%" PRIu64 " dBm)", number);
    text_add(cursor->text, "\n");
    cursor->left = 0;
}

static void explain_parameter(struct cursor *cursor, uint64_t unused)
{
    (void)unused;
    const struct at_command *command = cursor->command;
    if (!cursor->left && command && command->kind != AT_ACTION)
        row_add(cursor->text, "value", "none (a query)");
    else if (!cursor->left)
        return;
    else if (command && at_takes_text(command))
        explain_name(cursor, 0);
    else if (command && command->kind != AT_KEY && cursor->left <= sizeof(uint64_t))
        explain_number(cursor);
    else
        add_rest(cursor, "value");
}

static void explain_answer(struct cursor *cursor, uint64_t unused)
{
    static const struct part found_node[PARTS_MAX] = {{"node", 2, explain_short_address},
                                                      {"64-bit address", 8, explain_long_address},
                                                      {"signal", 1, explain_rssi},
                                                      {"name", 0, explain_name}};
    (void)unused;
    if (!cursor->left && command_is(cursor, AT_ND))
        row_add(cursor->text, "value", "none (the end of discovery)");
    else if (!cursor->left)
        return;
    else if (command_is(cursor, AT_ND))
        add_parts(cursor, found_node);
    else if (command_is(cursor, AT_IS))
        explain_samples(cursor, 0);
    else
        explain_parameter(cursor, 0);
}

/* clang-format off */
#define ID {"frame ID", 1, explain_id}
#define SHORT(label) {label, 2, explain_short_address}
#define LONG(label) {label, 8, explain_long_address}
#define TX_OPTIONS {"options", 1, explain_tx_options}
#define HEARD {"signal", 1, explain_rssi}, {"options", 1, explain_rx_options}
#define COMMAND {"command", 2, explain_command}
#define ANSWER {"status", 1, explain_at_status}, REST(explain_answer)
#define REST(explain) {"", 0, explain}
/* clang-format on */

static const struct layout {
    enum api_type type;
    const char *name;
    struct part parts[PARTS_MAX];
} layouts[] = {
    {API_TX64,
     "transmit request, 64-bit",
     {ID, LONG("destination"), TX_OPTIONS, REST(explain_data)}},
    {API_TX16,
     "transmit request, 16-bit",
     {ID, SHORT("destination"), TX_OPTIONS, REST(explain_data)}},
    {API_AT, "AT command", {ID, COMMAND, REST(explain_parameter)}},
    {API_AT_QUEUED, "queued AT command", {ID, COMMAND, REST(explain_parameter)}},
    {API_REMOTE_AT,
     "remote AT command",
     {ID,
      LONG("dest, 64-bit"),
      SHORT("dest, 16-bit"),
      {"options", 1, explain_remote_options},
      COMMAND,
      REST(explain_parameter)}},
    {API_RX64, "received packet, 64-bit", {LONG("source"), HEARD, REST(explain_data)}},
    {API_RX16, "received packet, 16-bit", {SHORT("source"), HEARD, REST(explain_data)}},
    {API_IO64, "I/O samples, 64-bit", {LONG("source"), HEARD, REST(explain_samples)}},
    {API_IO16, "I/O samples, 16-bit", {SHORT("source"), HEARD, REST(explain_samples)}},
    {API_AT_REPLY, "AT reply", {ID, COMMAND, ANSWER}},
    {API_TX_STATUS, "transmit status", {ID, {"status", 1, explain_tx_status}}},
    {API_MODEM_STATUS, "modem status", {{"status", 1, explain_modem_status}}},
    {API_REMOTE_REPLY,
     "remote AT reply",
     {ID, LONG("source, 64-bit"), SHORT("source, 16-bit"), COMMAND, ANSWER}},
};

static const struct layout *find_layout(uint8_t type)
{
    for (size_t i = 0; i < COUNT_OF(layouts); i++)
        if (layouts[i].type == type)
            return &layouts[i];
    return NULL;
}

const char *annotate_type(uint8_t type)
{
    const struct layout *layout = find_layout(type);
    return layout ? layout->name : NULL;
}

static const char *advise_on_type(uint8_t type)
{
    enum { ZIGBEE_TX = 0x10, ZIGBEE_EXPLICIT_TX = 0x11, ZIGBEE_STATUS = 0x8B, ZIGBEE_RX = 0x90 };
    if (type == ZIGBEE_TX || type == ZIGBEE_EXPLICIT_TX)
        return "; it is ZigBee's and DigiMesh's, so send 0x00 or 0x01 instead";
    if (type == ZIGBEE_STATUS || (type >= ZIGBEE_RX && type <= ZIGBEE_RX + 2))
        return "; it comes from ZigBee or DigiMesh firmware";
    return "";
}

bool annotate_body(struct text *text, const uint8_t *body, size_t length)
{
    struct cursor cursor = {.text = text, .at = body + 1, .left = length - 1, .is_sound = true};
    const struct layout *layout = find_layout(body[0]);
    if (!layout) {
        add_rest(&cursor, "contents");
        row_add(text, "PROBLEM", "a Series 1 has no frame of type 0x%02X%s", body[0],
                advise_on_type(body[0]));
        return false;
    }
    add_parts(&cursor, layout->parts);
    if (cursor.left) {
        add_rest(&cursor, "left over");
        row_add(text, "PROBLEM", "the frame is longer than its type allows");
        return false;
    }
    return cursor.is_sound;
}
