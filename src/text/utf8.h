/* UTF-8, one character at a time. */
#ifndef SRC_TEXT_UTF8_H
#define SRC_TEXT_UTF8_H

#include <stddef.h>
#include <stdint.h>

/* Read the character at `string`, which ends with a NUL. Returns its length in bytes, or 0 if it
 * is not valid UTF-8. */
size_t utf8_read(const char *string, uint32_t *code);

/* Write `code` to `bytes`, and return how many it took. */
size_t utf8_write(uint32_t code, char bytes[4]);

#endif
