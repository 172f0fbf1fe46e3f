# Position-independent, so that a binding for another language can link it into a shared object.
lib_LIBRARIES = lib/libxbeesim.a
lib_libxbeesim_a_SOURCES = lib/xbeesim.c
lib_libxbeesim_a_CFLAGS = $(AM_CFLAGS) -fPIC
include_HEADERS = lib/xbeesim.h

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = lib/xbeesim.pc
EXTRA_DIST += lib/xbeesim.pc.in
CLEANFILES += lib/xbeesim.pc
lib/xbeesim.pc: lib/xbeesim.pc.in Makefile
	$(AM_V_GEN)$(MKDIR_P) lib && sed -e 's|[@]prefix@|$(prefix)|' -e 's|[@]libdir@|$(libdir)|' \
		-e 's|[@]includedir@|$(includedir)|' -e 's|[@]pkgdatadir@|$(pkgdatadir)|' \
		-e 's|[@]VERSION@|$(VERSION)|' $< >$@
dist_man_MANS += man/xbeesim.3 man/xbeesim-firmware.7
