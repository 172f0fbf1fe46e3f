libcore_a_SOURCES += \
	src/live/directory.c src/live/directory.h \
	src/live/live.h
