#include "sim/garble.h"

#include <stdbool.h>

enum { BITS = 10 }; /* start, eight of data from the lowest, stop */

/* The level of the line during the sender's nth bit; it rests high. */
static bool level(const uint8_t *sent, size_t length, uint64_t nth)
{
    return nth / BITS >= length || ((0x200U | sent[nth / BITS] << 1) >> nth % BITS & 1);
}

size_t garble(const uint8_t *sent, size_t length, uint32_t sent_baud, uint32_t read_baud,
              uint8_t *read)
{
    size_t count = 0;
    for (uint64_t edge = 0; edge < length * BITS; edge++) {
        if (level(sent, length, edge) || (edge > 0 && !level(sent, length, edge - 1)))
            continue;
        /* The reader samples the middle of each bit by its own clock, and ignores framing errors.
         */
        unsigned frame = 0;
        uint64_t sampled = edge;
        for (uint64_t bit = 1; bit < BITS; bit++) {
            sampled = edge + (2 * bit + 1) * sent_baud / (2 * (uint64_t)read_baud);
            frame |= (unsigned)level(sent, length, sampled) << bit;
        }
        read[count++] = (uint8_t)(frame >> 1);
        edge = sampled;
    }
    return count;
}
