/* Where the console listens: the [ADDR:]PORT of --http. */
#ifndef SRC_CONSOLE_ENDPOINT_H
#define SRC_CONSOLE_ENDPOINT_H

#include "src/cli/problem.h"
#include "src/text/text.h"

#include <netinet/in.h>
#include <stdbool.h>

union endpoint {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
};

/* Read "127.0.0.1", "[::1]" or "localhost", the first `length` bytes of `host`. The port is 0. */
bool endpoint_read_host(union endpoint *endpoint, const char *host, size_t length);
/* Read [ADDR:]PORT, where ADDR is 127.0.0.1 unless given. Returns 0, or -1. */
int endpoint_read(union endpoint *endpoint, const char *words, struct problem *problem);

bool endpoint_is_loopback(const union endpoint *endpoint);

/* A listening socket that does not block, or -1. A port of 0 becomes the one that was chosen. */
int endpoint_listen(union endpoint *endpoint, struct problem *problem);

/* Add "http://ADDR:PORT/". For every address at once, it gives one that others can reach. */
void endpoint_add_url(struct text *text, const union endpoint *endpoint);

#endif
