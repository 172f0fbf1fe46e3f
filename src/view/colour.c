#include "src/view/colour.h"

#include <stdlib.h>
#include <unistd.h>

bool colour_suits(FILE *stream)
{
    const char *refusal = getenv("NO_COLOR"), *terminal = getenv("TERM");
    return isatty(fileno(stream)) && !(refusal && *refusal) &&
           !(terminal && strcmp(terminal, "dumb") == 0);
}

void colour_add(struct text *text, bool has_colour, enum colour colour, const char *words)
{
    static const char *const codes[] = {[COLOUR_GOOD] = "32",
                                        [COLOUR_BAD] = "1;31",
                                        [COLOUR_CAUTION] = "33",
                                        [COLOUR_ORDER] = "36",
                                        [COLOUR_FAINT] = "2"};
    bool is_coloured = has_colour && colour != COLOUR_NONE;
    if (is_coloured)
        text_addf(text, "\033[%sm", codes[colour]);
    text_add_printable(text, words);
    if (is_coloured)
        text_add(text, "\033[0m");
}
