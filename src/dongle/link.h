/* The serial line to a real XBee: frames both ways, and one question at a time, each with a
 * timeout. Like all of the driver but dongle.c, it does no I/O and reads no clock. */
#ifndef SRC_DONGLE_LINK_H
#define SRC_DONGLE_LINK_H

#include "sim/network.h"
#include "src/ports/line.h"

/* The port itself. No call may come back into the driver. */
struct wire {
    void (*write)(void *context, const uint8_t *bytes, size_t length);
    void (*set_line)(void *context, struct line line);
    /* Throw away what has been written and has not left yet. */
    void (*discard)(void *context);
    void *context;
};

/* Besides the statuses of an AT reply. */
enum { ANSWER_NONE = -1, ANSWER_OK = 0, ANSWER_ERROR = 1 };

/* `value` is empty unless one was read, and lasts for the call only. */
typedef void link_answered(void *context, int status, const struct radio_setting *value);

struct link_listener {
    /* Any frame but the answer to a question. */
    void (*frame)(void *context, const uint8_t *body, size_t length);
    /* Bytes that are no good frame. */
    void (*garbage)(void *context);
    void *context;
};

struct link {
    struct queue *queue;
    struct line line;
    struct frame_parser parser; /* its `mode` is the XBee's, as far as is known */
    uint64_t free_at_us;        /* when all that has been written will have left */
    /* The rest is private. */
    struct wire wire;
    struct link_listener listener;
    struct timer stalled, timeout;
    struct question {
        link_answered *answered; /* NULL unless one is open */
        void *context;
        bool is_typed, wants_value;
        int tries_left;
        uint64_t patience_us;
        uint8_t bytes[32];
        size_t length;
    } question;
    char typed[16]; /* the end of the line that command mode is printing */
};

void link_init(struct link *link, struct queue *queue, const struct wire *wire,
               const struct link_listener *listener);
/* Forget any question and any partial frame. */
void link_reset(struct link *link);

/* Throw away what the port has yet to send. */
void link_discard(struct link *link);

void link_set_baud(struct link *link, uint32_t baud);
void link_feed(struct link *link, const uint8_t *bytes, size_t length);
void link_send(struct link *link, const uint8_t *body, size_t length);

bool link_is_asking(const struct link *link);
/* By API frame, sent up to `tries` times: read `setting` if it is empty, or else write it. */
void link_ask(struct link *link, const struct radio_setting *setting, int tries,
              link_answered *answered, void *context);
/* In command mode: type `text`, and await OK, ERROR or, if `wants_value`, one byte in hex. "+++" is
 * given its silence before and after. */
void link_type(struct link *link, const char *text, bool wants_value, link_answered *answered,
               void *context);

#endif
