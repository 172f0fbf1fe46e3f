/* What both stand-ins have: a framer for what they hear, and a listening window after which they
 * say the same again. */
#ifndef FIELD_SECON_2013_STATION_H
#define FIELD_SECON_2013_STATION_H

#include "field/secon_2013/framer.h"

struct station;

struct station_ops {
    void (*start)(struct station *self); /* it has booted */
    /* `id` is JUNK for anything short, unknown or with a wrong check byte. */
    void (*hear)(struct station *self, enum message_id id, const struct piece *piece);
    void (*wake)(struct station *self); /* its timer has fired */
    /* `set` has changed its `with` values. */
    void (*set)(struct station *self, const struct order *order);
    void (*restore)(struct station *self, const struct event *event); /* optional; of this node */
};

/* A role embeds it as its first member. */
struct station {
    struct stand_in base;
    const struct station_ops *ops;
    const struct protocol *protocol;
    bool is_resumed; /* the log had it paired, and it has not been switched off since */

    /* The rest is private. */
    bool has_booted;
    struct party partner; /* for a radio that is not transparent */
    struct framer framer;
    struct timer timer, silence;
    uint64_t silence_us, give_up_us;
};

/* A zeroed struct of `size` bytes, as for stand_in_new(). */
void *station_new(size_t size, const struct station_ops *ops, const struct game *game,
                  const struct host_place *place);

bool station_has_defect(const struct station *self, const char *name);
uint64_t station_time_us(const struct station *self, const char *with_name);

/* Seal `plain`, which holds PACKET_MAX bytes, and return its length. */
size_t station_seal(struct station *self, const struct message *message, uint8_t *plain);
void station_write(struct station *self, const uint8_t *bytes, size_t length);
/* Send a message of one byte. */
void station_signal(struct station *self, enum message_id id);

void station_wake_in(struct station *self, uint64_t span_us);
void station_sleep(struct station *self);
/* Wake after one listening window. */
void station_listen(struct station *self);
void station_start_timeout(struct station *self);
bool station_has_timed_out(const struct station *self);

#endif
