#include "sim/memory.h"
#include "src/console/endpoint.h"
#include "src/console/gate.h"
#include "tests/support/suite.h"

#define TOKEN "0123456789abcdef"

static const struct gate on_loopback = {.is_loopback = true, .machine = "bench"};
static const struct gate on_network = {.token = TOKEN, .machine = "bench"};

static const struct {
    const char *host;
    unsigned on_loopback, on_network;
} hosts[] = {
    {"127.0.0.1:8218", 0, 0},
    {"127.0.0.1", 0, 0},
    {"LocalHost:9000", 0, 0},
    {"[::1]:8218", 0, 0},
    {"192.0.2.7:8218", 403, 0},
    {"[2001:db8::7]", 403, 0},
    {"bench:8218", 403, 0},
    {"Bench.local:8218", 403, 0},
    {"bench.example:8218", 403, 403},
    {"benchmark", 403, 403},
    {"localhost.example", 403, 403},
    {"127.0.0.1.example:8218", 403, 403},
    {"127.0.0.1:8218@a.example", 403, 403},
    {"[::1].example", 403, 403},
    {"", 403, 403},
    {NULL, 403, 403},
};

START_TEST(a_foreign_host_is_refused_even_with_the_token)
{
    struct credentials request = {.host = hosts[_i].host, .token = TOKEN};
    ck_assert_uint_eq(gate_check(&on_loopback, &request).status, hosts[_i].on_loopback);
    ck_assert_uint_eq(gate_check(&on_network, &request).status, hosts[_i].on_network);
}
END_TEST

static const struct {
    const char *origin, *site, *mode;
    unsigned status;
} origins[] = {
    {"http://localhost:8218", "same-origin", "cors", 0},
    {NULL, "none", "navigate", 0},
    {NULL, "cross-site", "navigate", 0},
    {NULL, "cross-site", "no-cors", 403},
    {NULL, "same-site", "no-cors", 403},
    {"http://a.example", "cross-site", "navigate", 403},
    {"http://localhost:8219", NULL, NULL, 403},
    {"http://localhost:82180", NULL, NULL, 403},
    {"null", NULL, NULL, 403},
    {"", NULL, NULL, 403},
};

START_TEST(another_site_may_only_link_to_the_console)
{
    struct credentials request = {.host = "localhost:8218",
                                  .origin = origins[_i].origin,
                                  .fetch_site = origins[_i].site,
                                  .fetch_mode = origins[_i].mode};
    ck_assert_uint_eq(gate_check(&on_loopback, &request).status, origins[_i].status);
}
END_TEST

static const struct {
    const char *query, *authorization;
    unsigned status;
} tokens[] = {
    {TOKEN, NULL, 0},
    {NULL, "Bearer " TOKEN, 0},
    {NULL, NULL, 401},
    {"", "Bearer ", 401},
    {"0123456789abcde", NULL, 401},
    {"0123456789abcdeF", NULL, 401},
    {TOKEN "0", NULL, 401},
    {NULL, TOKEN, 401},
};

START_TEST(only_the_whole_token_will_do)
{
    struct credentials request = {
        .host = "bench", .token = tokens[_i].query, .authorization = tokens[_i].authorization};
    ck_assert_uint_eq(gate_check(&on_network, &request).status, tokens[_i].status);
}
END_TEST

START_TEST(a_token_is_drawn_anew_and_only_off_loopback)
{
    struct gate first, second;
    struct problem problem;
    ck_assert_int_eq(gate_init(&first, false, NULL, &problem), 0);
    ck_assert_int_eq(gate_init(&second, false, NULL, &problem), 0);
    ck_assert_uint_eq(strlen(first.token), 16);
    ck_assert_str_ne(first.token, second.token);
    ck_assert_int_eq(gate_init(&first, true, NULL, &problem), 0);
    ck_assert_str_eq(first.token, "");
}
END_TEST

START_TEST(a_chosen_token_must_be_long_and_fit_in_an_address)
{
    struct gate gate;
    struct problem problem;
    ck_assert_int_eq(gate_init(&gate, true, TOKEN, &problem), 0);
    ck_assert_str_eq(gate.token, TOKEN);
    ck_assert_int_eq(gate_init(&gate, true, "0123456789abcde", &problem), -1);
    ck_assert_int_eq(gate_init(&gate, true, TOKEN "&", &problem), -1);
    assert_contains(problem.text, "XBEESIM_TOKEN takes 16 to 128");
}
END_TEST

static const struct {
    const char *words, *url;
    bool is_loopback;
} endpoints[] = {
    {"8218", "http://127.0.0.1:8218/", true},
    {"localhost:65535", "http://127.0.0.1:65535/", true},
    {"127.1.2.3:80", "http://127.1.2.3:80/", true},
    {"[::1]:8218", "http://[::1]:8218/", true},
    {"192.0.2.7:8218", "http://192.0.2.7:8218/", false},
    {"[2001:db8::7]:1", "http://[2001:db8::7]:1/", false},
};

START_TEST(an_address_is_read_and_shown)
{
    union endpoint endpoint;
    struct problem problem;
    struct text url = {0};
    ck_assert_int_eq(endpoint_read(&endpoint, endpoints[_i].words, &problem), 0);
    endpoint_add_url(&url, &endpoint);
    ck_assert_str_eq(text_string(&url), endpoints[_i].url);
    ck_assert(endpoint_is_loopback(&endpoint) == endpoints[_i].is_loopback);
    text_free(&url);
}
END_TEST

static const char *const bad_endpoints[] = {
    "", "65536", "-1", "80x", "127.0.0.1", "127.0.0.1:", ":8218", "::1:8218", "bench:8218", "[:80",
};

START_TEST(a_wrong_address_is_refused_with_an_example)
{
    union endpoint endpoint;
    struct problem problem;
    ck_assert_int_eq(endpoint_read(&endpoint, bad_endpoints[_i], &problem), -1);
    ck_assert_int_eq(problem.status, STATUS_BAD_INPUT);
    assert_contains(problem.text, "such as");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_foreign_host_is_refused_even_with_the_token, 0, COUNT_OF(hosts));
    tcase_add_loop_test(tests, another_site_may_only_link_to_the_console, 0, COUNT_OF(origins));
    tcase_add_loop_test(tests, only_the_whole_token_will_do, 0, COUNT_OF(tokens));
    tcase_add_test(tests, a_token_is_drawn_anew_and_only_off_loopback);
    tcase_add_test(tests, a_chosen_token_must_be_long_and_fit_in_an_address);
    tcase_add_loop_test(tests, an_address_is_read_and_shown, 0, COUNT_OF(endpoints));
    tcase_add_loop_test(tests, a_wrong_address_is_refused_with_an_example, 0,
                        COUNT_OF(bad_endpoints));
}
