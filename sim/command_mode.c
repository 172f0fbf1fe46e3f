#include "sim/at_command.h"
#include "sim/bytes.h"
#include "sim/output.h"
#include "sim/radio.h"

#include <ctype.h>
#include <string.h>

enum { SEQUENCE_LENGTH = 3, SEQUENCE_US = 1000000, CT_UNIT_US = 100000 };

/* Part of what was typed. */
struct span {
    const uint8_t *bytes;
    size_t length;
};

static void skip(struct span *span, size_t count)
{
    span->bytes += count;
    span->length -= count;
}

/* Line feeds too, for terminals that end a line with both. */
static void skip_blanks(struct span *span)
{
    while (span->length > 0 && (span->bytes[0] == ' ' || span->bytes[0] == '\n'))
        skip(span, 1);
}

static bool skip_word(struct span *span, const char word[2])
{
    if (span->length < 2 || toupper(span->bytes[0]) != word[0] ||
        toupper(span->bytes[1]) != word[1])
        return false;
    skip(span, 2);
    return true;
}

/* Read hex digits into big-endian bytes. Returns how many, or 0 if they are not hex or too many. */
static size_t read_hex(struct span text, uint8_t value[AT_KEY_SIZE])
{
    skip_word(&text, "0X");
    while (text.length > 0 && text.bytes[text.length - 1] == ' ')
        text.length--;
    size_t length = (text.length + 1) / 2;
    if (length > AT_KEY_SIZE)
        return 0;
    memset(value, 0, length);
    for (size_t i = 0, place = text.length % 2; i < text.length; i++, place++) {
        int digit = toupper(text.bytes[i]);
        if (!isxdigit(digit))
            return 0;
        value[place / 2] |= (isdigit(digit) ? digit - '0' : digit - 'A' + 10)
                            << (place % 2 ? 0 : 4);
    }
    return length;
}

static void print_reply(struct radio *radio, const struct at_command *command,
                        const struct at_reply *reply)
{
    if (reply->length == 0) {
        output_line(radio, "OK");
    } else if (command->id == AT_IS) {
        output_hex_line(radio, reply->value[0], 1);
        for (size_t at = 1; at < reply->length; at += 2)
            output_hex_line(radio, bytes_get(reply->value + at, 2), 3);
        output_line(radio, "");
    } else if (command->kind == AT_TEXT) {
        char name[AT_NAME_MAX + 1] = "";
        output_line(radio, memcpy(name, reply->value, reply->length));
    } else {
        output_hex_line(radio, bytes_get(reply->value, reply->length), 1);
    }
}

/* Carry out one command and answer it, unless it is in error. */
static bool obey(struct radio *radio, struct span text)
{
    struct command_mode *mode = &radio->command_mode;
    skip_blanks(&text);
    if (!mode->is_chained && !skip_word(&text, "AT"))
        return false;
    skip_blanks(&text);
    if (text.length == 0) {
        output_line(radio, "OK");
        return true;
    }
    const struct at_command *command = text.length < 2 ? NULL : at_find((const char *)text.bytes);
    if (!command)
        return false;
    skip(&text, 2);
    skip_blanks(&text);

    uint8_t number[AT_KEY_SIZE];
    struct at_request request = {command, text.bytes, text.length, AT_FROM_TEXT, 0};
    if (text.length > 0 && !at_takes_text(command)) {
        request.value = number;
        request.length = read_hex(text, number);
        if (request.length == 0)
            return false;
    }
    struct at_reply reply = at_command_execute(radio, &request);
    if (reply.status != AT_OK)
        return false;
    if (!reply.comes_later)
        print_reply(radio, command, &reply);
    if (reply.applies)
        radio_apply(radio);
    mode->must_leave |= command->id == AT_CN;
    return true;
}

static void restart_timeout(struct radio *radio)
{
    timer_arm(&radio->command_mode.timer,
              radio_now_us(radio) + radio_value(radio, AT_CT) * CT_UNIT_US);
}

static void leave(struct radio *radio)
{
    command_mode_reset(radio);
    radio_apply(radio);
}

