/* A helm or a craft, by its one argument, that shares no code with the stand-ins and takes every
 * liberty that the document leaves: it looks at its input once in 210 ms, sends MATCHED once,
 * tests a command's bits one by one, and acknowledges nothing until it is paired. */
#include "lib/xbeesim.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum { ADMIRAL = 0xBCFF, EVERYONE = 0xFFFF, TICK_US = 210000, STAND_DOWN_TICKS = 48 };
enum state { NO_IBUTTON = 1, UNPAIRED = 2, PAIRED = 4 };

struct boat {
    bool is_helm, has_started, has_ended, is_relaying;
    enum state state;
    unsigned ibutton, partner;
    int still_ticks;
};

struct inbox {
    uint8_t frame[128];
    size_t length;
};

static void send_to(unsigned address, unsigned header, unsigned second, unsigned third)
{
    uint8_t options = address == EVERYONE ? 0x04 : 0x00;
    uint8_t frame[] = {0x7E,    0,       8,      0x01,   0,     address >> 8,
                       address, options, header, second, third, 0xFF};
    for (size_t i = 3; i < sizeof frame - 1; i++)
        frame[sizeof frame - 1] -= frame[i];
    xbeesim_uart_write(frame, sizeof frame);
}

static void obey_admiral(struct boat *boat, const uint8_t *data)
{
    unsigned bits = data[2];
    if (bits & 0x80)
        send_to(ADMIRAL, 0x10, boat->state, boat->partner);
    if (bits & 0x40)
        *boat = (struct boat){.is_helm = boat->is_helm, .state = NO_IBUTTON};
    if (boat->state != PAIRED || boat->is_relaying || !(bits & (boat->is_helm ? 0x06 : 0x21)))
        return;
    send_to(ADMIRAL, 0x80, data[1], bits);
    boat->has_started |= (bits & 0x02) != 0;
    boat->has_ended = bits & 0x04;
    boat->is_relaying = !boat->is_helm && (bits & 0x01);
}

static void take_packet(struct boat *boat, unsigned from, const uint8_t *data)
{
    unsigned word = (unsigned)data[1] << 8 | data[2];
    bool is_partner = boat->state == PAIRED && from == boat->partner;
    bool is_match =
        boat->is_helm ? data[0] == 0x08 && word == 1 : data[0] == 0x01 && word == boat->ibutton;
    if (data[0] == 0x04 && from == ADMIRAL) {
        obey_admiral(boat, data);
    } else if (boat->state == UNPAIRED && is_match) {
        boat->state = PAIRED;
        boat->partner = from;
        if (!boat->is_helm)
            send_to(from, 0x08, 0, 1);
    } else if (is_partner && boat->is_helm && data[0] == 0x08 && word == 2) {
        send_to(from, 0x80, 0, 2);
        boat->still_ticks = boat->still_ticks ? boat->still_ticks : STAND_DOWN_TICKS;
    } else if (is_partner && data[0] == 0x80) {
        boat->is_relaying = false;
    }
}

static void read_radio(struct boat *boat, struct inbox *inbox)
{
    for (int byte; (byte = xbeesim_uart_read()) >= 0;) {
        const uint8_t *frame = inbox->frame;
        if (inbox->length > 0 || byte == 0x7E)
            inbox->frame[inbox->length++] = (uint8_t)byte;
        if (inbox->length < 4 ||
            (inbox->length < frame[2] + 4U && inbox->length < sizeof inbox->frame))
            continue;
        if (frame[3] == 0x81 && frame[2] == 8)
            take_packet(boat, (unsigned)frame[4] << 8 | frame[5], frame + 8);
        inbox->length = 0;
    }
}

static void read_ibutton(struct boat *boat, const char *serial)
{
    if (!serial || boat->state == PAIRED)
        return;
    boat->ibutton = strtoul(serial, NULL, 16) & 0xFFFF;
    boat->state = UNPAIRED;
}

static void speak(struct boat *boat)
{
    bool may_steer = boat->has_started && boat->still_ticks == 0;
    boat->still_ticks -= boat->still_ticks > 0;
    if (boat->is_relaying)
        send_to(boat->partner, 0x08, 0, 2);
    else if (boat->is_helm && boat->state == UNPAIRED)
        send_to(EVERYONE, 0x01, boat->ibutton >> 8, boat->ibutton);
    else if (boat->is_helm && boat->state == PAIRED)
        send_to(boat->partner, 0x02, may_steer ? 0x8F : 0x88,
                may_steer && !boat->has_ended ? 5 : 0);
}

int main(int argc, char **argv)
{
    struct boat boat = {.is_helm = argc > 1 && strcmp(argv[1], "helm") == 0, .state = NO_IBUTTON};
    struct inbox inbox = {0};
    xbeesim_delay_us(500000 + xbeesim_seed() % TICK_US);
    while (xbeesim_uart_read() >= 0)
        continue;
    read_ibutton(&boat, xbeesim_with("ibutton"));
    for (;;) {
        for (const char *action; (action = xbeesim_next_action());)
            if (strcmp(action, "touch") == 0)
                read_ibutton(&boat, xbeesim_action_value("ibutton"));
        read_radio(&boat, &inbox);
        speak(&boat);
        xbeesim_delay_us(TICK_US);
    }
}
