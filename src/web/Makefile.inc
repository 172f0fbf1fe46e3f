# Each page's files, in the order in which embed.sh joins them.
web_shared_js = \
	src/web/shared/dom.js \
	src/web/shared/format.js \
	src/web/shared/trace.js \
	src/web/shared/wording.js \
	src/web/shared/rows.js \
	src/web/shared/row_view.js \
	src/web/shared/row_detail.js \
	src/web/shared/diagram.js
web_shared_css = src/web/shared/base.css src/web/shared/diagram.css

web_report_js = $(web_shared_js) \
	src/web/report/run.js \
	src/web/report/places.js \
	src/web/report/checks.js \
	src/web/report/time_axis.js \
	src/web/report/pairing_chart.js \
	src/web/report/gap_chart.js \
	src/web/report/link_table.js \
	src/web/report/main.js
web_report_css = $(web_shared_css) src/web/report/report.css

web_console_js = $(web_shared_js) \
	src/web/console/api.js \
	src/web/console/session.js \
	src/web/console/widgets.js \
	src/web/console/scoreboard.js \
	src/web/console/pair_cards.js \
	src/web/console/health.js \
	src/web/console/action_dialog.js \
	src/web/console/commands.js \
	src/web/console/drive.js \
	src/web/console/air.js \
	src/web/console/live_diagram.js \
	src/web/console/main.js
web_console_css = $(web_shared_css) \
	src/web/console/console.css \
	src/web/console/referee.css \
	src/web/console/student.css
web_console_html = src/web/console/page.html

web_files = $(web_report_js) $(web_report_css) $(web_console_js) $(web_console_css) \
	$(web_console_html) src/web/embed.sh
embed = $(SHELL) src/web/embed.sh

web_assets.c: $(web_files) Makefile
	$(AM_V_GEN)(cd $(srcdir) && \
		$(embed) web_report_js $(web_report_js) && \
		$(embed) web_report_css $(web_report_css) && \
		$(embed) web_console_js $(web_console_js) && \
		$(embed) web_console_css $(web_console_css) && \
		$(embed) web_console_html $(web_console_html)) >$@.tmp && mv $@.tmp $@

libcore_a_SOURCES += src/web/assets.h
nodist_libcore_a_SOURCES = web_assets.c
CLEANFILES += web_assets.c
EXTRA_DIST += $(web_files) src/web/tsconfig.json
