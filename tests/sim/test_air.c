/* Signal strength, collisions, links and scripted faults. */
#include "tests/sim/rig.h"

#include <stdio.h>

static void place(int node, double x_m, double y_m)
{
    rig.nodes[node].has_position = true;
    rig.nodes[node].x_m = x_m;
    rig.nodes[node].y_m = y_m;
}

static void change(struct link_change link)
{
    network_change_link(rig.network, &link);
}

static void send_many(int from, const char *body, int count)
{
    while (count-- > 0)
        rig_ask(from, body);
}

/* The RSSI of a packet from a, as `to` gets it, or "none". */
static const char *rssi_at(int to)
{
    static char rssi[5];
    char body[32];
    snprintf(body, sizeof body, "01 00 %04X 00 41", (unsigned)to + 1);
    rig_ask(A, body);
    if (sscanf(rig_frames(to), "81 00 01 %2s", rssi) != 1)
        return "none";
    return rssi;
}

START_TEST(distance_and_path_loss_give_the_rssi)
{
    place(A, 0, 0);
    place(B, 0.3, 0.4);
    rig_start("", "", "");
    ck_assert_str_eq(rssi_at(B), "28");
    network_move(rig.network, B, 6, 8);
    ck_assert_str_eq(rssi_at(B), "3C");
    network_set_path_loss(rig.network, (struct path_loss){30, 3});
    ck_assert_str_eq(rssi_at(B), "3C");
    ck_assert_str_eq(rssi_at(C), "28");
    network_set_path_loss(rig.network, (struct path_loss){5, 1.5});
    ck_assert_str_eq(rssi_at(B), "17");
    network_set_path_loss(rig.network, (struct path_loss){67, 2.5});
    ck_assert_str_eq(rssi_at(B), "5C");
    network_move(rig.network, B, 6, 8.1);
    ck_assert_str_eq(rssi_at(B), "none");
    assert_logged("drop b a out_of_range", 1);
    rig_ask(A, "01 00 FFFF 00 41");
    assert_logged("drop", 1);
}
END_TEST

START_TEST(a_link_keeps_its_own_terms_and_the_last_word_holds)
{
    rig_start("", "", "");
    change((struct link_change){A, B, LINK_RSSI, .rssi_dbm = -92});
    change((struct link_change){NODE_ANY, NODE_ANY, LINK_RSSI, .rssi_dbm = -60});
    ck_assert_str_eq(rssi_at(B), "5C");
    ck_assert_str_eq(rssi_at(C), "3C");
    change((struct link_change){NODE_ANY, B, LINK_RSSI, .rssi_dbm = -70});
    ck_assert_str_eq(rssi_at(B), "46");

    network_set_cut(rig.network, A, NODE_ANY, true);
    network_set_cut(rig.network, A, B, false);
    ck_assert_str_eq(rssi_at(B), "46");
    ck_assert_str_eq(rssi_at(C), "none");
    network_set_cut(rig.network, NODE_ANY, NODE_ANY, false);
    ck_assert_str_eq(rssi_at(C), "3C");
}
END_TEST

START_TEST(a_one_way_cut_delivers_but_loses_the_ack)
{
    rig_start(_i ? "MM=2" : "", _i ? "MM=2" : "");
    network_set_cut(rig.network, B, A, true);
    rig_ask(A, "01 01 0002 00 41");
    ck_assert_str_eq(rig_frames(A), "89 01 01");
    assert_logged(" rx b a 41", _i ? 4 : 1);
    assert_logged("drop", 0);
    rig_ask(B, "01 01 0001 00 42");
    rig_ask(B, "01 01 FFFF 00 43");
    assert_logged("drop a b cut", 2);
}
END_TEST

/* a and c broadcast to b, c starting `lag_us` later, and cannot hear each other. */
static void collide(double a_dbm, double c_dbm, uint64_t lag_us)
{
    rig_start("BD=7", "BD=7", "BD=7");
    network_set_cut(rig.network, A, C, true);
    network_set_cut(rig.network, C, A, true);
    change((struct link_change){A, B, LINK_RSSI, .rssi_dbm = a_dbm});
    change((struct link_change){C, B, LINK_RSSI, .rssi_dbm = c_dbm});
    for (int i = 0; i < 200; i++) {
        rig_frame(A, "01 00 FFFF 00 41");
        queue_run_until(&rig.queue, rig.queue.now_us + lag_us);
        rig_ask(C, "01 00 FFFF 00 43");
    }
}

START_TEST(a_receiver_locks_on_to_the_first_frame_and_decodes_by_sinr)
{
    collide(-60, -70, 100);
    assert_logged("rx b a", 200);
    assert_logged("drop b c collision", 200);
    collide(-70, -60, 100);
    assert_logged("rx b", 0);
    collide(-70, -60, 640);
    assert_logged("rx b", 400);
    collide(-93, -60, 100);
    assert_logged("rx b c", 200);
    /* At -2 dB the bit error rate is 0.0052, so 135 bits survive 49% of the time. */
    collide(-62, -60, 100);
    ck_assert_double_eq_tol(rig_count("rx b a"), 99, 25);
}
END_TEST

