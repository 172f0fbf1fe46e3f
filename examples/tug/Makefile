# Builds the example outside xbeesim's tree, against the installed library.
CFLAGS ?= -O2 -g -Wall -Wextra
XBEESIM = $(shell pkg-config --cflags --libs xbeesim)
FIRMWARE = main.c events.c xbee.c tug.c
HEADERS = $(wildcard *.h)

all: tug tug_buggy

tug: $(FIRMWARE) board_xbeesim.c $(HEADERS)
	$(CC) $(CFLAGS) -o $@ $(filter %.c,$^) $(XBEESIM)

tug_buggy: $(FIRMWARE) bugs.c board_xbeesim.c $(HEADERS)
	$(CC) $(CFLAGS) -DPLANT_BUGS -o $@ $(filter %.c,$^) $(XBEESIM)

tug.elf: $(FIRMWARE) board.avr.c $(HEADERS)
	avr-gcc -Os -Wall -mmcu=atmega328p -DF_CPU=16000000UL -o $@ $(filter %.c,$^)

clean:
	rm -f tug tug_buggy tug.elf

.PHONY: all clean
