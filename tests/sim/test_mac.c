/* Addressing, timing, acknowledgements and retries. */
#include "tests/sim/rig.h"

static struct histogram latency;
static struct text frames;
static int frame_count;

static void see_frame(void *context, const struct air_frame *frame)
{
    (void)context;
    frame_count++;
    text_addf(&frames, "%llu ", (unsigned long long)frame->t_us);
    text_add_hex(&frames, frame->bytes, 2, 0);
    text_addf(&frames, " %zu\n", frame->length);
}

static void watch(void)
{
    network_measure_latency(rig.network, &latency);
    network_watch_air(rig.network, see_frame, NULL);
}

START_TEST(a_unicast_takes_its_true_time)
{
    rig_start("", "", "");
    rig_write(A, "7E 00 06 01 63 00 02 00 41 58");
    rig_run_ms(100);
    /* Ten bytes at 9600 baud take 10417 us, and seven 7292. On the air: 128 + 192 + 20 x 32 to the
     * frame's end, and 192 + 352 more to the ACK's. */
    ck_assert_str_eq(text_string(&rig.log), "10417 tx a b 41\n"
                                            "19213 status a b 0\n"
                                            "21794 rx b a 41\n");
    ck_assert_str_eq(rig_hex(A), "7E 00 03 89 63 00 13");
    ck_assert_str_eq(rig_hex(B), "7E 00 06 81 00 01 28 00 41 14");
    ck_assert_str_eq(rig_hex(C), "");
    const struct node_counters *a = network_counters(rig.network, A);
    ck_assert(a->sent == 1 && a->acked == 1 && a->delivered == 0);
    ck_assert_uint_eq(network_counters(rig.network, B)->delivered, 1);
}
END_TEST

START_TEST(one_sender_keeps_to_the_closed_form)
{
    rig_start("MM=2 BD=7", "MM=2 BD=7");
    watch();
    struct text body = {0};
    text_add(&body, "01 01 0002 00");
    for (uint64_t payload = 1; payload <= PACKET_MAX; payload++) {
        text_add(&body, "55");
        latency.sum_us = 0;
        rig_ask(A, text_string(&body));
        ck_assert_uint_eq(latency.sum_us, 128 + 192 + 32 * (17 + payload) + 192 + 352);
    }
    text_free(&body);
}
END_TEST

START_TEST(an_absent_peer_gets_four_tries_and_status_1)
{
    rig_start("", "");
    watch();
    rig_ask(A, "01 01 1234 00 41");
    ck_assert_str_eq(text_string(&frames),
                     "10737 6188 14\n12561 6188 14\n14385 6188 14\n16209 6188 14\n");
    ck_assert_uint_eq(latency.sum_us, 4 * (128 + 192 + 640 + 864));
    assert_logged("drop a 1234 no_receiver 41", 1);
    rig_ask(A, "08 02 'EA'");
    rig_ask(A, "08 03 'EA' 00");
    rig_ask(A, "08 04 'EA'");
    ck_assert_str_eq(rig_frames(A),
                     "89 01 01 | 88 02 45 41 00 00 01 | 88 03 45 41 00 | 88 04 45 41 00 00 00");
}
END_TEST

