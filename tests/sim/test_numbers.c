/* Random streams and the histogram. */
#include "sim/histogram.h"
#include "sim/rng.h"
#include "tests/support/suite.h"

START_TEST(a_stream_is_splitmix64)
{
    struct rng rng;
    rng_init(&rng, 0);
    ck_assert_uint_eq(rng_next(&rng), UINT64_C(0xE220A8397B1DCDAF));
    ck_assert_uint_eq(rng_next(&rng), UINT64_C(0x6E789E6AA1B965F4));
}
END_TEST

START_TEST(names_and_their_order_tell_streams_apart)
{
    ck_assert_uint_ne(rng_derive(1, "a"), rng_derive(2, "a"));
    ck_assert_uint_ne(rng_derive(rng_derive(1, "a"), "b"), rng_derive(rng_derive(1, "b"), "a"));
    ck_assert_uint_ne(rng_derive(rng_derive(1, "a"), "bc"), rng_derive(rng_derive(1, "ab"), "c"));
}
END_TEST

START_TEST(draws_are_even_and_include_both_ends)
{
    struct rng rng;
    int counts[8] = {0}, hits = 0, high = 0;
    rng_init(&rng, 7);
    for (int i = 0; i < 6000; i++) {
        counts[rng_between(&rng, 1, 6)]++;
        hits += rng_chance(&rng, 0.25);
        high += rng_between(&rng, 0, i % 2 ? UINT64_MAX : UINT64_MAX - 1) > UINT64_MAX / 2;
    }
    ck_assert_int_eq(counts[0] + counts[7], 0);
    for (int face = 1; face <= 6; face++)
        ck_assert_double_eq_tol(counts[face], 1000, 100);
    ck_assert_double_eq_tol(hits, 1500, 120);
    ck_assert_double_eq_tol(high, 3000, 150);
}
END_TEST

START_TEST(quantiles_are_within_one_percent)
{
    static struct histogram odd, even;
    ck_assert_uint_eq(histogram_quantile_us(&odd, 0.99), 0);
    for (uint64_t value = 1; value <= 100000; value++)
        histogram_add(value % 2 ? &odd : &even, value);
    histogram_merge(&odd, &even);
    ck_assert_uint_eq(odd.sum_us, UINT64_C(5000050000));
    ck_assert_uint_eq(histogram_quantile_us(&odd, 0), 1);
    ck_assert_uint_eq(histogram_quantile_us(&odd, 0.002), 200);
    ck_assert_double_eq_tol(histogram_quantile_us(&odd, 0.99), 99000, 990);
    histogram_add(&odd, UINT64_MAX / 2);
    ck_assert_uint_gt(histogram_quantile_us(&odd, 1), UINT64_C(1) << 37);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_stream_is_splitmix64);
    tcase_add_test(tests, names_and_their_order_tell_streams_apart);
    tcase_add_test(tests, draws_are_even_and_include_both_ends);
    tcase_add_test(tests, quantiles_are_within_one_percent);
}
