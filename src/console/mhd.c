#include "src/console/mhd.h"

#include "sim/memory.h"

#include <dlfcn.h>
#include <stddef.h>
#include <string.h>

#define SYMBOL(name) {"MHD_" #name, offsetof(struct mhd, name)},
static const struct {
    const char *name;
    size_t offset;
} symbols[] = {MHD_FUNCTIONS(SYMBOL)};

static int fail(struct problem *problem)
{
    return problem_device(problem, "--http needs libmicrohttpd (%s); install libmicrohttpd12",
                          dlerror());
}

int mhd_load(struct mhd *mhd, struct problem *problem)
{
    void *library = dlopen("libmicrohttpd.so.12", RTLD_NOW);
    if (!library)
        return fail(problem);
    for (size_t i = 0; i < COUNT_OF(symbols); i++) {
        void *function = dlsym(library, symbols[i].name);
        if (!function)
            return fail(problem);
        memcpy((char *)mhd + symbols[i].offset, &function, sizeof function);
    }
    return 0;
}
