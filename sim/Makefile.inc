libcore_a_SOURCES += \
	sim/air.c sim/air.h \
	sim/air_listen.c \
	sim/api.c sim/api.h \
	sim/at_command.c sim/at_command.h \
	sim/at_table.c sim/at_table.h \
	sim/bytes.h \
	sim/command_mode.c sim/command_mode.h \
	sim/directory.c sim/directory.h \
	sim/discovery.c sim/discovery.h \
	sim/event.h \
	sim/faults.c sim/faults.h \
	sim/frame.c sim/frame.h \
	sim/garble.c sim/garble.h \
	sim/hints.c sim/hints.h \
	sim/histogram.c sim/histogram.h \
	sim/host.h \
	sim/input.c sim/input.h \
	sim/islands.c sim/islands.h \
	sim/jobs.c sim/jobs.h \
	sim/links.c sim/links.h \
	sim/loss.h \
	sim/mac.c sim/mac.h \
	sim/memory.c sim/memory.h \
	sim/network.c sim/network.h \
	sim/output.c sim/output.h \
	sim/packet.c sim/packet.h \
	sim/param.h \
	sim/queue.c sim/queue.h \
	sim/radio.c sim/radio.h \
	sim/reception.c sim/reception.h \
	sim/remote_at.c sim/remote_at.h \
	sim/report.c sim/report.h \
	sim/reporter.c sim/reporter.h \
	sim/rng.c sim/rng.h \
	sim/samples.c sim/samples.h \
	sim/uart.c sim/uart.h \
	sim/uart_port.h \
	field/traffic.c field/traffic.h \
	src/pcap/pcap.c src/pcap/pcap.h

libsupport_a_SOURCES += tests/sim/rig.c tests/sim/rig.h
unit_tests += \
	tests/sim/test_air \
	tests/sim/test_at \
	tests/sim/test_field_reports \
	tests/sim/test_frame \
	tests/sim/test_mac \
	tests/sim/test_numbers \
	tests/sim/test_properties \
	tests/sim/test_queue \
	tests/sim/test_remote \
	tests/sim/test_serial \
	tests/sim/test_uart

fuzzers += tests/fuzz/fuzz_command_mode tests/fuzz/fuzz_frame tests/fuzz/fuzz_radio
EXTRA_DIST += tests/fuzz/radios.h \
	tests/fuzz/seeds/command_mode tests/fuzz/seeds/frame tests/fuzz/seeds/radio

script_tests += tests/e2e/test_network.py tests/node/radio.test.mjs

dist_man_MANS += man/xbeesim-model.7 man/xbeesim-performance.7
