/* Typed values out of a document. Each read_ function returns 0, or -1 with a problem that gives
 * the file, line, key and cure. Given a NULL item, it succeeds and leaves its result alone. */
#ifndef SRC_JSON_READ_H
#define SRC_JSON_READ_H

#include "sim/memory.h"
#include "src/json/document.h"
#include "src/text/suggest.h"

#define TIME_MAX_US (168ULL * 3600 * 1000000)
#define KEYS(...) ((const char *const[]){__VA_ARGS__, NULL})

struct reader {
    const struct document *document;
    struct arena *arena;
    struct problem *problem;
    bool is_loose; /* typed as key=value words, so a string also serves for a number or a flag */
};

int reader_fail(const struct reader *reader, const cJSON *item, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
/* Fail with `unknown node "plyer"; did you mean "player"?`, where `what` is "node". */
int reader_fail_unknown(const struct reader *reader, const cJSON *item, const char *what,
                        struct suggestion *suggestion);

/* Whether two names are the same but for letter case, and spaces or dashes for underscores. */
bool same_name(const char *a, const char *b);
/* Whether `name` is exactly one of `names`, which may be NULL and ends with NULL. */
bool name_is_among(const char *name, const char *const *names);
void suggestion_offer_all(struct suggestion *suggestion, const char *const *names);

/* Fail unless `object` has `key`. `example` is JSON for the message. */
int read_required(const struct reader *reader, const cJSON *object, const char *key,
                  const char *example);
/* An object with no keys but `keys` and "comment"; or with any, if `keys` is NULL. */
int read_object(const struct reader *reader, const cJSON *item, const char *const *keys);
/* A list of at most `most` items. */
int read_list(const struct reader *reader, const cJSON *item, size_t most, size_t *count);
/* A list of exactly two items. */
int read_pair(const struct reader *reader, const cJSON *item, const char *example,
              const cJSON *pair[2]);

/* `*text` points into the document. */
int read_text(const struct reader *reader, const cJSON *item, const char **text);
int read_flag(const struct reader *reader, const cJSON *item, bool *flag);
int read_whole(const struct reader *reader, const cJSON *item, int64_t least, int64_t most,
               int64_t *number);
int read_real(const struct reader *reader, const cJSON *item, double least, double most,
              double *number);
/* From 0 to 1. */
int read_chance(const struct reader *reader, const cJSON *item, double *chance);
/* The index in `choices`, which ends with NULL, by same_name(). */
int read_choice(const struct reader *reader, const cJSON *item, const char *const *choices,
                int64_t *index);

/* A string with a unit, such as "200ms". */
int read_time(const struct reader *reader, const cJSON *item, uint64_t least_us, uint64_t most_us,
              uint64_t *time_us);
/* Bytes as a hex string, which go in the arena. */
int read_hex(const struct reader *reader, const cJSON *item, size_t least, size_t most,
             const uint8_t **bytes, size_t *length);
/* Likewise for one big-endian value of at least a byte, whose leading zero may be left out. */
int read_hex_value(const struct reader *reader, const cJSON *item, size_t most,
                   const uint8_t **bytes, size_t *length);
/* Likewise, as a number of at most `most` bytes, which is at most 8. */
int read_hex_number(const struct reader *reader, const cJSON *item, size_t most, uint64_t *number);

/* The last eight bytes, big-endian. */
uint64_t number_of_bytes(const uint8_t *bytes, size_t length);

#endif
