libcore_a_SOURCES += \
	src/replay/cast.c \
	src/replay/packets.c \
	src/replay/recording.c src/replay/recording.h \
	src/replay/rehearsal.c src/replay/rehearsal.h \
	src/replay/replay_command.c \
	src/replay/stage.h \
	src/replay/staging.c src/replay/staging.h
dist_man_MANS += man/xbeesim-replay.1
script_tests += tests/e2e/test_replay.py
