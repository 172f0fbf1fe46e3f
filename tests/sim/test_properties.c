/* What must hold of any traffic under any faults. The loop's index is the seed. */
#include "sim/directory.h"
#include "sim/islands.h"
#include "sim/rng.h"
#include "tests/sim/rig.h"

#include <math.h>
#include <stdio.h>

enum { NODES = 5, PACKETS = 250, STEPS = 900 };

/* A packet is known by its sender and its `sent_us`, which corruption cannot change. */
static struct record {
    uint64_t sent_us;
    int to; /* NODE_ANY for a broadcast */
    uint8_t frame_id;
    bool wants_ack;
    int statuses, status, received[NODES], dropped[NODES], unsent;
} records[NODES][PACKETS];

static int sent[NODES], newest[NODES][NODES];
static bool has_duplicates;

static struct record *record_of(int node, const struct event *event)
{
    for (int i = 0; i < sent[node]; i++)
        if (records[node][i].sent_us == (uint64_t)event->details[0].value.number)
            return &records[node][i];
    return NULL;
}

static void see(const struct event *event)
{
    int node = event->node.node, peer = event->peer.node;
    struct record *record;
    if (event->kind == EVENT_TX) {
        records[node][sent[node]++] =
            (struct record){.sent_us = event->t_us,
                            .to = event->peer.kind == PARTY_NODE ? peer : NODE_ANY,
                            .frame_id = event->frame_id,
                            .wants_ack = event->peer.kind == PARTY_NODE && event->options == 0};
    } else if (event->kind == EVENT_TX_STATUS && (record = record_of(node, event))) {
        record->statuses += record->frame_id == event->frame_id ? 1 : 100;
        record->status = event->status;
    } else if (event->kind == EVENT_RX && (record = record_of(peer, event))) {
        int serial = (int)(record - records[peer]);
        if (record->received[node]++ == 0 && serial < newest[peer][node])
            ck_abort_msg("seed %d: packet %d from %d came late", (int)rig.seed, serial, peer);
        newest[peer][node] = serial > newest[peer][node] ? serial : newest[peer][node];
    } else if (event->kind == EVENT_DROP && event->detail_count) {
        if (event->peer.kind == PARTY_BROADCAST && (record = record_of(node, event)))
            record->unsent++;
        else if ((record = record_of(peer, event)))
            record->dropped[node] += strcmp(event->reason, "overflow") == 0 ? 100 : 1;
    }
}

static int any_node(struct rng *rng)
{
    return (int)rng_between(rng, 0, NODES) - 1;
}

static void send_at_random(struct rng *rng, int from)
{
    char body[64];
    int to = any_node(rng);
    snprintf(body, sizeof body, "01 %02X %04X %02X %.*s", (unsigned)rng_between(rng, 0, 9),
             to == NODE_ANY || to == from ? 0xFFFFU : to + 1U, rng_chance(rng, 0.2),
             2 * (int)rng_between(rng, 1, 12), "7E7D11130001020304050607");
    if (sent[from] < PACKETS - 9 && uart_backlog(network_uart(rig.network, from), UART_HOST) == 0)
        rig_frame(from, body);
}

static void disturb(struct rng *rng)
{
    int from = any_node(rng), to = any_node(rng);
    enum fault_kind kind = rng_between(rng, FAULT_DROP, FAULT_CORRUPT);
    uint64_t time_us = rng_between(rng, 0, 50000);
    switch (rng_between(rng, 0, 4)) {
    case 0:
        network_set_cut(rig.network, from, to, rng_chance(rng, 0.3));
        break;
    case 1:
        network_change_link(rig.network,
                            &(struct link_change){from, to, rng_between(rng, 1, 63),
                                                  rng_unit(rng) / 4, rng_unit(rng) / 2, 3, time_us,
                                                  time_us / 2, -40 - 45 * rng_unit(rng)});
        break;
    case 2:
        network_jam(rig.network, &(struct jam){to, 0, -80 * rng_unit(rng), time_us});
        break;
    default:
        if (kind != FAULT_DUPLICATE || has_duplicates)
            network_add_fault(
                rig.network, &(struct fault){kind, from, to, 2, .delay_us = time_us, .offset = -1});
    }
}

static const char *flaw_of(const struct record *record, int from)
{
    if (record->statuses != (record->frame_id != 0))
        return "has the wrong number of statuses";
    if (record->wants_ack && record->statuses && record->status == TX_STATUS_OK &&
        !record->received[record->to] && record->dropped[record->to] < 100)
        return "was acknowledged but never heard";
    for (int node = 0; node < NODES && !has_duplicates; node++) {
        int ends = record->received[node] + record->unsent + record->dropped[node] % 99;
        bool is_meant = node != from && (record->to == NODE_ANY || record->to == node);
        if (is_meant ? ends != 1 : record->received[node] + record->dropped[node] != 0)
            return "was not either received or dropped, once";
    }
    return NULL;
}

