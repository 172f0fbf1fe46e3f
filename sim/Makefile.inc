libcore_a_SOURCES += \
	sim/api.c sim/api.h \
	sim/bytes.h \
	sim/event.h \
	sim/frame.c sim/frame.h \
	sim/histogram.c sim/histogram.h \
	sim/host.h \
	sim/memory.c sim/memory.h \
	sim/network.h \
	sim/param.h \
	sim/queue.c sim/queue.h \
	sim/rng.c sim/rng.h \
	sim/uart.h

unit_tests += \
	tests/sim/test_frame \
	tests/sim/test_numbers \
	tests/sim/test_queue
