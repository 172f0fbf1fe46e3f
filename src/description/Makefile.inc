libcore_a_SOURCES += \
	src/description/actions.c \
	src/description/ambiguity.c \
	src/description/counter.c \
	src/description/describer.c src/description/describer.h \
	src/description/description.c src/description/description.h \
	src/description/fields.c src/description/fields.h \
	src/description/heartbeat.c \
	src/description/messages.c \
	src/description/named.c src/description/named.h \
	src/description/pairing.c \
	src/description/phrase.c src/description/phrase.h \
	src/description/references.c src/description/references.h \
	src/description/roles.c \
	src/description/rules.c \
	src/description/settings.c \
	src/description/stand_ins.c \
	src/description/values.c src/description/values.h

# Each is installed, and also compiled in under its file's name, a C string to a line.
descriptions = protocols/me218c-2016.json protocols/me218c-2026.json
nobase_dist_pkgdata_DATA += $(descriptions)
BUILT_SOURCES += shipped_protocols.h
CLEANFILES += shipped_protocols.h
shipped_protocols.h: $(descriptions) Makefile
	$(AM_V_GEN)for file in $(descriptions); do \
		echo "{\"$$(basename $$file .json)\", (const char *const[]){" && \
		sed 's/[\\"?]/\\&/g; s/.*/"&\\n",/' $(top_srcdir)/$$file && echo 'NULL}},' || exit 1; \
	done >$@.tmp && mv $@.tmp $@
src/description/named.$(OBJEXT): shipped_protocols.h

dist_man_MANS += man/xbeesim-protocol.5

dist_man_MANS += man/xbeesim-me218c-2016.7 man/xbeesim-me218c-2026.7
nobase_dist_pkgdata_DATA += schemas/protocol.schema.json schemas/scenario.schema.json
include src/description/scenarios.inc

unit_tests += tests/description/test_2022
script_tests += tests/e2e/test_description.py tests/e2e/test_described_play.py \
	tests/node/schemas.test.mjs
fuzzers += tests/fuzz/fuzz_description
EXTRA_DIST += tests/e2e/described.py tests/e2e/mixtures.py \
	tests/fuzz/seeds/description tests/schema/every-key.json \
	tests/description/me218c-2015.json tests/description/me218c-2018.json \
	tests/description/me218c-2021.json tests/description/me218c-2022.json \
	tests/description/me218c-2025.json tests/description/regatta.json
