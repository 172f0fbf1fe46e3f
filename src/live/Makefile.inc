libcore_a_SOURCES += \
	src/live/daemon.h \
	src/live/directory.c src/live/directory.h \
	src/live/journal.c src/live/journal.h \
	src/live/live.c src/live/live.h \
	src/live/outside.c src/live/outside.h \
	src/live/pacer.c src/live/pacer.h \
	src/live/play.c \
	src/live/program.c src/live/program.h \
	src/live/prompter.c src/live/prompter.h \
	src/live/spool.c src/live/spool.h \
	src/live/wakes.c src/live/wakes.h \
	src/ports/adapters.c src/ports/adapters.h \
	src/ports/device.c src/ports/device.h \
	src/ports/holder.c src/ports/holder.h \
	src/ports/line.c src/ports/line.h \
	src/ports/port.c src/ports/port.h \
	src/ports/port_status.c src/ports/port_status.h \
	src/ports/ports_command.c \
	src/ports/pty.c src/ports/pty.h \
	src/ports/serial.c src/ports/serial.h \
	src/ports/tcp.c src/ports/tcp.h \
	src/dongle/dongle.c src/dongle/dongle.h \
	src/dongle/driver.c src/dongle/driver.h \
	src/dongle/link.c src/dongle/link.h \
	src/dongle/probe.c src/dongle/probe.h \
	src/dongle/relay.c src/dongle/relay.h \
	src/dongle/setup.c src/dongle/setup.h \
	src/serve/capture.c src/serve/capture.h \
	src/serve/output_file.c src/serve/output_file.h \
	src/serve/log_file.c src/serve/log_file.h \
	src/serve/ready_made.c src/serve/ready_made.h \
	src/serve/screen.c src/serve/screen.h \
	src/serve/serve.c src/serve/serve.h \
	src/serve/serve_command.c

unit_tests += tests/live/test_dongle tests/live/test_log_file tests/live/test_wakes
fuzzers += tests/fuzz/fuzz_dongle
EXTRA_DIST += tests/fuzz/seeds/dongle

EXTRA_DIST += tests/e2e/daemon.py tests/node/daemon.mjs
EXTRA_DIST += tests/e2e/rig.py tests/e2e/fake_xbee.py tests/e2e/modem_lines.c tests/bench/ptys.py
script_tests += tests/e2e/test_serve.py tests/e2e/test_boards.py tests/e2e/test_journal.py \
	tests/e2e/test_run_live.py tests/e2e/test_dongles.py tests/node/coach.test.mjs

dist_man_MANS += man/xbeesim-serve.1 man/xbeesim-ports.1 man/xbeesim-hardware.7

userunitdir = $(prefix)/lib/systemd/user
dist_userunit_DATA = contrib/xbeesim.service
udevexampledir = $(docdir)
dist_udevexample_DATA = contrib/70-xbeesim.rules
