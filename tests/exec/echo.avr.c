/* ATmega firmware for tests/e2e/test_avr.py that never sleeps and polls its UART, on a transparent
 * radio. It echoes each byte, but for a few that are commands. */
#include <avr/eeprom.h>
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#include <stdint.h>
#include <util/delay.h>

enum { READ_PINS = 0xF0, READ_EEPROM, DAWDLE, WRITE_PAST_RAM, HALT };

static uint8_t EEMEM saved = 0x5A;

static uint8_t answer(uint8_t byte)
{
    if (byte == READ_PINS)
        return PINB;
    if (byte == READ_EEPROM)
        return eeprom_read_byte(&saved);
    if (byte == DAWDLE)
        _delay_ms(20);
    if (byte == WRITE_PAST_RAM)
        _SFR_MEM8(RAMEND + 1) = 0; /* NOLINT(performance-no-int-to-ptr) */
    if (byte == HALT)
        sleep_mode();
    return byte;
}

int main(void)
{
    UBRR0 = F_CPU / 16 / 9600 - 1;
    UCSR0B = _BV(RXEN0) | _BV(TXEN0);
    PORTB = _BV(PB0) | _BV(PB1);
    for (;;) {
        loop_until_bit_is_set(UCSR0A, RXC0);
        uint8_t byte = answer(UDR0);
        loop_until_bit_is_set(UCSR0A, UDRE0);
        UDR0 = byte;
    }
}
