unit_tests += tests/exec/test_turn

check_PROGRAMS += tests/exec/probe
tests_exec_probe_LDADD = lib/libxbeesim.a

fuzzers += tests/fuzz/fuzz_lockstep
EXTRA_DIST += tests/fuzz/seeds/lockstep
