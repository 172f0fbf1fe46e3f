/* Each step is one timer: the end of a CCA, of the frame, of its ACK, or of the wait for one. */
#include "sim/radio.h"
#include "sim/reception.h"

#include <math.h>

enum {
    SLOT_US = 320,
    ACK_US = (PHY_BYTES + ACK_FRAME_BYTES) * BYTE_US,
    ACK_WAIT_US = 864,
    SHORT_FRAME_BYTES = 18,
    SHORT_GAP_US = 192,
    LONG_GAP_US = 640,
    MOST_EXPONENT = 5,
    MOST_CCAS = 5,
    MOST_TRIES = 4,
    /* Between the rounds that RR asks for. */
    ROUND_WAIT_US = 200000,
    ROUND_SPREAD_US = 48000,
};

static void on_cca_end(void *context);

static void await(struct mac *mac, uint64_t at_us, void (*step)(void *radio))
{
    mac->timer.fire = step;
    timer_arm(&mac->timer, at_us);
}

static void back_off(struct radio *radio, uint64_t from_us)
{
    struct mac *mac = &radio->mac;
    uint64_t exponent = radio_value(radio, AT_RN) + mac->busy_ccas;
    exponent = exponent < MOST_EXPONENT ? exponent : MOST_EXPONENT;
    uint64_t slots = exponent ? rng_next(&mac->rng) >> (64 - exponent) : 0;
    await(mac, from_us + slots * SLOT_US + CCA_US, on_cca_end);
}

static void begin_try(struct radio *radio, uint64_t from_us)
{
    radio->mac.busy_ccas = 0;
    back_off(radio, from_us);
}

static uint64_t gap_after_us(const struct packet *packet)
{
    return packet_frame_length(packet) <= SHORT_FRAME_BYTES ? SHORT_GAP_US : LONG_GAP_US;
}

static void finish(struct radio *radio, uint8_t status)
{
    struct mac *mac = &radio->mac;
    struct job *job = mac->job;
    bool is_broadcast = packet_is_broadcast(&job->packet);
    /* A broadcast is repeated blindly, and one copy on the air is enough. */
    if (is_broadcast && mac->frames_sent)
        status = TX_STATUS_OK;
    if (status == TX_STATUS_OK)
        mac->ready_us = radio_now_us(radio) + gap_after_us(&job->packet);
    reception_conclude(job, mac->frames_sent ? LOSS_NONE : LOSS_CCA_FAILED);
    mac->job = NULL;
    jobs_finish(job, status, mac->frames_sent && !is_broadcast ? mac->frames_sent - 1 : 0);
}

/* The MAC has done all that it does; RR may have the XBee ask it again. */
static void end_round(struct radio *radio, uint8_t status)
{
    struct mac *mac = &radio->mac;
    const struct packet *packet = &mac->job->packet;
    bool is_broadcast = packet_is_broadcast(packet);
    if (mac->rounds_left == 0 || (status == TX_STATUS_OK && !is_broadcast)) {
        finish(radio, status);
        return;
    }
    mac->rounds_left--;
    mac->tries = 0;
    uint64_t wait_us = is_broadcast ? gap_after_us(packet)
                                    : ROUND_WAIT_US + rng_between(&mac->rng, 0, ROUND_SPREAD_US);
    begin_try(radio, radio_now_us(radio) + wait_us);
}

static void count_failure(uint16_t *counter)
{
    *counter += *counter < UINT16_MAX;
}

static void on_no_ack(void *context)
{
    struct radio *radio = context;
    if (radio->mac.tries < MOST_TRIES) {
        begin_try(radio, radio_now_us(radio));
        return;
    }
    count_failure(&radio->mac.ack_failures);
    end_round(radio, TX_STATUS_NO_ACK);
}

static void show_watcher(struct network *network, const struct job *job,
                         const struct transmission *sent)
{
    bool is_ack = sent->answers != NODE_ANY;
    /* As strong as it reaches the radio that it is for, or else as at 1 m. */
    int to = is_ack ? sent->answers : job->fate_count == 1 ? job->fates[0].node : NODE_ANY;
    double gain = to == NODE_ANY ? 0 : links_gain(&network->air.links, sent->from, to);
    uint8_t bytes[MAC_FRAME_MAX];
    const struct air_frame frame = {
        .t_us = sent->start_us,
        .channel = sent->channel,
        .rssi_dbm = 10 * log10(sent->power_mw * (gain > 0 ? gain : network->air.links.gain_at_1m)),
        .bytes = bytes,
        .length = is_ack ? packet_encode_ack(&job->packet, bytes)
                         : packet_encode_frame(&job->packet, bytes)};
    network->watch(network->watch_context, &frame);
}

static void transmit(struct radio *radio, const struct job *job, const struct transmission *sent)
{
    struct network *network = radio->network;
    radio->mac.deaf_until_us = sent->end_us + TURNAROUND_US;
    air_transmit(&network->air, sent);
    if (network->watch)
        show_watcher(network, job, sent);
}

static struct transmission ack_of(const struct radio *receiver, const struct transmission *frame)
{
    return (struct transmission){.start_us = frame->end_us + TURNAROUND_US,
                                 .end_us = frame->end_us + TURNAROUND_US + ACK_US,
                                 .power_mw = receiver->power_mw,
                                 .from = radio_node(receiver),
                                 .answers = frame->from,
                                 .channel = frame->channel};
}

