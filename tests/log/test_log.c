#include "src/log/log_reader.h"
#include "src/log/log_writer.h"
#include "tests/support/suite.h"

/* A log of format 1. Every later release must read it whole, so it is never edited. */
#define START                                                                                      \
    "{\"t_us\":0,\"event\":\"start\",\"format\":1,\"seed\":9007199254740991,\"path\":\"m.json\","  \
    "\"scenario\":{\"protocol\":\"me218c-2014\",\"nodes\":[{\"name\":\"f\",\"role\":\"field\"},"   \
    "{\"name\":\"c\",\"role\":\"coach\"}]}}\n"
static const char format_1[] = START
    "{\"t_us\":1,\"event\":\"action\",\"node\":\"c\",\"id\":1,\"do\":\"air\",\"packet_loss\":0.1}\n"
    "{\"t_us\":2,\"event\":\"tx\",\"node\":\"c\",\"peer\":\"broadcast\",\"hex\":\"0317\","
    "\"frame_id\":1,\"options\":4,\"message\":\"REQ_PAIR\","
    "\"fields\":{\"jersey\":7,\"color\":\"green\"}}\n"
    "{\"t_us\":3,\"event\":\"rx\",\"node\":\"f\",\"peer\":\"0x0013A20040000099\",\"hex\":\"\","
    "\"options\":0,\"rssi\":-40,\"sent_us\":2}\n"
    "{\"t_us\":4,\"event\":\"tx_status\",\"node\":\"c\",\"status\":1,\"frame_id\":1}\n"
    "{\"t_us\":5,\"event\":\"drop\",\"node\":\"c\",\"peer\":\"f\",\"reason\":\"cut\"}\n"
    "{\"t_us\":6,\"event\":\"unpaired\",\"node\":\"0xBC01\",\"peer\":\"c\",\"reason\":\"timeout\","
    "\"evidence\":\"uart\"}\n"
    "{\"t_us\":7,\"event\":\"violation\",\"node\":\"c\",\"rule\":\"rate\",\"text\":"
    "\"a\\n\\\"b\\\"\","
    "\"expected\":true}\n"
    "{\"t_us\":8,\"event\":\"outcome\",\"node\":\"f\",\"id\":2,\"do\":\"end_game\",\"ok\":false,"
    "\"acknowledged\":[\"c\",\"0xBC01\"],\"missing\":[]}\n"
    "{\"t_us\":9,\"event\":\"state\",\"node\":\"f\",\"state\":\"phase\",\"value\":\"ended\"}\n"
    "{\"t_us\":9,\"event\":\"end\",\"passed\":true,\"expect\":[],\"nodes\":[{\"name\":\"f\"}]}\n";

/* Read `length` bytes as a log and write its events again. Returns what the last read did. */
static int copy_log(const char *log, size_t length, struct text *copy, struct problem *problem)
{
    FILE *file = fmemopen((void *)log, length, "r");
    struct log_reader *reader = log_reader_open(file, "m.jsonl", problem);
    struct log_line line;
    int result = -1;
    while (reader && (result = log_reader_next(reader, &line, problem)) > 0)
        log_add_event(copy, log_reader_scenario(reader), &line.event);
    log_reader_close(reader);
    fclose(file);
    return result;
}

START_TEST(a_log_cut_anywhere_gives_all_of_its_whole_lines)
{
    for (size_t length = strlen(START); length < sizeof format_1; length++) {
        struct text copy = {0};
        struct problem problem;
        size_t whole = (size_t)((const char *)memrchr(format_1, '\n', length) + 1 - format_1);
        int result = copy_log(format_1, length, &copy, &problem);
        ck_assert_msg(result == 0, "cut at %zu: %s", length, problem.text);
        ck_assert_msg(copy.length == whole && memcmp(text_string(&copy), format_1, whole) == 0,
                      "cut at %zu:\n%s", length, text_string(&copy));
        text_free(&copy);
    }
}
END_TEST

START_TEST(blank_lines_and_events_of_a_later_release_are_passed_over)
{
    static const char log[] = "\xEF\xBB\xBF" START "\r\n{\"t_us\":1,\"event\":\"eclipse\"}\r\n"
                              "{\"t_us\":2,\"event\":\"end\"}\r\n";
    struct text copy = {0};
    struct problem problem;
    ck_assert_int_eq(copy_log(log, strlen(log), &copy, &problem), 0);
    ck_assert_str_eq(text_string(&copy), START "{\"t_us\":2,\"event\":\"end\"}\n");
    text_free(&copy);
}
END_TEST

static const char *const damages[][2] = {
    {"{\"t_us\"", "m.jsonl:1: the log has no whole line"},
    {"{\n  \"nodes\": []\n}\n", "m.jsonl:1: this is not a log"},
    {"{\"t_us\":0,\"event\":\"start\",\"format\":2}\n", "a newer xbeesim wrote this log"},
    {"{\"t_us\":0,\"event\":\"end\"}\n", "begins with its \"start\" line"},
    {START "{\"t_us\":1,\"ev\n", "m.jsonl:2: this line is not an event"},
    {START "{\"t_us\":1,\"event\":\"rx\",\"node\":\"x\"}\n", "m.jsonl:2: node: unknown node \"x\""},
    {START "{\"t_us\":1,\"event\":\"state\"}\n", "m.jsonl:2: \"state\" is missing"},
};

START_TEST(damage_is_reported_with_its_line)
{
    struct text copy = {0};
    struct problem problem;
    ck_assert_int_eq(copy_log(damages[_i][0], strlen(damages[_i][0]), &copy, &problem), -1);
    assert_contains(problem.text, damages[_i][1]);
    text_free(&copy);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_log_cut_anywhere_gives_all_of_its_whole_lines);
    tcase_add_test(tests, blank_lines_and_events_of_a_later_release_are_passed_over);
    tcase_add_loop_test(tests, damage_is_reported_with_its_line, 0, COUNT_OF(damages));
}