static const struct {
    const char *a, *b, *request, *to_a, *to_b, *drop;
} exchanges[] = {
    {"", "", "01 01 FFFF 00 41", "89 01 00", "81 00 01 28 02 41", NULL},
    {"", "", "00 01 000000000000FFFF 00 41", "89 01 00", "81 00 01 28 02 41", NULL},
    {"", "", "01 00 0002 00 41", "", "81 00 01 28 00 41", NULL},
    {"", "", "01 01 0002 00", "89 01 00", "81 00 01 28 00", NULL},
    {"", "", "01 01 0009 01 41", "89 01 00", "", "a 0009 no_receiver"},
    {"", "", "01 01 0001 00 41", "89 01 01", "", "a a no_receiver"},
    /* The sender's MY chooses between 80 and 81. */
    {"", "", "00 01 0013A20040000002 00 41", "89 01 00", "81 00 01 28 00 41", NULL},
    {"MY=FFFE", "", "01 01 0002 00 41", "89 01 00", "80 00 13 A2 00 40 00 00 01 28 00 41", NULL},
    {"", "MY=FFFE", "01 01 FFFE 00 41", "89 01 01", "", "a FFFE no_receiver"},
    {"", "MY=FFFF", "01 01 FFFF 00 41", "89 01 00", "81 00 01 28 02 41", NULL},
    {"", "CH=0D", "01 01 0002 00 41", "89 01 01", "", "b a wrong_channel"},
    {"", "CH=0D", "01 01 FFFF 04 41", "89 01 00", "", NULL},
    {"", "ID=1", "01 01 0002 00 41", "89 01 01", "", "b a wrong_pan"},
    {"", "ID=1", "01 01 0002 04 41", "89 01 00", "81 00 01 28 04 41", NULL},
    {"ID=FFFF", "ID=1", "01 01 FFFF 00 41", "89 01 00", "81 00 01 28 06 41", NULL},
    {"", "ID=FFFF", "01 01 0002 00 41", "89 01 01", "", "b a wrong_pan"},
    {"PL=0", "", "01 01 0002 00 41", "89 01 00", "81 00 01 32 00 41", NULL},
    {"MM=1", "MM=1", "01 01 0009 00 41", "89 01 00", "", "a 0009 no_receiver"},
    {"MM=3", "", "01 01 0002 00 41", "89 01 00", "81 00 01 28 00 41", NULL},
    {"MM=2", "", "01 01 0002 00 41", "89 01 00", "", "b a wrong_mac_mode"},
    {"EE=1 KY=12", "EE=1 KY=12", "01 01 0002 00 41", "89 01 00", "81 00 01 28 00 41", NULL},
    {"EE=1 MM=2", "EE=1 MM=2", "01 00 0002 00 41", "", "80 00 13 A2 00 40 00 00 01 28 00 41", NULL},
    {"EE=1 KY=12", "EE=1 KY=13", "01 01 0002 00 41", "89 01 00", "", "b a wrong_key"},
    {"EE=1", "", "01 01 FFFF 00 41", "89 01 00", "", "b a wrong_key"},
    {"", "EE=1", "01 01 FFFF 00 41", "89 01 00", "", "b a wrong_key"},
};

START_TEST(settings_and_options_decide_who_hears_what)
{
    rig_start(exchanges[_i].a, exchanges[_i].b);
    rig_ask(A, exchanges[_i].request);
    ck_assert_str_eq(rig_frames(A), exchanges[_i].to_a);
    ck_assert_str_eq(rig_frames(B), exchanges[_i].to_b);
    assert_logged(" drop ", exchanges[_i].drop != NULL);
    if (exchanges[_i].drop)
        assert_logged(exchanges[_i].drop, 1);
}
END_TEST

START_TEST(a_plain_radio_takes_the_xbee_header_for_data)
{
    rig_start("", "MM=2");
    rig_ask(A, "01 00 0002 00 41");
    const char *frame = rig_frames(B);
    ck_assert_uint_eq(strlen(frame), strlen("81 00 01 28 00 xx 00 41"));
    ck_assert_str_eq(frame + strlen("81 00 01 28 00 xx"), " 00 41");
}
END_TEST

START_TEST(a_unicast_reaches_every_radio_with_the_address)
{
    rig_start("MY=0", "MY=0", "MY=0", "MY=0", "MY=0 ID=5");
    for (int i = 0; i < 10; i++)
        rig_ask(A, "01 01 0000 00 41");
    assert_logged(" tx a b 41", 10);
    assert_logged(" status a b 0", 10);
    assert_logged(" rx ", 30);
    assert_logged(" drop ", 0);
}
END_TEST

START_TEST(rr_repeats_a_broadcast_and_receivers_see_it_once)
{
    rig_start("RR=2", "");
    watch();
    rig_ask(A, "01 01 FFFF 00 41");
    ck_assert_int_eq(frame_count, 4);
    assert_logged(" rx b a 41", 1);
    ck_assert_str_eq(rig_frames(A), "89 01 00");
    ck_assert_uint_eq(network_counters(rig.network, A)->acked, 0);
}
END_TEST

