/* A base or a mobile that shares no code with the stand-ins, and blocks on its UART in the order of
 * the document's steps. Arguments: base or mobile; 1.3 or 2.1; and keep or clear, for what it does
 * with unread input when it sends. */
#include "lib/xbeesim.h"

#include <stdbool.h>
#include <string.h>

enum { WINDOW_US = 500000, TIMEOUT_US = 20000000, SILENCE_US = 20000 };
enum { NOTHING = -1, DAMAGED = -2, BODY = 0, ERROR = 0xFB, ORIENTATION, ACK, AGAIN, GREETING };

struct unit {
    bool is_base, is_version_2, clears_input;
};

static int read_by(uint64_t deadline_us)
{
    while (xbeesim_uart_available() == 0 && xbeesim_now_us() < deadline_us)
        xbeesim_sleep_until(deadline_us);
    return xbeesim_uart_read();
}

static int length_of(const struct unit *unit, int first)
{
    if (first >= 0x80)
        return first == ORIENTATION && !unit->is_base ? 24 : 1;
    if (!unit->is_base)
        return 16;
    return !unit->is_version_2 && (first == 8 || (first >= 100 && first <= 120)) ? 14 : 8;
}

/* The signature of what comes in time; BODY for a Report or a Command. */
static int listen_for(const struct unit *unit, uint64_t deadline_us)
{
    int first = read_by(deadline_us);
    if (first < 0)
        return NOTHING;
    int length = length_of(unit, first), parity = length > 1 ? first : 0;
    for (int i = 1; i < length; i++) {
        int byte = read_by(xbeesim_now_us() + SILENCE_US);
        if (byte < 0)
            return DAMAGED;
        parity ^= byte;
    }
    if (parity != 0 || (first >= 0x80 && first < ERROR))
        return DAMAGED;
    return first < 0x80 ? BODY : first;
}

/* The first of these kinds to come within a window, or NOTHING. */
static int await(const struct unit *unit, int one, int other, int third)
{
    uint64_t deadline_us = xbeesim_now_us() + WINDOW_US;
    int heard;
    do
        heard = listen_for(unit, deadline_us);
    while (heard != NOTHING && heard != one && heard != other && heard != third);
    return heard;
}

/* All zeros but for the first byte, which is then its own check byte too. */
static void say(const struct unit *unit, int first, size_t length)
{
    uint8_t bytes[24] = {(uint8_t)first};
    bytes[length - 1] = (uint8_t)first;
    while (unit->clears_input && xbeesim_uart_read() >= 0)
        continue;
    xbeesim_uart_write(bytes, length);
}

static void report_until_commanded(const struct unit *unit)
{
    uint64_t give_up_us = xbeesim_now_us() + TIMEOUT_US;
    for (int heard = NOTHING; xbeesim_now_us() < give_up_us;) {
        say(unit, heard == DAMAGED ? ERROR : 0, heard == DAMAGED ? 1 : 8);
        heard = await(unit, BODY, AGAIN, DAMAGED);
        if (heard != BODY)
            continue;
        for (int i = 0; i < 5; i++) {
            say(unit, ACK, 1);
            xbeesim_delay_us(5000);
        }
        return;
    }
}

static void be_mobile(const struct unit *unit)
{
    uint64_t give_up_us = xbeesim_now_us() + TIMEOUT_US;
    do {
        if (!unit->is_version_2)
            say(unit, GREETING, 1);
    } while (await(unit, ORIENTATION, NOTHING, NOTHING) == NOTHING &&
             xbeesim_now_us() < give_up_us);
    for (;;) {
        report_until_commanded(unit);
        xbeesim_delay_us(4000000);
    }
}

/* Returns what it heard in answer. */
static int orient(const struct unit *unit)
{
    for (int i = 0; unit->is_version_2 && i < 8; i++) {
        say(unit, GREETING, 1);
        xbeesim_delay_us(WINDOW_US);
    }
    while (!unit->is_version_2 && await(unit, GREETING, NOTHING, NOTHING) == NOTHING)
        continue;
    int heard;
    do {
        say(unit, ORIENTATION, 24);
        heard = await(unit, BODY, DAMAGED, NOTHING);
    } while (heard == NOTHING && !unit->is_version_2);
    return heard;
}

static void command(const struct unit *unit)
{
    xbeesim_delay_us(150000);
    uint64_t give_up_us = xbeesim_now_us() + TIMEOUT_US;
    do
        say(unit, 0, 16);
    while (await(unit, ACK, ERROR, NOTHING) != ACK && xbeesim_now_us() < give_up_us);
}

static void be_base(const struct unit *unit)
{
    for (int heard = orient(unit);; heard = await(unit, BODY, DAMAGED, NOTHING)) {
        if (heard == BODY)
            command(unit);
        else if (heard == DAMAGED)
            say(unit, AGAIN, 1);
    }
}

int main(int argc, char **argv)
{
    if (argc != 4)
        return 2;
    const struct unit unit = {strcmp(argv[1], "base") == 0, strcmp(argv[2], "2.1") == 0,
                              strcmp(argv[3], "clear") == 0};
    xbeesim_delay_us(xbeesim_seed() % WINDOW_US);
    (unit.is_base ? be_base : be_mobile)(&unit);
}
