#include "sim/reception.h"

#include "sim/output.h"
#include "sim/radio.h"
#include "sim/report.h"

#include <math.h>
#include <string.h>

enum { STRONGEST_RSSI = 23 }; /* -dBm: the reading goes no higher */

enum loss reception_obstacle(const struct radio *radio, const struct packet *packet)
{
    if (radio->state != RADIO_ON)
        return LOSS_POWERED_OFF;
    if (radio_value(radio, AT_CH) != packet->channel)
        return LOSS_WRONG_CHANNEL;
    if (radio_value(radio, AT_ID) != packet->pan && packet->pan != PAN_ANY)
        return LOSS_WRONG_PAN;
    return LOSS_NONE;
}

static void add_fate(struct job *job, int node)
{
    struct network *network = job->radio->network;
    radio_prefetch(&network->radios[node]);
    if (job->fate_count == job->fate_capacity) {
        job->fate_capacity *= 4;
        struct fate *fates = arena_new(&network->arena, job->fate_capacity, sizeof *fates);
        job->fates = memcpy(fates, job->fates, job->fate_count * sizeof *fates);
    }
    struct link *link = links_find(&network->air.links, job->packet.sender, node);
    bool is_lost = link && link_loses_packet(link);
    job->fates[job->fate_count++] = (struct fate){.node = node, .doom = is_lost ? LOSS_PACKET : 0};
}

static bool is_cut(struct network *network, int from, int to)
{
    const struct link *link = links_find(&network->air.links, from, to);
    return link && link->terms[TERM_CUT] != 0;
}

/* Those who were never going to hear a broadcast have not lost it. */
static void add_listeners(struct job *job)
{
    struct network *network = job->radio->network;
    int from = job->packet.sender;
    const struct island *island = air_island(&network->air, from);
    for (int i = 0; i < island->node_count; i++) {
        int node = island->nodes[i];
        if (node == from || reception_obstacle(&network->radios[node], &job->packet) != LOSS_NONE)
            continue;
        double signal_mw = job->radio->power_mw * links_gain(&network->air.links, from, node);
        if (signal_mw >= FLOOR_MW || (signal_mw == 0 && is_cut(network, from, node)))
            add_fate(job, node);
    }
}

static void add_addressees(struct job *job)
{
    const struct network *network = job->radio->network;
    struct address to = job->packet.to;
    for (int node = directory_first(&network->directory, to); node != DIRECTORY_END;
         node = directory_next(&network->directory, to, node))
        if (node != job->packet.sender && network->radios[node].state != RADIO_REAL)
            add_fate(job, node);
}

void reception_foresee(struct job *job)
{
    struct faults *faults = &job->radio->network->faults;
    job->fate_count = 0;
    if (packet_is_broadcast(&job->packet))
        add_listeners(job);
    else
        add_addressees(job);
    if (faults->count)
        faults_befall(faults, job);
}

static bool is_outsider(const struct fate *fate)
{
    return !fate->is_heard && fate->loss != LOSS_NONE && fate->loss < LOSS_NO_RECEIVER;
}

void reception_conclude(const struct job *job, enum loss cut_short)
{
    const struct radio *radios = job->radio->network->radios;
    const struct packet *packet = &job->packet;
    bool is_broadcast = packet_is_broadcast(packet), is_heard = false;
    if (!event_is_wanted(job->radio->reporter.events, EVENT_DROP))
        return;
    int outsiders = 0;
    for (int i = 0; i < job->fate_count; i++) {
        is_heard |= job->fates[i].is_heard;
        outsiders += is_outsider(&job->fates[i]);
    }
    if (cut_short && !is_heard && (cut_short != LOSS_CCA_FAILED || job->fate_count != 1)) {
        report_unsent(job->radio, packet, cut_short);
    } else if (job->fate_count == 0 && !is_broadcast) {
        report_unsent(job->radio, packet, LOSS_NO_RECEIVER);
    } else if (outsiders == job->fate_count && !is_broadcast) {
        report_missed(&radios[job->fates[0].node], packet, job->fates[0].loss);
    } else {
        /* A radio of another network that happens to have the address has lost nothing. */
        for (const struct fate *fate = job->fates; fate < job->fates + job->fate_count; fate++)
            if (!fate->is_heard && (is_broadcast || !is_outsider(fate)))
                report_missed(&radios[fate->node], packet, fate->loss ? fate->loss : cut_short);
    }
}

enum loss reception_hear(struct radio *radio, const struct transmission *frame, enum loss doom,
                         double *signal_mw)
{
    struct air *air = &radio->network->air;
    int node = radio_node(radio);
    *signal_mw = frame->power_mw * links_gain(&air->links, frame->from, node);
    if (*signal_mw < FLOOR_MW)
        return is_cut(radio->network, frame->from, node) ? LOSS_CUT : LOSS_OUT_OF_RANGE;
    if (doom != LOSS_NONE)
        return doom;
    struct link *link = links_find(&air->links, frame->from, node);
    if (link && link_loses_frame(link))
        return LOSS_FRAME;
    if (radio->mac.deaf_until_us > frame->start_us || radio->listening_since_us > frame->start_us)
        return LOSS_HALF_DUPLEX;
    return air_decode(air, frame, node, *signal_mw, &radio->mac.rng);
}

