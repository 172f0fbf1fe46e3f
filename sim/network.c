#include "sim/radio.h"

struct network *network_create(const struct network_config *config, struct queue *queue,
                               const struct event_sink *events, uint64_t seed)
{
    struct arena arena = {0};
    struct network *network = arena_new(&arena, 1, sizeof *network);
    network->arena = arena;
    network->config = config;
    network->queue = queue;
    network->events = events;
    network->radios = arena_new(&network->arena, config->node_count, sizeof *network->radios);
    rng_init(&network->faults.rng, rng_derive(seed, "faults"));
    air_init(&network->air, config, queue, &network->arena, rng_derive(seed, "links"));
    uint64_t radio_seed = rng_derive(seed, "radios");
    for (int node = 0; node < config->node_count; node++)
        radio_init(&network->radios[node], network, node, radio_seed);
    directory_init(&network->directory, &network->arena, config->node_count);
    for (int node = config->node_count; node-- > 0;) {
        const struct radio *radio = &network->radios[node];
        directory_add(&network->directory, node, radio_value(radio, AT_MY), radio->long_address);
    }
    return network;
}

void network_destroy(struct network *network)
{
    if (!network)
        return;
    for (int node = 0; node < network->config->node_count; node++)
        uart_free(&network->radios[node].uart);
    uart_pool_free(&network->uart_pool);
    air_free(&network->air);
    faults_free(&network->faults);
    struct arena arena = network->arena;
    arena_free(&arena);
}

struct uart *network_uart(struct network *network, int node)
{
    return &network->radios[node].uart;
}

enum api_mode network_api_mode(const struct network *network, int node)
{
    return radio_api_mode(&network->radios[node]);
}

struct party network_party(const struct network *network, int asker, uint64_t address, bool is_long)
{
    struct party party;
    directory_identify(&network->directory, asker, (struct address){address, is_long}, &party);
    return party;
}

struct node_counters *network_counters(struct network *network, int node)
{
    return &network->radios[node].counters;
}

void network_measure_latency(struct network *network, struct histogram *histogram)
{
    network->latency = histogram;
}

void network_watch_air(struct network *network,
                       void (*see)(void *context, const struct air_frame *frame), void *context)
{
    network->watch = see;
    network->watch_context = context;
}

void network_set_cut(struct network *network, int from, int to, bool cut)
{
    links_set_cut(&network->air.links, from, to, cut);
}

void network_change_link(struct network *network, const struct link_change *change)
{
    air_change_link(&network->air, change);
}

void network_set_path_loss(struct network *network, struct path_loss path_loss)
{
    air_set_path_loss(&network->air, path_loss);
}

void network_add_fault(struct network *network, const struct fault *fault)
{
    faults_add(&network->faults, fault);
}

void network_jam(struct network *network, const struct jam *jam)
{
    air_jam(&network->air, jam);
}

void network_move(struct network *network, int node, double x_m, double y_m)
{
    air_move(&network->air, node, x_m, y_m);
}

void network_set_power(struct network *network, int node, bool on)
{
    radio_set_power(&network->radios[node], on);
}

void network_set_pin(struct network *network, int node, int pin, uint16_t level)
{
    samples_set_pin(&network->radios[node], pin, level);
}
