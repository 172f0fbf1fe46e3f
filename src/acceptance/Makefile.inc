libcore_a_SOURCES += \
	src/acceptance/acceptance.c src/acceptance/acceptance.h \
	src/acceptance/action_cases.c \
	src/acceptance/cases.h \
	src/acceptance/handshake_cases.c \
	src/acceptance/link_cases.c \
	src/acceptance/plot.c src/acceptance/plot.h
