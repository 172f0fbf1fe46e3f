libcore_a_SOURCES += \
	src/cli/command.c src/cli/command.h \
	src/cli/problem.c src/cli/problem.h \
	src/json/document.c src/json/document.h \
	src/json/edit.c src/json/edit.h \
	src/json/layout.c src/json/layout.h \
	src/json/read.c src/json/read.h \
	src/json/read_units.c \
	src/json/syntax.c src/json/syntax.h \
	src/log/event_keys.c src/log/event_keys.h \
	src/log/log_reader.c src/log/log_reader.h \
	src/log/log_writer.c src/log/log_writer.h \
	src/run/check.c \
	src/run/recorder.c src/run/recorder.h \
	src/run/results.c src/run/results.h \
	src/run/rule_table.c \
	src/run/run.c \
	src/run/suite.c src/run/suite.h \
	src/run/sweep.c src/run/sweep.h \
	src/run/trial.c src/run/trial.h \
	src/scenario/action.c src/scenario/action.h \
	src/scenario/arguments.c src/scenario/arguments.h \
	src/scenario/game.c \
	src/scenario/general_actions.c \
	src/scenario/links.c src/scenario/links.h \
	src/scenario/nodes.c \
	src/scenario/parts.h \
	src/scenario/pattern.c src/scenario/pattern.h \
	src/scenario/recast.c src/scenario/recast.h \
	src/scenario/scenario.c src/scenario/scenario.h \
	src/scenario/script.c src/scenario/script.h \
	src/scenario/wiring.c \
	src/text/file.c src/text/file.h \
	src/text/suggest.c src/text/suggest.h \
	src/text/text.c src/text/text.h \
	src/text/utf8.c src/text/utf8.h \
	src/view/colour.c src/view/colour.h \
	src/view/summary.c src/view/summary.h \
	src/view/timeline.c src/view/timeline.h \
	src/view/wanted.c src/view/wanted.h \
	src/world/act.c \
	src/world/checklist.c src/world/checklist.h \
	src/world/director.c src/world/director.h \
	src/world/findings.c src/world/findings.h \
	src/world/world.c src/world/world.h \
	src/world/world_parts.h

unit_tests += tests/log/test_log tests/text/test_text
dist_man_MANS += man/xbeesim.1 man/xbeesim-log.5 man/xbeesim-scenario.5 man/xbeesim-internals.7

script_tests += tests/e2e/test_input.py tests/e2e/test_run.py tests/e2e/test_script.py
fuzzers += tests/fuzz/fuzz_log tests/fuzz/fuzz_scenario
EXTRA_DIST += tests/fuzz/seeds/log tests/fuzz/seeds/scenario
script_tests += tests/e2e/test_manual.py tests/e2e/test_scenarios.py
