/* What every Check suite shares. A test file defines add_tests(), and main() is here. */
#ifndef TESTS_SUPPORT_SUITE_H
#define TESTS_SUPPORT_SUITE_H

#include <check.h>
#include <stdint.h>
#include <string.h>

void add_tests(TCase *tests);

/* Read hex such as "7E 00 02" into `bytes`, and return how many there were. */
size_t bytes_from_hex(const char *hex, uint8_t *bytes, size_t capacity);

void assert_bytes_at(const char *file, int line, const uint8_t *bytes, size_t length,
                     const char *hex);
#define assert_bytes(bytes, length, hex) assert_bytes_at(__FILE__, __LINE__, bytes, length, hex)

#define assert_contains(text, part)                                                                \
    ck_assert_msg(strstr((text), (part)) != NULL, "no \"%s\" in: %.2000s", (part), (text))

#endif
