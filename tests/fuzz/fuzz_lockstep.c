/* Whatever firmware says, its turn stays bounded and reads the same however it is cut. */
#include "sim/uart.h"
#include "src/exec/turn.h"

#include <assert.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static bool texts_are_equal(const struct text *a, const struct text *b)
{
    return a->length == b->length && memcmp(text_string(a), text_string(b), a->length) == 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct turn whole = {0}, cut = {0};
    turn_feed(&whole, (const char *)data, size);
    for (size_t i = 0; i < size; i++)
        turn_feed(&cut, (const char *)data + i, 1);

    assert(whole.state == cut.state && whole.baud == cut.baud);
    assert(texts_are_equal(&whole.written, &cut.written));
    assert(texts_are_equal(&whole.notes, &cut.notes));
    assert(whole.written.length <= UART_BACKLOG_MAX + 1);
    assert(whole.state != TURN_ASLEEP || whole.until_us > whole.now_us);
    assert(whole.state != TURN_BROKEN || *whole.why);
    turn_free(&whole);
    turn_free(&cut);
    return 0;
}