/* What was typed ahead, behind the line that ends command mode, is data. */
static void leave_with_rest(struct radio *radio)
{
    struct command_mode *mode = &radio->command_mode;
    size_t length = mode->length;
    leave(radio);
    for (size_t i = 0; i < length; i++)
        input_take_data(radio, &mode->typed[i], 1);
}

/* Work through the whole lines that have been typed, pausing while a scan runs. */
static void run_lines(struct radio *radio)
{
    struct command_mode *mode = &radio->command_mode;
    while (!discovery_holds_text(&radio->scan)) {
        if (mode->must_leave && !mode->is_chained) {
            leave_with_rest(radio);
            return;
        }
        const uint8_t *end = memchr(mode->typed, '\r', mode->length);
        if (!end)
            return;
        const uint8_t *comma = memchr(mode->typed, ',', end - mode->typed);
        size_t length = (comma ? comma : end) - mode->typed;
        struct span text = {mode->typed, length};
        skip_blanks(&text);
        if (text.length > 0 && obey(radio, text))
            restart_timeout(radio);
        else if (text.length > 0)
            output_line(radio, "ERROR");
        mode->is_chained = comma && (mode->is_chained || skip_word(&text, "AT"));
        mode->length -= length + 1;
        memmove(mode->typed, mode->typed + length + 1, mode->length);
    }
}

void command_mode_resume(struct radio *radio, bool must_leave)
{
    radio->command_mode.must_leave |= must_leave;
    restart_timeout(radio);
    run_lines(radio);
}

/* A line that has lost bytes is refused whole, rather than obeyed in part. */
static void type(struct radio *radio, uint8_t byte)
{
    struct command_mode *mode = &radio->command_mode;
    if (mode->length == sizeof mode->typed) {
        input_overflow(radio);
        mode->is_overlong = true;
    }
    if (!mode->is_overlong) {
        radio->input.is_losing = false;
        mode->typed[mode->length++] = byte;
    } else if (byte == '\r') {
        while (mode->length > 0 && mode->typed[mode->length - 1] != '\r')
            mode->length--;
        mode->is_overlong = false;
        output_line(radio, "ERROR");
    }
    if (byte == '\r')
        run_lines(radio);
}

static void release_held(struct radio *radio)
{
    struct command_mode *mode = &radio->command_mode;
    const uint8_t character = radio_value(radio, AT_CC);
    timer_cancel(&mode->timer);
    for (; mode->held > 0; mode->held--)
        input_take_data(radio, &character, 1);
}

static void on_timer(void *context)
{
    struct radio *radio = context;
    struct command_mode *mode = &radio->command_mode;
    if (mode->is_on) {
        if (!discovery_holds_text(&radio->scan))
            leave(radio);
    } else if (mode->held < SEQUENCE_LENGTH) {
        release_held(radio);
    } else {
        mode->held = 0;
        mode->is_on = true;
        input_flush(radio);
        output_line(radio, "OK");
        restart_timeout(radio);
    }
}

bool command_mode_take(struct radio *radio, uint8_t byte, uint64_t silence_us)
{
    struct command_mode *mode = &radio->command_mode;
    uint64_t guard_us = MS_US(radio_value(radio, AT_GT));
    if (mode->is_on) {
        type(radio, byte);
        return true;
    }
    if (byte != radio_value(radio, AT_CC) || mode->held == SEQUENCE_LENGTH ||
        (mode->held == 0 && silence_us < guard_us)) {
        release_held(radio);
        return false;
    }
    mode->held++;
    if (mode->held == 1)
        timer_arm(&mode->timer, radio_now_us(radio) + SEQUENCE_US);
    else if (mode->held == SEQUENCE_LENGTH)
        timer_arm(&mode->timer, radio_now_us(radio) + guard_us);
    return true;
}

void command_mode_reset(struct radio *radio)
{
    struct command_mode *mode = &radio->command_mode;
    timer_cancel(&mode->timer);
    mode->is_on = mode->is_chained = mode->is_overlong = mode->must_leave = false;
    mode->held = 0;
    mode->length = 0;
}

void command_mode_init(struct radio *radio)
{
    timer_init(&radio->command_mode.timer, radio->reporter.queue, on_timer, radio);
}
