/* A scenario's paths are relative to its file, so they must change when it is written elsewhere. */
#ifndef SRC_HUNT_RELOCATE_H
#define SRC_HUNT_RELOCATE_H

#include <cjson/cJSON.h>
#include <stdbool.h>

/* Rewrite the paths of the protocol's description, of each `exec` program, and of those of its
 * arguments that name a file. Both folders are absolute, and `to` has no links or dots in it. A
 * path comes out relative, so that it survives a checkout, unless it shares only the root with
 * `to`. */
void scenario_json_relocate(cJSON *json, const char *from, const char *to, bool has_description);

#endif
