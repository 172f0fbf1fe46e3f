/* A protocol's tables as JSON and as a listing. The caller deletes the JSON. */
#ifndef SRC_CATALOGUE_CATALOGUE_H
#define SRC_CATALOGUE_CATALOGUE_H

#include "field/protocol.h"
#include "src/text/text.h"

#include <cjson/cJSON.h>

/* A list, as in the actions of src/control/service.h. */
cJSON *catalogue_params(struct params params);
/* {"do", "help", "asks_first", "params"} */
cJSON *catalogue_verb(const struct verb *verb);

/* The names of the roles that have these bits. */
cJSON *catalogue_roles(const struct protocol *protocol, unsigned bits);
/* As `settings` spells it. */
const char *catalogue_severity(enum severity severity);

/* As xbeesim-protocols(1) describes. */
cJSON *catalogue_json(const struct protocol *protocol);
/* The same for a person. */
void catalogue_add_listing(struct text *text, const struct protocol *protocol);

#endif
