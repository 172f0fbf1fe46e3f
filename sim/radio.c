/* A radio's life: power, resets, and settings taking effect. */
#include "sim/radio.h"

#include "sim/output.h"
#include "sim/report.h"

enum { START_UP_US = 25000, RESET_DELAY_US = 100000 };

static const struct uart_radio_ops uart_ops = {input_measure, output_noted};

struct address radio_source(const struct radio *radio)
{
    bool is_long = radio_value(radio, AT_MY) >= ADDRESS_LONG_ONLY ||
                   (radio_value(radio, AT_EE) && radio_value(radio, AT_MM) > 0);
    return (struct address){is_long ? radio->long_address : radio_value(radio, AT_MY), is_long};
}

struct address radio_destination(const struct radio *radio)
{
    uint64_t value = radio_value(radio, AT_DH) << 32 | radio_value(radio, AT_DL);
    return (struct address){value, value >= ADDRESS_LONG_ONLY && value != ADDRESS_BROADCAST};
}

struct other_values *radio_other_values(struct radio *radio)
{
    if (!radio->others) {
        radio->others = arena_new(&radio->network->arena, 1, sizeof *radio->others);
        radio->others->queued = radio->others->saved = radio->applied;
    }
    return radio->others;
}

static void tune(struct radio *radio)
{
    /* -10, -6, -4, -2 and 0 dBm. */
    static const double powers_mw[] = {0.1, 0.25118864, 0.39810717, 0.63095734, 1};
    radio->power_mw = powers_mw[radio_value(radio, AT_PL)];
    radio->cca_threshold_mw = ratio_of_db(-(double)radio_value(radio, AT_CA));
    /* The radio's clock does not divide down to 115200. */
    uint32_t baud = at_baud(radio_value(radio, AT_BD));
    uart_set_radio_line(&radio->uart, baud, baud == 115200 ? 111111 : baud,
                        radio_value(radio, AT_NB) != 0);
}

void radio_apply(struct radio *radio)
{
    if (!radio->others)
        return;
    const struct at_values old = radio->applied;
    radio->applied = radio->others->queued;
    tune(radio);
    if (radio_value(radio, AT_CH) != old.of[AT_CH])
        radio->listening_since_us = radio_now_us(radio);
    if (radio_value(radio, AT_MY) != old.of[AT_MY])
        directory_readdress(&radio->network->directory, radio_node(radio),
                            radio_value(radio, AT_MY));
    if (radio_value(radio, AT_AP) != old.of[AT_AP])
        input_change_mode(radio);
    if (radio->state == RADIO_ON)
        report_settings(radio, &old);
    samples_configure(radio);
    hints_check_settings(radio);
}

/* Forget all that was not saved. */
static void stop(struct radio *radio, enum radio_state state)
{
    enum loss loss = state == RADIO_OFF ? LOSS_POWERED_OFF : LOSS_RESET;
    radio->state = state;
    radio->resets++;
    radio->last_signal_mw = 0;
    radio->last_rssi = 0;
    timer_cancel(&radio->power_timer);
    uart_discard(&radio->uart, UART_RADIO);
    mac_reset(radio, loss);
    input_reset(radio);
    jobs_reset(radio, loss);
    command_mode_reset(radio);
    discovery_reset(radio);
    remote_at_reset(radio);
    if (radio->others)
        radio->others->queued = radio->others->saved;
    radio_apply(radio);
    samples_configure(radio);
}

static void on_power_timer(void *context)
{
    struct radio *radio = context;
    if (radio->state == RADIO_ON) {
        stop(radio, RADIO_STARTING);
        timer_arm(&radio->power_timer, radio_now_us(radio) + START_UP_US);
        return;
    }
    radio->state = RADIO_ON;
    radio->listening_since_us = radio_now_us(radio);
    output_modem_reset(radio);
    samples_configure(radio);
    jobs_resume(radio);
}

void radio_reset_soon(struct radio *radio)
{
    if (!timer_is_armed(&radio->power_timer))
        timer_arm(&radio->power_timer, radio_now_us(radio) + RESET_DELAY_US);
}

void radio_set_power(struct radio *radio, bool on)
{
    if (radio->state == RADIO_REAL || on == (radio->state != RADIO_OFF))
        return;
    if (on) {
        radio->state = RADIO_STARTING;
        timer_arm(&radio->power_timer, radio_now_us(radio) + START_UP_US);
    } else {
        stop(radio, RADIO_OFF);
    }
}

static void load_saved(struct radio *radio, const struct node_config *config)
{
    radio->long_address = config->long_address;
    radio->applied = at_factory;
    radio->applied.of[AT_MY] = config->address;
    radio->applied.of[AT_AP] = config->api_mode;
    for (size_t i = 0; i < config->setting_count; i++) {
        const struct radio_setting *setting = &config->settings[i];
        at_values_set(&radio->applied, at_find(setting->name), setting->value, setting->length);
    }
}

void radio_init(struct radio *radio, struct network *network, int node, uint64_t seed)
{
    const struct node_config *config = &network->config->nodes[node];
    radio->network = network;
    radio->reporter = (struct reporter){network->queue, network->events, node};
    uart_init(&radio->uart, &radio->reporter, &network->uart_pool);
    load_saved(radio, config);
    tune(radio);
    if (config->has_real_radio) {
        radio->state = RADIO_REAL;
        return;
    }
    radio->uart.radio_ops = &uart_ops;
    uart_connect(&radio->uart, UART_RADIO, input_take, radio);
    timer_init(&radio->power_timer, network->queue, on_power_timer, radio);
    jobs_init(radio);
    mac_init(radio, rng_derive(seed, config->name));
    input_init(radio);
    command_mode_init(radio);
    hints_init(radio);
    discovery_init(radio);
    samples_init(radio);
}