static void take(struct radio *radio, const struct packet *packet, uint8_t rssi)
{
    switch (packet->kind) {
    case PACKET_DATA:
        output_packet(radio, packet, rssi);
        break;
    case PACKET_SAMPLES:
        if (radio_value(radio, AT_IU))
            output_packet(radio, packet, rssi);
        break;
    case PACKET_DISCOVERY:
        discovery_answer(radio, packet);
        break;
    case PACKET_IDENTITY:
        discovery_take_identity(radio, packet, rssi);
        break;
    case PACKET_REMOTE_AT:
        remote_at_obey(radio, packet);
        break;
    case PACKET_REMOTE_REPLY:
        remote_at_take_reply(radio, packet);
        break;
    }
}

static void on_delayed(void *context)
{
    struct job *job = context;
    if (job->radio->state == RADIO_ON)
        take(job->radio, &job->packet, job->rssi);
    else
        report_missed(job->radio, &job->packet, LOSS_POWERED_OFF);
    job_free(job);
}

static void take_at(struct radio *radio, const struct packet *packet, uint64_t at_us)
{
    struct job *job = job_new(radio, packet->kind, packet->to);
    job->packet = *packet;
    job->rssi = radio->last_rssi;
    job_arm(job, at_us, on_delayed);
}

/* Later packets wait behind a delayed one, but not behind a duplicate. */
static void take_when_due(struct radio *radio, const struct packet *packet, const struct fate *fate)
{
    struct links *links = &radio->network->air.links;
    struct link *link = fate->delay_us ? links_get(links, packet->sender, fate->node)
                                       : links_find(links, packet->sender, fate->node);
    uint64_t now_us = radio_now_us(radio);
    uint64_t due_us = now_us + fate->delay_us + (link ? link_delay_us(link) : 0);
    if (link && (due_us > now_us || link->last_due_us >= now_us)) {
        due_us = link->last_due_us = due_us > link->last_due_us ? due_us : link->last_due_us;
        take_at(radio, packet, due_us);
    } else {
        take(radio, packet, radio->last_rssi);
    }
    if (fate->faults & 1U << FAULT_DUPLICATE)
        take_at(radio, packet, due_us + fate->duplicate_after_us);
}

/* What stops a radio from making sense of a frame that it has heard, and acknowledged. */
static enum loss misunderstanding(const struct radio *radio, const struct packet *packet)
{
    const struct radio *sender = &radio->network->radios[packet->sender];
    if (packet->is_encrypted != (radio_value(radio, AT_EE) != 0) ||
        (packet->is_encrypted && memcmp(sender->applied.key, radio->applied.key, AT_KEY_SIZE) != 0))
        return LOSS_WRONG_KEY;
    if (radio_has_header(radio))
        return packet->header_length ? LOSS_NONE : LOSS_WRONG_MAC_MODE;
    bool fits_as_data =
        packet->kind == PACKET_DATA && packet->header_length + packet->length <= PACKET_MAX;
    return fits_as_data ? LOSS_NONE : LOSS_WRONG_MAC_MODE;
}

static void measure(struct radio *radio, double signal_mw)
{
    if (signal_mw != radio->last_signal_mw)
        radio->last_rssi = (uint8_t)fmax(STRONGEST_RSSI, 0.5 - 10 * log10(signal_mw));
    radio->last_signal_mw = signal_mw;
}

void reception_accept(struct radio *radio, const struct packet *packet, struct fate *fate,
                      double signal_mw)
{
    bool is_repeat = fate->is_heard;
    enum loss loss = misunderstanding(radio, packet);
    fate->is_heard = true;
    measure(radio, signal_mw);
    if (loss != LOSS_NONE && !is_repeat)
        report_missed(radio, packet, loss);
    /* Only the XBee's own header lets it know a retry for what it is. */
    if (loss != LOSS_NONE || (is_repeat && radio_has_header(radio)))
        return;

    bool shows_header = packet->header_length && !radio_has_header(radio);
    if (!shows_header && !fate->corrupt_mask) {
        take_when_due(radio, packet, fate);
        return;
    }
    struct packet altered = *packet;
    altered.data[fate->corrupt_offset] ^= fate->corrupt_mask;
    if (shows_header) {
        memmove(altered.data + packet->header_length, altered.data, packet->length);
        packet_put_header(packet, altered.data);
        altered.length += packet->header_length;
    }
    take_when_due(radio, &altered, fate);
}
