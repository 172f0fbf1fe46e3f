libcore_a_SOURCES += \
	src/console/console.c src/console/console.h \
	src/console/endpoint.c src/console/endpoint.h \
	src/console/event_stream.c src/console/event_stream.h \
	src/console/feed.c src/console/feed.h \
	src/console/gate.c src/console/gate.h \
	src/console/http.c src/console/http.h \
	src/console/mhd.c src/console/mhd.h

unit_tests += tests/console/test_feed tests/console/test_gate
fuzzers += tests/fuzz/fuzz_console
EXTRA_DIST += tests/fuzz/seeds/console

script_tests += tests/e2e/test_console.py tests/e2e/test_report.py \
	tests/node/console.test.mjs tests/node/report.test.mjs
EXTRA_DIST += tests/node/browser.mjs tests/bench/report.mjs
dist_man_MANS += man/xbeesim-console.7 man/xbeesim-report.1
