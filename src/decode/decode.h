/* A capture, explained frame by frame. */
#ifndef SRC_DECODE_DECODE_H
#define SRC_DECODE_DECODE_H

#include "field/protocol.h"
#include "src/decode/capture.h"

struct decoding {
    enum api_mode mode;
    const struct protocol *protocol; /* or NULL */
    const struct role *host;         /* the role of the node whose UART it is, or NULL */
    /* Given the explanation piece by piece, safe for a terminal. False ends the decoding. */
    bool (*write)(void *context, const struct text *text);
    void *context;
};

/* True if it found something to decode, and nothing wrong with it. */
bool decode_capture(const struct decoding *decoding, const struct capture *capture);

#endif
