#include "tests/sim/rig.h"

#include <stdio.h>
#include <stdlib.h>

struct rig rig;

static struct text taken;

static void log_party(struct party party)
{
    if (party.kind == PARTY_NODE)
        text_addf(&rig.log, " %s", rig.nodes[party.node].name);
    else if (party.kind != PARTY_NONE)
        text_addf(&rig.log, " %04llX", (unsigned long long)party.address);
}

static void log_event(void *context, const struct event *event)
{
    static const char *const kinds[EVENT_KINDS] = {
        [EVENT_TX] = "tx",      [EVENT_RX] = "rx",           [EVENT_TX_STATUS] = "status",
        [EVENT_DROP] = "drop",  [EVENT_WARNING] = "warning", [EVENT_BAD_FRAME] = "bad_frame",
        [EVENT_STATE] = "state"};
    const char *const words[] = {event->reason, event->rule, event->state, event->value};
    (void)context;
    if (event->t_us != rig.queue.now_us)
        ck_abort_msg("an event is not timed now");
    text_addf(&rig.log, "%llu %s", (unsigned long long)event->t_us, kinds[event->kind]);
    log_party(event->node);
    log_party(event->peer);
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (words[i])
            text_addf(&rig.log, " %s", words[i]);
    if (event->kind == EVENT_TX_STATUS)
        text_addf(&rig.log, " %d", event->status);
    text_add(&rig.log, event->length ? " " : "");
    text_add_hex(&rig.log, event->data, event->length, 0);
    text_addf(&rig.log, "%s%s\n", event->text ? ": " : "", event->text ? event->text : "");
    if (rig.see)
        rig.see(event);
}

static void keep_output(void *context, const uint8_t *bytes, size_t length)
{
    text_add_bytes(context, bytes, length);
}

static size_t read_settings(const char *text, struct radio_setting *settings)
{
    size_t count = 0;
    char name[3], value[40] = "0";
    for (int used; sscanf(text, " %2s=%38s%n", name, value + 1, &used) == 2; text += used) {
        struct radio_setting *setting = &settings[count++];
        size_t length = strlen(value + 1);
        memcpy(setting->name, name, sizeof name);
        if (strcmp(name, "NI") == 0)
            memcpy(setting->value, value + 1, setting->length = length);
        else
            setting->length = bytes_from_hex(value + 1 - length % 2, setting->value, 16);
    }
    return count;
}

void rig_start_with(const char *const *settings)
{
    static const struct event_sink events = {EVENT_ALL, log_event, NULL};
    static struct radio_setting saved[RIG_NODES_MAX][12];
    static char names[RIG_NODES_MAX][2];
    int count = 0;
    for (; settings[count]; count++) {
        struct node_config *node = &rig.nodes[count];
        names[count][0] = (char)(count < 26 ? 'a' + count : 'A' + count - 26);
        node->name = names[count];
        node->address = count + 1;
        node->long_address = UINT64_C(0x0013A20040000001) + count;
        node->api_mode = API_PLAIN;
        node->settings = saved[count];
        node->setting_count = read_settings(settings[count], saved[count]);
        text_clear(&rig.output[count]);
    }
    queue_free(&rig.queue);
    network_destroy(rig.network);
    text_clear(&rig.log);
    rig.config.nodes = rig.nodes;
    rig.config.node_count = count;
    if (rig.config.path_loss.exponent == 0)
        rig.config.path_loss = (struct path_loss){40, 2};
    queue_init(&rig.queue);
    rig.network = network_create(&rig.config, &rig.queue, &events, rig.seed);
    for (int node = 0; node < count; node++)
        uart_connect(network_uart(rig.network, node), UART_HOST, keep_output, &rig.output[node]);
}

void rig_run_ms(uint64_t ms)
{
    queue_run_until(&rig.queue, rig.queue.now_us + MS_US(ms));
}

void rig_write(int node, const char *hex)
{
    uint8_t bytes[1024];
    size_t length = bytes_from_hex(hex, bytes, sizeof bytes);
    uart_write(network_uart(rig.network, node), UART_HOST, bytes, length);
}

void rig_type(int node, const char *text)
{
    uart_write(network_uart(rig.network, node), UART_HOST, (const uint8_t *)text, strlen(text));
}

void rig_frame(int node, const char *body)
{
    struct text hex = {0};
    for (bool is_quoted = false; *body; body++) {
        if (*body == '\'')
            is_quoted = !is_quoted;
        else
            text_addf(&hex, is_quoted ? "%02X" : "%c", *body);
    }
    uint8_t frame[260] = {0x7E}, sum = 0;
    size_t length = bytes_from_hex(text_string(&hex), frame + 3, 255);
    text_free(&hex);
    for (size_t i = 0; i < length; i++)
        sum += frame[3 + i];
    frame[2] = length;
    frame[3 + length] = 0xFF - sum;
    uart_write(network_uart(rig.network, node), UART_HOST, frame, length + 4);
}

void rig_ask(int node, const char *body)
{
    rig_frame(node, body);
    rig_run_ms(100);
}

int rig_count(const char *text)
{
    int count = 0;
    for (const char *at = text_string(&rig.log); (at = strstr(at, text)); at += strlen(text))
        count++;
    return count;
}

const char *rig_text(int node)
{
    text_clear(&taken);
    text_add(&taken, text_string(&rig.output[node]));
    text_clear(&rig.output[node]);
    return text_string(&taken);
}

const char *rig_hex(int node)
{
    text_clear(&taken);
    text_add_hex(&taken, (const uint8_t *)rig.output[node].bytes, rig.output[node].length, ' ');
    text_clear(&rig.output[node]);
    return text_string(&taken);
}

const char *rig_frames(int node)
{
    const uint8_t *bytes = (const uint8_t *)rig.output[node].bytes;
    text_clear(&taken);
    for (size_t at = 0, length; at < rig.output[node].length; at += length + 4) {
        uint8_t sum = 0;
        ck_assert(at + 4 <= rig.output[node].length && bytes[at] == 0x7E && bytes[at + 1] == 0);
        length = bytes[at + 2];
        ck_assert_uint_le(at + length + 4, rig.output[node].length);
        for (size_t i = 0; i <= length; i++)
            sum += bytes[at + 3 + i];
        ck_assert_uint_eq(sum, 0xFF);
        text_add(&taken, at ? " | " : "");
        text_add_hex(&taken, bytes + at + 3, length, ' ');
    }
    text_clear(&rig.output[node]);
    return text_string(&taken);
}
