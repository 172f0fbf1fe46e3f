libcore_a_SOURCES += \
	src/cli/command.c src/cli/command.h \
	src/cli/problem.c src/cli/problem.h \
	src/text/file.c src/text/file.h \
	src/text/suggest.c src/text/suggest.h \
	src/text/text.c src/text/text.h \
	src/text/utf8.c src/text/utf8.h

unit_tests += tests/text/test_text
