/* Firmware for tests/e2e/test_exec.py. Its argument picks what it does, and it tells of what it
 * sees in notes. */
#include "lib/xbeesim.h"

#include <inttypes.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *or_none(const char *text)
{
    return text ? text : "none";
}

static void listen(void)
{
    for (;;) {
        xbeesim_sleep_until(XBEESIM_NEVER);
        int byte = xbeesim_uart_read();
        const char *action = byte < 0 ? xbeesim_next_action() : NULL;
        if (byte >= 0)
            xbeesim_note("byte %02X", byte);
        else
            xbeesim_note("action %s x=%s yaw=%s", or_none(action),
                         or_none(xbeesim_action_value("x")), or_none(xbeesim_action_value("yaw")));
    }
}

/* Its clock moves whenever it is allowed to, so a horizon that is too far makes a byte late. */
static void listen_busily(void)
{
    for (;;) {
        xbeesim_sleep_until(xbeesim_now_us() + 100);
        if (xbeesim_uart_read() >= 0 || xbeesim_next_action())
            xbeesim_note("input");
    }
}

/* It never reads, yet must not be kept awake. */
static void tick_deafly(void)
{
    for (uint64_t due_us = 1000;;) {
        xbeesim_sleep_until(due_us);
        if (xbeesim_now_us() < due_us)
            continue;
        if (due_us % 250000 == 0)
            xbeesim_note("%" PRIu64 " %zu", xbeesim_now_us(), xbeesim_uart_available());
        due_us += 1000;
    }
}

static void introduce(void)
{
    xbeesim_note("%s %04X %s %s %" PRIu64 "\r\n", xbeesim_name(), xbeesim_address(),
                 or_none(xbeesim_with("tug")), or_none(xbeesim_with("nothing")), xbeesim_now_us());
    xbeesim_note("seed %" PRIu32, xbeesim_seed());
}

static void send_hi(void)
{
    /* "hi" to 0x0002: 01+01+00+02+00+68+69 = D5, and FF-D5 = 2A. */
    static const uint8_t frame[] = {0x7E, 0, 7, 0x01, 1, 0x00, 0x02, 0, 'h', 'i', 0x2A};
    xbeesim_delay_us(100000);
    xbeesim_note("writing");
    xbeesim_uart_write(frame, sizeof frame);
}

static void send_too_fast(void)
{
    xbeesim_uart_set_baud(115200);
    send_hi();
}

static void chatter(void)
{
    for (int i = 0; i < 20000; i++)
        printf("sleep 0 never \033[31m line %d\n", i);
    send_hi();
}

static void poll_the_clock(void)
{
    while (xbeesim_now_us() < 30000)
        continue;
    xbeesim_note("%" PRIu64, xbeesim_now_us());
}

static void crash(void)
{
    while (xbeesim_now_us() < 123000)
        xbeesim_delay_us(1000);
    printf("on stdout, with no newline; ");
    fputs("on stderr \033[2J\n", stderr);
    signal(SIGSEGV, SIG_DFL);
    raise(SIGSEGV);
}

static void spin(void)
{
    xbeesim_delay_us(50000);
    FILE *file = fopen("spinning.tmp", "w");
    if (file) {
        fprintf(file, "%d\n", (int)getpid());
        fclose(file);
        rename("spinning.tmp", "spinning");
    }
    fputs("about to spin\n", stderr);
    for (volatile bool always = true; always;)
        continue;
}

static void flood(void)
{
    for (;;) {
        xbeesim_uart_write("flood", 5);
        puts("flood");
    }
}

static void block(void)
{
    xbeesim_delay_us(1);
    pause();
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*run)(void);
    } modes[] = {
        {"listen", listen},    {"listen_busily", listen_busily},
        {"tick", tick_deafly}, {"introduce", introduce},
        {"send", send_hi},     {"too_fast", send_too_fast},
        {"chatter", chatter},  {"poll", poll_the_clock},
        {"crash", crash},      {"spin", spin},
        {"flood", flood},      {"block", block},
    };
    for (size_t i = 0; argc == 2 && i < sizeof modes / sizeof modes[0]; i++) {
        if (strcmp(argv[1], modes[i].name) != 0)
            continue;
        modes[i].run();
        for (;;)
            xbeesim_sleep_until(XBEESIM_NEVER);
    }
    fputs("no such mode\n", stderr);
    return 64;
}
