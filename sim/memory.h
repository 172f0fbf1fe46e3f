/* Allocation. A run that has no memory cannot give a verdict, so these abort rather than fail;
 * the limits on input keep real use far from that. */
#ifndef SIM_MEMORY_H
#define SIM_MEMORY_H

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Zeroed room for `count` items; never NULL, even for none. The caller frees it. */
void *memory_new(size_t count, size_t size) __attribute__((returns_nonnull, malloc));

/* Return `items` with room for `needed` of them, doubling `*capacity` as it must. Room that is
 * added is not zeroed. */
void *memory_grow(void *items, size_t *capacity, size_t needed, size_t size)
    __attribute__((returns_nonnull));

/* A copy that the caller frees. */
char *memory_copy_text(const char *text) __attribute__((returns_nonnull, malloc));

/* Many small allocations that are freed together. Zeroed, it is empty. */
struct arena {
    struct arena_block *blocks;
};

/* Zeroed room that lasts until arena_free(). */
void *arena_new(struct arena *arena, size_t count, size_t size) __attribute__((returns_nonnull));
char *arena_copy_text(struct arena *arena, const char *text) __attribute__((returns_nonnull));
void arena_free(struct arena *arena);

#endif
