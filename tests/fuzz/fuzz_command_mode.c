/* Whatever may be typed after "+++". */
#include "tests/fuzz/radios.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct radios radios;
    radios_start(&radios);
    radios_write(&radios, (int)(size % RADIOS), "+++", 3);
    radios_run_ms(&radios, 10);
    radios_write(&radios, (int)(size % RADIOS), data, size);
    radios_finish(&radios);
    return 0;
}
