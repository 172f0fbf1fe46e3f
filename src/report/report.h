/* Reports made from a log. Each reads `log`, which stays the caller's, from where it stands to its
 * end; `log_path` is for messages. `out_path` ("-" for standard output) is left alone unless the
 * whole log could be read. Each returns 0, or -1. */
#ifndef SRC_REPORT_REPORT_H
#define SRC_REPORT_REPORT_H

#include "src/cli/problem.h"

#include <stdio.h>

/* One page that needs no other file. */
int report_write_html(FILE *log, const char *log_path, const char *out_path,
                      struct problem *problem);

/* The pairings, a row for each. */
int report_write_csv(FILE *log, const char *log_path, const char *out_path,
                     struct problem *problem);

#endif
