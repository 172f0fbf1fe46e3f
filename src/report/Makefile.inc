libcore_a_SOURCES += \
	src/report/csv.c \
	src/report/digest.c src/report/digest.h \
	src/report/html.c \
	src/report/packed_log.c src/report/packed_log.h \
	src/report/pairings.c src/report/pairings.h \
	src/report/report.h \
	src/report/report_command.c