START_TEST(every_packet_is_accounted_for_in_order)
{
    struct rng rng;
    rig.seed = _i;
    rng_init(&rng, _i);
    has_duplicates = _i % 2;
    rig.see = see;
    rig_start("BD=7", "RN=3", "BD=5 CA=50", "BD=1", _i % 3 ? "BD=7 RN=1" : "CA=24");
    for (int step = 0; step < STEPS; step++) {
        send_at_random(&rng, (int)rng_between(&rng, 0, NODES - 1));
        if (rng_chance(&rng, 0.1))
            disturb(&rng);
        queue_run_until(&rig.queue, rig.queue.now_us + rng_between(&rng, 0, 12000));
    }
    rig_run_ms(5000);
    ck_assert_int_gt(rig_count(" rx "), 50);
    ck_assert_int_gt(rig_count(" drop "), 50);
    for (int node = 0; node < NODES; node++)
        for (int i = 0; i < sent[node]; i++)
            if (flaw_of(&records[node][i], node))
                ck_abort_msg("seed %d: node %d's packet %d %s", _i, node, i,
                             flaw_of(&records[node][i], node));
}
END_TEST

/* Hosts that write frames, text and rubbish, in bursts or a byte at a time. */
static void babble(uint64_t seed, bool is_bytewise)
{
    static const char *const pieces[] = {"7E 00 06 01 01 00 02 00 41 BA",
                                         "7E 00 06 01 01 00 09 00 7D 33 E1",
                                         "7E 00 04 08 01 4E 49 5F",
                                         "7E 00 05 08 01 41 50 00 65",
                                         "7E 00 05 08 01 41 50 02 63",
                                         "2B 2B 2B",
                                         "7E 00",
                                         "41 42 43",
                                         "41 54 41 50 31 2C 43 4E 0D",
                                         "7E 00 05 01 00 FF FF 00 00"};
    struct rng rng;
    rng_init(&rng, seed);
    rig_start("BD=7 GT=64 CT=5 DL=2", "");
    for (int step = 0; step < 60; step++) {
        uint8_t bytes[1024];
        size_t length = 0;
        for (uint64_t n = rng_chance(&rng, 0.7) ? 1 : rng_between(&rng, 2, 60); n > 0; n--)
            length += bytes_from_hex(pieces[rng_between(&rng, 0, COUNT_OF(pieces) - 1)],
                                     bytes + length, sizeof bytes - length);
        for (size_t at = 0, part = is_bytewise ? 1 : length; at < length; at += part)
            uart_write(network_uart(rig.network, A), UART_HOST, bytes + at, part);
        rig_run_ms(rng_between(&rng, 0, 300));
    }
}

static void assert_same(const char *burst, const char *bytewise, int seed)
{
    size_t at = 0;
    while (burst[at] && burst[at] == bytewise[at])
        at++;
    size_t from = at > 80 ? at - 80 : 0;
    ck_assert_msg(burst[at] == bytewise[at], "seed %d: \"%.240s\" against \"%.240s\"", seed,
                  burst + from, bytewise + from);
}

START_TEST(a_burst_behaves_as_its_bytes_would_one_by_one)
{
    struct text log = {0}, output = {0};
    babble(_i, true);
    text_add(&log, text_string(&rig.log));
    text_add(&output, rig_hex(A));
    babble(_i, false);
    assert_same(text_string(&rig.log), text_string(&log), _i);
    assert_same(rig_hex(A), text_string(&output), _i);
    text_free(&log);
    text_free(&output);
}
END_TEST

START_TEST(nodes_within_reach_are_never_on_different_islands)
{
    struct site sites[300];
    int island_of[COUNT_OF(sites)], count = COUNT_OF(sites);
    struct rng rng;
    rng_init(&rng, _i);
    for (int i = 0; i < count; i++)
        sites[i] =
            (struct site){.x_m = 400 * rng_unit(&rng) - 200, .y_m = 200 * rng_unit(&rng) - 99};
    ck_assert_int_gt(islands_find(sites, count, 10, island_of), 50);
    for (int a = 0; a < count; a++)
        for (int b = 0; b < a; b++)
            if (hypot(sites[a].x_m - sites[b].x_m, sites[a].y_m - sites[b].y_m) <= 10)
                ck_assert_int_eq(island_of[a], island_of[b]);
}
END_TEST

START_TEST(the_directory_follows_every_change_of_address)
{
    uint64_t addresses[8] = {0};
    int count = COUNT_OF(addresses);
    struct arena arena = {0};
    struct directory directory;
    struct rng rng;
    rng_init(&rng, 1);
    directory_init(&directory, &arena, count);
    for (int node = 0; node < count; node++)
        directory_add(&directory, node, 0, node);
    for (int step = 0; step < 500; step++) {
        int changed = (int)rng_between(&rng, 0, count - 1);
        const struct address address = {rng_between(&rng, 0, 40), false};
        directory_readdress(&directory, changed, addresses[changed] = address.value);
        int found = directory_first(&directory, address);
        for (int node = 0; node < count; node++) {
            if (addresses[node] == address.value) {
                ck_assert_int_eq(found, node);
                found = directory_next(&directory, address, found);
            }
        }
        ck_assert_int_eq(found, DIRECTORY_END);
    }
    arena_free(&arena);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_packet_is_accounted_for_in_order, 0, 24);
    tcase_add_loop_test(tests, a_burst_behaves_as_its_bytes_would_one_by_one, 0, 16);
    tcase_add_loop_test(tests, nodes_within_reach_are_never_on_different_islands, 0, 3);
    tcase_add_test(tests, the_directory_follows_every_change_of_address);
}
