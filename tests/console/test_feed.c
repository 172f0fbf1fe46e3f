#include "src/console/feed.h"
#include "tests/support/suite.h"

#include <stdio.h>

enum { CAPACITY = 64, EVENT_BYTES = 10 };

static void add_numbered(struct feed *feed, int first, int last)
{
    for (int number = first; number <= last; number++) {
        char event[32];
        snprintf(event, sizeof event, "data: %02d\n\n", number);
        feed_add(feed, event, EVENT_BYTES);
    }
}

static const char *read_all(const struct feed *feed, uint64_t *place, char text[CAPACITY + 1])
{
    size_t length = 0;
    for (ssize_t count; (count = feed_read(feed, place, text + length, 7)) != 0; length += count)
        ck_assert_int_gt(count, 0);
    text[length] = '\0';
    return text;
}

START_TEST(a_new_reader_gets_all_of_a_short_past)
{
    struct feed feed;
    char text[CAPACITY + 1];
    feed_init(&feed, CAPACITY);
    add_numbered(&feed, 1, 2);
    uint64_t place = feed_start(&feed);
    ck_assert_str_eq(read_all(&feed, &place, text), "data: 01\n\ndata: 02\n\n");
    ck_assert_str_eq(read_all(&feed, &place, text), "");
    feed_free(&feed);
}
END_TEST

START_TEST(a_late_reader_starts_at_a_whole_event_wherever_the_ring_wraps)
{
    struct feed feed;
    char text[CAPACITY + 1], expected[64];
    feed_init(&feed, CAPACITY);
    add_numbered(&feed, 1, 3);
    for (int last = 4; last < 40; last++) {
        add_numbered(&feed, last, last);
        uint64_t place = feed_start(&feed);
        snprintf(expected, sizeof expected, "data: %02d\n\ndata: %02d\n\ndata: %02d\n\n", last - 2,
                 last - 1, last);
        ck_assert_str_eq(read_all(&feed, &place, text), expected);
    }
    feed_free(&feed);
}
END_TEST

START_TEST(a_reader_is_cut_off_once_its_bytes_are_overwritten)
{
    struct feed feed;
    char byte;
    feed_init(&feed, CAPACITY);
    add_numbered(&feed, 1, 7);
    uint64_t kept = 7 * EVENT_BYTES - CAPACITY, lost = kept - 1;
    ck_assert_int_eq(feed_read(&feed, &lost, &byte, 1), -1);
    ck_assert_int_eq(feed_read(&feed, &kept, &byte, 1), 1);
    ck_assert_int_eq(byte, '0');
    feed_free(&feed);
}
END_TEST

START_TEST(an_event_too_long_to_keep_costs_no_other)
{
    struct feed feed;
    char text[CAPACITY + 1], huge[2 * CAPACITY] = {0};
    uint64_t place = 0;
    feed_init(&feed, CAPACITY);
    add_numbered(&feed, 1, 1);
    feed_add(&feed, huge, sizeof huge);
    add_numbered(&feed, 2, 2);
    ck_assert_str_eq(read_all(&feed, &place, text), "data: 01\n\ndata: 02\n\n");
    feed_free(&feed);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_new_reader_gets_all_of_a_short_past);
    tcase_add_test(tests, a_late_reader_starts_at_a_whole_event_wherever_the_ring_wraps);
    tcase_add_test(tests, a_reader_is_cut_off_once_its_bytes_are_overwritten);
    tcase_add_test(tests, an_event_too_long_to_keep_costs_no_other);
}
