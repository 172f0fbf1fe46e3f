libcore_a_SOURCES += \
	sim/memory.c sim/memory.h
