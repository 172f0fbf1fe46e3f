unit_tests += tests/exec/test_turn

check_PROGRAMS += tests/exec/probe
tests_exec_probe_LDADD = lib/libxbeesim.a

fuzzers += tests/fuzz/fuzz_lockstep
EXTRA_DIST += tests/fuzz/seeds/lockstep

script_tests += tests/e2e/test_avr.py tests/e2e/test_exec.py tests/e2e/test_hunt.py
EXTRA_DIST += tests/e2e/firmware.py tests/exec/echo.avr.c