START_TEST(cca_defers_only_to_a_signal_above_its_threshold)
{
    rig_start("", "", _i ? "CA=50" : "", "");
    change((struct link_change){NODE_ANY, NODE_ANY, LINK_RSSI, .rssi_dbm = -60});
    rig_frame(A, "01 00 0002 01 41");
    queue_run_until(&rig.queue, 400);
    rig_ask(C, "01 00 0004 01 43");
    assert_logged("rx d c", _i);
}
END_TEST

START_TEST(a_jam_has_a_place_a_channel_and_an_end)
{
    rig_start("", "", "");
    network_jam(rig.network, &(struct jam){NODE_ANY, 0x0D, 0, NEVER_US});
    network_jam(rig.network, &(struct jam){B, 0, -30, 200000});
    ck_assert_str_eq(rssi_at(B), "none");
    ck_assert_str_eq(rssi_at(C), "28");
    assert_logged("drop b a jammed", 1);
    ck_assert_str_eq(rssi_at(B), "28");
    network_jam(rig.network, &(struct jam){NODE_ANY, 0, -50, 200000});
    ck_assert_str_eq(rssi_at(B), "28");
}
END_TEST

START_TEST(packet_loss_takes_all_retries_and_frame_loss_few_packets)
{
    rig_start("", "");
    change((struct link_change){NODE_ANY, NODE_ANY, _i ? LINK_FRAME_LOSS : LINK_PACKET_LOSS,
                                .packet_loss = 0.3, .frame_loss = 0.3});
    send_many(A, "01 01 0002 00 41", 2000);
    ck_assert_int_eq(rig_count("drop b a") + rig_count("rx b a"), 2000);
    /* A try succeeds if its frame and its ACK both pass: 0.3^4 and (1 - 0.7^2)^4. */
    ck_assert_double_eq_tol(rig_count("drop b a"), _i ? 16 : 600, _i ? 13 : 65);
    ck_assert_double_eq_tol(rig_count("status a b 1"), _i ? 135 : 600, _i ? 36 : 65);
}
END_TEST

static int runs;

static void count_runs(const struct event *event)
{
    static enum event_kind last;
    runs += event->kind == EVENT_DROP && last != EVENT_DROP;
    last = event->kind == EVENT_TX ? last : event->kind;
}

START_TEST(bursty_loss_has_the_mean_and_the_runs_asked_for)
{
    rig_start("", "");
    rig.see = count_runs;
    change((struct link_change){A, B, LINK_FRAME_LOSS | LINK_BURST, .frame_loss = 0.2, .burst = 5});
    send_many(A, "01 00 FFFF 00 41", 5000);
    ck_assert_double_eq_tol(rig_count("frame_loss"), 1000, 230);
    ck_assert_double_eq_tol((double)rig_count("frame_loss") / runs, 5, 1);
}
END_TEST

START_TEST(another_node_does_not_change_what_a_link_loses)
{
    struct text alone = {0};
    for (int company = 0; company < 2; company++) {
        rig_start("", "", company ? "" : NULL);
        change((struct link_change){NODE_ANY, NODE_ANY, LINK_PACKET_LOSS, .packet_loss = 0.5});
        for (int i = 0; i < 40; i++) {
            rig_ask(A, "01 00 0003 00 41");
            rig_ask(A, "01 00 0002 00 41");
            text_add(&alone, *rig_frames(B) ? "y" : "n");
        }
    }
    ck_assert_mem_eq(alone.bytes, alone.bytes + 40, 40);
    text_free(&alone);
}
END_TEST

START_TEST(latency_delays_the_packet_and_not_its_status)
{
    rig_start("", "");
    change((struct link_change){A, B, LINK_LATENCY, .latency_us = 50000});
    rig_ask(A, "01 01 0002 00 41");
    assert_logged("19213 status a b 0", 1);
    assert_logged("71794 rx b a 41", 1);
    rig_frame(A, "01 01 0002 00 42");
    rig_run_ms(30);
    network_set_power(rig.network, B, false);
    rig_run_ms(100);
    assert_logged("drop b a powered_off 42", 1);
}
END_TEST

static bool is_second(const void *context, int from, const uint8_t *data, size_t length)
{
    (void)context;
    return from == A && length == 1 && data[0] == 2;
}

#define RX(byte) "81 00 01 28 00 " byte

