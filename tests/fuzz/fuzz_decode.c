#include "src/decode/decode.h"

#include <assert.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static bool check_printable(void *context, const struct text *text)
{
    (void)context;
    for (size_t i = 0; i < text->length; i++)
        assert(text->bytes[i] == '\n' || (text->bytes[i] >= ' ' && text->bytes[i] <= '~'));
    return true;
}

/* The first byte chooses the mode and the protocol. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!size)
        return 0;
    struct decoding decoding = {.mode = data[0] % 3,
                                .protocol = protocol_builtin(data[0] / 3 % 8),
                                .write = check_printable};
    struct text input = {0};
    struct capture capture = {0};
    struct problem problem;
    text_add_bytes(&input, data + 1, size - 1);
    if (capture_read(&capture, &input, "input", &problem) == 0 && capture.bytes.length <= 4 * size)
        decode_capture(&decoding, &capture);
    capture_free(&capture);
    text_free(&input);
    return 0;
}
