#include "sim/at_table.h"

#include "sim/bytes.h"
#include "sim/memory.h"
#include "sim/network.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#define AT_ROW(name, kind, width, least, most, factory, meaning)                                   \
    {#name, width, AT_##name, kind, least, most, factory, meaning},
const struct at_command at_table[AT_COMMANDS] = {AT_SETTINGS(AT_ROW) AT_OTHERS(AT_ROW)};

#define AT_FACTORY(name, kind, width, least, most, factory, meaning) factory,
const struct at_values at_factory = {.of = {AT_SETTINGS(AT_FACTORY)}, .name = " "};

static const uint32_t standard_bauds[] = {1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200};
enum { LEAST_LITERAL_BAUD = 0x80 };

uint32_t at_baud(uint64_t bd)
{
    return bd < COUNT_OF(standard_bauds) ? standard_bauds[bd] : (uint32_t)bd;
}

const struct at_command *at_find(const char *name)
{
    int first = toupper((unsigned char)name[0]);
    int second = first ? toupper((unsigned char)name[1]) : 0;
    for (size_t i = 0; i < AT_COMMANDS; i++)
        if (at_table[i].name[0] == first && at_table[i].name[1] == second)
            return &at_table[i];
    return NULL;
}

bool at_takes_text(const struct at_command *command)
{
    return command->id == AT_NI || command->id == AT_ND || command->id == AT_DN;
}

static bool takes(const struct at_command *command, uint64_t number)
{
    if (command->kind == AT_CHOICE)
        return number < 64 && (command->most >> number & 1);
    if (command->id == AT_BD && number >= COUNT_OF(standard_bauds) && number < LEAST_LITERAL_BAUD)
        return false;
    return number >= command->least && number <= command->most;
}

bool at_parse_number(const struct at_command *command, const uint8_t *value, size_t length,
                     uint64_t *number)
{
    *number = bytes_get(value, length);
    return length > 0 && length <= sizeof *number && takes(command, *number);
}

static bool is_name(const uint8_t *text, size_t length)
{
    for (size_t i = 0; i < length; i++)
        if (text[i] < ' ' || text[i] > '~')
            return false;
    return length > 0 && length <= AT_NAME_MAX && (text[0] != ' ' || length == 1);
}

bool at_values_set(struct at_values *values, const struct at_command *command, const uint8_t *value,
                   size_t length)
{
    uint64_t number;
    if (command->kind == AT_TEXT) {
        if (!is_name(value, length))
            return false;
        memcpy(values->name, value, length);
        values->name[length] = 0;
    } else if (command->kind == AT_KEY) {
        if (length == 0 || length > AT_KEY_SIZE)
            return false;
        memset(values->key, 0, AT_KEY_SIZE);
        memcpy(values->key + AT_KEY_SIZE - length, value, length);
    } else {
        if (!at_parse_number(command, value, length, &number))
            return false;
        values->of[command->id] = number;
    }
    return true;
}

static void describe_range(const struct at_command *command, char *text, size_t size)
{
    if (command->kind == AT_TEXT) {
        snprintf(text, size, "1 to 20 printable ASCII characters, the first not a space");
    } else if (command->kind == AT_KEY) {
        snprintf(text, size, "a key of up to 16 bytes");
    } else if (command->kind == AT_CHOICE) {
        for (unsigned choice = 0, at = 0; choice < 8; choice++)
            if (takes(command, choice))
                at += snprintf(text + at, size - at, "%s%u", at ? ", " : "one of ", choice);
    } else if (command->id == AT_BD) {
        snprintf(text, size, "0 to 7 (3 is 9600 baud, 7 is 115200), or a rate in hex, 80 to 3D090");
    } else {
        int digits = command->most > 0xF && command->width == 1 ? 2 : 1;
        snprintf(text, size, "%0*" PRIX64 " to %" PRIX64, digits, command->least, command->most);
    }
}

int radio_setting_check(const struct radio_setting *setting, char *why, size_t why_size)
{
    const struct at_command *command = at_find(setting->name);
    if (!command || (int)command->id >= AT_SETTING_COUNT)
        return -ENOENT;
    struct at_values scratch;
    if (setting->length <= sizeof setting->value &&
        at_values_set(&scratch, command, setting->value, setting->length))
        return 0;
    char range[80];
    describe_range(command, range, sizeof range);
    snprintf(why, why_size, "%s takes %s", command->name, range);
    return -EINVAL;
}

const char *radio_setting_name(size_t index)
{
    return index < AT_SETTING_COUNT ? at_table[index].name : NULL;
}
