#include "src/avr/pin.h"

#include <avr_ioport.h>
#include <string.h>

enum { PRESS_US = 100000 };

bool pin_parse(const char *text, struct pin *pin)
{
    if (text[0] != 'P' || text[1] < 'A' || text[1] > 'L' || text[2] < '0' || text[2] > '7')
        return false;
    pin->port = text[1];
    pin->bit = text[2] - '0';
    pin->rest_level = strcmp(text + 3, "=0") != 0;
    return !text[3] || !pin->rest_level || strcmp(text + 3, "=1") == 0;
}

static avr_irq_t *pin_irq(avr_t *avr, const struct pin *pin)
{
    return avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ(pin->port), pin->bit);
}

bool pin_exists(avr_t *avr, const struct pin *pin)
{
    return pin_irq(avr, pin) != NULL;
}

void pins_press(struct pin *pins, size_t count, const char *action, uint64_t now_us)
{
    for (size_t i = 0; i < count; i++) {
        if (pins[i].action && strcmp(pins[i].action, action) == 0)
            pins[i].released_us = now_us + PRESS_US;
    }
}

static bool pin_level(const struct pin *pin, uint64_t now_us)
{
    return pin->rest_level != (now_us < pin->released_us);
}

/* Otherwise each write to the port would let its own pull-ups win. */
static void hold_port(avr_t *avr, char port, const struct pin *pins, size_t count, uint64_t now_us)
{
    avr_ioport_external_t held = {.name = port};
    for (size_t i = 0; i < count; i++) {
        if (pins[i].port == port) {
            held.mask |= 1U << pins[i].bit;
            held.value |= (unsigned)pin_level(&pins[i], now_us) << pins[i].bit;
        }
    }
    avr_ioctl(avr, AVR_IOCTL_IOPORT_SET_EXTERNAL(port), &held);
}

void pins_drive(avr_t *avr, const struct pin *pins, size_t count, uint64_t now_us)
{
    for (size_t i = 0; i < count; i++) {
        const struct pin *pin = &pins[i];
        bool level = pin_level(pin, now_us);
        avr_ioport_state_t state;
        avr_ioctl(avr, AVR_IOCTL_IOPORT_GETSTATE(pin->port), &state);
        if (now_us && (state.pin >> pin->bit & 1) == level)
            continue;
        hold_port(avr, pin->port, pins, count, now_us);
        /* A reset clears the pin's register, but simavr passes on only what it takes for a change.
         */
        avr_irq_t *irq = pin_irq(avr, pin);
        irq->value = !level;
        avr_raise_irq(irq, level);
    }
}
