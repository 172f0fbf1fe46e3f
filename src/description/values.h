/* The kinds of value that only descriptions have. As in src/json/read.h, each read_ function
 * leaves its result alone if it is given a NULL item. */
#ifndef SRC_DESCRIPTION_VALUES_H
#define SRC_DESCRIPTION_VALUES_H

#include "field/protocol.h"
#include "src/json/read.h"

enum { NAME_BYTES_MAX = 32, LINE_BYTES_MAX = 300 };

/* Each member of an object, which may be NULL, but for its comment. */
#define FOR_EACH_MEMBER(member, object)                                                            \
    for (const cJSON *(member) = skip_comment((object) ? (object)->child : NULL); (member);        \
         (member) = skip_comment((member)->next))

static inline const cJSON *skip_comment(const cJSON *member)
{
    return member && json_is_comment(member) ? member->next : member;
}

/* By same_name(); NULL if there is none. */
const cJSON *member_named(const cJSON *object, const char *name);

enum name_kind {
    NAME_PLAIN,
    NAME_KEY,   /* it may become a key of steps and events, so it cannot be one of theirs */
    NAME_LABEL, /* of a protocol or a version: it may start with a digit, and have dots */
};

/* Names go unescaped into logs, scenarios, pages and Lua. `item` is where a failure points. */
int check_name(const struct reader *reader, const cJSON *item, const char *name,
               enum name_kind kind);
/* A copy in lower case, with _ for spaces; and for dashes, unless it is a NAME_LABEL. */
const char *fold_name(struct arena *arena, const char *name, enum name_kind kind);
/* Check a string as a name, and fold it. */
int read_name(const struct reader *reader, const cJSON *item, enum name_kind kind,
              const char **name);
/* An object of at most `most` members, with names that differ by same_name(). */
int read_members(const struct reader *reader, const cJSON *item, enum name_kind kind, size_t most,
                 size_t *count);

/* One line of text, copied to the arena. */
int read_line(const struct reader *reader, const cJSON *item, const char **line);
/* A whole number, or hex in quotes with its 0x. */
int read_integer(const struct reader *reader, const cJSON *item, int64_t least, int64_t most,
                 int64_t *number);
/* A list of two of those, in either order; `ends` gets the lesser first. */
int read_ends(const struct reader *reader, const cJSON *item, int64_t least, int64_t most,
              int64_t ends[2]);
int read_byte_order(const struct reader *reader, const cJSON *item, bool *is_little_endian);

/* The index of the rule that the member's key names; and how much a rule weighs. A scenario's
 * settings have these too. */
int read_rule_id(const struct reader *reader, const struct protocol *protocol, const cJSON *member,
                 size_t *index);
int read_severity(const struct reader *reader, const cJSON *item, enum severity *severity);

/* Fail if `object` has any of `keys`, saying that it "goes with" `what`. */
int refuse_keys(const struct reader *reader, const cJSON *object, const char *const *keys,
                const char *what);

/* Where one value will do for a list of one: the first item, and the one after `item`. */
static inline const cJSON *first_of(const cJSON *list)
{
    return cJSON_IsArray(list) ? list->child : list;
}

static inline const cJSON *next_of(const cJSON *list, const cJSON *item)
{
    return item == list ? NULL : item->next;
}

#endif
