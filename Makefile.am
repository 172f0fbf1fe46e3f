# Each part of the tree adds to these lists in its own Makefile.inc.
AM_CPPFLAGS = -D_GNU_SOURCE -I$(top_srcdir) -I$(top_builddir) $(DEPS_CFLAGS) $(MHD_CFLAGS) \
	$(CHECK_CFLAGS) -DPKGDATADIR='"$(pkgdatadir)"'
# Without contraction a seed gives the same run whether or not the processor fuses multiplies.
AM_CFLAGS = -std=c11 -ffp-contract=off $(WARNINGS)
ARFLAGS = cr

bin_PROGRAMS = xbeesim
xbeesim_SOURCES = src/main.c
xbeesim_LDADD = libcore.a $(DEPS_LIBS) -lm
xbeesim_LDFLAGS = $(HOT_CFLAGS)
sim/%.o field/%.o: CFLAGS += $(HOT_CFLAGS)

noinst_LIBRARIES = libcore.a
libcore_a_SOURCES =
noinst_PROGRAMS =
EXTRA_PROGRAMS =
dist_man_MANS =
nobase_dist_pkgdata_DATA =
BUILT_SOURCES =
CLEANFILES =
EXTRA_DIST = bootstrap contrib/xbeesim.bash debian/changelog debian/control debian/rules \
	debian/source/format debian/xbeesim.docs

completiondir = $(datadir)/bash-completion/completions
completion_DATA = contrib/xbeesim
CLEANFILES += contrib/xbeesim
contrib/xbeesim: contrib/xbeesim.bash
	$(AM_V_GEN)$(MKDIR_P) contrib && cp -f $< $@

# Check suites, each built from the .c file of its name; scripts that print TAP; libFuzzer targets.
unit_tests =
script_tests =
fuzzers =
check_PROGRAMS = $(unit_tests)
check_LIBRARIES = libsupport.a
libsupport_a_SOURCES =
LDADD = libsupport.a libcore.a $(CHECK_LIBS) $(DEPS_LIBS) -lm

include sim/Makefile.inc
include field/Makefile.inc
include field/me218c_2008/Makefile.inc
include field/me218c_2014/Makefile.inc
include field/me218c_2017/Makefile.inc
include field/me218c_2022/Makefile.inc
include field/secon_2013/Makefile.inc
include lib/Makefile.inc
include src/Makefile.inc
include src/acceptance/Makefile.inc
include src/avr/Makefile.inc
include src/catalogue/Makefile.inc
include src/console/Makefile.inc
include src/control/Makefile.inc
include src/decode/Makefile.inc
include src/description/Makefile.inc
include src/exec/Makefile.inc
include src/hunt/Makefile.inc
include src/live/Makefile.inc
include src/replay/Makefile.inc
include src/report/Makefile.inc
include src/status/Makefile.inc
include src/web/Makefile.inc
include examples/Makefile.inc
include tests/Makefile.inc
include tests/bench/Makefile.inc
include tests/exec/Makefile.inc
