/* Mistakes for "xbeesim hunt" to find. None shows while the link is good and nobody interferes.
 * They are compiled in only with -DPLANT_BUGS, and then the command line says which are planted. */
#ifndef BUGS_H
#define BUGS_H

#ifdef PLANT_BUGS

#include <stdbool.h>

#define BUGS(X)                                                                                    \
    X(late_timeout, "unpairs after 5 s of silence, not 3 s")                                       \
    X(early_timeout, "unpairs after 2 s of silence")                                               \
    X(no_source_check, "obeys Control from anyone")                                                \
    X(restarts_on_7e, "takes any 0x7E for the start of a frame")                                   \
    X(buffer_overflow, "stores a long frame past the end of its buffer")                           \
    X(endless_resends, "resends at once, without limit, until a packet is acknowledged")           \
    X(acknowledges_once, "does not repeat Pairing Acknowledged")                                   \
    X(acknowledges_for_ever, "never gives up waiting for the first Control")                       \
    X(changes_partner, "accepts another PILOT while it has one")                                   \
    X(replies_to_last_speaker, "sends Status to whoever spoke last")                               \
    X(keeps_fuel, "does not fill its tank on unpairing")                                           \
    X(refuels_early, "refuels before its tank is empty")                                           \
    X(hangs_on_unknown_frame, "halts on a frame type that it does not expect")

struct bugs {
#define BUG_MEMBER(name, mistake) bool name;
    BUGS(BUG_MEMBER)
};

extern struct bugs planted;

#define BUG(name) (planted.name)

/* Plant those that are named, or all if none is. For any other word, list them and exit. */
void bugs_choose(int argc, char **argv);

#else

#define BUG(name) 0
#define bugs_choose(argc, argv) ((void)(argc), (void)(argv))

#endif
#endif
