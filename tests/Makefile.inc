libsupport_a_SOURCES += tests/support/suite.c tests/support/suite.h

TESTS = $(unit_tests) $(script_tests)
EXTRA_DIST += $(script_tests) tests/e2e/harness.py tests/node/run.sh tests/node/package.json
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

EXTRA_DIST += $(fuzzers:=.c)
