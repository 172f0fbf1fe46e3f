libcore_a_SOURCES += \
	field/cue.h \
	field/memo.c field/memo.h \
	field/message.c field/message.h \
	field/outline.c field/outline.h \
	field/play.c field/play.h \
	field/protocol.c field/protocol.h \
	field/referee.c field/referee.h \
	field/rule.h \
	field/timing.c field/timing.h \
	field/judge/answering.c \
	field/judge/asking.c \
	field/judge/cipher.c \
	field/judge/counter.c \
	field/judge/duty.c \
	field/judge/echo.c \
	field/judge/form.c \
	field/judge/judge.h \
	field/judge/link.c \
	field/judge/matching.c \
	field/judge/offer.c \
	field/judge/overhear.c \
	field/judge/pace.c \
	field/judge/parts.h \
	field/judge/presence.c \
	field/judge/records.h \
	field/judge/verdict.c \
	field/stand_in/caller.c field/stand_in/caller.h \
	field/stand_in/deed.c \
	field/stand_in/defect.c field/stand_in/defect.h \
	field/stand_in/initiator.c \
	field/stand_in/official.c field/stand_in/official.h \
	field/stand_in/pairer.c field/stand_in/pairer.h \
	field/stand_in/responder.c \
	field/stand_in/stand_in.c field/stand_in/stand_in.h \
	field/stand_in/tank.c field/stand_in/tank.h

libsupport_a_SOURCES += tests/support/stage.c tests/support/stage.h tests/support/stage_json.h \
	tests/support/storm.c tests/support/storm.h
unit_tests += tests/field/test_message tests/field/test_referee tests/field/test_stand_in \
	tests/field/test_storms
script_tests += tests/e2e/test_protocol_pages.py
fuzzers += tests/fuzz/fuzz_protocol
EXTRA_DIST += tests/fuzz/seeds/protocol
dist_man_MANS += man/xbeesim-referee.7
