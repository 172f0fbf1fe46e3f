libcore_a_SOURCES += \
	src/control/address.c src/control/address.h \
	src/control/answers.c src/control/answers.h \
	src/control/control_socket.c src/control/control_socket.h \
	src/control/ctl_command.c \
	src/control/offer.c src/control/offer.h \
	src/control/request.c src/control/request.h \
	src/control/service.c src/control/service.h \
	src/control/typing.c src/control/typing.h
fuzzers += tests/fuzz/fuzz_request
EXTRA_DIST += tests/fuzz/seeds/request tests/e2e/manual.py
dist_man_MANS += man/xbeesim-ctl.1
script_tests += tests/e2e/test_ctl.py
