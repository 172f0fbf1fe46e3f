#include "src/control/request.h"
#include "src/control/typing.h"
#include "src/scenario/action.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum { WORDS_MAX = 16 };

static const struct scenario *match(void)
{
    static struct scenario *scenario;
    if (scenario)
        return scenario;
    struct problem problem;
    cJSON *json = cJSON_Parse("{\"protocol\": \"me218c-2014\", \"nodes\": ["
                              "{\"name\": \"a\", \"role\": \"coach\"},"
                              "{\"name\": \"b\", \"role\": \"field\"}]}");
    scenario = scenario_from_json(json, "match.json", &problem);
    cJSON_Delete(json);
    assert(scenario);
    return scenario;
}

/* Giving its values their types must not change whether an action is taken. */
static void read_action_of(struct request *request)
{
    struct arena arena = {0};
    struct problem problem;
    if (request->action) {
        cJSON *typed = typing_restore(match(), request->action);
        assert(!action_from_json(match(), request->action, &arena, &problem) ||
               action_from_json(match(), typed, &arena, &problem));
        cJSON_Delete(typed);
    }
    arena_free(&arena);
    request_free(request);
}

/* As a line on the socket, and as the words of a command line. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct request request;
    struct problem problem;
    if (request_parse(&request, (const char *)data, size, &problem) == 0)
        read_action_of(&request);

    struct text line = {0};
    text_add_bytes(&line, data, size);
    char *words[WORDS_MAX], *rest = line.bytes;
    int count = 0;
    while (rest && count < WORDS_MAX)
        words[count++] = strsep(&rest, " ");
    if (count && request_from_words(&request, words, count, &problem) == 0)
        read_action_of(&request);
    text_free(&line);
    return 0;
}
