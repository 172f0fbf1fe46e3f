/* Numbers as bytes: big-endian, as the XBee's frames hold them, unless the name says otherwise. */
#ifndef SIM_BYTES_H
#define SIM_BYTES_H

#include <stddef.h>
#include <stdint.h>

/* Of more than eight bytes, the last eight. */
static inline uint64_t bytes_get(const uint8_t *bytes, size_t size)
{
    uint64_t number = 0;
    for (size_t i = 0; i < size; i++)
        number = number << 8 | bytes[i];
    return number;
}

/* Returns where the next thing goes. */
static inline uint8_t *bytes_put(uint8_t *bytes, size_t size, uint64_t number)
{
    for (size_t i = size; i-- > 0; number >>= 8)
        bytes[i] = (uint8_t)number;
    return bytes + size;
}

static inline uint8_t *bytes_put_little(uint8_t *bytes, size_t size, uint64_t number)
{
    for (size_t i = 0; i < size; i++, number >>= 8)
        bytes[i] = (uint8_t)number;
    return bytes + size;
}

#endif
