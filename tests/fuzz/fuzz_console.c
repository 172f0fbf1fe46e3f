/* The headers that decide who may use the console, one to a line; the first is also tried as the
 * value of --http. */
#include "sim/memory.h"
#include "src/console/endpoint.h"
#include "src/console/gate.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = memory_new(size + 1, 1), *rest = text;
    memcpy(text, data, size);
    const char *lines[6];
    for (size_t i = 0; i < COUNT_OF(lines); i++)
        lines[i] = strsep(&rest, "\n");
    struct credentials request = {lines[0], lines[1], lines[2], lines[3], lines[4], lines[5]};

    struct gate gate = {.token = "0123456789abcdef", .machine = "bench"};
    if (gate_check(&gate, &request).status == 0 && !memmem(data, size, gate.token, TOKEN_LEAST))
        abort();
    gate.is_loopback = true;
    gate_check(&gate, &request);

    union endpoint endpoint;
    struct problem problem;
    endpoint_read(&endpoint, lines[0], &problem);
    free(text);
    return 0;
}
