#include "src/exec/turn.h"

#include "sim/queue.h"
#include "sim/uart.h"

#include <stdio.h>
#include <string.h>

enum { NOTES_MAX = 65536, BAUD_MAX = 10000000 };

/* Far beyond any run, yet safe to add to the time of power-on. */
#define TIME_MAX_US (UINT64_MAX / 4)

void turn_begin(struct turn *turn)
{
    turn->state = TURN_OPEN;
    turn->baud = 0;
    turn->line_length = 0;
    text_clear(&turn->written);
    text_clear(&turn->notes);
}

void turn_free(struct turn *turn)
{
    text_free(&turn->written);
    text_free(&turn->notes);
}

static bool skip(const char **at, const char *word)
{
    size_t length = strlen(word);
    if (strncmp(*at, word, length) != 0)
        return false;
    *at += length;
    return true;
}

static bool read_number(const char **at, uint64_t most, uint64_t *number)
{
    const char *start = *at;
    for (*number = 0; **at >= '0' && **at <= '9'; ++*at) {
        if (*number > most / 10)
            return false;
        *number = *number * 10 + (uint64_t)(**at - '0');
    }
    return *at != start && *number <= most;
}

static int hex_digit(char digit)
{
    if (digit >= '0' && digit <= '9')
        return digit - '0';
    digit |= 0x20;
    return digit >= 'a' && digit <= 'f' ? digit - 'a' + 10 : -1;
}

static bool read_write(struct turn *turn, const char *at)
{
    for (; *at; at += 2) {
        int high = hex_digit(at[0]);
        int low = hex_digit(at[1]);
        if (high < 0 || low < 0)
            return false;
        uint8_t byte = (uint8_t)(high << 4 | low);
        /* One byte more than the UART holds is enough for it to report the loss. */
        if (turn->written.length <= UART_BACKLOG_MAX)
            text_add_bytes(&turn->written, &byte, 1);
    }
    return true;
}

static bool read_sleep(struct turn *turn, const char *at)
{
    if (!read_number(&at, TIME_MAX_US, &turn->now_us) || !skip(&at, " "))
        return false;
    if (skip(&at, "never"))
        turn->until_us = NEVER_US;
    else if (!read_number(&at, TIME_MAX_US, &turn->until_us))
        return false;
    turn->state = TURN_ASLEEP;
    return !*at && turn->until_us > turn->now_us;
}

static bool read_line(struct turn *turn, const char *at)
{
    if (skip(&at, "sleep "))
        return read_sleep(turn, at);
    if (skip(&at, "write "))
        return read_write(turn, at);
    if (skip(&at, "note ")) {
        if (turn->notes.length < NOTES_MAX)
            text_add_bytes(&turn->notes, at, strlen(at) + 1);
        return true;
    }
    if (skip(&at, "baud ")) {
        uint64_t baud;
        if (!read_number(&at, BAUD_MAX, &baud) || *at || !baud)
            return false;
        turn->baud = (uint32_t)baud;
        return true;
    }
    turn->state = TURN_GREETED;
    return skip(&at, "hello ") && read_number(&at, UINT32_MAX, &turn->version) && !*at &&
           turn->version > 0;
}

static void refuse(struct turn *turn, const char *what)
{
    turn->state = TURN_BROKEN;
    turn->line[turn->line_length] = '\0';
    snprintf(turn->why, sizeof turn->why, "%s \"%.60s\"", what, turn->line);
}

void turn_feed(struct turn *turn, const char *bytes, size_t length)
{
    for (size_t i = 0; i < length && turn->state != TURN_BROKEN; i++) {
        if (turn->state != TURN_OPEN) {
            refuse(turn, "went on speaking after");
        } else if (bytes[i] == '\n') {
            turn->line[turn->line_length] = '\0';
            if (strlen(turn->line) != turn->line_length || !read_line(turn, turn->line))
                refuse(turn, "sent the malformed line");
            else if (turn->state == TURN_OPEN)
                turn->line_length = 0;
        } else if (turn->line_length + 1 == sizeof turn->line) {
            refuse(turn, "sent an overlong line that starts");
        } else {
            turn->line[turn->line_length++] = bytes[i];
        }
    }
}
