libcore_a_SOURCES += \
	src/exec/child.c src/exec/child.h \
	src/exec/exec_host.c src/exec/exec_host.h \
	src/exec/output.c src/exec/output.h \
	src/exec/process.c src/exec/process.h \
	src/exec/schedule.c src/exec/schedule.h \
	src/exec/turn.c src/exec/turn.h
