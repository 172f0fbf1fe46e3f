#include "tests/support/suite.h"

#include "src/text/text.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>

/* Generous, since it only has to end a hang: the machine may be busy and the build sanitised. */
enum { TIMEOUT_S = 120 };

size_t bytes_from_hex(const char *hex, uint8_t *bytes, size_t capacity)
{
    size_t length = 0;
    for (; *hex; hex++) {
        if (*hex == ' ')
            continue;
        if (!isxdigit((unsigned char)hex[0]) || !isxdigit((unsigned char)hex[1]) ||
            length == capacity)
            ck_abort_msg("the test's own hex is wrong or too long at \"%s\"", hex);
        char pair[] = {hex[0], hex[1], 0};
        bytes[length++] = (uint8_t)strtoul(pair, NULL, 16);
        hex++;
    }
    return length;
}

void assert_bytes_at(const char *file, int line, const uint8_t *bytes, size_t length,
                     const char *hex)
{
    uint8_t wanted[2048];
    if (bytes_from_hex(hex, wanted, sizeof wanted) == length &&
        (length == 0 || memcmp(bytes, wanted, length) == 0))
        return;
    struct text got = {0};
    text_add_hex(&got, bytes, length, ' ');
    ck_abort_msg("%s:%d: got %s, wanted %s", file, line, text_string(&got), hex);
}

int main(void)
{
    Suite *suite = suite_create(program_invocation_short_name);
    TCase *tests = tcase_create("all");
    tcase_set_timeout(tests, TIMEOUT_S);
    add_tests(tests);
    suite_add_tcase(suite, tests);

    SRunner *runner = srunner_create(suite);
    srunner_set_tap(runner, "-");
    srunner_run_all(runner, CK_SILENT);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
