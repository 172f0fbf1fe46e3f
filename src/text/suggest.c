#include "src/text/suggest.h"

#include <ctype.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { NAME_MAX_COMPARED = 63 };

static bool same_letter(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Insertions, deletions, changes and swaps of neighbours, ignoring case. */
static size_t edit_distance(const char *a, const char *b)
{
    size_t a_length = strlen(a), b_length = strlen(b);
    if (a_length > NAME_MAX_COMPARED || b_length > NAME_MAX_COMPARED)
        return SIZE_MAX;
    size_t rows[3][NAME_MAX_COMPARED + 1] = {{0}};
    for (size_t i = 0; i <= a_length; i++) {
        size_t *row = rows[i % 3];
        const size_t *above = rows[(i + 2) % 3], *two_above = rows[(i + 1) % 3];
        for (size_t j = 0; j <= b_length; j++) {
            if (!i || !j) {
                row[j] = i + j;
                continue;
            }
            row[j] = smaller(smaller(above[j], row[j - 1]) + 1,
                             above[j - 1] + !same_letter(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1]))
                row[j] = smaller(row[j], two_above[j - 2] + 1);
        }
    }
    return rows[a_length % 3][b_length];
}

static bool is_listed(const char *list, const char *name)
{
    size_t length = strlen(name);
    for (const char *at = list; length && (at = strstr(at, name)); at++) {
        if ((at == list || at[-1] == ' ') && (!at[length] || at[length] == ','))
            return true;
    }
    return false;
}

void suggestion_init(struct suggestion *suggestion, const char *wrong)
{
    *suggestion = (struct suggestion){.wrong = wrong, .distance = SIZE_MAX};
}

void suggestion_offer(struct suggestion *suggestion, const char *name)
{
    size_t distance = edit_distance(suggestion->wrong, name);
    if (distance < suggestion->distance) {
        suggestion->distance = distance;
        suggestion->nearest = name;
    }
    if (is_listed(suggestion->list, name))
        return;
    size_t used = strlen(suggestion->list), room = sizeof suggestion->list - used;
    if (suggestion->list_is_cut || strlen(name) + 3 > room)
        suggestion->list_is_cut = true;
    else
        snprintf(suggestion->list + used, room, "%s%s", used ? ", " : "", name);
    suggestion->count++;
}

const char *suggestion_cure(struct suggestion *suggestion)
{
    size_t length = strlen(suggestion->wrong);
    if (suggestion->distance <= (length + 1) / 3 && suggestion->nearest)
        snprintf(suggestion->cure, sizeof suggestion->cure, "; did you mean \"%s\"?",
                 suggestion->nearest);
    else
        snprintf(suggestion->cure, sizeof suggestion->cure, " (have: %s%s)",
                 suggestion->count ? suggestion->list : "none",
                 suggestion->list_is_cut ? ", ..." : "");
    return suggestion->cure;
}
