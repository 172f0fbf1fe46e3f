/* When the match next needs the process awake. A wake costs far more than the work that it does, so
 * there are as few as can be without showing on a port.
 *
 * Only a byte leaving for a port can be seen from outside, and whatever leads to one comes at least
 * a byte's time before it. So other timers may wait nearly that long for a wake to share. Bytes for
 * different ports that fall due close together share one too. Nothing is ever done early. */
#ifndef SRC_LIVE_WAKES_H
#define SRC_LIVE_WAKES_H

#include "sim/queue.h"
#include "sim/uart.h"

/* A UART whose bytes for the host leave the process. It must not move while it is listed. */
struct outlet {
    const struct uart *uart;
    /* The rest is private. */
    struct outlet *next;
    bool is_listed;
};

struct wakes {
    /* All private. */
    uint64_t byte_us; /* of the fastest port so far */
    struct outlet *busy;
};

void wakes_init(struct wakes *wakes);

/* A port takes this long over a byte; 0 for one that is given its bytes at once. */
void wakes_allow_for(struct wakes *wakes, uint64_t byte_us);

/* The radio has written to this outlet. It stays listed until its bytes have gone. */
void wakes_list(struct wakes *wakes, struct outlet *outlet);
void wakes_unlist(struct wakes *wakes, struct outlet *outlet);

/* When to wake, given that the match's next timer is due at `due_us`. */
uint64_t wakes_choose_us(struct wakes *wakes, uint64_t due_us);

#endif
