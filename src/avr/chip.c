/* The chip runs a short step ahead, and virtual time then catches up with it. A step ends early at
 * each byte that it sends, so output is exact and input is late by less than a step. */
#include "src/avr/chip.h"

#include "lib/xbeesim.h"

#include <avr_uart.h>
#include <string.h>

enum {
    STEP_MOST_US = 250,
    RECEIVE_DEPTH = 3, /* the chip's two-byte buffer and its shift register */
    NO_BYTE = -1,
};

struct chip {
    avr_t *avr;
    avr_uart_t *uart;
    uint32_t baud;
    int sent; /* in this step, or NO_BYTE */
};

static avr_uart_t *find_uart(const avr_t *avr, int number)
{
    for (avr_io_t *io = avr->io_port; io; io = io->next) {
        if (strcmp(io->kind, "uart") == 0 && ((avr_uart_t *)io)->name == '0' + number)
            return (avr_uart_t *)io;
    }
    return NULL;
}

static uint64_t chip_time_us(const avr_t *avr)
{
    return avr->cycle / avr->frequency * 1000000 +
           avr->cycle % avr->frequency * 1000000 / avr->frequency;
}

/* simavr counts a parity bit that 8N1 lacks, so the length of a byte is worked out again here. */
static void follow_baud(struct chip *chip)
{
    avr_t *avr = chip->avr;
    avr_uart_t *uart = chip->uart;
    if (!avr_regbit_get(avr, uart->rxen) && !avr_regbit_get(avr, uart->txen))
        return;
    uint32_t divisor = avr_regbit_get(avr, uart->ubrrl) | avr_regbit_get(avr, uart->ubrrh) << 8;
    uint32_t cycles_per_bit = (divisor + 1) * (avr_regbit_get(avr, uart->u2x) ? 8 : 16);
    uart->cycles_per_byte = cycles_per_bit * (10 + avr_regbit_get(avr, uart->usbs));
    uint32_t baud = (avr->frequency + cycles_per_bit - 1) / cycles_per_bit;
    if (baud != chip->baud)
        xbeesim_uart_set_baud(baud);
    chip->baud = baud;
}

static void on_sent(avr_irq_t *irq, uint32_t byte, void *context)
{
    struct chip *chip = context;
    (void)irq;
    chip->sent = (uint8_t)byte;
}

/* The byte has already spent its time on the line, which simavr would add again. simavr would also
 * keep 64 of them, and so hide firmware that reads too slowly. */
static void receive(struct chip *chip, uint8_t byte)
{
    avr_uart_t *uart = chip->uart;
    if ((uart->input.write - uart->input.read + uart_fifo_fifo_size) % uart_fifo_fifo_size >=
        RECEIVE_DEPTH) {
        avr_regbit_set(chip->avr, uart->dor);
        return;
    }
    avr_cycle_count_t cycles_per_byte = uart->cycles_per_byte;
    uart->cycles_per_byte = 1;
    avr_regbit_clear(chip->avr, uart->dor);
    avr_raise_irq(uart->io.irq + UART_IRQ_INPUT, byte);
    uart->cycles_per_byte = cycles_per_byte;
}

/* A sleeping chip jumps to its next timer, so there must be one at the end of each step. */
static avr_cycle_count_t on_step_end(avr_t *avr, avr_cycle_count_t when, void *context)
{
    (void)avr;
    (void)context;
    return when + 1;
}

static void skip_real_sleep(avr_t *avr, avr_cycle_count_t cycles)
{
    (void)avr;
    (void)cycles;
}

static bool is_alive(const avr_t *avr)
{
    return avr->state == cpu_Running || avr->state == cpu_Sleeping;
}

static void step(struct chip *chip)
{
    avr_t *avr = chip->avr;
    avr_cycle_count_t cycles = (avr_cycle_count_t)avr->frequency * STEP_MOST_US / 1000000;
    if (chip->baud && chip->uart->cycles_per_byte / 2 < cycles)
        cycles = chip->uart->cycles_per_byte / 2;
    avr_cycle_count_t end = avr->cycle + cycles;
    chip->uart->flags = 0; /* a reset turns on printing, and real sleeps for firmware that polls */
    chip->sent = NO_BYTE;
    avr_cycle_timer_register(avr, cycles, on_step_end, NULL);
    while (avr->cycle < end && chip->sent == NO_BYTE && is_alive(avr))
        avr_run(avr);
}

int chip_run(avr_t *avr, int uart_number, struct pin *pins, size_t pin_count,
             struct problem *problem)
{
    struct chip chip = {.avr = avr, .uart = find_uart(avr, uart_number)};
    if (!chip.uart)
        return problem_input(problem, "the %s has no UART %d; check --uart", avr->mmcu,
                             uart_number);
    avr->sleep = skip_real_sleep;
    avr_irq_register_notify(chip.uart->io.irq + UART_IRQ_OUTPUT, on_sent, &chip);

    for (uint64_t now_us = 0; is_alive(avr);) {
        for (int byte; (byte = xbeesim_uart_read()) >= 0;)
            receive(&chip, (uint8_t)byte);
        for (const char *action; (action = xbeesim_next_action()) != NULL;)
            pins_press(pins, pin_count, action, now_us);
        pins_drive(avr, pins, pin_count, now_us);
        step(&chip);
        now_us = chip_time_us(avr);
        while (xbeesim_now_us() < now_us)
            xbeesim_sleep_until(now_us);
        follow_baud(&chip);
        if (chip.sent != NO_BYTE)
            xbeesim_uart_write(&(uint8_t){chip.sent}, 1);
    }
    return problem_device(problem, "the %s %s at address 0x%04X", avr->mmcu,
                          avr->state == cpu_Done ? "went to sleep with interrupts off" : "crashed",
                          (unsigned)avr->pc);
}
