libcore_a_SOURCES += \
	src/status/actions.c \
	src/status/model.h \
	src/status/status.c src/status/status.h \
	src/status/status_json.c \
	src/status/traffic.c
unit_tests += tests/status/test_status
