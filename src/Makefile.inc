libcore_a_SOURCES += \
	src/cli/command.c src/cli/command.h \
	src/cli/problem.c src/cli/problem.h \
	src/json/document.c src/json/document.h \
	src/json/read.c src/json/read.h \
	src/json/read_units.c \
	src/json/syntax.c src/json/syntax.h \
	src/log/event_keys.c src/log/event_keys.h \
	src/log/log_reader.c src/log/log_reader.h \
	src/log/log_writer.c src/log/log_writer.h \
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
	src/world/director.c src/world/director.h \
	src/world/findings.c src/world/findings.h \
	src/world/judge.c src/world/judge.h \
	src/world/world.c src/world/world.h \
	src/world/world_parts.h

unit_tests += tests/text/test_text
