libcore_a_SOURCES += \
	field/me218c_2008/admiral.c field/me218c_2008/admiral.h \
	field/me218c_2008/boats.c \
	field/me218c_2008/conduct.c field/me218c_2008/conduct.h \
	field/me218c_2008/me218c_2008.h \
	field/me218c_2008/orders.c \
	field/me218c_2008/replies.c \
	field/me218c_2008/roster.c field/me218c_2008/roster.h \
	field/me218c_2008/tables.c
dist_man_MANS += man/xbeesim-me218c-2008.7
check_PROGRAMS += tests/field/firmware_2008
tests_field_firmware_2008_LDADD = lib/libxbeesim.a
unit_tests += tests/field/test_admiral tests/field/test_me218c_2008
nobase_dist_pkgdata_DATA += \
	scenarios/me218c-2008/absent-helm.json \
	scenarios/me218c-2008/craft-reboot.json \
	scenarios/me218c-2008/doubled-handshake.json \
	scenarios/me218c-2008/end-game.json \
	scenarios/me218c-2008/false-admiral.json \
	scenarios/me218c-2008/hard-reset.json \
	scenarios/me218c-2008/helm-reboot.json \
	scenarios/me218c-2008/lost-ibutton.json \
	scenarios/me218c-2008/lost-matched.json \
	scenarios/me218c-2008/lost-start.json \
	scenarios/me218c-2008/match.json \
	scenarios/me218c-2008/matched-once.json \
	scenarios/me218c-2008/one-way.json \
	scenarios/me218c-2008/other-admiral.json \
	scenarios/me218c-2008/other-ibuttons.json \
	scenarios/me218c-2008/out-of-range.json \
	scenarios/me218c-2008/repeated-ibutton.json \
	scenarios/me218c-2008/rival-helm.json \
	scenarios/me218c-2008/silence-long.json \
	scenarios/me218c-2008/silence-short.json \
	scenarios/me218c-2008/stand-down.json \
	scenarios/me218c-2008/stand-down-losses.json \
	scenarios/me218c-2008/strangers.json
