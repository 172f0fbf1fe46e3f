#include "src/description/named.h"

#include "src/description/description.h"

#include <assert.h>

static const struct shipped {
    const char *name;
    const char *const *lines; /* ends with NULL */
} shipped[] = {
#include "shipped_protocols.h"
};

/* NULL for a built-in one, and past the last. */
static const struct shipped *shipped_at(size_t index)
{
    size_t first = 0;
    while (protocol_builtin(first))
        first++;
    return index >= first && index - first < COUNT_OF(shipped) ? &shipped[index - first] : NULL;
}

const char *protocol_name(size_t index)
{
    const struct protocol *builtin = protocol_builtin(index);
    const struct shipped *file = shipped_at(index);
    return builtin ? builtin->name : file ? file->name : NULL;
}

const struct protocol *protocol_named(size_t index, struct arena *arena)
{
    const struct shipped *file = shipped_at(index);
    if (!file)
        return protocol_builtin(index);
    struct text bytes = {0};
    struct document document;
    struct problem problem;
    for (const char *const *line = file->lines; *line; line++)
        text_add(&bytes, *line);
    const struct protocol *protocol = document_parse(&document, &bytes, file->name, &problem)
                                          ? NULL
                                          : description_read(&document, arena, &problem);
    assert(protocol);
    document_free(&document);
    text_free(&bytes);
    return protocol;
}
