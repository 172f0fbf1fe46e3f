#include "field/stand_in/stand_in.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LEAST_REACTION_US = 1000, MOST_REACTION_US = 6000 };

void outcome_set(struct outcome *outcome, enum outcome_state state, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(outcome->text, sizeof outcome->text, format, arguments);
    va_end(arguments);
    outcome->state = state;
}

const struct argument *stand_in_value(const struct stand_in *self, const char *name)
{
    int index = params_find(self->role->with, name);
    return index < 0 ? NULL : &self->with[index];
}

void stand_in_set(struct stand_in *self, const struct order *order)
{
    for (size_t i = 0; i < order->verb->params.count; i++) {
        int index = params_find(self->role->with, order->verb->params.items[i].name);
        const struct argument *given = &order->arguments[i];
        if (index < 0 || !given->given)
            continue;
        self->with[index] = *given;
        if (given->length > 0)
            self->with[index].bytes =
                memcpy(arena_new(&self->arena, given->length, 1), given->bytes, given->length);
    }
    self->drafted = NULL;
}

static void fill_from(const struct message *message, struct params params,
                      const struct argument *arguments, uint8_t *plain)
{
    for (size_t i = 0; i < message->field_count; i++) {
        const struct field *field = &message->fields[i];
        int index = params_find(params, field->name);
        if (index < 0 || field->kind == FIELD_CONSTANT || field->kind == FIELD_RESERVED)
            continue;
        const struct argument *argument = &arguments[index];
        if (field->kind != FIELD_BYTES)
            field_put(field, plain, field_number_of(field, &params.items[index], argument));
        else if (argument->length == field->size)
            memcpy(plain + field->offset, argument->bytes, field->size);
    }
}

void stand_in_fill(const struct message *message, const struct order *order, uint8_t *plain)
{
    fill_from(message, order->verb->params, order->arguments, plain);
}

void stand_in_compose(struct stand_in *self, const struct cue *cue, uint8_t *plain)
{
    if (self->drafted != cue->message) {
        message_begin(cue->message, self->draft);
        fill_from(cue->message, self->role->with, self->with, self->draft);
        self->drafted = cue->message;
    }
    memcpy(plain, self->draft, PACKET_MAX);
    cue_put(cue, plain);
}

size_t stand_in_seal(struct stand_in *self, const struct party *to, const struct message *message,
                     uint8_t *plain)
{
    if (self->hooks->shape && !self->hooks->shape(self, message, plain))
        return 0;
    for (size_t i = 0; i < message->field_count; i++) {
        const struct field *field = &message->fields[i];
        if (field->holds == HOLDS_SENDER)
            field_put(field, plain, self->place.address);
        else if (field->holds == HOLDS_RECEIVER)
            field_put(field, plain, to ? (int64_t)to->address : ADDRESS_BROADCAST);
    }
    message_seal(message, plain);
    if (self->defect == DEFECT_NONE)
        return message->length;

    defect_spoil(self->defect, message, plain);
    if (self->defect != DEFECT_WRONG_LENGTH || message->length == PACKET_MAX)
        return message->length;
    plain[message->length] = 0;
    return message->length + 1U;
}

/* Each frame is a write of its own, so that it crosses the UART in its own time. */
static void empty_outbox(void *context)
{
    struct stand_in *self = context;
    size_t start = 0;
    for (size_t i = 0; i < self->outbox_count; i++) {
        uart_write(self->place.uart, UART_HOST, self->outbox + start, self->outbox_ends[i] - start);
        start = self->outbox_ends[i];
    }
    self->outbox_count = 0;
}

static size_t outbox_used(const struct stand_in *self)
{
    return self->outbox_count ? self->outbox_ends[self->outbox_count - 1] : 0;
}

void stand_in_write(struct stand_in *self, const struct party *to, const uint8_t *data,
                    size_t length)
{
    struct api_packet packet = {.type = to && to->is_long ? API_TX64 : API_TX16,
                                .address = to ? to->address : ADDRESS_BROADCAST,
                                .data = data,
                                .length = length};
    protocol_tx_defaults(self->game->protocol, !to, &packet.frame_id, &packet.options);
    if (self->frame_id)
        packet.frame_id = self->frame_id;
    if (self->defect == DEFECT_WRONG_OPTIONS)
        packet.options ^= TX_OPTION_NO_ACK;

    if (self->outbox_count == OUTBOX_FRAMES || outbox_used(self) > OUTBOX_BYTES / 2 - 2)
        empty_outbox(self);
    size_t end = outbox_used(self);
    if (self->defect == DEFECT_RESTARTS_FRAME && rng_chance(&self->rng, 0.25)) {
        self->outbox[end++] = 0x7E;
        self->outbox[end++] = 0x00;
    }
    end += api_packet_encode(self->place.api_mode, &packet, self->outbox + end);
    self->outbox_ends[self->outbox_count++] = end;

    if (timer_is_armed(&self->reaction))
        return;
    if (self->is_reacting)
        timer_arm(&self->reaction,
                  stand_in_now_us(self) +
                      rng_between(&self->rng, LEAST_REACTION_US, MOST_REACTION_US));
    else
        empty_outbox(self);
}

void stand_in_send(struct stand_in *self, const struct party *to, const struct cue *cue)
{
    uint8_t plain[PACKET_MAX];
    stand_in_compose(self, cue, plain);
    size_t length = stand_in_seal(self, to, cue->message, plain);
    if (length > 0)
        stand_in_write(self, to, plain, length);
}

void stand_in_acknowledge(struct stand_in *self, const struct heard *heard)
{
    for (size_t i = 0; i < self->play->call_count; i++) {
        const struct call *call = &self->play->calls[i];
        if ((call->acknowledgers & self->role_bit) && self->defect != DEFECT_NO_ACKNOWLEDGEMENT &&
            cue_matches(&call->cue, heard->message, heard->data))
            stand_in_send(self, &heard->from, &call->acknowledgement);
    }
}

