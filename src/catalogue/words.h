/* Phrases and layout that the listings share. All of it is safe for a terminal. */
#ifndef SRC_CATALOGUE_WORDS_H
#define SRC_CATALOGUE_WORDS_H

#include "field/protocol.h"
#include "src/text/text.h"

#include <cjson/cJSON.h>

/* Such as "helm or craft". */
void words_add_roles(struct text *text, const struct protocol *protocol, unsigned role_bits);
/* Such as "coach to player". */
void words_add_route(struct text *text, const struct protocol *protocol,
                     const struct message *message);

/* A line with `term` at `indent` and `meaning` from `column`, wrapped to fit a terminal. */
void words_add_entry(struct text *text, size_t indent, const char *term, size_t column,
                     const char *meaning);
/* An entry for each of the parameters that catalogue_params() made. */
void words_add_params(struct text *text, size_t indent, const cJSON *params);
/* An entry for the action that catalogue_verb() made, and then its parameters. */
void words_add_action(struct text *text, size_t indent, const cJSON *action);

enum { WORDS_COLUMN = 26 };

#endif
