/* An input pin of the chip that is driven from outside: a switch, or a button that an action
 * presses. */
#ifndef SRC_AVR_PIN_H
#define SRC_AVR_PIN_H

#include <sim_avr.h>
#include <stdbool.h>
#include <stddef.h>

struct pin {
    char port;
    int bit;
    bool rest_level;
    const char *action;   /* NULL for a switch */
    uint64_t released_us; /* the end of its last press */
};

/* Read "PD2", "PD2=0" or "PD2=1" into the first three members; the level defaults to 1. */
bool pin_parse(const char *text, struct pin *pin);
bool pin_exists(avr_t *avr, const struct pin *pin);

/* Press each button of this action. */
void pins_press(struct pin *pins, size_t count, const char *action, uint64_t now_us);
/* Bring the chip's inputs to the levels that they have now. */
void pins_drive(avr_t *avr, const struct pin *pins, size_t count, uint64_t now_us);

#endif
