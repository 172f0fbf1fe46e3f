#include "bugs.h"

#ifdef PLANT_BUGS

#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct bugs planted;

#define BUG_ROW(name, mistake) {#name, mistake, &planted.name},

static const struct bug {
    const char *name, *mistake;
    bool *is_planted;
} bugs[] = {BUGS(BUG_ROW){NULL, NULL, NULL}};

static void list_bugs_and_exit(const char *program, const char *word)
{
    bool asked = strcmp(word, "--help") == 0;
    FILE *stream = asked ? stdout : stderr;
    fprintf(stream, "usage: %s [BUG]...\nWith no BUG, all are planted. The TUG then:\n", program);
    for (const struct bug *bug = bugs; bug->name; bug++)
        fprintf(stream, "  %-24s %s\n", bug->name, bug->mistake);
    exit(asked ? 0 : 2);
}

void bugs_choose(int argc, char **argv)
{
    for (const struct bug *bug = bugs; bug->name; bug++)
        *bug->is_planted = argc < 2;
    for (int i = 1; i < argc; i++) {
        const struct bug *bug = bugs;
        while (bug->name && strcmp(bug->name, argv[i]) != 0)
            bug++;
        if (bug->name)
            *bug->is_planted = true;
        else
            list_bugs_and_exit(argv[0], argv[i]);
    }
}

#endif
