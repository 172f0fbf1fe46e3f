/* xbeesim-avr is a program of its own so that only it links simavr, which is under the GPL. */
#include "src/avr/chip.h"
#include "src/avr/image.h"
#include "src/text/text.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { PINS_MAX = 64 };

static const char usage[] =
    "usage: xbeesim-avr [OPTION]... FIRMWARE.elf\n"
    "Run AVR firmware in xbeesim's virtual time, as a node's \"exec\".\n\n"
    "  --mcu NAME            the chip (default: the one that the file names)\n"
    "  --frequency HZ        its clock (default 16000000)\n"
    "  --uart N              the UART that the XBee is wired to (default 0)\n"
    "  --button ACTION=PIN   the action pulls PIN low for 100 ms, as in pair=PD2;\n"
    "                        with PD2=0 the pin rests low and is pulled high\n"
    "  --pin PIN=LEVEL       hold an input at 0 or 1, as in PB0=1\n"
    "  --help, --version\n";

struct options {
    const char *mcu;
    unsigned long frequency_hz, uart;
    struct pin pins[PINS_MAX];
    size_t pin_count;
};

static int read_number(const char *option, const char *text, unsigned long least,
                       unsigned long most, unsigned long *number, struct problem *problem)
{
    char *end;
    *number = strtoul(text, &end, 10);
    if (end == text || *end || *number < least || *number > most)
        return problem_input(problem, "%s takes a whole number from %lu to %lu, not \"%s\"", option,
                             least, most, text);
    return 0;
}

static int read_pin(struct options *options, char *text, bool is_button, struct problem *problem)
{
    if (options->pin_count == PINS_MAX)
        return problem_input(problem, "at most %d pins can be driven", PINS_MAX);
    struct pin *pin = &options->pins[options->pin_count++];
    char *equals = strchr(text, '=');
    if (!equals || !pin_parse(is_button ? equals + 1 : text, pin))
        return problem_input(problem, "\"%s\" should look like %s", text,
                             is_button ? "--button pair=PD2" : "--pin PB0=1");
    if (is_button) {
        *equals = '\0';
        pin->action = text;
    }
    return 0;
}

/* Returns 1 if there is nothing more to do. */
static int read_option(struct options *options, int letter, struct problem *problem)
{
    switch (letter) {
    case 'm':
        options->mcu = optarg;
        return 0;
    case 'f':
        return read_number("--frequency", optarg, 32768, 64000000, &options->frequency_hz, problem);
    case 'u':
        return read_number("--uart", optarg, 0, 3, &options->uart, problem);
    case 'b':
    case 'p':
        return read_pin(options, optarg, letter == 'b', problem);
    case 'h':
        fputs(usage, stdout);
        return 1;
    case 'v':
        puts("xbeesim-avr " PACKAGE_VERSION);
        return 1;
    default:
        return problem_input(problem, "see \"xbeesim-avr --help\"");
    }
}

static int run(int argc, char **argv, struct problem *problem)
{
    static const struct option table[] = {
        {"mcu", required_argument, NULL, 'm'},  {"frequency", required_argument, NULL, 'f'},
        {"uart", required_argument, NULL, 'u'}, {"button", required_argument, NULL, 'b'},
        {"pin", required_argument, NULL, 'p'},  {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'v'},    {0},
    };
    struct options options = {.frequency_hz = 16000000};
    for (int letter; (letter = getopt_long(argc, argv, "", table, NULL)) != -1;) {
        int result = read_option(&options, letter, problem);
        if (result)
            return result;
    }
    if (optind != argc - 1)
        return problem_input(problem, "give one ELF file; see \"xbeesim-avr --help\"");

    avr_t *avr = image_load(argv[optind], options.mcu, problem);
    if (!avr)
        return -1;
    avr->frequency = options.frequency_hz;
    for (size_t i = 0; i < options.pin_count; i++) {
        if (!pin_exists(avr, &options.pins[i]))
            return problem_input(problem, "the %s has no port %c", avr->mmcu, options.pins[i].port);
    }
    return chip_run(avr, (int)options.uart, options.pins, options.pin_count, problem);
}

int main(int argc, char **argv)
{
    struct problem problem;
    if (run(argc, argv, &problem) > 0)
        return fflush(stdout) == 0 ? STATUS_PASSED : STATUS_BAD_DEVICE;
    struct text shown = {0};
    text_add_printable(&shown, problem.text);
    fprintf(stderr, "xbeesim-avr: %s\n", text_string(&shown));
    /* simavr cannot free a chip whole, so a leak checker would have its say at exit(). */
    _Exit(problem.status);
}
