#include "src/catalogue/choose.h"

#include "field/timing.h"
#include "src/text/suggest.h"

#include <string.h>

static int choose_version(const struct protocol *protocol, const char *variant,
                          struct argument *settings, struct problem *problem)
{
    int index = params_find(protocol->settings, "version");
    if (index < 0 || protocol->settings.items[index].kind != PARAM_CHOICE)
        return problem_input(problem, "--variant: %s has only one version", protocol->name);
    const char *const *choices = protocol->settings.items[index].choices;
    struct suggestion suggestion;
    suggestion_init(&suggestion, variant);
    for (int64_t i = 0; choices[i]; i++) {
        settings[index] = (struct argument){.given = true, .number = i};
        if (strcmp(choices[i], variant) == 0)
            return 0;
        suggestion_offer(&suggestion, choices[i]);
    }
    return problem_input(problem, "--variant: unknown version \"%s\"%s", variant,
                         suggestion_cure(&suggestion));
}

const struct protocol *protocol_choose(const char *name, const char *variant, struct arena *arena,
                                       struct problem *problem)
{
    const struct protocol *protocol = protocol_load(name, NULL, arena, problem);
    if (!protocol)
        return NULL;
    struct argument *settings = arena_new(arena, protocol->settings.count, sizeof *settings);
    for (size_t i = 0; i < protocol->settings.count; i++) {
        settings[i].number = protocol->settings.items[i].fallback;
        settings[i].real = protocol->settings.items[i].real_fallback;
    }
    if (variant && choose_version(protocol, variant, settings, problem) != 0)
        return NULL;
    return protocol_variant(protocol, settings);
}
