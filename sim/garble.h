/* What a UART makes of bytes that were sent at another baud rate. */
#ifndef SIM_GARBLE_H
#define SIM_GARBLE_H

#include <stddef.h>
#include <stdint.h>

/* A byte has at most this many falling edges, each of which may pass for a start bit. */
enum { GARBLE_GROWTH = 5 };

/* `read` holds GARBLE_GROWTH * `length` bytes. Returns how many were read: some, if any were sent.
 */
size_t garble(const uint8_t *sent, size_t length, uint32_t sent_baud, uint32_t read_baud,
              uint8_t *read);

#endif
