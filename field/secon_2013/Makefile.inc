libcore_a_SOURCES += \
	field/secon_2013/base.c \
	field/secon_2013/base_rules.c \
	field/secon_2013/dialogue.c field/secon_2013/dialogue.h \
	field/secon_2013/framer.c field/secon_2013/framer.h \
	field/secon_2013/messages.c field/secon_2013/messages.h \
	field/secon_2013/mobile.c \
	field/secon_2013/mobile_rules.c \
	field/secon_2013/secon_2013.h \
	field/secon_2013/station.c field/secon_2013/station.h \
	field/secon_2013/stream.c \
	field/secon_2013/tables.c
dist_man_MANS += man/xbeesim-secon-2013.7
check_PROGRAMS += tests/field/firmware_2013
tests_field_firmware_2013_LDADD = lib/libxbeesim.a
unit_tests += tests/field/test_secon_2013
script_tests += tests/e2e/test_acceptance.py
fuzzers += tests/fuzz/fuzz_secon
EXTRA_DIST += tests/fuzz/seeds/secon
nobase_dist_pkgdata_DATA += \
	scenarios/secon-2013/base-reboot.json \
	scenarios/secon-2013/damaged-command.json \
	scenarios/secon-2013/damaged-orientation.json \
	scenarios/secon-2013/damaged-report.json \
	scenarios/secon-2013/error-report.json \
	scenarios/secon-2013/late-base.json \
	scenarios/secon-2013/lost-acks.json \
	scenarios/secon-2013/lost-command.json \
	scenarios/secon-2013/lost-greeting.json \
	scenarios/secon-2013/lost-orientation.json \
	scenarios/secon-2013/lost-report.json \
	scenarios/secon-2013/match.json \
	scenarios/secon-2013/mobile-reboot.json \
	scenarios/secon-2013/no-base.json \
	scenarios/secon-2013/one-way.json \
	scenarios/secon-2013/outage-long.json \
	scenarios/secon-2013/outage-short.json \
	scenarios/secon-2013/rival-base.json \
	scenarios/secon-2013/spaced-acks.json \
	scenarios/secon-2013/split-command.json \
	scenarios/secon-2013/strangers.json \
	scenarios/secon-2013/truncated-command.json
nobase_dist_pkgdata_DATA += \
	scenarios/secon-2013-v2.1/base-reboot.json \
	scenarios/secon-2013-v2.1/damaged-command.json \
	scenarios/secon-2013-v2.1/damaged-report.json \
	scenarios/secon-2013-v2.1/error-report.json \
	scenarios/secon-2013-v2.1/lost-acks.json \
	scenarios/secon-2013-v2.1/lost-command.json \
	scenarios/secon-2013-v2.1/lost-orientation.json \
	scenarios/secon-2013-v2.1/lost-report.json \
	scenarios/secon-2013-v2.1/match.json \
	scenarios/secon-2013-v2.1/mobile-reboot.json \
	scenarios/secon-2013-v2.1/no-base.json \
	scenarios/secon-2013-v2.1/one-way.json \
	scenarios/secon-2013-v2.1/outage-long.json \
	scenarios/secon-2013-v2.1/outage-short.json \
	scenarios/secon-2013-v2.1/rival-base.json \
	scenarios/secon-2013-v2.1/spaced-acks.json \
	scenarios/secon-2013-v2.1/split-command.json \
	scenarios/secon-2013-v2.1/strangers.json \
	scenarios/secon-2013-v2.1/truncated-command.json
