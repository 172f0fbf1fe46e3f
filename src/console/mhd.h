/* libmicrohttpd, loaded on demand. It brings GnuTLS with it, which would nearly triple the time
 * that the program takes to start, for every `run` of a sweep that never opens a console. */
#ifndef SRC_CONSOLE_MHD_H
#define SRC_CONSOLE_MHD_H

#include "src/cli/problem.h"

#include <microhttpd.h>

#define MHD_FUNCTIONS(X)                                                                           \
    X(start_daemon)                                                                                \
    X(stop_daemon)                                                                                 \
    X(get_daemon_info)                                                                             \
    X(get_timeout)                                                                                 \
    X(run)                                                                                         \
    X(lookup_connection_value)                                                                     \
    X(suspend_connection)                                                                          \
    X(resume_connection)                                                                           \
    X(create_response_from_buffer)                                                                 \
    X(create_response_from_callback)                                                               \
    X(add_response_header)                                                                         \
    X(queue_response)                                                                              \
    X(destroy_response)

/* Each member is the function of that name with "MHD_" before it. */
struct mhd {
#define MHD_MEMBER(name) __typeof__(MHD_##name) *(name);
    MHD_FUNCTIONS(MHD_MEMBER)
#undef MHD_MEMBER
};

/* The library stays loaded. Returns 0, or -1. */
int mhd_load(struct mhd *mhd, struct problem *problem);

#endif
