/* From a radio's packets to one tx or rx for each message: several may share a packet, and one may
 * be split over two. */
#include "field/secon_2013/dialogue.h"

#include <string.h>

static bool is_heard(const struct stream *stream)
{
    return stream == &record_of(stream->watch)->told;
}

/* In real time a host's bytes may be held up on their way to us. */
static uint64_t silence_of(const struct stream *stream)
{
    const struct watch *watch = stream->watch;
    bool may_lag = !is_heard(stream) && watch->member->is_firmware && watch->is_unwatched;
    return record_of(watch)->silence_us + (may_lag ? watch->timing->tolerance_us : 0);
}

static struct event event_of(const struct stream *stream, const struct piece *piece,
                             struct detail *sent)
{
    struct event event = stream->packet;
    *sent = (struct detail){"sent_us", {.kind = VALUE_NUMBER, .number = stream->sent_us}};
    event.t_us = judge_now_us(stream->watch);
    event.data = piece->data;
    event.length = piece->length;
    event.details = sent;
    event.detail_count = stream->sent_us >= 0;
    return event;
}

/* Firmware that has lost step finds it again only in a silence. */
bool stream_is_in_step(const struct stream *stream)
{
    uint64_t settled_us = stream->damaged_us + record_of(stream->watch)->silence_us * 3 / 2;
    return !stream->has_gap && (stream->damaged_us == 0 || stream->began_us >= settled_us);
}

static void hand_on(void *context)
{
    struct stream *stream = context;
    struct piece piece;
    struct detail sent;
    timer_cancel(&stream->silence);
    if (!framer_take(&stream->framer, &piece))
        return;
    struct event event = event_of(stream, &piece, &sent);
    record_of(stream->watch)->piece = &piece;
    judge_take_traffic(stream->watch, &event);
    record_of(stream->watch)->piece = NULL;
    if (!stream_is_in_step(stream) || !piece_message(&piece) ||
        !message_is_legible(piece.begun, piece.data))
        stream->damaged_us = stream->packet.t_us;
}

void stream_break(struct stream *stream)
{
    struct piece piece;
    struct detail sent;
    timer_cancel(&stream->silence);
    if (!framer_take(&stream->framer, &piece))
        return;
    struct event event = event_of(stream, &piece, &sent);
    event_emit(stream->watch->referee->out, &event);
    stream->damaged_us = event.t_us;
}

void stream_init(struct stream *stream, struct watch *watch, unsigned sender_bit)
{
    stream->watch = watch;
    stream->framer =
        (struct framer){.protocol = watch->referee->protocol, .sender_bit = sender_bit};
    timer_init(&stream->silence, watch->referee->queue, hand_on, stream);
}

static bool ends_with(const struct stream *stream, const struct message *message)
{
    const uint8_t *bytes = stream->recent + sizeof stream->recent - message->length;
    if (stream->recent_count < message->length)
        return false;
    uint8_t parity = 0;
    for (size_t i = 0; i < message->length; i++)
        parity ^= bytes[i];
    return parity == 0 && field_is_sound(&message->fields[0], bytes);
}

static void remember(struct stream *stream, uint8_t byte)
{
    memmove(stream->recent, stream->recent + 1, sizeof stream->recent - 1);
    stream->recent[sizeof stream->recent - 1] = byte;
    stream->recent_count++;
}

/* Only after damage can firmware have lost step with the framer, which has just made `whole`. */
static void look_across(struct stream *stream, const struct message *whole)
{
    static const enum message_id ids[] = {COMMAND, ORIENTATION};
    const struct message *messages = stream->framer.protocol->messages;
    if (!is_heard(stream) || stream->watch->role_bit != MOBILE || stream->damaged_us == 0 ||
        judge_now_us(stream->watch) > stream->damaged_us + 2 * stream->watch->timing->period_us)
        return;
    for (size_t i = 0; i < COUNT_OF(ids); i++)
        if (whole != &messages[ids[i]] && ends_with(stream, &messages[ids[i]]))
            mobile_told_across(stream->watch, ids[i]);
}

static void note_packet(struct stream *stream, const struct event *event)
{
    stream->packet = *event;
    stream->packet.data = NULL;
    stream->packet.details = NULL;
    stream->sent_us = -1;
    for (size_t i = 0; i < event->detail_count; i++)
        if (strcmp(event->details[i].key, "sent_us") == 0)
            stream->sent_us = event->details[i].value.number;
}

/* Whether the packet begins by saying how the last thing heard came through. */
static bool is_verdict(const struct stream *stream, const struct event *event)
{
    const struct framer *framer = &stream->framer;
    if (framer->piece.length > 0 || event->length == 0)
        return false;
    enum message_id id =
        id_of(framer->protocol,
              secon_2013_message_begun(framer->protocol, framer->sender_bit, event->data[0]));
    return id == ACK || id == ERROR_ACK || id == AGAIN;
}

/* A packet is seen only as it ends, so the rest of a piece is awaited for as long as the longest
 * could take; but a node that answers it has taken it as ended. */
void stream_take(struct stream *stream, const struct event *event)
{
    struct stream *told = &record_of(stream->watch)->told;
    uint64_t start_us = before(event->t_us, event->length * BYTE_US);
    uint64_t gap_us = before(start_us, stream->packet.t_us);
    if (stream != told &&
        (event->t_us > told->packet.t_us + silence_of(told) || is_verdict(stream, event)))
        hand_on(told);
    if (gap_us > silence_of(stream) || !party_is(&stream->packet.peer, &event->peer))
        hand_on(stream);
    stream->has_gap |= gap_us > silence_of(stream) / 2;

    note_packet(stream, event);
    for (size_t i = 0; i < event->length; i++) {
        if (stream->framer.piece.length == 0) {
            stream->began_us = start_us + i * BYTE_US;
            stream->has_gap = false;
        }
        remember(stream, event->data[i]);
        bool is_full = framer_add(&stream->framer, event->data[i]);
        look_across(stream, piece_message(&stream->framer.piece));
        if (is_full)
            hand_on(stream);
    }
    if (stream->framer.piece.length > 0)
        timer_arm(&stream->silence, event->t_us + silence_of(stream) + PACKET_MAX * BYTE_US);
}
