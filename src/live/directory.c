#include "src/live/directory.h"

#include <stdlib.h>
#include <unistd.h>

void directory_add_default(struct text *path)
{
    const char *runtime = getenv("XDG_RUNTIME_DIR");

    if (runtime && runtime[0] == '/')
        text_addf(path, "%s/xbeesim", runtime);
    else
        text_addf(path, "/tmp/xbeesim-%u", (unsigned)geteuid());
}
