libcore_a_SOURCES += \
	field/cue.h \
	field/message.c field/message.h \
	field/outline.c field/outline.h \
	field/play.c field/play.h \
	field/protocol.c field/protocol.h \
	field/referee.h \
	field/rule.h \
	field/timing.c field/timing.h
