#include "sim/bytes.h"
#include "sim/output.h"
#include "sim/radio.h"

/* The values of D0 to D8. */
enum { PIN_ANALOG = 2, PIN_INPUT, PIN_LOW, PIN_HIGH };

enum {
    DIGITAL_MASK = (1 << PINS) - 1, /* the analog channels follow in a sample's mask */
    HEAD_BYTES = 3,                 /* the count and the mask */
    FULL_SCALE = 1023,
};

static uint64_t mode_of(const struct radio *radio, int pin)
{
    return radio_value(radio, AT_D0 + pin);
}

/* Outputs are sampled too, but only beside an input. */
static uint16_t mask_of(const struct radio *radio)
{
    unsigned mask = 0;
    bool has_input = false;
    for (int pin = 0; pin < PINS; pin++) {
        uint64_t mode = mode_of(radio, pin);
        has_input |= mode == PIN_ANALOG || mode == PIN_INPUT;
        if (mode == PIN_ANALOG)
            mask |= 1U << (PINS + pin);
        else if (mode >= PIN_INPUT && mode <= PIN_HIGH)
            mask |= 1U << pin;
    }
    return has_input ? mask : 0;
}

static bool is_high(const struct radio *radio, int pin)
{
    /* Each pin's bit in PR; D5 and D7 have none. */
    static const uint8_t pull_ups[PINS] = {0x10, 0x08, 0x04, 0x02, 0x01, 0, 0x20, 0, 0x40};
    if (mode_of(radio, pin) != PIN_INPUT)
        return mode_of(radio, pin) == PIN_HIGH;
    if (radio->sampler.driven >> pin & 1)
        return radio->sampler.levels[pin] != 0;
    return (radio_value(radio, AT_PR) & pull_ups[pin]) != 0;
}

/* Returns the sample's length. */
static size_t put_sample(const struct radio *radio, uint16_t mask, uint8_t *bytes)
{
    uint8_t *at = bytes;
    unsigned digital = 0;
    for (int pin = 0; pin < PINS; pin++)
        digital |= (unsigned)is_high(radio, pin) << pin;
    if (mask & DIGITAL_MASK)
        at = bytes_put(at, 2, digital);
    for (int pin = 0; pin < PINS; pin++)
        if (mask >> (PINS + pin) & 1)
            at = bytes_put(at, 2, radio->sampler.levels[pin]);
    return (size_t)(at - bytes);
}

size_t samples_take_one(const struct radio *radio, uint8_t *bytes)
{
    uint16_t mask = mask_of(radio);
    bytes[0] = 1;
    bytes_put(bytes + 1, 2, mask);
    return mask ? HEAD_BYTES + put_sample(radio, mask, bytes + HEAD_BYTES) : 0;
}

void samples_output_own(struct radio *radio, const uint8_t *bytes, size_t length)
{
    struct job *job = job_new(radio, PACKET_SAMPLES, radio_source(radio));
    job->packet.from = radio_source(radio);
    job->packet.pan = 0;
    job_add_data(job, bytes, length);
    output_packet(radio, &job->packet, 0);
    job_free(job);
}

static void send(struct radio *radio, uint8_t count, uint16_t mask, const uint8_t *samples,
                 size_t length)
{
    struct job *job = job_new(radio, PACKET_SAMPLES, radio_destination(radio));
    job_add_number(job, 1, count);
    job_add_number(job, 2, mask);
    job_add_data(job, samples, length);
    jobs_add(job);
}

static void send_gathered(struct radio *radio)
{
    struct sampler *sampler = &radio->sampler;
    uint8_t count = sampler->count, length = sampler->length;
    sampler->count = sampler->length = 0;
    if (count)
        send(radio, count, sampler->mask, sampler->gathered, length);
}

static void on_period(void *context)
{
    struct radio *radio = context;
    struct sampler *sampler = &radio->sampler;
    timer_arm(&sampler->timer, radio_now_us(radio) + MS_US(sampler->period_ms));
    size_t size = put_sample(radio, sampler->mask, sampler->gathered + sampler->length);
    sampler->length += size;
    sampler->count++;
    if (sampler->count >= radio_value(radio, AT_IT) || sampler->length + size > SAMPLE_BUFFER_BYTES)
        send_gathered(radio);
}

static bool can_send(const struct radio *radio)
{
    return radio->state == RADIO_ON && radio_has_header(radio);
}

void samples_configure(struct radio *radio)
{
    struct sampler *sampler = &radio->sampler;
    uint16_t period_ms = can_send(radio) ? radio_value(radio, AT_IR) : 0;
    uint16_t mask = period_ms ? mask_of(radio) : 0;
    if (mask == sampler->mask && period_ms == sampler->period_ms)
        return;
    sampler->mask = mask;
    sampler->period_ms = period_ms;
    sampler->count = sampler->length = 0;
    timer_arm(&sampler->timer, mask ? radio_now_us(radio) + MS_US(period_ms) : NEVER_US);
}

void samples_set_pin(struct radio *radio, int pin, uint16_t level)
{
    bool was_high = is_high(radio, pin);
    radio->sampler.levels[pin] = level < FULL_SCALE ? level : FULL_SCALE;
    radio->sampler.driven |= 1U << pin;
    if (is_high(radio, pin) == was_high || !(radio_value(radio, AT_IC) >> pin & 1) ||
        !can_send(radio))
        return;
    uint8_t sample[2];
    uint16_t mask = mask_of(radio) & DIGITAL_MASK;
    size_t length = put_sample(radio, mask, sample);
    send_gathered(radio);
    send(radio, 1, mask, sample, length);
}

void samples_set_outputs(struct radio *radio, unsigned levels)
{
    struct at_values *queued = &radio_other_values(radio)->queued;
    for (int pin = 0; pin < PINS; pin++)
        if (mode_of(radio, pin) == PIN_LOW || mode_of(radio, pin) == PIN_HIGH)
            radio->applied.of[AT_D0 + pin] = queued->of[AT_D0 + pin] =
                levels >> pin & 1 ? PIN_HIGH : PIN_LOW;
}

void samples_init(struct radio *radio)
{
    timer_init(&radio->sampler.timer, radio->reporter.queue, on_period, radio);
    samples_configure(radio);
}