static void on_ack_end(void *context)
{
    struct radio *radio = context;
    struct mac *mac = &radio->mac;
    for (int i = 0; i < mac->job->fate_count; i++) {
        const struct fate *fate = &mac->job->fates[i];
        if (!fate->is_acking || fate->faults & 1U << FAULT_DROP_ACK)
            continue;
        const struct transmission ack = ack_of(&radio->network->radios[fate->node], &mac->frame);
        double signal_mw;
        if (reception_hear(radio, &ack, LOSS_NONE, &signal_mw) == LOSS_NONE) {
            end_round(radio, TX_STATUS_OK);
            return;
        }
    }
    await(mac, mac->frame.end_us + ACK_WAIT_US, on_no_ack);
}

static void on_frame_end(void *context)
{
    struct radio *radio = context;
    struct mac *mac = &radio->mac;
    struct job *job = mac->job;
    bool is_acked = false;
    for (int i = 0; i < job->fate_count; i++) {
        struct fate *fate = &job->fates[i];
        struct radio *receiver = &radio->network->radios[fate->node];
        double signal_mw = 0;
        fate->loss = reception_obstacle(receiver, &job->packet);
        if (fate->loss == LOSS_NONE)
            fate->loss = reception_hear(receiver, &mac->frame, fate->doom, &signal_mw);
        fate->is_acking = fate->loss == LOSS_NONE && job->packet.wants_ack;
        if (fate->is_acking) {
            const struct transmission ack = ack_of(receiver, &mac->frame);
            transmit(receiver, job, &ack);
            is_acked = true;
        }
        if (fate->loss == LOSS_NONE)
            reception_accept(receiver, &job->packet, fate, signal_mw);
    }
    if (is_acked)
        await(mac, mac->frame.end_us + TURNAROUND_US + ACK_US, on_ack_end);
    else if (job->packet.wants_ack)
        await(mac, mac->frame.end_us + ACK_WAIT_US, on_no_ack);
    else
        end_round(radio, TX_STATUS_OK);
}

static void send_frame(struct radio *radio)
{
    struct mac *mac = &radio->mac;
    const struct packet *packet = &mac->job->packet;
    uint64_t start_us = radio_now_us(radio) + TURNAROUND_US;
    mac->frame = (struct transmission){
        .start_us = start_us,
        .end_us = start_us + (PHY_BYTES + packet_frame_length(packet)) * BYTE_US,
        .power_mw = radio->power_mw,
        .from = radio_node(radio),
        .answers = NODE_ANY,
        .channel = packet->channel};
    mac->tries++;
    mac->frames_sent++;
    transmit(radio, mac->job, &mac->frame);
    await(mac, mac->frame.end_us, on_frame_end);
}

static void on_cca_end(void *context)
{
    struct radio *radio = context;
    struct mac *mac = &radio->mac;
    uint64_t now_us = radio_now_us(radio);
    if (now_us < mac->deaf_until_us + CCA_US) {
        /* It was acknowledging another's frame, and could not listen. */
        await(mac, mac->deaf_until_us + CCA_US, on_cca_end);
    } else if (air_energy_mw(&radio->network->air, radio_node(radio), mac->job->packet.channel) <=
               radio->cca_threshold_mw) {
        send_frame(radio);
    } else if (++mac->busy_ccas < MOST_CCAS) {
        back_off(radio, now_us);
    } else {
        count_failure(&mac->cca_failures);
        end_round(radio, TX_STATUS_CCA_FAILED);
    }
}

static void stamp(struct radio *radio, struct packet *packet)
{
    uint64_t mode = radio_value(radio, AT_MM);
    bool is_broadcast = packet_is_broadcast(packet);
    packet->to.is_long &= !is_broadcast;
    packet->from = radio_source(radio);
    packet->sender_pan = radio_value(radio, AT_ID);
    packet->pan = packet->options & TX_OPTION_ALL_PANS ? PAN_ANY : packet->sender_pan;
    packet->channel = radio_value(radio, AT_CH);
    packet->sequence = radio->mac.sequence++;
    packet->is_encrypted = radio_value(radio, AT_EE);
    packet->header_length = radio_has_header(radio) ? 2 : 0;
    /* Encryption may have been turned on since the packet was taken, leaving no room for more. */
    if (packet->header_length && packet->is_encrypted && packet->length <= ENCRYPTED_PACKET_MAX)
        packet->header_length = XBEE_HEADER_MAX;
    packet->wants_ack =
        !is_broadcast && !(packet->options & TX_OPTION_NO_ACK) && (mode == 0 || mode == 2);
}

void mac_send(struct job *job)
{
    struct radio *radio = job->radio;
    struct mac *mac = &radio->mac;
    uint64_t now_us = radio_now_us(radio);
    stamp(radio, &job->packet);
    reception_foresee(job);
    mac->job = job;
    mac->tries = mac->frames_sent = 0;
    mac->rounds_left = radio_has_header(radio) ? radio_value(radio, AT_RR) : 0;
    if (mac->rounds_left && packet_is_broadcast(&job->packet))
        mac->rounds_left++;
    begin_try(radio, now_us > mac->ready_us ? now_us : mac->ready_us);
}

void mac_reset(struct radio *radio, enum loss loss)
{
    struct mac *mac = &radio->mac;
    mac->ack_failures = mac->cca_failures = 0;
    if (!mac->job)
        return;
    timer_cancel(&mac->timer);
    reception_conclude(mac->job, loss);
    job_free(mac->job);
    mac->job = NULL;
}

void mac_init(struct radio *radio, uint64_t seed)
{
    struct mac *mac = &radio->mac;
    timer_init(&mac->timer, radio->reporter.queue, on_cca_end, radio);
    rng_init(&mac->rng, seed);
    mac->sequence = (uint8_t)rng_next(&mac->rng);
}
