libcore_a_SOURCES += \
	src/catalogue/catalogue.h \
	src/catalogue/catalogue_json.c \
	src/catalogue/choose.c src/catalogue/choose.h \
	src/catalogue/dissector.c src/catalogue/dissector.h \
	src/catalogue/listing.c \
	src/catalogue/protocols_command.c \
	src/catalogue/words.c src/catalogue/words.h

# Each line of the script as a C string.
BUILT_SOURCES += dissector_lua.h
CLEANFILES += dissector_lua.h
EXTRA_DIST += src/catalogue/dissector.lua
dissector_lua.h: src/catalogue/dissector.lua
	$(AM_V_GEN)sed 's/[\\"?]/\\&/g; s/.*/"&",/' $(top_srcdir)/src/catalogue/dissector.lua >$@
src/catalogue/dissector.$(OBJEXT): dissector_lua.h
dist_man_MANS += man/xbeesim-protocols.1
script_tests += tests/e2e/test_protocols.py
