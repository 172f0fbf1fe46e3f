tug_firmware = \
	examples/tug/board.h examples/tug/bugs.h examples/tug/main.c \
	examples/tug/events.c examples/tug/events.h \
	examples/tug/tug.c examples/tug/tug.h \
	examples/tug/xbee.c examples/tug/xbee.h

noinst_PROGRAMS += examples/tug/tug examples/tug/tug_buggy
examples_tug_tug_SOURCES = $(tug_firmware) examples/tug/board_xbeesim.c
examples_tug_tug_CPPFLAGS = -I$(top_srcdir)/lib
examples_tug_tug_LDADD = lib/libxbeesim.a
examples_tug_tug_buggy_SOURCES = $(examples_tug_tug_SOURCES) examples/tug/bugs.c
examples_tug_tug_buggy_CPPFLAGS = $(examples_tug_tug_CPPFLAGS) -DPLANT_BUGS
examples_tug_tug_buggy_LDADD = lib/libxbeesim.a

nobase_dist_pkgdata_DATA += $(examples_tug_tug_buggy_SOURCES) \
	examples/tug/board.avr.c examples/tug/drive.json examples/tug/Makefile

# These sleep until their next event, which makes a whole hunt quick enough for a test.
check_PROGRAMS += examples/tug/tug_tickless examples/tug/tug_buggy_tickless
examples_tug_tug_tickless_SOURCES = $(examples_tug_tug_SOURCES)
examples_tug_tug_tickless_CPPFLAGS = $(examples_tug_tug_CPPFLAGS) -DTICKLESS
examples_tug_tug_tickless_LDADD = lib/libxbeesim.a
examples_tug_tug_buggy_tickless_SOURCES = $(examples_tug_tug_buggy_SOURCES)
examples_tug_tug_buggy_tickless_CPPFLAGS = $(examples_tug_tug_buggy_CPPFLAGS) -DTICKLESS
examples_tug_tug_buggy_tickless_LDADD = lib/libxbeesim.a

EXTRA_DIST += tests/bench/firmware.py
.PHONY: bench-firmware
bench-firmware: all
	$(MAKE) $(AM_MAKEFLAGS) examples/tug/tug_tickless
	python3 $(top_srcdir)/tests/bench/firmware.py .