void stand_in_report(struct stand_in *self, const char *state, const char *value)
{
    event_emit(self->place.events, &(struct event){.kind = EVENT_STATE,
                                                   .t_us = stand_in_now_us(self),
                                                   .node = party_of_node(self->place.node),
                                                   .state = state,
                                                   .value = value});
}

static void hear(struct stand_in *self, const struct heard *heard)
{
    if (!(self->hooks->hear && self->hooks->hear(self, heard)) && self->mind->hear)
        self->mind->hear(self, heard);
}

static void take_frame(void *context, const uint8_t *body, size_t length)
{
    struct stand_in *self = context;
    struct api_packet packet;
    if (length == 3 && body[0] == API_TX_STATUS) {
        if (self->mind->hear_status)
            self->mind->hear_status(self, body[1], body[2]);
    } else if (self->game->protocol && api_packet_parse(body, length, &packet) &&
               (packet.type == API_RX16 || packet.type == API_RX64)) {
        struct heard heard = {.from = {.kind = PARTY_STRANGER,
                                       .is_long = packet.type == API_RX64,
                                       .address = packet.address},
                              .data = packet.data,
                              .length = packet.length};
        memo_read(&self->memo, self->game->protocol, &self->game->members[self->place.node], false,
                  packet.address, packet.data, packet.length);
        heard.message = self->memo.message;
        hear(self, &heard);
    }
}

static void receive(void *context, const uint8_t *bytes, size_t length)
{
    struct stand_in *self = context;
    if (!self->is_on)
        return;
    self->is_reacting = true;
    if (self->place.api_mode == API_OFF)
        hear(self, &(struct heard){.data = bytes, .length = length});
    else
        frame_parser_feed(&self->parser, bytes, length);
    self->is_reacting = false;
}

static void power(struct host *host, bool on)
{
    static const struct frame_handler handler = {.frame = take_frame};
    struct stand_in *self = (struct stand_in *)host;
    if (on == self->is_on)
        return;
    self->is_on = on;
    if (on) {
        frame_parser_init(&self->parser, self->place.api_mode, &handler, self);
    } else {
        self->outbox_count = 0;
        timer_cancel(&self->reaction);
        timer_cancel(&self->alarm);
        uart_discard(self->place.uart, UART_HOST);
    }
    if (self->mind->power)
        self->mind->power(self, on);
    if (self->hooks->power)
        self->hooks->power(self, on);
}

static void obey(struct host *host, const struct order *order, struct outcome *outcome)
{
    struct stand_in *self = (struct stand_in *)host;
    if (strcmp(order->verb->name, "set") == 0) {
        stand_in_set(self, order);
    } else if (!self->is_on) {
        outcome_set(outcome, OUTCOME_FAILED, "%s is switched off", self->place.name);
        return;
    }
    self->is_reacting = true;
    if (!(self->hooks->obey && self->hooks->obey(self, order, outcome)) && self->mind->obey)
        self->mind->obey(self, order, outcome);
    self->is_reacting = false;
}

static void restore(struct host *host, const struct event *event)
{
    struct stand_in *self = (struct stand_in *)host;
    if (self->mind->restore)
        self->mind->restore(self, event);
    if (self->hooks->restore)
        self->hooks->restore(self, event);
}

static void destroy(struct host *host)
{
    struct stand_in *self = (struct stand_in *)host;
    if (self->hooks->destroy)
        self->hooks->destroy(self);
    if (self->mind->destroy)
        self->mind->destroy(self);
    arena_free(&self->arena);
    free(self->state);
    free(self->with);
    free(self);
}

static void sound_alarm(void *context)
{
    struct stand_in *self = context;
    self->hooks->alarm(self);
}

static void take_role(struct stand_in *self, const struct member *member)
{
    struct params with = member->role->with;
    self->role = member->role;
    self->with = memory_new(with.count, sizeof *self->with);
    for (size_t i = 0; i < with.count; i++)
        self->with[i] = member->with[i];
    int defect = params_find(with, "defect");
    self->defect_name = defect < 0 ? "none" : with.items[defect].choices[self->with[defect].number];
    self->defect = defect_named(self->defect_name);
    if (self->game->protocol)
        self->role_bit = protocol_role_bit(self->game->protocol, self->role);
}

void *stand_in_new(size_t size, const struct mind *mind, const struct game *game,
                   const struct host_place *place)
{
    static const struct host_ops ops = {power, obey, restore, destroy};
    static const struct play no_play;
    static const struct stand_in_hooks no_hooks;
    struct stand_in *self = memory_new(1, size);
    self->host.ops = &ops;
    self->mind = mind;
    self->game = game;
    self->place = *place;
    self->timing = game_timing(game);
    take_role(self, &game->members[place->node]);
    /* A role that is not the protocol's own has no part in its play. */
    self->play = self->role_bit && game->protocol->play ? game->protocol->play : &no_play;
    self->hooks = self->play->stand_in_hooks ? self->play->stand_in_hooks : &no_hooks;
    if (self->hooks->state_size)
        self->state = memory_new(1, self->hooks->state_size);
    rng_init(&self->rng, rng_derive(place->seed, "stand-in"));
    timer_init(&self->reaction, place->queue, empty_outbox, self);
    timer_init(&self->alarm, place->queue, sound_alarm, self);
    uart_connect(place->uart, UART_HOST, receive, self);
    return self;
}

struct host *stand_in_create(const struct game *game, const struct host_place *place)
{
    static const struct mind no_mind;
    return stand_in_new(sizeof(struct stand_in), &no_mind, game, place);
}
