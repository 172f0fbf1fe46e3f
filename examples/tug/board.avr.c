/* The board as an ATmega328P at 16 MHz, such as an Arduino Uno: the XBee on its UART, the pairing
 * button from PD2 to ground, and each motor's enable and reverse lines on port B. */
#include "board.h"

#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>

enum { XBEE_ADDRESS = 0x2169, BAUD_RATE = 9600, RING_SIZE = 32, DEBOUNCE_MS = 20 };

struct ring {
    uint8_t bytes[RING_SIZE];
    uint8_t added, taken;
};

static volatile struct ring received, unsent;
static volatile uint32_t millis;

ISR(TIMER0_COMPA_vect)
{
    millis++;
}

ISR(USART_RX_vect)
{
    uint8_t byte = UDR0;
    if ((uint8_t)(received.added - received.taken) < RING_SIZE)
        received.bytes[received.added++ % RING_SIZE] = byte;
}

ISR(USART_UDRE_vect)
{
    if (unsent.taken != unsent.added)
        UDR0 = unsent.bytes[unsent.taken++ % RING_SIZE];
    else
        UCSR0B &= ~_BV(UDRIE0);
}

void board_init(void)
{
    UBRR0 = F_CPU / 16 / BAUD_RATE - 1;
    UCSR0B = _BV(RXEN0) | _BV(TXEN0) | _BV(RXCIE0);
    TCCR0A = _BV(WGM01);
    TCCR0B = _BV(CS01) | _BV(CS00);
    OCR0A = F_CPU / 64 / 1000 - 1;
    TIMSK0 = _BV(OCIE0A);
    PORTD = _BV(PD2);
    DDRB = 0x0F;
    sei();
}

uint16_t board_address(void)
{
    return XBEE_ADDRESS;
}

uint32_t board_millis(void)
{
    cli();
    uint32_t now = millis;
    sei();
    return now;
}

void board_idle(uint16_t ticks)
{
    (void)ticks; /* the tick's own interrupt always comes first */
    sleep_mode();
}

int board_uart_read(void)
{
    if (received.taken == received.added)
        return -1;
    uint8_t byte = received.bytes[received.taken % RING_SIZE];
    received.taken++;
    return byte;
}

void board_uart_write(uint8_t byte)
{
    while ((uint8_t)(unsent.added - unsent.taken) == RING_SIZE)
        continue;
    unsent.bytes[unsent.added % RING_SIZE] = byte;
    unsent.added++;
    UCSR0B |= _BV(UDRIE0);
}

bool board_pair_button(void)
{
    static uint32_t last_down_ms;
    if (PIND & _BV(PD2))
        return false;
    uint32_t now = board_millis();
    bool was_up = now - last_down_ms > DEBOUNCE_MS;
    last_down_ms = now;
    return was_up;
}

void board_set_motors(int8_t left, int8_t right)
{
    PORTB = (left != 0) | (left < 0) << 1 | (right != 0) << 2 | (right < 0) << 3;
}
