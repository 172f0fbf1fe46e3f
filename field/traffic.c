#include "field/traffic.h"

#include "sim/api.h"
#include "sim/bytes.h"
#include "sim/memory.h"
#include "sim/rng.h"

#include <stdlib.h>

enum { WITH_TO, WITH_RATE, WITH_BYTES, WITH_JITTER };

static const struct param with[] = {
    [WITH_TO] = {"to", PARAM_PARTY, .fallback = ADDRESS_BROADCAST,
                 .help = "whom it sends to; everyone by default"},
    [WITH_RATE] = {"rate", PARAM_REAL, 0, 10000, .real_fallback = 5,
                   .help = "packets a second; 0 for none"},
    [WITH_BYTES] = {"bytes", PARAM_NUMBER, 1, PACKET_MAX, .fallback = 8,
                    .help = "bytes in a packet, which hold its serial number"},
    [WITH_JITTER] = {"jitter", PARAM_REAL, 0, 1,
                     .help = "how far each gap may be from the period, as a share of it"},
};

static const struct verb verbs[] = {{"set", PARAMS(with), .help = "change what it sends"}};

struct traffic {
    struct host host;
    struct timer timer;
    struct uart *uart;
    struct rng rng;
    enum api_mode api_mode;
    bool is_on, is_long;
    uint64_t address, serial;
    size_t bytes;
    double period_us, jitter; /* a period of 0 is silence */
};

static void wait_periods(struct traffic *traffic, double periods)
{
    uint64_t gap_us = (uint64_t)(periods * traffic->period_us + 0.5);
    timer_arm(&traffic->timer, traffic->timer.queue->now_us + gap_us);
}

static void send_packet(void *context)
{
    struct traffic *traffic = context;
    uint8_t data[PACKET_MAX], wire[FRAME_WIRE_MAX];
    bytes_put(data, traffic->bytes, traffic->serial);
    const struct api_packet packet = {.type = traffic->is_long ? API_TX64 : API_TX16,
                                      .address = traffic->address,
                                      .frame_id = traffic->serial % UINT8_MAX + 1,
                                      .data = data,
                                      .length = traffic->bytes};
    traffic->serial++;
    uart_write(traffic->uart, UART_HOST, wire, api_packet_encode(traffic->api_mode, &packet, wire));
    wait_periods(traffic, 1 + traffic->jitter * (2 * rng_unit(&traffic->rng) - 1));
}

static void start_or_stop(struct traffic *traffic)
{
    if (traffic->is_on && traffic->period_us > 0)
        wait_periods(traffic, rng_unit(&traffic->rng));
    else
        timer_cancel(&traffic->timer);
}

static void take_arguments(struct traffic *traffic, const struct argument *arguments,
                           bool takes_all)
{
    const double slowest_hz = 1e-9;
    if (takes_all || arguments[WITH_TO].given) {
        traffic->address = (uint64_t)arguments[WITH_TO].number;
        traffic->is_long = arguments[WITH_TO].party.is_long;
    }
    if (takes_all || arguments[WITH_BYTES].given)
        traffic->bytes = (size_t)arguments[WITH_BYTES].number;
    if (takes_all || arguments[WITH_JITTER].given)
        traffic->jitter = arguments[WITH_JITTER].real;
    if (takes_all || arguments[WITH_RATE].given) {
        double rate_hz = arguments[WITH_RATE].real;
        traffic->period_us = rate_hz >= slowest_hz ? 1e6 / rate_hz : 0;
        start_or_stop(traffic);
    }
}

static void power(struct host *host, bool on)
{
    struct traffic *traffic = (struct traffic *)host;
    traffic->is_on = on;
    start_or_stop(traffic);
    if (!on)
        uart_discard(traffic->uart, UART_HOST);
}

static void obey(struct host *host, const struct order *order, struct outcome *outcome)
{
    (void)outcome;
    take_arguments((struct traffic *)host, order->arguments, false);
}

static void destroy(struct host *host)
{
    timer_cancel(&((struct traffic *)host)->timer);
    free(host);
}

static struct host *create(const struct game *game, const struct host_place *place)
{
    static const struct host_ops ops = {.power = power, .obey = obey, .destroy = destroy};
    struct traffic *traffic = memory_new(1, sizeof *traffic);
    traffic->host.ops = &ops;
    traffic->uart = place->uart;
    traffic->api_mode = place->api_mode;
    timer_init(&traffic->timer, place->queue, send_packet, traffic);
    rng_init(&traffic->rng, rng_derive(place->seed, "traffic"));
    take_arguments(traffic, game->members[place->node].with, true);
    return &traffic->host;
}

const struct role traffic_role = {
    .name = "traffic",
    .with = PARAMS(with),
    .verbs = verbs,
    .verb_count = COUNT_OF(verbs),
    .create = create,
    .help = "sends packets at a steady rate, from a random first phase",
};
