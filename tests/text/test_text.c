#include "src/text/file.h"
#include "src/text/suggest.h"
#include "tests/support/suite.h"

static const struct {
    void (*add)(struct text *, const char *);
    const char *in, *out;
} quotings[] = {
    {text_add_json, "a\"b\\\n\x01</script>", "\"a\\\"b\\\\\\n\\u0001\\u003c/script>\""},
    {text_add_json, "caf\xC3\xA9 \xE9", "\"caf\xC3\xA9 \xEF\xBF\xBD\""},
    {text_add_markup, "<b a='1'>&\"\x1B", "&#60;b a=&#39;1&#39;&#62;&#38;&#34;\\x1B"},
    {text_add_printable, "\x1B[2J\xC2\x9B<ok>", "\\x1B[2J\\x9B<ok>"},
    {text_add_shell_word, "a/b-1.json", "a/b-1.json"},
    {text_add_shell_word, "it's $HOME", "'it'\\''s $HOME'"},
    {text_add_shell_word, "a\nb", "'a'$'\\x0A''b'"},
    {text_add_shell_word, "", "''"},
};

START_TEST(quoted_text_stays_text)
{
    struct text text = {0};
    quotings[_i].add(&text, quotings[_i].in);
    ck_assert_str_eq(text_string(&text), quotings[_i].out);
    text_free(&text);
}
END_TEST

START_TEST(times_are_written_exactly)
{
    static const uint64_t times_us[] = {0, 1, 250000, 1500000, 218000000, 1000001};
    struct text text = {0};
    for (size_t i = 0; i < sizeof times_us / sizeof *times_us; i++) {
        text_add_time(&text, times_us[i]);
        text_add(&text, " ");
    }
    ck_assert_str_eq(text_string(&text), "0s 0.001ms 250ms 1.5s 218s 1.000001s ");
    text_free(&text);
}
END_TEST

/* Each is "{", e acute, a new line and "}". */
static const char *const encodings[] = {
    "7B C3 A9 0A 7D",
    "EF BB BF 7B C3 A9 0D 0A 7D",
    "7B E9 0D 7D",
    "FF FE 7B 00 E9 00 0D 00 0A 00 7D 00",
    "FE FF 00 7B 00 E9 00 0A 00 7D",
    "7B 00 E9 00 0A 00 7D 00",
    "FF FE 00 00 7B 00 00 00 E9 00 00 00 0A 00 00 00 7D 00 00 00",
};

START_TEST(every_encoding_gives_the_same_text)
{
    uint8_t bytes[32];
    struct text text = {0};
    text_add_bytes(&text, bytes, bytes_from_hex(encodings[_i], bytes, sizeof bytes));
    text_normalise(&text);
    ck_assert_str_eq(text_string(&text), "{\xC3\xA9\n}");
    text_free(&text);
}
END_TEST

START_TEST(a_near_name_is_suggested_and_a_far_one_gets_the_list)
{
    static const char *const cures[][2] = {
        {"plyer", "; did you mean \"player\"?"},
        {"COAHC", "; did you mean \"coach\"?"},
        {"dog", " (have: coach, player)"},
    };
    for (size_t i = 0; i < sizeof cures / sizeof *cures; i++) {
        struct suggestion suggestion;
        suggestion_init(&suggestion, cures[i][0]);
        suggestion_offer(&suggestion, "coach");
        suggestion_offer(&suggestion, "player");
        ck_assert_str_eq(suggestion_cure(&suggestion), cures[i][1]);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, quoted_text_stays_text, 0, sizeof quotings / sizeof *quotings);
    tcase_add_test(tests, times_are_written_exactly);
    tcase_add_loop_test(tests, every_encoding_gives_the_same_text, 0,
                        sizeof encodings / sizeof *encodings);
    tcase_add_test(tests, a_near_name_is_suggested_and_a_far_one_gets_the_list);
}
