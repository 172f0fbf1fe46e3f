/* What one radio makes of the air: the energy in a CCA, and whether a frame survives. */
#include "sim/air.h"

#include <math.h>

enum { BIT_US = BYTE_US / 8 };

static uint64_t overlap_us(uint64_t start_us, uint64_t end_us, uint64_t from_us, uint64_t until_us)
{
    uint64_t first_us = start_us > from_us ? start_us : from_us;
    uint64_t last_us = end_us < until_us ? end_us : until_us;
    return last_us > first_us ? last_us - first_us : 0;
}

/* The power at which it reaches `node`, or 0 if that is below the floor. */
static double heard_mw(struct air *air, const struct transmission *sent, int node, int channel)
{
    if (sent->channel != channel || sent->from == node)
        return 0;
    double power_mw = sent->power_mw * links_gain(&air->links, sent->from, node);
    return power_mw >= FLOOR_MW ? power_mw : 0;
}

static uint64_t jammed_us(const struct noise *jam, int node, int channel, uint64_t from_us,
                          uint64_t until_us)
{
    if ((jam->node != NODE_ANY && jam->node != node) || (jam->channel && jam->channel != channel))
        return 0;
    return overlap_us(jam->start_us, jam->end_us, from_us, until_us);
}

double air_energy_mw(struct air *air, int node, int channel)
{
    const struct island *island = air_island(air, node);
    uint64_t now_us = air->queue->now_us, from_us = now_us - CCA_US;
    double sum = 0;
    for (size_t i = island->recent_count; i-- > 0 && island->recent[i].busy_until_us > from_us;) {
        const struct transmission *sent = &island->recent[i];
        uint64_t span_us = overlap_us(sent->start_us, sent->end_us, from_us, now_us);
        if (span_us)
            sum += (double)span_us * heard_mw(air, sent, node, channel);
    }
    for (const struct noise *jam = air->jams; jam && jam < air->jams + air->jam_count; jam++)
        sum += (double)jammed_us(jam, node, channel, from_us, now_us) * jam->power_mw;
    return sum / CCA_US;
}

/* The same frame, or the same ACK from another radio with the same address. */
static bool is_twin(const struct transmission *a, const struct transmission *b)
{
    return a->start_us == b->start_us &&
           (a->from == b->from || (a->answers == b->answers && a->answers != NODE_ANY));
}

/* A receiver locks on to the first frame that it hears while free, and stays with it to its end.
 * Replay that from the last time that the air was quiet. */
static bool was_free(struct air *air, const struct island *island, size_t index, int node)
{
    const struct transmission *frame = &island->recent[index], *sent = frame;
    while (sent > island->recent && sent[-1].busy_until_us + TURNAROUND_US > sent->start_us &&
           sent[-1].busy_until_us + AIR_MEMORY_US / 2 > frame->start_us)
        sent--;
    uint64_t free_us = 0;
    for (; sent < frame; sent++) {
        if (sent->from == node)
            free_us = sent->end_us + TURNAROUND_US;
        else if (sent->start_us >= free_us && !is_twin(sent, frame) &&
                 heard_mw(air, sent, node, frame->channel) > 0)
            free_us = sent->end_us;
    }
    return frame->start_us >= free_us;
}

/* The chance of a bit error in O-QPSK, from annex E of IEEE 802.15.4-2006. */
static double bit_error_rate(double sinr)
{
    double sum = 0, ways = 16;
    for (int k = 2; k <= 16; k++) {
        ways = ways * (17 - k) / k;
        sum += (k % 2 ? -ways : ways) * exp(20 * sinr * (1.0 / k - 1));
    }
    return sum * 8 / 15 / 16;
}

/* Minus the logarithm of the chance that one bit survives, so that risks add up. */
static double bit_risk(struct air *air, double sinr)
{
    double step = sinr * SINR_STEPS_PER_UNIT + 0.5;
    if (step >= SINR_STEPS)
        return 0;
    int index = (int)step;
    if (air->bit_risks[index] == 0)
        air->bit_risks[index] = (float)-log1p(-bit_error_rate((double)index / SINR_STEPS_PER_UNIT));
    return air->bit_risks[index];
}

/* Sum the risk over each stretch of the frame in which the interference is constant. */
static double frame_risk(struct air *air, const struct transmission *frame, double signal_mw,
                         size_t noise_count)
{
    double risk = 0;
    for (uint64_t at_us = frame->start_us, next_us; at_us < frame->end_us; at_us = next_us) {
        double noise_mw = 0;
        next_us = frame->end_us;
        for (const struct noise *noise = air->scratch; noise < air->scratch + noise_count;
             noise++) {
            uint64_t change_us = noise->start_us > at_us ? noise->start_us : noise->end_us;
            if (change_us > at_us && change_us < next_us)
                next_us = change_us;
            if (noise->start_us <= at_us && at_us < noise->end_us)
                noise_mw += noise->power_mw;
        }
        if (noise_mw > 0)
            risk += (double)(next_us - at_us) / BIT_US * bit_risk(air, signal_mw / noise_mw);
    }
    return risk;
}

/* Put the other frames that overlap this one in `scratch`, and return how many there are. */
static size_t gather_frames(struct air *air, const struct island *island,
                            const struct transmission *frame, int node)
{
    size_t count = 0;
    for (size_t i = island->recent_count;
         i-- > 0 && island->recent[i].busy_until_us > frame->start_us;) {
        const struct transmission *sent = &island->recent[i];
        if (sent->start_us >= frame->end_us || sent->end_us <= frame->start_us ||
            is_twin(sent, frame))
            continue;
        air->scratch[count] = (struct noise){.start_us = sent->start_us,
                                             .end_us = sent->end_us,
                                             .power_mw = heard_mw(air, sent, node, frame->channel)};
        count += air->scratch[count].power_mw > 0;
    }
    return count;
}

static enum loss decode_in_noise(struct air *air, const struct island *island,
                                 const struct transmission *frame, int node, double signal_mw,
                                 struct rng *rng)
{
    size_t most = island->recent_count + air->jam_count;
    if (most > air->scratch_capacity)
        air->scratch =
            memory_grow(air->scratch, &air->scratch_capacity, most, sizeof *air->scratch);
    size_t frames = gather_frames(air, island, frame, node), count = frames;
    for (size_t i = 0; i < air->jam_count; i++)
        if (jammed_us(&air->jams[i], node, frame->channel, frame->start_us, frame->end_us))
            air->scratch[count++] = air->jams[i];
    double risk = count ? frame_risk(air, frame, signal_mw, count) : 0;
    if (risk == 0 || rng_chance(rng, exp(-risk)))
        return LOSS_NONE;
    return count > frames ? LOSS_JAMMED : LOSS_COLLISION;
}

enum loss air_decode(struct air *air, const struct transmission *frame, int node, double signal_mw,
                     struct rng *rng)
{
    const struct island *island = air_island(air, frame->from);
    const struct transmission *recent = island->recent;
    size_t index = island->recent_count - 1;
    while (recent[index].from != frame->from || recent[index].start_us != frame->start_us)
        index--;
    bool follows_another = index > 0 && recent[index - 1].busy_until_us > frame->start_us;
    bool is_followed =
        index + 1 < island->recent_count && recent[index + 1].start_us < frame->end_us;
    if (!follows_another && !is_followed && air->jam_count == 0)
        return LOSS_NONE;
    if (follows_another && !was_free(air, island, index, node))
        return LOSS_COLLISION;
    return decode_in_noise(air, island, frame, node, signal_mw, rng);
}
