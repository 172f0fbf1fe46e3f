#include "src/description/phrase.h"

#include "field/play.h"
#include "field/timing.h"

#include <stdio.h>

static const char *name_of(const struct message *message)
{
    return message ? message->name : "";
}

static const char *find_name(const struct protocol *protocol, const char *word)
{
    const struct pairing *pairing = protocol->play->pairing;
    const struct counter *counter = protocol->play->counter;
    if (!pairing)
        return "";
    const char *const names[][2] = {
        {"initiator", protocol->roles[pairing->initiator].name},
        {"responder", protocol->roles[pairing->responder].name},
        {"request", name_of(pairing->request)},
        {"accept", name_of(pairing->accept.message)},
        {"key", name_of(pairing->key)},
        {"error", name_of(pairing->garbled.message)},
        {"control", name_of(pairing->control)},
        {"status", name_of(pairing->status)},
        {"level", counter ? counter->level->name : ""},
        {"refill", name_of(counter ? counter->refill.message : NULL)},
    };
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        if (strcmp(word, names[i][0]) == 0)
            return names[i][1];
    }
    return "";
}

void phrase_add(struct text *text, const struct protocol *protocol, const char *phrase)
{
    for (const char *mark; (mark = strchr(phrase, '$'));) {
        char word[32];
        int length = (int)strspn(mark + 1, "abcdefghijklmnopqrstuvwxyz_");
        text_add_bytes(text, phrase, (size_t)(mark - phrase));
        phrase = mark + 1 + length;
        snprintf(word, sizeof word, "%.*s", length, mark + 1);
        int setting = params_find(protocol->settings, word);
        if (setting >= 0)
            text_add_time(text, (uint64_t)protocol->settings.items[setting].fallback);
        else
            text_add(text, find_name(protocol, word));
    }
    text_add(text, phrase);
}
