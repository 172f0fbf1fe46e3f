/* Colour on a terminal. It only ever stresses what the words already say. */
#ifndef SRC_VIEW_COLOUR_H
#define SRC_VIEW_COLOUR_H

#include "src/text/text.h"

#include <stdbool.h>
#include <stdio.h>

enum colour { COLOUR_NONE, COLOUR_GOOD, COLOUR_BAD, COLOUR_CAUTION, COLOUR_ORDER, COLOUR_FAINT };

/* True on a terminal, unless NO_COLOR is set or TERM is dumb. */
bool colour_suits(FILE *stream);

/* Add `words`, made safe for a terminal, and in colour if `has_colour`. */
void colour_add(struct text *text, bool has_colour, enum colour colour, const char *words);

#endif
