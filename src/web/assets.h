/* The pages' scripts and styles, built into the program by embed.sh. Each ends with a NUL. */
#ifndef SRC_WEB_ASSETS_H
#define SRC_WEB_ASSETS_H

extern const char web_report_js[], web_report_css[];
extern const char web_console_js[], web_console_css[], web_console_html[];

#endif
