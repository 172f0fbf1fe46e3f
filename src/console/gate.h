/* Who may use the console. Any web page that its user visits can make the browser send requests to
 * loopback, so listening only there is not enough. */
#ifndef SRC_CONSOLE_GATE_H
#define SRC_CONSOLE_GATE_H

#include "src/cli/problem.h"

#include <stdbool.h>

enum { TOKEN_LEAST = 16, TOKEN_MOST = 128 };

struct gate {
    bool is_loopback;
    char token[TOKEN_MOST + 1]; /* empty if none is needed */
    char machine[256];          /* its host name */
};

/* `token` is the user's own choice, or NULL to draw one if the console is not on loopback. Returns
 * 0, or -1. */
int gate_init(struct gate *gate, bool is_loopback, const char *token, struct problem *problem);

/* What a request says of itself. Any of these may be NULL. */
struct credentials {
    const char *host, *origin, *authorization;
    const char *fetch_site, *fetch_mode; /* the Sec-Fetch- headers */
    const char *token;                   /* from the query */
};

struct refusal {
    unsigned status; /* HTTP's; 0 to admit the request */
    const char *text;
};

struct refusal gate_check(const struct gate *gate, const struct credentials *credentials);

#endif
