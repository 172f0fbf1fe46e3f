libsupport_a_SOURCES += tests/support/suite.c tests/support/suite.h

TESTS = $(unit_tests) $(script_tests)
EXTRA_DIST += $(script_tests) tests/e2e/harness.py tests/node/run.sh tests/node/package.json \
	tests/node/package-lock.json
AM_TESTS_ENVIRONMENT = \
	export XBEESIM_SOURCE='$(abs_top_srcdir)' XBEESIM_BUILD='$(abs_top_builddir)' \
	PYTHONDONTWRITEBYTECODE=1;

tap_driver = env AM_TAP_AWK='$(AWK)' $(SHELL) $(top_srcdir)/build-aux/tap-driver.sh
TEST_EXTENSIONS = .py .mjs
LOG_DRIVER = $(tap_driver)
PY_LOG_DRIVER = $(tap_driver)
PY_LOG_COMPILER = python3
MJS_LOG_DRIVER = $(tap_driver)
MJS_LOG_COMPILER = $(SHELL) $(top_srcdir)/tests/node/run.sh

EXTRA_DIST += tests/count.sh tests/install.sh tests/fuzz/run.sh $(fuzzers:=.c)

# For a build configured as tests/fuzz/run.sh does it.
.PHONY: fuzzers coverage
fuzzers: $(BUILT_SOURCES)
	@$(MKDIR_P) tests/fuzz
	$(MAKE) $(AM_MAKEFLAGS) $(fuzzers)
$(fuzzers): %: %.c libcore.a
	$(AM_V_CCLD)$(COMPILE) -fsanitize=fuzzer $(LDFLAGS) -o $@ $< libcore.a $(DEPS_LIBS) -lm
CLEANFILES += $(fuzzers)

# Runs the suite in a build of its own, and fails under 95% of the lines of sim/ and field/.
coverage:
	$(MKDIR_P) coverage
	cd coverage && $(abs_top_srcdir)/configure --quiet CFLAGS='-O0 -g --coverage'
	find coverage \( -name '*.gcda' -o -name '*conftest*' \) -delete
	$(MAKE) -C coverage check >coverage/check.out
	cd $(top_srcdir) && gcovr --filter sim/ --filter field/ --fail-under-line 95 \
		$(abs_builddir)/coverage/sim $(abs_builddir)/coverage/field
clean-local:
	rm -rf coverage
