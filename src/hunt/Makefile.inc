libcore_a_SOURCES += \
	src/hunt/account.c src/hunt/account.h \
	src/hunt/attempt.c src/hunt/attempt.h \
	src/hunt/hunt.c src/hunt/hunt.h \
	src/hunt/hunt_command.c \
	src/hunt/ideas.c src/hunt/ideas.h \
	src/hunt/mix.c \
	src/hunt/plan.c src/hunt/plan.h \
	src/hunt/relocate.c src/hunt/relocate.h \
	src/hunt/shrink.c src/hunt/shrink.h \
	src/hunt/survey.c src/hunt/survey.h \
	src/hunt/upset.c src/hunt/upset.h
dist_man_MANS += man/xbeesim-hunt.1
