/* Inside the reader of descriptions: the tables while they are being filled in, and the readers of
 * the sections. Each returns 0, or -1 with the reader's problem set. */
#ifndef SRC_DESCRIPTION_DESCRIBER_H
#define SRC_DESCRIPTION_DESCRIBER_H

#include "field/play.h"
#include "src/description/fields.h"

enum {
    ROLES_MAX = 8,
    MESSAGES_MAX = 64,
    FIELDS_MAX = 64,
    ROLE_PARAMS_MAX = 100,
    ACTIONS_MAX = 32,
    ENDINGS_MAX = 8,
    VERSIONS_MAX = 8,
    /* With the counter's action, `set`, and either `pair` or the two of the match clock. */
    VERBS_MAX = ACTIONS_MAX + 4,
};

/* A field that the tables fill in, so that it is none of a stand-in's parameters. */
struct claim {
    const struct field *field;
    const struct claim *next;
};

struct describer {
    const struct reader *reader;
    const cJSON *root;
    const cJSON *version;             /* whose sections replace the root's, or NULL */
    const char *const *version_names; /* NULL if there is only one */

    struct protocol *protocol;
    struct role *roles;
    struct message *messages;
    struct play *play;
    struct pairing *pairing; /* NULL if there is none, like `counter` */
    struct counter *counter;
    struct deed *deeds;
    struct call *calls;
    struct verb *verbs[ROLES_MAX];
    const struct claim *claims;
    bool judges_options;
};

/* In the order in which they are called. */
int read_roles(struct describer *self);
int read_radio_use(struct describer *self);
int read_messages(struct describer *self);
int read_pairing(struct describer *self);
int read_heartbeat(struct describer *self);
int read_cipher(struct describer *self);
int read_echoes(struct describer *self);
int read_counter(struct describer *self);
int read_actions(struct describer *self);
int check_messages_differ(struct describer *self);
int check_cues_differ(struct describer *self);
int read_settings(struct describer *self);
int read_rules(struct describer *self);
int equip_stand_ins(struct describer *self);

/* What one section lends another. `item` is where a failure points. */
int describer_add_control(struct describer *self, const cJSON *item, const struct message *message);
int check_action_name(const struct describer *self, const cJSON *item, const char *name,
                      bool is_for_official);
struct param param_of_field(struct arena *arena, const struct field *field);

/* The top-level key as this version has it, or NULL. */
const cJSON *describer_section(const struct describer *self, const char *key);
const cJSON *describer_message_json(const struct describer *self, const struct message *message);
/* NULL for a header, and for bits that no field covers. */
const cJSON *describer_field_json(const struct describer *self, const struct message *message,
                                  const struct field *field);

void describer_add_verb(struct describer *self, int role, struct verb verb);
void describer_claim(struct describer *self, const struct field *field);
/* Whether a stand-in's user chooses what goes in it. */
bool describer_field_is_free(const struct describer *self, const struct field *field);
/* Whether an ending or an action locks a partner out. */
bool describer_locks_out(const struct describer *self);
/* A bit for each role that must acknowledge some call. */
unsigned describer_acknowledgers(const struct describer *self);

/* The index of the role, if `bits` holds just one; else -1. */
static inline int only_role(unsigned bits)
{
    return bits && !(bits & (bits - 1)) ? __builtin_ctz(bits) : -1;
}

static inline unsigned every_role(const struct protocol *protocol)
{
    return (1U << protocol->role_count) - 1;
}

/* A bit for each of the two; 0 with no pairing. */
static inline unsigned pairing_roles(const struct pairing *pairing)
{
    return pairing ? 1U << pairing->initiator | 1U << pairing->responder : 0;
}

#endif
