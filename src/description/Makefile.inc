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
include src/acceptance/Makefile.inc
