#include "src/serve/log_file.h"
#include "tests/support/suite.h"

#include <stdlib.h>
#include <unistd.h>

/* The clock showed 0 at 1000000 ms. */
static const char match[] =
    "{\"t_us\":0,\"event\":\"start\",\"format\":1,\"seed\":5,\"scenario\":{\"name\":"
    "\"caf\xC3\xA9\","
    "\"nodes\":[{\"name\":\"a\"},{\"name\":\"b\"}]}}\n"
    "{\"t_us\":0,\"event\":\"state\",\"state\":\"clock\",\"value\":\"running\",\"unix_ms\":1000000}"
    "\n"
    "{\"t_us\":1500,\"event\":\"tx\",\"node\":\"a\",\"peer\":\"b\",\"hex\":\"0A\"}\n"
    "{\"t_us\":2000,\"event\":\"paired\",\"node\":\"a\",\"peer\":\"0xBC01\"}\n"
    "{\"t_us\":3000000,\"event\":\"state\",\"state\":\"phase\",\"value\":\"playing\"}\n";

struct trial {
    char path[32];
    struct log_file log;
    struct problem problem;
    size_t events;
    uint64_t resume_us;
};

static void count_event(void *context, const struct event *event)
{
    (void)event;
    ((struct trial *)context)->events++;
}

static void save(struct trial *trial, const char *bytes, size_t length)
{
    *trial = (struct trial){.path = "/tmp/xbeesim-log-XXXXXX"};
    int fd = mkstemp(trial->path);
    ck_assert_int_eq(write(fd, bytes, length), (ssize_t)length);
    close(fd);
}

static int resume(struct trial *trial, uint64_t unix_ms)
{
    if (log_file_open(&trial->log, trial->path, true, &trial->problem) != 0)
        return -1;
    return log_file_replay(&trial->log, &(struct event_sink){EVENT_ALL, count_event, trial},
                           unix_ms, &trial->resume_us, &trial->problem);
}

/* Remove the file, once it is seen to hold just this. */
static void assert_left(struct trial *trial, const char *bytes, size_t length)
{
    char left[1024];
    log_file_close(&trial->log);
    FILE *file = fopen(trial->path, "r");
    ck_assert_ptr_nonnull(file);
    size_t count = fread(left, 1, sizeof left, file);
    fclose(file);
    unlink(trial->path);
    ck_assert_uint_eq(count, length);
    ck_assert_mem_eq(left, bytes, length);
}

START_TEST(a_log_cut_at_every_byte_resumes_with_all_of_its_whole_lines)
{
    size_t whole = 0, lines = 0;
    for (size_t cut = 0; cut < sizeof match; cut++) {
        if (cut && match[cut - 1] == '\n') {
            whole = cut;
            lines++;
        }
        struct trial trial;
        save(&trial, match, cut);
        ck_assert_msg(resume(&trial, 0) == 0, "cut at %zu: %s", cut, trial.problem.text);
        ck_assert_uint_eq(trial.events, lines);
        ck_assert_int_eq(trial.resume_us > 0, lines > 0);
        assert_left(&trial, match, whole);
    }
    ck_assert_uint_eq(lines, 5);
}
END_TEST

START_TEST(the_clock_has_run_on_meanwhile_and_never_goes_back)
{
    static const uint64_t cases[][2] = {
        {1060000, 60000000}, {1002000, 3000001}, {5, 3000001}, {2000000000000, 3000001}};
    struct trial trial;
    save(&trial, match, strlen(match));
    ck_assert_int_eq(resume(&trial, cases[_i][0]), 0);
    ck_assert_uint_eq(trial.resume_us, cases[_i][1]);
    assert_left(&trial, match, strlen(match));
}
END_TEST

START_TEST(what_is_not_a_sound_log_is_refused_and_left_alone)
{
    char damaged[sizeof match];
    memcpy(damaged, match, sizeof match);
    *strstr(damaged, "\"paired\"") = '?';
    const char *const files[] = {"my notes", "my notes\nmore", "{\"nodes\": []}", damaged};
    struct trial trial;
    save(&trial, files[_i], strlen(files[_i]));
    ck_assert_int_eq(resume(&trial, 0), -1);
    assert_contains(trial.problem.text, trial.path);
    assert_left(&trial, files[_i], strlen(files[_i]));
}
END_TEST

START_TEST(without_resume_a_log_is_never_overwritten)
{
    struct trial trial;
    save(&trial, match, 10);
    ck_assert_int_eq(log_file_open(&trial.log, trial.path, false, &trial.problem), -1);
    assert_contains(trial.problem.text, "add --resume");
    assert_left(&trial, match, 10);
}
END_TEST

START_TEST(two_daemons_cannot_share_a_log)
{
    struct trial trial;
    struct log_file second;
    save(&trial, match, strlen(match));
    ck_assert_int_eq(resume(&trial, 0), 0);
    ck_assert_int_eq(log_file_open(&second, trial.path, true, &trial.problem), -1);
    assert_contains(trial.problem.text, "another xbeesim");
    log_file_close(&second);
    assert_left(&trial, match, strlen(match));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_log_cut_at_every_byte_resumes_with_all_of_its_whole_lines);
    tcase_add_loop_test(tests, the_clock_has_run_on_meanwhile_and_never_goes_back, 0, 4);
    tcase_add_loop_test(tests, what_is_not_a_sound_log_is_refused_and_left_alone, 0, 4);
    tcase_add_test(tests, without_resume_a_log_is_never_overwritten);
    tcase_add_test(tests, two_daemons_cannot_share_a_log);
}
