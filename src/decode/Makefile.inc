libcore_a_SOURCES += \
	src/decode/annotate.c src/decode/annotate.h \
	src/decode/capture.c src/decode/capture.h \
	src/decode/decode.c src/decode/decode.h \
	src/decode/decode_command.c \
	src/decode/dump_line.c src/decode/dump_line.h \
	src/decode/hex_line.c src/decode/hex_line.h \
	src/decode/payload.c src/decode/payload.h \
	src/decode/rows.c src/decode/rows.h \
	src/decode/scan.c src/decode/scan.h
unit_tests += tests/decode/test_capture tests/decode/test_decode
fuzzers += tests/fuzz/fuzz_decode
EXTRA_DIST += tests/fuzz/seeds/decode
dist_man_MANS += man/xbeesim-decode.1
script_tests += tests/e2e/test_decode.py
