/* Allocation that cannot fail: without memory the process ends, for its supervisor to restart. */
#ifndef SICP2MQTT_UTIL_MEMORY_H
#define SICP2MQTT_UTIL_MEMORY_H

#include "util/common.h"

/* Returns `size` zeroed bytes. Release them, like the next two functions' results, with free(). */
void *memory_new(size_t size) __attribute__((returns_nonnull));
void *memory_resize(void *block, size_t size) __attribute__((returns_nonnull));
char *memory_copy_string(const char *string) __attribute__((returns_nonnull));

/*
 * Returns an array of `*count` items, grown to at least `wanted`, and updates `*count`. The new
 * items are zeroed. Front ends keep their notes on each device in such an array.
 */
void *memory_grow(void *items, size_t *count, size_t wanted, size_t item_size);

/* Owns blocks that all die together, such as the parts of a configuration. Starts zeroed. */
struct arena {
    struct arena_block *blocks;
};

/* Returns `count` zeroed items, valid until arena_free(). */
void *arena_new(struct arena *arena, size_t count, size_t item_size)
    __attribute__((returns_nonnull));

/* Copies `length` bytes and ends them with a NUL. */
char *arena_copy_bytes(struct arena *arena, const char *bytes, size_t length);
char *arena_copy_string(struct arena *arena, const char *string);
char *arena_format(struct arena *arena, const char *format, ...) PRINTF_LIKE(2);
void arena_free(struct arena *arena);

#endif