START_TEST(rr_gives_a_unicast_more_rounds)
{
    rig_start("RR=2", "");
    watch();
    network_set_cut(rig.network, A, B, true);
    rig_ask(A, "01 01 0002 00 41");
    rig_run_ms(1000);
    ck_assert_int_eq(frame_count, 12);
    ck_assert_str_eq(rig_frames(A), "89 01 01");
    assert_logged(" drop b a cut", 1);

    rig_ask(A, "01 02 0002 00 42");
    network_set_cut(rig.network, A, B, false);
    rig_run_ms(100);
    ck_assert_str_eq(rig_frames(A), "");
    rig_run_ms(100);
    ck_assert_str_eq(rig_frames(A), "89 02 00");
    assert_logged(" drop ", 1);
}
END_TEST

START_TEST(rn_spreads_the_first_back_off)
{
    rig_start("RN=3", "");
    watch();
    for (int i = 0; i < 400; i++)
        rig_ask(A, "01 01 0002 00 41");
    ck_assert_double_eq_tol(histogram_quantile_us(&latency, 0), 1504, 15);
    ck_assert_double_eq_tol(histogram_quantile_us(&latency, 1), 1504 + 7 * 320, 37);
    ck_assert_double_eq_tol(latency.sum_us / 400.0, 1504 + 3.5 * 320, 110);
}
END_TEST

START_TEST(five_busy_ccas_give_status_2)
{
    rig_start("", "", "");
    watch();
    network_jam(rig.network, &(struct jam){A, 0, -43, NEVER_US});
    for (int i = 0; i < 200; i++)
        rig_ask(A, "01 01 0002 00 41");
    ck_assert_int_eq(frame_count, 0);
    assert_logged(" status a b 2", 200);
    assert_logged(" drop b a cca_failed 41", 200);
    /* Back-offs of up to 0, 1, 3, 7 and 15 slots. */
    ck_assert_double_eq_tol(latency.sum_us / 200.0, 5 * 128 + 13 * 320, 350);
    ck_assert_uint_le(histogram_quantile_us(&latency, 1), 5 * 128 + 26 * 320);
    rig_frames(A);
    rig_ask(A, "01 02 FFFF 00 41");
    assert_logged(" drop a FFFF cca_failed 41", 1);
    rig_ask(A, "08 03 'EC'");
    rig_ask(A, "08 04 'CA' 2A");
    rig_ask(A, "01 05 FFFF 00 41");
    ck_assert_str_eq(rig_frames(A), "89 02 02 | 88 03 45 43 00 00 C9 | 88 04 43 41 00 | 89 05 00");
}
END_TEST

START_TEST(radios_in_step_cannot_hear_each_other)
{
    rig_start("", "");
    rig_frame(A, "01 01 0002 00 41");
    rig_ask(B, "01 01 0001 00 42");
    assert_logged("half_duplex", 2);
    assert_logged(" status a b 1", 1);
}
END_TEST

START_TEST(a_radio_that_is_acknowledging_holds_its_own_packet_back)
{
    rig_start("", "");
    watch();
    rig_frame(A, "01 01 0002 00 41");
    queue_run_until(&rig.queue, 1000);
    rig_ask(B, "01 01 0001 00 42");
    ck_assert_str_eq(text_string(&frames),
                     "10737 6188 14\n11569 0200 5\n12433 6188 14\n13265 0200 5\n");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_unicast_takes_its_true_time);
    tcase_add_test(tests, one_sender_keeps_to_the_closed_form);
    tcase_add_test(tests, an_absent_peer_gets_four_tries_and_status_1);
    tcase_add_loop_test(tests, settings_and_options_decide_who_hears_what, 0, COUNT_OF(exchanges));
    tcase_add_test(tests, a_plain_radio_takes_the_xbee_header_for_data);
    tcase_add_test(tests, a_unicast_reaches_every_radio_with_the_address);
    tcase_add_test(tests, rr_repeats_a_broadcast_and_receivers_see_it_once);
    tcase_add_test(tests, rr_gives_a_unicast_more_rounds);
    tcase_add_test(tests, rn_spreads_the_first_back_off);
    tcase_add_test(tests, five_busy_ccas_give_status_2);
    tcase_add_test(tests, radios_in_step_cannot_hear_each_other);
    tcase_add_test(tests, a_radio_that_is_acknowledging_holds_its_own_packet_back);
}
