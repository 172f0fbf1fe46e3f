/* The browser console of `serve --http`: its page, and the JSON routes behind it. */
#ifndef SRC_CONSOLE_CONSOLE_H
#define SRC_CONSOLE_CONSOLE_H

#include "src/control/service.h"

struct console;

/* Listen on `address`, which is [ADDR:]PORT. Call it before world_start(). NULL on failure. */
struct console *console_open(uv_loop_t *loop, struct service *service, const char *address,
                             struct problem *problem);

/* What to open in a browser, with the token if one is needed. */
const char *console_url(const struct console *console);

/* After world_finish() and before service_destroy(); the loop must then run once more. `console`
 * may be NULL. */
void console_close(struct console *console);

#endif
