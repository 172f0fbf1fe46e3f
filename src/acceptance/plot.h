/* One scenario of an acceptance suite while it is being written. Its JSON is given as phrases (see
 * src/description/phrase.h), with ' for ". The two sides' nodes are named after their roles. */
#ifndef SRC_ACCEPTANCE_PLOT_H
#define SRC_ACCEPTANCE_PLOT_H

#include "field/play.h"
#include "field/timing.h"
#include "src/text/text.h"

/* No role's name has a dash. */
#define RIVAL "other-$initiator"
#define STRANGER "passer-by"

enum { PLOT_NODES_MAX = 4 };

/* What conforming firmware is allowed. */
struct margins {
    uint64_t press_us;     /* when it has surely booted, and `pair` is pressed */
    uint64_t handshake_us; /* from a press to steady heartbeats */
    uint64_t steady_us;    /* the sum of those two */
    uint64_t slowest_us;   /* its longest period */
    uint64_t slack_us;     /* on any one deadline */
    uint64_t settle_us;    /* a silence after which it has surely unpaired */
};

struct plot {
    const struct protocol *protocol;
    const struct pairing *pairing;
    const struct timing *timing;
    struct margins margins;

    struct text file, title, nodes, script, expect;
    uint64_t duration_us;
    bool is_about_expiry; /* so it is meant to outlast the longest pairing */
    uint16_t addresses[PLOT_NODES_MAX];
    size_t node_count;
};

void plot_init(struct plot *plot, const struct protocol *protocol, const struct timing *timing);
void plot_free(struct plot *plot);

/* As a scenario writes it. */
struct label plot_time(uint64_t time_us);

/* Name it, with a file name that lacks its ending. A plot that is never begun is not written. */
void plot_begin(struct plot *plot, const char *file, const char *title, ...)
    __attribute__((format(printf, 3, 4)));
/* Add a node of the role, or of none for -1. It is given its `with` for pairing, but that
 * `mismatch`, unless NULL, gets a value that the responder does not have. */
void plot_node(struct plot *plot, const char *name, int role, const struct field *mismatch);
/* Add the two sides, and press `pair`. */
void plot_couple(struct plot *plot);
void plot_press(struct plot *plot, uint64_t at_us, const char *node);

/* These take an object's members without its braces, and make the plot last until their times. */
void plot_step(struct plot *plot, uint64_t at_us, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void plot_trigger(struct plot *plot, const char *format, ...) __attribute__((format(printf, 2, 3)));
void plot_expect(struct plot *plot, uint64_t from_us, uint64_t to_us, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* Heartbeats pass both ways between `initiator` and the responder from then on. */
void plot_expect_play(struct plot *plot, const char *initiator, uint64_t from_us);
/* That, and nobody has unpaired since the start. */
void plot_expect_unbroken(struct plot *plot, uint64_t from_us);
/* Once both sides have surely unpaired, see that a new pairing can be made. */
void plot_recover(struct plot *plot, uint64_t at_us);
/* Add the rival, which starts to ask then. */
void plot_rival(struct plot *plot, uint64_t at_us);

/* Whether a responder with a full counter turns its last partner away. */
bool plot_refuses_last_partner(const struct plot *plot);

/* The field's value as JSON. */
struct label plot_value(const struct field *field, int64_t number);

/* The whole scenario. `head` is JSON members, each followed by a comma and a newline. */
void plot_add_scenario(struct text *text, const struct plot *plot, const char *head);

#endif
