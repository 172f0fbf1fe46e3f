if WITH_AVR
bin_PROGRAMS += xbeesim-avr
dist_man_MANS += man/xbeesim-avr.1
endif
xbeesim_avr_SOURCES = src/avr/main.c \
	src/avr/chip.c src/avr/chip.h \
	src/avr/image.c src/avr/image.h \
	src/avr/pin.c src/avr/pin.h
xbeesim_avr_CPPFLAGS = $(AM_CPPFLAGS) $(SIMAVR_CFLAGS:-I%=-isystem %)
xbeesim_avr_LDADD = libcore.a lib/libxbeesim.a $(SIMAVR_LIBS)
