/* What went wrong, in words for the user, and the exit status that it earns. */
#ifndef SRC_CLI_PROBLEM_H
#define SRC_CLI_PROBLEM_H

enum exit_status {
    STATUS_PASSED = 0,
    STATUS_FAILED = 1,    /* an expectation or a rule */
    STATUS_BAD_INPUT = 2, /* usage, or what a file says */
    STATUS_BAD_DEVICE = 3 /* a device or a file failed */
};

struct problem {
    enum exit_status status;
    char text[1024]; /* the place, the cause and the cure, with no newline at the end */
};

/* These return -1, so that a caller can `return problem_input(...)`. */
int problem_input(struct problem *problem, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
int problem_device(struct problem *problem, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Print it on standard error, made safe for a terminal, and return its status. */
int problem_report(const struct problem *problem);

#endif
