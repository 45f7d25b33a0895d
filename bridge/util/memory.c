#include "util/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct arena_block {
    struct arena_block *next;
    max_align_t items[];
};

static void *or_die(void *block)
{
    if (!block) {
        fputs("sicp2mqtt: out of memory\n", stderr);
        abort();
    }
    return block;
}

void *memory_new(size_t size)
{
    return or_die(calloc(1, size ? size : 1));
}

void *memory_resize(void *block, size_t size)
{
    return or_die(realloc(block, size ? size : 1));
}

void *memory_grow(void *items, size_t *count, size_t wanted, size_t item_size)
{
    if (wanted <= *count) {
        return items;
    }
    char *grown = memory_resize(items, wanted * item_size);
    memset(grown + *count * item_size, 0, (wanted - *count) * item_size);
    *count = wanted;
    return grown;
}

char *memory_copy_string(const char *string)
{
    return or_die(strdup(string));
}

void *arena_new(struct arena *arena, size_t count, size_t item_size)
{
    struct arena_block *block = memory_new(sizeof *block + count * item_size);
    block->next = arena->blocks;
    arena->blocks = block;
    return block->items;
}

char *arena_copy_bytes(struct arena *arena, const char *bytes, size_t length)
{
    return memcpy(arena_new(arena, length + 1, 1), bytes, length);
}

char *arena_copy_string(struct arena *arena, const char *string)
{
    return arena_copy_bytes(arena, string, strlen(string));
}

char *arena_format(struct arena *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);

    char *string = arena_new(arena, size, 1);
    va_start(arguments, format);
    vsnprintf(string, size, format, arguments);
    va_end(arguments);
    return string;
}

void arena_free(struct arena *arena)
{
    while (arena->blocks) {
        struct arena_block *block = arena->blocks;
        arena->blocks = block->next;
        free(block);
    }
}
