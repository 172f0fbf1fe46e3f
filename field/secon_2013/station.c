#include "field/secon_2013/station.h"

#include <string.h>

enum { LEAST_BOOT_US = 5000, MOST_BOOT_US = 200000, BYTE_US = 1042, SWAMPED_BYTES = 100 };

bool station_has_defect(const struct station *self, const char *name)
{
    return self->base.defect == DEFECT_OWN && strcmp(self->base.defect_name, name) == 0;
}

uint64_t station_time_us(const struct station *self, const char *with_name)
{
    return (uint64_t)stand_in_value(&self->base, with_name)->number;
}

size_t station_seal(struct station *self, const struct message *message, uint8_t *plain)
{
    return stand_in_seal(&self->base, NULL, message, plain);
}

void station_write(struct station *self, const uint8_t *bytes, size_t length)
{
    stand_in_write(&self->base, self->partner.kind == PARTY_NODE ? &self->partner : NULL, bytes,
                   length);
}

void station_signal(struct station *self, enum message_id id)
{
    uint8_t plain[PACKET_MAX];
    message_begin(&self->protocol->messages[id], plain);
    station_write(self, plain, 1);
}

void station_wake_in(struct station *self, uint64_t span_us)
{
    timer_arm(&self->timer, stand_in_now_us(&self->base) + span_us);
}

void station_sleep(struct station *self)
{
    timer_cancel(&self->timer);
}

/* Both ends have the same window, so without some spread they would keep talking at once. */
void station_listen(struct station *self)
{
    uint64_t window_us = self->base.timing.period_us;
    if (station_has_defect(self, "never_repeats"))
        station_sleep(self);
    else
        station_wake_in(self, window_us + rng_between(&self->base.rng, 0, window_us / 20));
}

void station_start_timeout(struct station *self)
{
    uint64_t timeout_us = self->base.timing.timeout_us;
    if (self->base.defect == DEFECT_EARLY_TIMEOUT)
        timeout_us /= 2;
    if (self->base.defect == DEFECT_LATE_TIMEOUT)
        timeout_us *= 3;
    self->give_up_us = stand_in_now_us(&self->base) + timeout_us;
}

bool station_has_timed_out(const struct station *self)
{
    return stand_in_now_us(&self->base) >= self->give_up_us;
}

static void take_piece(void *context)
{
    struct station *self = context;
    struct piece piece;
    /* Under a flood it leaves some things unanswered, rather than fall ever further behind. */
    if (!framer_take(&self->framer, &piece) ||
        uart_backlog(self->base.place.uart, UART_HOST) > SWAMPED_BYTES)
        return;
    const struct message *message = piece_message(&piece);
    bool is_good = message && message_is_legible(message, piece.data);
    self->ops->hear(self, is_good ? id_of(self->protocol, message) : JUNK, &piece);
}

static void hear(struct stand_in *base, const struct heard *heard)
{
    struct station *self = (struct station *)base;
    for (size_t i = 0; i < heard->length && self->has_booted; i++)
        if (framer_add(&self->framer, heard->data[i]))
            take_piece(self);
    if (self->framer.piece.length == 0)
        timer_cancel(&self->silence);
    else
        timer_arm(&self->silence, stand_in_now_us(base) + self->silence_us + BYTE_US);
}

static void wake(void *context)
{
    struct station *self = context;
    bool had_booted = self->has_booted;
    self->has_booted = true;
    (had_booted ? self->ops->wake : self->ops->start)(self);
}

static void power(struct stand_in *base, bool on)
{
    struct station *self = (struct station *)base;
    self->has_booted = false;
    self->is_resumed &= on;
    self->framer.piece.length = 0;
    timer_cancel(&self->silence);
    if (on)
        station_wake_in(self, rng_between(&base->rng, LEAST_BOOT_US, MOST_BOOT_US));
    else
        station_sleep(self);
}

static void obey(struct stand_in *base, const struct order *order, struct outcome *outcome)
{
    struct station *self = (struct station *)base;
    (void)outcome;
    self->ops->set(self, order);
}

static void restore(struct stand_in *base, const struct event *event)
{
    struct station *self = (struct station *)base;
    if (event->node.kind != PARTY_NODE || event->node.node != base->place.node)
        return;
    if (event->kind == EVENT_PAIRED || event->kind == EVENT_UNPAIRED)
        self->is_resumed =
            event->kind == EVENT_PAIRED || (event->reason && strcmp(event->reason, "timeout") == 0);
    if (self->ops->restore)
        self->ops->restore(self, event);
}

void *station_new(size_t size, const struct station_ops *ops, const struct game *game,
                  const struct host_place *place)
{
    static const struct mind mind = {
        .power = power, .hear = hear, .obey = obey, .restore = restore};
    struct station *self = stand_in_new(size, &mind, game, place);
    unsigned partner_bit = self->base.role_bit == BASE ? MOBILE : BASE;
    self->ops = ops;
    self->protocol = game->protocol;
    self->framer = (struct framer){.protocol = game->protocol, .sender_bit = partner_bit};
    self->silence_us = setting_us(game, "silence");
    for (int node = game->member_count - 1; node >= 0; node--)
        if (protocol_role_bit(game->protocol, game->members[node].role) == partner_bit)
            self->partner = game_addressed(game, party_of_node(node));
    timer_init(&self->timer, place->queue, wake, self);
    timer_init(&self->silence, place->queue, take_piece, self);
    /* Whole writes would hide where a silence ends. */
    if (place->api_mode == API_OFF)
        uart_set_pace(place->uart, UART_HOST, UART_PACE_BYTES);
    return self;
}