static const struct {
    struct fault fault;
    const char *statuses, *received;
} faults[] = {
    {{FAULT_DROP, A, B, .count = 2}, "110", RX("03")},
    {{FAULT_DROP, B, NODE_ANY, .count = 2}, "000", RX("01") " | " RX("02") " | " RX("03")},
    {{FAULT_DROP, NODE_ANY, NODE_ANY, 5, .matches = is_second}, "010", RX("01") " | " RX("03")},
    {{FAULT_DROP_ACK, A, B, .count = 1}, "100", RX("01") " | " RX("02") " | " RX("03")},
    {{FAULT_DELAY, A, B, 1, .delay_us = 900000}, "000", RX("01") " | " RX("02") " | " RX("03")},
    {{FAULT_DUPLICATE, A, B, 1, .delay_us = 150000},
     "000",
     RX("01") " | " RX("02") " | " RX("01") " | " RX("03")},
    {{FAULT_CORRUPT, A, B, 2, .mask = 0x80}, "000", RX("81") " | " RX("82") " | " RX("03")},
    {{FAULT_CORRUPT, A, B, 2, .offset = 1}, "000", RX("01") " | " RX("02") " | " RX("03")},
};

START_TEST(a_fault_befalls_the_next_packets_that_match)
{
    static const char *const requests[] = {"01 01 0002 00 01", "01 01 0002 00 02",
                                           "01 01 0002 00 03"};
    char statuses[4] = "";
    rig_start("", "");
    network_add_fault(rig.network, &faults[_i].fault);
    for (size_t i = 0; i < COUNT_OF(requests); i++) {
        rig_ask(A, requests[i]);
        statuses[i] = rig_frames(A)[strlen("89 01 0")];
    }
    ck_assert((rig.output[B].length == 0) == (faults[_i].fault.kind == FAULT_DELAY));
    rig_run_ms(1000);
    ck_assert_str_eq(statuses, faults[_i].statuses);
    ck_assert_str_eq(rig_frames(B), faults[_i].received);
}
END_TEST

START_TEST(a_broadcast_counts_once_and_faults_of_a_kind_take_turns)
{
    rig_start("", "", "");
    network_add_fault(rig.network, &(struct fault){FAULT_DROP_ACK, A, NODE_ANY, .count = 1});
    network_add_fault(rig.network, &(struct fault){FAULT_DROP, A, NODE_ANY, .count = 1});
    network_add_fault(rig.network, &(struct fault){FAULT_DROP, A, C, .count = 1});
    network_add_fault(rig.network, &(struct fault){FAULT_CORRUPT, A, B, 2, .offset = -1});
    send_many(A, "01 00 FFFF 00 41", 3);
    assert_logged("drop b a scripted", 1);
    assert_logged("drop c a scripted", 2);
    assert_logged("rx b a", 2);
    assert_logged("rx b a 41", 1);
    rig_ask(A, "01 01 0002 00 41");
    ck_assert_str_eq(rig_frames(A), "89 01 01");
}
END_TEST

/* Enough nodes to be sorted into islands: pairs 1 km apart, where the range is 398 m. */
static void start_far_apart(void)
{
    const char *settings[21] = {0};
    for (int node = 0; node < 20; node++) {
        settings[node] = "";
        place(node, 1000.0 * (node >> 1) - 195 + node % 2 * 390, -5);
    }
    rig_start_with(settings);
}

START_TEST(far_groups_come_into_range_by_any_means)
{
    start_far_apart();
    rig_ask(A, "01 00 FFFF 00 41");
    assert_logged(" rx ", 1);
    ck_assert_str_eq(rssi_at(D), "none");
    /* The change comes while the frame is on the air. */
    rig_frame(A, "01 01 0004 00 41");
    rig_run_ms(11);
    if (_i == 0)
        network_move(rig.network, D, -195, 5);
    else if (_i == 1)
        change((struct link_change){NODE_ANY, NODE_ANY, LINK_RSSI, .rssi_dbm = -60});
    else
        network_set_path_loss(rig.network, (struct path_loss){60, 0});
    rig_run_ms(100);
    ck_assert_str_eq(rig_frames(D), "81 00 01 3C 00 41");
    rig_ask(A, "01 00 FFFF 00 42");
    ck_assert_str_eq(rig_frames(D), "81 00 01 3C 02 42");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, distance_and_path_loss_give_the_rssi);
    tcase_add_test(tests, a_link_keeps_its_own_terms_and_the_last_word_holds);
    tcase_add_loop_test(tests, a_one_way_cut_delivers_but_loses_the_ack, 0, 2);
    tcase_add_test(tests, a_receiver_locks_on_to_the_first_frame_and_decodes_by_sinr);
    tcase_add_loop_test(tests, cca_defers_only_to_a_signal_above_its_threshold, 0, 2);
    tcase_add_test(tests, a_jam_has_a_place_a_channel_and_an_end);
    tcase_add_loop_test(tests, packet_loss_takes_all_retries_and_frame_loss_few_packets, 0, 2);
    tcase_add_test(tests, bursty_loss_has_the_mean_and_the_runs_asked_for);
    tcase_add_test(tests, another_node_does_not_change_what_a_link_loses);
    tcase_add_test(tests, latency_delays_the_packet_and_not_its_status);
    tcase_add_loop_test(tests, a_fault_befalls_the_next_packets_that_match, 0, COUNT_OF(faults));
    tcase_add_test(tests, a_broadcast_counts_once_and_faults_of_a_kind_take_turns);
    tcase_add_loop_test(tests, far_groups_come_into_range_by_any_means, 0, 3);
}
